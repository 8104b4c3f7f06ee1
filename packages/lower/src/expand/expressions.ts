/** Annotations on expressions, blocks and bindings. Their hooks run each time the expression does. */

import type { Annotated, Annotation, Await, Expr, Let, TargetKind } from "@shapec/syntax";
import { type Body, NONE_VALUE, type Typed, typed } from "../body/body.ts";
import { lowerExpr } from "../body/expressions.ts";
import { UNKNOWN } from "../model/static-type.ts";
import { declareAdded, newSubject } from "./directives.ts";
import { runHandlers } from "./expand.ts";
import { hasHooks, openHooks, selfOf } from "./hooks.ts";
import type { Expansion } from "./state.ts";
import { checkUses } from "./uses.ts";

export function lowerAnnotated(expansion: Expansion, b: Body, { annotations, operand }: Annotated): Typed {
  const binding = bindingIn(operand);
  const kind = binding ? "binding" : operand.kind === "block" ? "block" : "expression";
  return annotate(expansion, b, annotations, kind, nameOf(binding?.pattern ?? operand), () => lowerExpr(b, operand));
}

export function lowerAnnotatedAwait(
  expansion: Expansion,
  b: Body,
  node: Await,
  { annotations, operand }: Annotated,
): Typed {
  return annotate(expansion, b, annotations, "await_expr", nameOf(operand), () => lowerExpr(b, { ...node, operand }));
}

/** The value that an annotated `let` binds. */
export function lowerAnnotatedValue(expansion: Expansion, b: Body, { annotations, pattern }: Let, value: Expr): Typed {
  return annotate(expansion, b, annotations, "binding", nameOf(pattern), () => lowerExpr(b, value));
}

/** `let x = v in e` is parsed as a block, which then has no brace before its `let`. */
function bindingIn(node: Expr): Let | undefined {
  const first = node.kind === "block" ? node.statements[0] : undefined;
  return first?.kind === "let" && first.start === node.start ? first : undefined;
}

function nameOf(node: Expr | Let["pattern"]): string {
  return node.kind === "name" ? node.name : "";
}

/** A removed expression is None. The first annotation listed is outermost. */
function annotate(
  expansion: Expansion,
  b: Body,
  annotations: readonly Annotation[],
  kind: TargetKind,
  name: string,
  lower: () => Typed,
): Typed {
  const uses = checkUses(expansion, b.namespace, annotations, kind);
  const subject = newSubject(b.namespace, kind, name, undefined);
  runHandlers(expansion, subject, annotations, uses);
  declareAdded(subject);
  if (subject.removedBy) return NONE_VALUE;
  const open = uses
    .filter(hasHooks)
    .map((use) =>
      openHooks(expansion, b, use, { self: selfOf(name, kind, use.node), values: () => [], implementation: undefined }),
    );
  return open.reduceRight((inner, hooks) => typed(hooks.close(inner.value), UNKNOWN), lower());
}
