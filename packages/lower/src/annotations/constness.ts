/**
 * What a `metadata()` handler may contain. The check reads the syntax, so it finds a fault at its own span in code that
 * no use would reach, and in an annotation that nothing uses. It reports the outermost fault and does not look inside.
 */
import { type Diagnostic, error, help, type Span, spanText } from "@shapec/ir";
import { boundNames } from "../names/declare.ts";
import { type Namespace, wordsOf } from "../names/namespace.ts";
import type { AnnotationDecl, Handler, Node, Pattern } from "../syntax/ast.ts";
import { forEachChild } from "../syntax/visit.ts";

/** The names in scope, latest first. */
interface Scope {
  readonly names: readonly string[];
  readonly outer: Scope | undefined;
}

type Scoped = readonly [Node, Scope];

const REFUSED: Partial<Record<Node["kind"], string>> = {
  while: "a loop",
  for: "a loop",
  comprehension: "a comprehension",
  break: "`break`",
  continue: "`continue`",
  lambda: "a function",
  function: "a function",
  extend: "`extend`",
  await: "`await`",
  reference: "a reference",
  destructure: "a destructuring assignment",
  annotated: "an annotation",
  directive: "a directive",
  using: "`using`",
  comptime: "a `comptime` block",
};

const COMPUTE_IT = "compute it in an argument of the annotation, which may be any constant expression";
const PASS_IT = "pass it as an argument of the annotation";
const USE_A_HOOK = "it exists only in a running program: use it in `on_define`, `before` or `after`";

function namesIn(pattern: Pattern): string[] {
  return boundNames(pattern, []).map(({ name }) => name);
}

function notConst(what: string, span: Span, mend = COMPUTE_IT): Diagnostic {
  return error("not-const", `\`metadata()\` must be constant, so it cannot ${what}`, span, [help(mend)]);
}

export function checkConstant(namespace: Namespace, decl: AnnotationDecl, handler: Handler): Diagnostic[] {
  const faults: Diagnostic[] = [];
  const context = new Set(["self", "ctx", "fn", ...handler.params.flatMap((param) => namesIn(param.pattern))]);
  const parameters = decl.params.flatMap((param) => namesIn(param.pattern));
  const pending: Scoped[] = [[handler.body, { names: parameters, outer: undefined }]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const fault = faultOf(...next, namespace, context);
    if (fault) faults.push(fault);
    else for (const part of partsOf(...next)) pending.push(part);
  }
  return faults;
}

/** `context` holds the names that describe a running program. */
function faultOf(node: Node, scope: Scope, namespace: Namespace, context: ReadonlySet<string>): Diagnostic | undefined {
  switch (node.kind) {
    case "name":
      if (holds(scope, node.name)) return undefined;
      return notConst(`read \`${node.name}\``, node, context.has(node.name) ? USE_A_HOOK : PASS_IT);
    case "path": {
      const words = wordsOf(node.segments);
      const isMember = namespace.findPath("variables", words) ?? namespace.findPath("values", words);
      return isMember && notConst(`read \`${excerpt(node)}\``, node, PASS_IT);
    }
    case "call": {
      const { callee, args, named } = node;
      const isError = callee.kind === "name" && callee.name === "error" && !holds(scope, "error");
      if (!isError) return notConst(`call \`${excerpt(callee)}\``, node);
      const isRight = args.length === 1 && named.length === 0;
      return isRight ? undefined : notConst("call `error` like this", node, "write `error(message)`");
    }
    case "methodCall":
      return notConst(`call \`${excerpt({ file: node.file, start: node.start, end: node.name.end })}\``, node);
    case "assign":
      if (node.target.kind === "name" && holds(scope, node.target.name)) return undefined;
      return notConst(`assign to \`${excerpt(node.target)}\``, node, "build a new value, with `let` or a spread");
    case "unsupported":
      return notConst(`hold ${node.what}`, node);
    default:
      return REFUSED[node.kind] ? notConst(`hold ${REFUSED[node.kind]}`, node) : undefined;
  }
}

/** The expressions directly inside an allowed node, each with the names that it sees. */
function partsOf(node: Node, scope: Scope): Scoped[] {
  const parts: Scoped[] = [];
  let inner = node.kind === "matchArm" ? { names: namesIn(node.pattern), outer: scope } : scope;
  const add = (child: Node | undefined): void => {
    if (child) parts.push([child, inner]);
    if (child?.kind === "let") inner = { names: namesIn(child.pattern), outer: inner };
  };
  if (node.kind === "let" || node.kind === "fieldInit") add(node.value);
  else if (node.kind === "call") add(node.args[0]);
  else if (node.kind === "matchArm") [node.guard, node.body].forEach(add);
  else forEachChild(node, add);
  return parts;
}

function holds(scope: Scope | undefined, name: string): boolean {
  for (let at = scope; at; at = at.outer) if (at.names.includes(name)) return true;
  return false;
}

function excerpt(span: Span): string {
  const text = spanText(span).replace(/\s+/g, " ");
  return text.length > 60 ? `…${text.slice(-60)}` : text;
}
