/** Annotations: their uses, their definitions, and the directives of their comptime handlers. */

import { isWord, T } from "../lex/tokens.ts";
import { NONE, type Parser } from "../parser.ts";
import type { Name } from "../tree/expressions.ts";
import type { Annotation, AnnotationDecl, Directive, Handler, HandlerPhase, TargetKind } from "../tree/statements.ts";
import { parameters, returnType } from "./functions.ts";
import type { Prefix } from "./items.ts";
import { expression } from "./operators.ts";
import { block } from "./statements.ts";
import { typeExpr } from "./types.ts";

const TARGETS: readonly TargetKind[] = ["function", "type", "module", "expression", "block", "await_expr", "binding"];
const PHASES: readonly HandlerPhase[] = ["on_define", "before", "after", "metadata", "comptime pre", "comptime post"];

function listed(words: readonly string[]): string {
  return words.map((word) => `\`${word}\``).join(", ");
}

export function annotations(p: Parser): readonly Annotation[] {
  if (p.kind !== T.At) return NONE;
  const base = p.pendingCount;
  while (p.kind === T.At) p.addPending(annotation(p));
  return p.takePending<Annotation>(base);
}

function annotation(p: Parser): Annotation {
  const { file, start } = p;
  p.next();
  const path = [annotationName(p)];
  while (p.eat(T.ColonColon)) path.push(annotationName(p));
  const args = p.at(T.OpenParen) && !p.startsLine() ? p.list(T.OpenParen, expression) : NONE;
  return { kind: "annotation", file, start, end: p.end, path, args };
}

function annotationName(p: Parser): Name {
  return isWord(p.kind) && !p.startsLine() ? p.takeName() : p.nameToCome("the name of an annotation");
}

export function annotationDecl(p: Parser, prefix: Prefix): AnnotationDecl {
  p.next();
  const name = p.name("the name of the annotation");
  const params = p.at(T.OpenParen) ? parameters(p) : NONE;
  const handlers: Handler[] = [];
  let targets: readonly TargetKind[] | undefined;
  p.members(() => {
    if (p.eatWord("targets")) targets = targetList(p);
    else {
      const parsed = handler(p);
      if (parsed) handlers.push(parsed);
    }
  });
  return { kind: "annotationDecl", file: p.file, ...prefix, end: p.end, name, params, targets, handlers };
}

function targetList(p: Parser): readonly TargetKind[] {
  p.expect(T.Colon);
  const targets = p.list(T.OpenBracket, () => {
    const target = TARGETS.find((word) => p.eatWord(word));
    if (!target) p.expected("a kind of target", `the kinds are ${listed(TARGETS)}`);
    return target;
  });
  return targets.filter((target) => target !== undefined);
}

function handler(p: Parser): Handler | undefined {
  const { file, start } = p;
  const written = p.eat(T.Comptime) ? `comptime ${p.word()}` : p.word();
  const phase = PHASES.find((known) => known === written);
  if (!phase) {
    p.expected("a handler or `targets`", `the handlers are ${listed(PHASES)}`);
    return undefined;
  }
  p.next();
  const name: Name = p.nameAt(phase, start, p.end);
  const params = parameters(p);
  const result = returnType(p);
  const body = block(p);
  return { kind: "handler", file, start, end: p.end, phase, name, params, returnType: result, body };
}

const ACTIONS: readonly Directive["action"][] = [
  "remove target",
  "set param",
  "set return",
  "replace body",
  "replace module",
];

/** The directive at the current token, if the word there starts one and is not a variable. */
export function directive(p: Parser): Directive | undefined {
  const { file, start } = p;
  const written = p.startsLine(p.index + 1) ? "" : `${p.word()} ${p.word(p.index + 1)}`;
  const action = ACTIONS.find((known) => known === written);
  if (!action) return undefined;
  p.next();
  p.next();
  const name = action === "set param" ? p.name("the name of a parameter") : undefined;
  const hasType = name ? p.eat(T.Colon) : action === "set return" && !p.at(T.OpenParen);
  const type = hasType ? typeExpr(p) : undefined;
  const body = action === "replace body" && p.at(T.OpenBrace) ? block(p) : undefined;
  let value: Directive["value"];
  if (!type && !body && action !== "remove target") {
    value = name ? (p.expect(T.Eq) ? expression(p) : undefined) : p.group(T.OpenParen, expression);
    value ??= p.expected("an expression");
  }
  return { kind: "directive", file, start, end: p.end, action, name, type, value, body };
}
