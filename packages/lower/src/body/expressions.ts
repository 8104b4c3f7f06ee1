/** Sends each expression to the code that lowers it, and keeps long chains off the stack. */

import { appended, help, type Operand } from "@shapec/ir";
import type { Expr } from "@shapec/syntax";
import { lowerArray, lowerObject, lowerStructLiteral } from "./aggregates.ts";
import type { Body, Typed, Want } from "./body.ts";
import { lowerIf } from "./branches.ts";
import { lowerCall } from "./calls.ts";
import { lowerCast, lowerInstanceOf, lowerUsing } from "./casts.ts";
import { leaveFunction } from "./drops.ts";
import { lowerLambda } from "./functions.ts";
import { lowerContent, lowerDuration, lowerMoment } from "./library-literals.ts";
import { lowerInt, lowerLiteral, lowerTemplate } from "./literals.ts";
import { lowerComprehension, lowerFor, lowerLoopJump, lowerWhile } from "./loops.ts";
import { lowerMatch } from "./match.ts";
import { lowerField, lowerIndex } from "./members.ts";
import { lowerMethodCall } from "./method-calls.ts";
import { lowerName, lowerPath } from "./names.ts";
import { lowerBinary, lowerFuzzy, lowerRange, lowerTry, lowerUnary } from "./operators.ts";
import { lowerDestructure } from "./patterns.ts";
import { lowerAssign } from "./places.ts";
import { checkEscape, lowerBorrowed } from "./references.ts";
import { lowerBlock, lowerReturn } from "./statements.ts";

/** Lowers an expression whose value may not be needed as an operand. After "return", the function has returned. */
export function lowerAs(b: Body, node: Expr, want: Want): Typed {
  switch (node.kind) {
    case "block":
      return lowerBlock(b, node, want);
    case "if":
      return lowerIf(b, node, want);
    case "match":
      return lowerMatch(b, node, want);
    case "while":
      return deliver(b, lowerWhile(b, node, want !== "effect"), want, node);
    case "for":
      return deliver(b, lowerFor(b, node, want !== "effect"), want, node);
    default:
      if (want === "return" && (node.kind === "reference" || b.isMain)) checkEscape(b, node);
      return deliver(b, lowerExpr(b, node), want, node);
  }
}

function lowerAll(b: Body, nodes: readonly Expr[]): Operand[] {
  return nodes.map((node) => lowerExpr(b, node).value);
}

export function deliver(b: Body, result: Typed, want: Want, node: Expr): Typed {
  return want === "return" ? leaveFunction(b, result, node) : result;
}

export function lowerExpr(b: Body, node: Expr): Typed {
  const { kind } = node;
  // Half of all expressions are these two.
  const isLeaf = (kind === "name" || kind === "int") && node !== b.ready;
  const result = !isLeaf ? lowerChain(b, node) : kind === "name" ? lowerName(b, node) : lowerInt(node);
  b.output.staticTypes?.set(node, result.type);
  return result;
}

/**
 * A chain such as `a + b + c` or `a.f().g()` nests to the left without bound. Its links are lowered from the innermost
 * outwards, and each finds the one before it ready, so the code for a link can simply ask for its operand.
 */
function lowerChain(b: Body, node: Expr): Typed {
  if (node === b.ready) {
    b.ready = undefined;
    return b.readyValue;
  }
  const first = firstOperand(node);
  const second = first && firstOperand(first);
  if (!first || !second) return lowerLink(b, node);
  const { ready, readyValue } = b;
  let links = [first];
  for (let link: Expr | undefined = second; link && firstOperand(link); link = firstOperand(link))
    links = appended(links, link);
  for (let link = links.pop(); link; link = links.pop()) {
    b.readyValue = lowerLink(b, link);
    b.ready = link;
  }
  const result = lowerLink(b, node);
  b.ready = ready;
  b.readyValue = readyValue;
  return result;
}

/** The operand that is evaluated first, as a value, where the grammar lets it nest without bound. */
function firstOperand(node: Expr): Expr | undefined {
  switch (node.kind) {
    case "binary":
      return node.op === "&&" || node.op === "||" ? undefined : node.left;
    case "fuzzy":
      return node.left;
    case "field":
    case "index":
      return node.object;
    case "methodCall":
      return piped(node.args, node.object) ?? (node.object.kind === "using" ? node.object.operand : node.object);
    case "call":
      return (
        piped(node.args, node.callee) ??
        (node.callee.kind === "name" || node.callee.kind === "path" ? undefined : node.callee)
      );
    case "cast":
    case "try":
    case "using":
    case "instanceOf":
      return node.operand;
    default:
      return undefined;
  }
}

/** Only `x |> f` puts an argument before its callee. A field or an element may yet be passed by reference. */
function piped(args: readonly Expr[], callee: Expr): Expr | undefined {
  const first = args.length > 0 && args[0].start < callee.start ? args[0] : undefined;
  return first?.kind === "field" || first?.kind === "index" ? undefined : first;
}

function lowerLink(b: Body, node: Expr): Typed {
  switch (node.kind) {
    case "name":
      return lowerName(b, node);
    case "binary":
      return lowerBinary(b, node);
    case "int":
    case "number":
    case "decimal":
    case "string":
    case "char":
    case "bool":
    case "none":
    case "unit":
      return lowerLiteral(node);
    case "call":
      return lowerCall(b, node);
    case "assign":
      return lowerAssign(b, node);
    case "return":
      return lowerReturn(b, node);
    case "methodCall":
      return lowerMethodCall(b, node);
    case "field":
      return lowerField(b, node);
    case "index":
      return lowerIndex(b, node);
    case "block":
    case "if":
    case "match":
    case "while":
    case "for":
      return lowerAs(b, node, "value");
    case "break":
    case "continue":
      return lowerLoopJump(b, node);
    case "template":
      return node.isContent ? lowerContent(b, node) : lowerTemplate(b, node);
    case "duration":
      return lowerDuration(b, node);
    case "moment":
      return lowerMoment(b, node);
    case "rows":
      return b.opaque("a table literal without a type such as `Table<Row>`", lowerAll(b, node.rows), node);
    case "path":
      return lowerPath(b, node);
    case "array":
      return lowerArray(b, node);
    case "comprehension":
      return lowerComprehension(b, node);
    case "object":
      return lowerObject(b, node);
    case "structLiteral":
      return lowerStructLiteral(b, node);
    case "unary":
      return lowerUnary(b, node);
    case "fuzzy":
      return lowerFuzzy(b, node);
    case "range":
      return lowerRange(b, node);
    case "destructure":
      return lowerDestructure(b, node);
    case "cast":
      return lowerCast(b, node);
    case "instanceOf":
      return lowerInstanceOf(b, node);
    case "using":
      return lowerUsing(b, node);
    case "try":
      return lowerTry(b, node);
    case "lambda":
      return lowerLambda(b, node);
    case "reference":
      return lowerBorrowed(b, node);
    case "spread":
      return b.error("misplaced", "`...` is allowed only in an array or object literal", node, [
        help("remove the `...`"),
      ]);
    case "await":
      if (node.operand.kind === "annotated") return b.environment.expander.lowerAnnotatedAwait(b, node, node.operand);
      return lowerExpr(b, node.operand);
    case "annotated":
      return b.environment.expander.lowerAnnotated(b, node);
    case "comptime":
      return b.environment.expander.lowerComptime(b, node);
    case "unsupported":
      return b.opaque(node.what, lowerAll(b, node.children), node);
    case "invalid":
      return b.broken(node);
  }
}
