/** Blocks, branches and loops, with what their conditions show. */
import { appended, help, note, spanText, suggestion } from "@shapec/ir";
import { finalExpression } from "@shapec/resolve";
import type { Block, Expr, For, If, Jump, Match, Pattern, While } from "@shapec/syntax";
import { describe, quoted, unwrapAdvice } from "../report/mismatch.ts";
import { elementOf, isOpen, isOption, join, membersOf, present } from "../types/relations.ts";
import { BOOL, is, NEVER, NONE, Type, textOf, UNIT, UNKNOWN } from "../types/type.ts";
import type { Body } from "./body.ts";
import { type Destination, infer, MAX_DEPTH } from "./expressions.ts";
import { learn, meet, type Narrowings, type Outcomes } from "./narrowing.ts";
import { bindPattern, declare } from "./variables.ts";

export function inferStatements(b: Body, block: Block, destination: Destination): Type {
  const final = finalExpression(block.statements);
  let type = UNIT;
  let ends = true;
  for (const statement of block.statements) {
    type = infer(b, statement, statement === final ? destination : "dropped");
    ends &&= type !== NEVER;
  }
  if (!ends) return NEVER;
  if (!final && destination === "returned") warnNoResult(b, block.statements.at(-1) ?? block);
  return final && destination !== "dropped" ? type : UNIT;
}

/** A path ends here with no value. */
export function warnNoResult(b: Body, end: Expr | Block["statements"][number]): void {
  const { expected } = b.frame;
  if (!expected || membersOf(expected.type).some((type) => isOpen(type) || type === UNIT || type === NONE)) return;
  if (is(expected.type, "Result") && (isOpen(expected.type.arg(0)) || expected.type.arg(0) === UNIT)) return;
  const message = `${describe(expected)} is \`${textOf(expected.type)}\`, but a path through this gives nothing`;
  const advice = help(end.kind === "if" ? "add an `else`, or a value after the `if`" : "end the function with a value");
  b.findings.warn("missing-return", message, end, [note("the type is declared here", expected.origin), advice]);
}

const TYPE_TESTS = /^(is_?(number|string|bool|array|object)|type)$/i;

/** Reads a condition. `b.facts` is left as it is on the way in. */
export function inferCondition(b: Body, node: Expr): Outcomes & { readonly type: Type } {
  const base = b.facts;
  if (b.depth > MAX_DEPTH) return { type: UNKNOWN, whenTrue: base, whenFalse: base };
  const isNegation = node.kind === "unary" && node.op === "!";
  if (isNegation || (node.kind === "binary" && (node.op === "&&" || node.op === "||"))) {
    b.depth++;
    const left = inferCondition(b, node.kind === "unary" ? node.operand : node.left);
    let { whenTrue, whenFalse } = left;
    let type = left.type === BOOL ? BOOL : UNKNOWN;
    if (node.kind === "unary") [whenTrue, whenFalse] = [whenFalse, whenTrue];
    else {
      b.facts = node.op === "&&" ? whenTrue : whenFalse;
      const right = inferCondition(b, node.right);
      whenTrue = node.op === "&&" ? right.whenTrue : meet(base, whenTrue, right.whenTrue);
      whenFalse = node.op === "&&" ? meet(base, whenFalse, right.whenFalse) : right.whenFalse;
      if (is(right.type, "Series")) type = UNKNOWN;
    }
    b.depth--;
    b.facts = base;
    if (is(left.type, "Series")) type = left.type;
    b.form?.types.set(node, type);
    return { type, whenTrue, whenFalse };
  }
  const type = infer(b, node, "tested");
  b.findings.hasBranched = true;
  const outcomes = outcomesOf(b, node, type);
  if (is(type, "Result"))
    b.findings.warn(
      "type-mismatch",
      `a condition is \`bool\`, but this is \`${textOf(type)}\`, which always counts as true`,
      node,
      [unwrapAdvice(node)],
    );
  return { type, whenTrue: outcomes.whenTrue, whenFalse: outcomes.whenFalse };
}

function outcomesOf(b: Body, node: Expr, type: Type): Outcomes {
  const { facts } = b;
  const isEquality = node.kind === "binary" && (node.op === "==" || node.op === "!=");
  const isOfChoice = isEquality && node.left.kind === "name" && b.variable(node.left)?.type.details.isChoice;
  const tested = isOfChoice ? node.left : typeTestOf(isEquality ? node.left : node);
  if (tested) return { whenTrue: learn(facts, tested, "tested"), whenFalse: learn(facts, tested, "tested") };
  if (isEquality && (node.left.kind === "none" || node.right.kind === "none"))
    return presentIf(facts, node.left.kind === "none" ? node.right : node.left, node.op === "!=");
  if (node.kind === "methodCall" && /^is_?(some|none)$/i.test(node.name.name))
    return presentIf(facts, node.object, /some/i.test(node.name.name));
  return isOption(type) ? presentIf(facts, node, true) : { whenTrue: facts, whenFalse: facts };
}

function presentIf(facts: Narrowings, subject: Expr, outcome: boolean): Outcomes {
  let learned = learn(facts, subject, "present");
  for (let part = subject; (part.kind === "field" || part.kind === "methodCall") && part.optional; part = part.object)
    learned = learn(learned, part.object, "present");
  return outcome ? { whenTrue: learned, whenFalse: facts } : { whenTrue: facts, whenFalse: learned };
}

/** The value whose type the expression asks for. */
function typeTestOf(node: Expr): Expr | undefined {
  if (node.kind === "instanceOf") return node.operand;
  if (node.kind === "call")
    return node.callee.kind === "name" && TYPE_TESTS.test(node.callee.name) ? node.args[0] : undefined;
  if (node.kind !== "methodCall") return undefined;
  return TYPE_TESTS.test(node.name.name)
    ? node.object
    : node.object.kind === "methodCall" && node.object.name.name === "type"
      ? node.object.object
      : undefined;
}

