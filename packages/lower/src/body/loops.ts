/** Loops. One whose value is used yields the last value of its body, None if that never ran, or what `break` gives. */

import { constant, NONE, type Operand, type Span } from "@shapec/ir";
import { comptimeNode } from "@shapec/resolve";
import {
  type Block,
  type Comprehension,
  type Expr,
  type For,
  type Jump,
  type Pattern,
  type Range,
  type While,
  walk,
} from "@shapec/syntax";
import {
  ARRAY,
  containing,
  elementOf,
  INT,
  isOpen,
  NUMBER,
  RANGE,
  type StaticType,
  UNKNOWN,
} from "../model/static-type.ts";
import { type Body, NONE_VALUE, type OpenLoop, type Typed, typed } from "./body.ts";
import { jumpIf } from "./branches.ts";
import { dropDownTo } from "./drops.ts";
import { lowerAs, lowerExpr } from "./expressions.ts";
import { bindPattern } from "./patterns.ts";
import type { SsaVariable } from "./ssa-builder.ts";
import { lowerBlock } from "./statements.ts";
import { BORROWED } from "./variables.ts";

const ZERO = constant(0);
const ONE = constant(1);

/** `test` may leave the loop; `step` runs after the body and after each `continue`. */
function lowerLoop(
  b: Body,
  span: Span,
  wantsValue: boolean,
  parts: { test(loop: OpenLoop): void; body(loop: OpenLoop): void; step(loop: OpenLoop): void },
): Typed {
  const outer = b.loop;
  const result = wantsValue ? b.slot(undefined, NONE, true) : undefined;
  const exit = b.beginLoop(span);
  const loop = { exit, next: b.label(), drops: b.drops.length, result };
  b.loop = loop;
  parts.test(loop);
  parts.body(loop);
  b.join(loop.next, span);
  parts.step(loop);
  b.loop = outer;
  b.endLoop(exit);
  return result ? typed(b.read(result), UNKNOWN) : NONE_VALUE;
}

function lowerBody(b: Body, body: Block, result: SsaVariable | undefined): void {
  const { value } = lowerBlock(b, body, result ? "value" : "effect");
  if (result) b.write(result, value);
}

export function lowerWhile(b: Body, node: While, wantsValue: boolean): Typed {
  const { condition, step } = node;
  return lowerLoop(b, node, wantsValue, {
    test: ({ exit }) => condition && jumpIf(b, condition, false, exit),
    body: ({ result }) => lowerBody(b, node.body, result),
    step: (loop) => step && lowerStep(b, loop, step),
  });
}

/** The loop's own `next` lies behind, so a `continue` inside the step ends the step. */
function lowerStep(b: Body, loop: OpenLoop, step: Expr): void {
  const next = b.label();
  b.loop = { ...loop, next };
  lowerAs(b, step, "effect");
  b.join(next, step);
}

export function lowerFor(b: Body, node: For, wantsValue: boolean): Typed {
  const body = ({ result }: OpenLoop): void => lowerBody(b, node.body, result);
  return iterate(b, node.pattern, iterableOf(node), node, wantsValue, body, node.body);
}

type LoopBody = (loop: OpenLoop) => void;

/** `block` is the text of the body, if that could leave the loop. */
function iterate(
  b: Body,
  pattern: Pattern,
  iterable: Expr,
  span: Span,
  wantsValue: boolean,
  body: LoopBody,
  block?: Block,
): Typed {
  if (iterable.kind === "range" && iterable.from && iterable.to)
    return iterateRange(b, pattern, iterable, span, wantsValue, body);
  const source = lowerExpr(b, iterable);
  const mayBeLazy = b.program.makesIterators && (isOpen(source.type) || source.type.name === "Iterator");
  const lower = mayBeLazy && block && mayLeave(block) ? iterateLazily : iterateItems;
  return lower(b, pattern, source, iterable, wantsValue, body);
}

function mayLeave(body: Block): boolean {
  let leaves = false;
  walk(body, ({ kind }) => {
    leaves ||= kind === "break" || kind === "return" || kind === "try";
    return !leaves && kind !== "lambda" && kind !== "function";
  });
  return leaves;
}

