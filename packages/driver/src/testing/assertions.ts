/**
 * Makes assertions count. One only gives a `Result`, so a test that drops it would pass whatever it says.
 *
 *   %1 = builtin .testing.assert_eq(%0, 2)         %1 = builtin .testing.assert_eq(%0, 2)
 *   return true                               =>   if %1 is Err: tell the runner which assertion it was, and fail
 *                                                  return true
 *
 * The same goes for a dropped call of a function that asserts, and for what such a function returns to `forEach`. This
 * is done before any optional pass, so it holds at every level.
 */
import {
  Builder,
  Closure,
  constant,
  ERR,
  type Func,
  type Inst,
  MAIN,
  type Module,
  type Operand,
  reachedFrom,
  type Span,
} from "@shapec/ir";

/** A failed assertion prints this with its number, then its message, and then the two sides of its comparison. */
export const FAILED_ASSERTION = "\0assertion ";

export const GIVES_FALSE = "the test gives `false`";

export interface Assertion {
  readonly span: Span;
  /** Whether its condition is a comparison, whose values its message lacks. */
  readonly compares: boolean;
}

/** Gives the assertions, by number. The tests are the exported functions, and a comparison that one returns is an assertion too. */
export function enforceAssertions(module: Module): Assertion[] {
  const functions = [...module.functions.values()];
  const asserting = assertingFunctions(module);
  const assertsIn = (names: readonly string[]): string[] => names.filter((name) => asserting.has(name));
  const dropped = new Set<Inst>();
  const unheard = new Set<string>();
  for (const fn of functions) {
    if (!asserting.has(fn.name)) continue;
    const isDropped = droppedIn(fn);
    for (const inst of fn.blocks.flatMap(({ insts }) => insts)) {
      if (isDropped(inst) && (isAssertion(inst) || assertsIn(calleesOf(inst, module)).length > 0)) dropped.add(inst);
      if (inst.op === "method" && (inst.attr === "forEach" || (inst.attr === "map" && isDropped(inst))))
        for (const name of assertsIn(inst.args.flatMap(functionOf))) unheard.add(name);
    }
  }
  const assertions: Assertion[] = [];
  for (const fn of functions.filter(({ name, exported }) => exported || asserting.has(name))) {
    const b = new Builder(fn);
    const tell = (span: Span, message: Operand, sides: readonly Operand[]): void => {
      const number = assertions.push({ span, compares: sides.length > 0 }) - 1;
      for (const value of [constant(`${FAILED_ASSERTION}${number}`), message, ...sides])
        b.named("builtin", "print", [value], span);
    };
    const check = (result: Operand, span: Span, assertion: Inst | undefined, stops: boolean): void => {
      const [failed, rest] = [b.newBlock(), b.newBlock()];
      b.branch(b.withLayout("is", ERR, [result], span), failed, rest, span);
      b.block = failed;
      const message = b.named("field", ERR.keys[0], [result], span);
      if (assertion) tell(span, message, assertion.attr === ASSERT ? sidesOf(assertion.args[0]) : []);
      if (stops) b.fail(message, span);
      else b.jump(rest, [], span);
      b.block = rest;
    };
    for (const block of [...fn.blocks]) {
      const { insts, exit } = block;
      b.block = block;
      block.insts = [];
      for (const inst of insts) {
        b.block.insts.push(inst);
        if (isAssertion(inst)) check(inst, inst.span, inst, dropped.has(inst));
        else if (dropped.has(inst)) check(inst, inst.span, undefined, true);
      }
      if (exit.op === "return" && unheard.has(fn.name)) check(exit.value, exit.span, undefined, true);
      if (exit.op === "return" && fn.exported && sidesOf(exit.value).length > 0) {
        const [failed, rest] = [b.newBlock(), b.newBlock()];
        b.branch(exit.value, rest, failed, exit.span);
        b.block = failed;
        tell(exit.value.span, constant(GIVES_FALSE), exit.value.args);
        b.jump(rest, [], exit.span);
        b.block = rest;
      }
      b.block.exit = exit;
    }
    b.finish();
  }
  return assertions;
}

function sidesOf(condition: Operand | undefined): readonly Operand[] {
  return condition && /^(?:eq|ne|lt|le|gt|ge)$/.test(condition.op) ? condition.args : [];
}

const ASSERT = ".testing.assert";

function isAssertion({ op, attr }: Inst): boolean {
  return op === "builtin" && attr.startsWith(ASSERT);
}

function functionOf(operand: Operand): string[] {
  if (operand.op === "closure") return [operand.attr];
  return operand.op === "const" && operand.attr instanceof Closure ? [operand.attr.name] : [];
}

/** Those that can be told from the instruction alone. */
function calleesOf(inst: Inst, { methods }: Module): string[] {
  if (inst.op === "call") return [inst.attr];
  if (inst.op === "method") return [...(methods.get(inst.attr)?.values() ?? [])];
  return inst.op === "apply" ? functionOf(inst.args[0]) : [];
}

/** The names of the functions that hold an assertion, or mention such a function. */
function assertingFunctions(module: Module): Set<string> {
  const users = new Map<string, string[]>();
  const direct: string[] = [];
  for (const { name, blocks } of module.functions.values()) {
    for (const inst of blocks.flatMap(({ insts }) => insts)) {
      if (isAssertion(inst)) direct.push(name);
      for (const used of [...calleesOf(inst, module), ...inst.args.flatMap(functionOf)]) {
        if (!users.get(used)?.push(name)) users.set(used, [name]);
      }
    }
  }
  return reachedFrom(direct, (name) => users.get(name) ?? []);
}

/**
 * A value is dropped unless an instruction or a branch looks at it, or it is returned. A loop's value is that of its
 * last turn, so going round a loop on the way to a return does not count.
 */
function droppedIn(fn: Func): (inst: Inst) => boolean {
  const sources = new Map<Operand, { readonly arg: Operand; readonly loops: boolean }[]>();
  const looked: Operand[] = [];
  const returned: Operand[] = [];
  for (const { index, insts, exit } of fn.blocks) {
    for (const { args } of insts) for (const arg of args) looked.push(arg);
    if (exit.op !== "return") looked.push(exit.value);
    else if (fn.name !== MAIN) returned.push(exit.value);
    for (const { target, args } of exit.edges) {
      for (const [i, arg] of args.entries()) {
        const source = { arg, loops: target.index <= index };
        if (!sources.get(target.params[i])?.push(source)) sources.set(target.params[i], [source]);
      }
    }
  }
  const seen = reachedFrom(looked, (value) => sources.get(value)?.map(({ arg }) => arg) ?? []);
  const given = reachedFrom(
    returned,
    (value) => sources.get(value)?.flatMap(({ arg, loops }) => (loops ? [] : arg)) ?? [],
  );
  return (inst) => !seen.has(inst) && !given.has(inst);
}