/** A condition on which control depends. */
export function inferBranch(b: Body, node: Expr): Outcomes {
  const outcomes = inferCondition(b, node);
  const { type } = outcomes;
  if (is(type, "Series") || type.kind === "function") {
    const message = `a condition is \`bool\`, but this is \`${textOf(type)}\``;
    const advice =
      type.kind === "function"
        ? help("call the function")
        : suggestion("ask of all its elements with `all()`, or of one", node, `(${spanText(node)}).all()`);
    b.findings.warn("type-mismatch", message, node, [advice]);
  }
  return outcomes;
}

/** The paths that leave a branch. */
class Junction {
  type = NEVER;
  hasUnions = false;
  private facts: Narrowings;

  constructor(
    private readonly b: Body,
    private readonly base: Narrowings = b.facts,
  ) {
    this.facts = base;
  }

  add(type: Type): void {
    if (type === NEVER) return;
    this.hasUnions ||= type.kind === "union";
    this.facts = this.type === NEVER ? this.b.facts : meet(this.base, this.facts, this.b.facts);
    this.type = join(this.type, type);
  }

  close(): Type {
    this.b.facts = this.facts;
    return this.type;
  }
}

export function inferIf(b: Body, node: If, destination: Destination): Type {
  const junction = new Junction(b);
  for (const { condition, body } of node.arms) {
    const { whenTrue, whenFalse } = inferBranch(b, condition);
    b.facts = whenTrue;
    junction.add(infer(b, body, destination));
    b.facts = whenFalse;
  }
  if (!node.otherwise && destination === "returned") warnNoResult(b, node);
  junction.add(node.otherwise ? infer(b, node.otherwise, destination) : UNIT);
  const type = junction.close();
  const isChoice =
    destination === "used" && node.otherwise && type.kind === "union" && !isOption(type) && !junction.hasUnions;
  return isChoice ? new Type("union", "", type.args, { isChoice: true }) : type;
}

export function inferMatch(b: Body, { subject, arms }: Match, destination: Destination): Type {
  const whole = infer(b, subject, "tested");
  const tested = arms.some(({ pattern }) => pattern.kind === "typedPattern") ? subject : typeTestOf(subject);
  if (tested) b.facts = learn(b.facts, tested, "tested");
  b.findings.hasBranched = true;
  const base = b.facts;
  const junction = new Junction(b);
  let left = tested === subject ? UNKNOWN : whole;
  for (const { pattern, guard, body } of arms) {
    const isPresent = isOption(whole) && pattern.kind !== "none" && (!isOption(left) || !takesAnything(pattern));
    b.facts = isPresent ? learn(base, subject, "present") : base;
    bindPattern(b, pattern, left, "let mut");
    if (guard) b.facts = inferBranch(b, guard).whenTrue;
    else if (pattern.kind === "none") left = present(left);
    junction.add(infer(b, body, destination));
  }
  return arms.length > 0 ? junction.close() : UNKNOWN;
}

function takesAnything({ kind }: Pattern): boolean {
  return kind === "name" || kind === "wildcard";
}

export function elementsOf(b: Body, iterable: Expr): Type {
  const type = b.required(iterable, infer(b, iterable, "used"), "a loop needs a collection");
  const element = elementOf(type);
  if (element) return element;
  const advice = is(type, "Result")
    ? unwrapAdvice(iterable)
    : is(type, "int")
      ? suggestion("loop over a range", iterable, `0..${spanText(iterable)}`)
      : help("loop over an array, a map, a string or a range");
  b.findings.warn(
    "type-mismatch",
    `a loop needs a collection, but ${quoted(iterable)} is \`${textOf(type)}\``,
    iterable,
    [advice],
  );
  return UNKNOWN;
}

export function inferLoop(b: Body, node: For | While, destination: Destination): Type {
  if (node.kind === "for" && node.mode === "comptime") return UNKNOWN;
  if (node.kind === "for") {
    const element = elementsOf(b, node.iterable);
    if (node.pattern.kind === "name")
      declare(b, node.pattern, element, "let mut", undefined, b.copyOf("element", node.body, 1));
    else bindPattern(b, node.pattern, element, "let mut");
  }
  const loop = { repeated: node.kind === "for" ? node.body : node, isLeft: false };
  b.loops = appended(b.loops, loop);
  const condition = node.kind === "while" ? node.condition : undefined;
  const outcomes = condition && inferBranch(b, condition);
  if (outcomes) b.facts = outcomes.whenTrue;
  // A loop gives its last body's value, but one that merely ends a function is seldom there for that.
  const isUsed = destination === "returned" ? b.frame.expected !== undefined : destination !== "dropped";
  const last = infer(b, node.body, isUsed ? "used" : "dropped");
  if (node.kind === "while" && node.step) infer(b, node.step, "used");
  b.loops.pop();
  if (outcomes) b.facts = outcomes.whenFalse;
  const isEndless = node.kind === "while" && (!condition || (condition.kind === "bool" && condition.value));
  if (isEndless && !loop.isLeft) return NEVER;
  if (destination === "returned" && !loop.isLeft && last === UNIT) warnNoResult(b, node);
  return UNKNOWN;
}

export function inferJump(b: Body, node: Jump): Type {
  const loop = b.loops.at(-1);
  if (node.kind === "break" && loop) loop.isLeft = true;
  const type = node.value ? infer(b, node.value, node.kind === "return" ? "returned" : "used") : UNIT;
  if (node.kind === "return") b.frame.returned = join(b.frame.returned, type);
  if (node.kind === "return" && !node.value) warnNoResult(b, node);
  return NEVER;
}