/** A loop that can leave early takes from an iterator only the elements that it reaches. Others collect it first. */
function iterateLazily(
  b: Body,
  pattern: Pattern,
  { value }: Typed,
  span: Span,
  wantsValue: boolean,
  body: LoopBody,
): Typed {
  const isLazy = b.intrinsic(".is_type", [value, constant("Iterator")], span);
  const either = (lazily: () => Operand, eagerly: () => Operand): Operand => {
    const [eager, done] = [b.label(), b.label()];
    b.require(isLazy, eager, span);
    b.goto(done, span, lazily());
    b.enter(eager, span);
    return b.join(done, span, eagerly());
  };
  const walked = either(
    () => b.intrinsic(".walk", [value], span),
    () => NONE,
  );
  const items = either(
    () => b.op("array", [], span),
    () => b.op("items", [value], span),
  );
  const count = b.op("count", [items], span);
  const position = b.slot(undefined, ZERO, true);
  let element: Operand = NONE;
  return lowerLoop(b, span, wantsValue, {
    test({ exit }) {
      const at = b.read(position);
      const itemOf = (sequence: Operand, index: Operand, length: Operand): Operand => {
        b.require(b.op("lt", [index, length], span), exit, span);
        return b.op("item", [sequence, index], span);
      };
      const reach = (): Operand => {
        const reached = b.intrinsic(".reach", [walked, at], span);
        return itemOf(reached, ZERO, b.op("count", [reached], span));
      };
      element = either(reach, () => itemOf(items, at, count));
    },
    body(loop) {
      bindPattern(b, pattern, typed(element, UNKNOWN), BORROWED);
      body(loop);
    },
    step: () => b.write(position, b.op("iadd", [b.read(position), ONE], span)),
  });
}

/** The loop variable is a copy of the counter: assigning it does not move the loop on. */
function iterateRange(b: Body, pattern: Pattern, range: Range, span: Span, wantsValue: boolean, body: LoopBody): Typed {
  const from = lowerExpr(b, range.from as Expr);
  const to = lowerExpr(b, range.to as Expr).value;
  const type = from.type === NUMBER ? NUMBER : INT;
  const counter = b.slot(pattern.kind === "name" ? pattern.name : undefined, from.value, true);
  return lowerLoop(b, span, wantsValue, {
    test: ({ exit }) => b.require(b.op(range.inclusive ? "le" : "lt", [b.read(counter), to], range), exit, range),
    body(loop) {
      bindPattern(b, pattern, typed(b.read(counter), type), BORROWED);
      body(loop);
    },
    step: () => b.write(counter, b.op("iadd", [b.read(counter), ONE], range)),
  });
}

function iterateItems(
  b: Body,
  pattern: Pattern,
  source: Typed,
  span: Span,
  wantsValue: boolean,
  body: LoopBody,
): Typed {
  const items = b.op("items", [source.value], span);
  const count = b.op("count", [items], span);
  const type = source.type.kind === "array" || source.type === RANGE ? elementOf(source.type) : UNKNOWN;
  const position = b.slot(undefined, ZERO, true);
  return lowerLoop(b, span, wantsValue, {
    test: ({ exit }) => b.require(b.op("lt", [b.read(position), count], span), exit, span),
    body(loop) {
      bindPattern(b, pattern, typed(b.op("item", [items, b.read(position)], span), type), BORROWED);
      body(loop);
    },
    step: () => b.write(position, b.op("iadd", [b.read(position), ONE], span)),
  });
}

export function lowerComprehension(b: Body, node: Comprehension): Typed {
  const collected = b.slot(undefined, b.op("array", [], node), true);
  let element: StaticType = UNKNOWN;
  const lowerFrom = (index: number): void => {
    const clause = node.clauses[index];
    if (!clause) {
      const { value, type } = lowerExpr(b, node.element);
      b.write(collected, b.op("push", [b.read(collected), value], node.element));
      element = type;
      return;
    }
    iterate(b, clause.pattern, clause.iterable, clause, false, ({ next }) => {
      if (clause.filter) jumpIf(b, clause.filter, false, next);
      lowerFrom(index + 1);
    });
  };
  lowerFrom(0);
  return typed(b.read(collected), containing(ARRAY, element));
}

export function lowerLoopJump(b: Body, node: Jump): Typed {
  const { loop } = b;
  const given = node.value && lowerExpr(b, node.value);
  if (!loop) return b.error("misplaced", `\`${node.kind}\` outside of a loop`, node);
  if (given && loop.result) b.write(loop.result, given.value);
  dropDownTo(b, loop.drops);
  b.goto(node.kind === "break" ? loop.exit : loop.next, node);
  return NONE_VALUE;
}

/** What a loop goes over. That of a `comptime for` is computed now. */
function iterableOf({ mode, iterable }: For): Expr {
  if (mode !== "comptime") return iterable;
  if (iterable.kind !== "range") return comptimeNode(iterable);
  const { from, to } = iterable;
  return { ...iterable, from: from && comptimeNode(from), to: to && comptimeNode(to) };
}
