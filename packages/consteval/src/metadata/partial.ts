/**
 * Runs a function without loops on arguments that may hold holes.
 *
 *   { bars: n + 1, long: if n > 10 { 2 } else { 1 }, pure: true }      with n = the hole `span * 3`
 *   { bars: «span * 3 + 1», long: «if span * 3 > 10 { 2 } else { 1 }», pure: true }
 *
 * The machine computes every instruction whose operands it can look at; the others become holes. A branch on a hole
 * goes both ways, and where the ways meet their values are merged, field by field. Each block is visited once, in order,
 * so n independent conditions cost n and not 2^n. A way that fails gives nothing: that failure belongs to the calls
 * that take it, and is reported now only if no way is left.
 */
import {
  type Block,
  Dominators,
  type Edge,
  type Exit,
  type Func,
  fieldsOf,
  type Inst,
  isRecord,
  type Module,
  makeObject,
  makeRecord,
  OPS,
  type Operand,
  paramsOf,
  partsOf,
  type Rec,
  sameConstant,
  slotOf,
  type Value,
} from "@shapec/ir";
import { describe, isTruthy, kindOf, share, typeName } from "@shapec/runtime";
import type { Machine } from "../machine/machine.ts";
import { type Budgets, type Outcome, overBudget, type Stopped } from "../machine/outcome.ts";
import { deferChoice, deferOperation } from "./expression.ts";
import { Hole, noteHoles, readsOf } from "./hole.ts";
import { outlineOf } from "./outline.ts";

/** Operations that put their operands into a collection without looking at them. */
const COLLECTING = new Set(["array", "record", "closure"]);

/** Built-ins that look at the outside of their operands and never into the parts. */
const SHALLOW = new Set([
  ...[".spread", ".spread_first", ".merge", ".plain", ".rest", ".without", ".slice", ".expect", ".unwrap", ".context"],
  ...[".is_type", ".is_variant", ".is_unit", ".is_failure", ".has_field", ".has_length", ".has_method"],
  ...[".field_int", ".field_number"],
]);

/** Merging walks both values, which may be far larger as trees than in memory. */
const MAX_MERGE_DEPTH = 4;

export interface EvaluationContext {
  readonly module: Module;
  readonly machine: Machine;
  readonly budgets: Budgets;
}

export function canEvaluatePartly(fn: Func): boolean {
  return fn.blocks.every(
    (block) =>
      block.exit.edges.every((edge) => edge.target.index > block.index) &&
      block.insts.every((inst) => inst.op !== "cell"),
  );
}

/** `argument` is asked at most once for each parameter, and only for those that the function gets to read. */
export function evaluatePartly(fn: Func, argument: (position: number) => Value, context: EvaluationContext): Outcome {
  return new PartialRun(fn, argument, context).run();
}

/** What a block that was reached does next: the edges it may take, and the hole that picks one if there are two. */
interface Departure {
  readonly edges: readonly Edge[];
  readonly condition: Hole | undefined;
  readonly returns: Value | undefined;
}

class PartialRun {
  private readonly values: (Value | undefined)[] = [];
  private readonly ways: (Departure | undefined)[] = [];
  private dominators: Dominators | undefined = undefined;
  private stopped: Stopped | undefined = undefined;
  private steps = 0;

  constructor(
    private readonly fn: Func,
    private readonly argument: (position: number) => Value,
    private readonly context: EvaluationContext,
  ) {}

  run(): Outcome {
    const { blocks } = this.fn;
    const incoming = blocks.map((): Edge[] => []);
    for (const block of blocks) {
      if (block.index > 0) {
        if (incoming[block.index].length === 0) continue;
        this.enter(block, incoming[block.index]);
      }
      const way = block.insts.every((inst) => this.execute(inst)) ? this.leave(block.exit) : undefined;
      if (this.stopped && this.stopped.kind !== "failure") return this.stopped;
      this.ways[block.index] = way;
      for (const edge of way?.edges ?? []) incoming[edge.target.index].push(edge);
    }
    const value = this.arriving(0, blocks.length, () => undefined);
    return value === undefined ? (this.stopped as Stopped) : { kind: "value", value, steps: this.steps };
  }

  private read(operand: Operand): Value {
    if (operand.op === "const") return operand.attr;
    let value = this.values[operand.id];
    if (value === undefined) {
      value = share(this.argument((paramsOf(this.fn) as readonly Operand[]).indexOf(operand)));
      this.values[operand.id] = value;
    }
    return value;
  }

  private enter(block: Block, edges: readonly Edge[]): void {
    block.params.forEach((param, i) => {
      if (edges.length === 1) {
        this.values[param.id] = this.read(edges[0].args[i]);
        return;
      }
      this.dominators ??= new Dominators(this.fn);
      const along = (edge: Edge): Value | undefined => (edge.target === block ? this.read(edge.args[i]) : undefined);
      this.values[param.id] = this.arriving(this.dominators.parent[block.index], block.index, along);
    });
  }

  /** The value that reaches block `to` (past the last: the caller) from block `from`, merged over all open ways. */
  private arriving(from: number, to: number, along: (edge: Edge) => Value | undefined): Value | undefined {
    const results = new Array<Value | undefined>(to - from);
    for (let at = to - 1; at >= from; at--) {
      const way = this.ways[at];
      if (!way) continue;
      const [first, second] = way.edges.map((edge) =>
        edge.target.index < to ? results[edge.target.index - from] : along(edge),
      );
      if (way.edges.length === 0) results[at - from] = to === this.fn.blocks.length ? way.returns : undefined;
      else if (first === undefined || second === undefined) results[at - from] = first === undefined ? second : first;
      else results[at - from] = merge(way.condition as Hole, first, second, 0);
    }
    return results[0];
  }

  private execute(inst: Inst): boolean {
    const args = inst.args.map((arg) => this.read(arg));
    const hasHoles = readsOf(args).length > 0;
    let value: Value;
    if (hasHoles && !movesHoles(inst, args, this.context.module)) {
      value = deferred(inst, args, this.context.module);
    } else {
      const outcome = this.context.machine.evaluate(inst, args);
      this.steps += outcome.steps;
      if (outcome.kind !== "value") return this.stop(outcome, inst);
      value = share(hasHoles ? noteHoles(outcome.value) : outcome.value);
    }
    this.values[inst.id] = value;
    return (
      ++this.steps <= this.context.budgets.steps ||
      this.stop({ ...overBudget("steps", this.context.budgets), stack: [] }, inst)
    );
  }

  private leave(exit: Exit): Departure | undefined {
    const value = this.read(exit.value);
    if (exit.op === "fail") {
      const message = value instanceof Hole ? value.text : typeof value === "string" ? value : describe(value);
      this.stop({ kind: "failure", code: "runtime", message, stack: [] }, exit);
      return undefined;
    }
    if (exit.op !== "branch") return { edges: exit.edges, condition: undefined, returns: value };
    if (value instanceof Hole) return { edges: exit.edges, condition: value, returns: undefined };
    return { edges: [exit.edges[isTruthy(value) ? 0 : 1]], condition: undefined, returns: undefined };
  }

  /** The latest failure is kept: it is the one that remains when all the guards before it hold. */
  private stop(why: Omit<Stopped, "steps">, { span }: Inst | Exit): false {
    const callees = why.stack.filter((frame) => frame.span !== span);
    this.stopped = { ...why, stack: [...callees, { label: this.fn.label, span }], steps: this.steps };
    return false;
  }
}

/** Whether the instruction only moves the holes in its operands, so that the machine can run it. */
function movesHoles(inst: Inst, args: readonly Value[], { methods }: Module): boolean {
  const { shallow, updates, operator, relation } = OPS[inst.op];
  if (COLLECTING.has(inst.op)) return true;
  if ((updates ? args.slice(0, -1) : args).some((arg) => arg instanceof Hole)) return false;
  if (operator === "add") {
    const isOverloaded = methods.get("add")?.has(typeName(args[0])) ?? false;
    return args.every((arg) => Array.isArray(arg)) || (args.every(isRecord) && !isOverloaded);
  }
  // A collection is unequal to any other kind of value, whatever it holds.
  if (relation === "eq" || relation === "ne") return kindOf(args[0]) !== kindOf(args[1]) && !args.every(partsOf);
  return inst.op === "builtin" ? SHALLOW.has(inst.attr) : shallow;
}

/** A field that the outline of a hole has is read from there. */
function deferred(inst: Inst, args: readonly Value[], module: Module): Value {
  const [whole] = args;
  const outline = whole instanceof Hole ? whole.outline : undefined;
  const field = inst.op === "field" && outline && isRecord(outline) ? outline[slotOf(inst.attr)] : undefined;
  return field === undefined ? deferOperation(inst, args).outlined(outlineOf(inst, args, module)) : field;
}

function merge(condition: Hole, then: Value, otherwise: Value, depth: number): Value {
  if (then === otherwise) return then;
  if (depth < MAX_MERGE_DEPTH) {
    const both = (a: Value, b: Value): Value => merge(condition, a, b, depth + 1);
    if (Array.isArray(then) && Array.isArray(otherwise) && then.length === otherwise.length) {
      return share(noteHoles(then.map((part, i) => both(part, otherwise[i]))));
    }
    if (isRecord(then) && isRecord(otherwise)) {
      const merged = mergeRecords(then, otherwise, both);
      if (merged) return share(noteHoles(merged));
    }
  }
  const isCollection = Array.isArray(then) || isRecord(then);
  return !isCollection && sameConstant(then, otherwise) ? then : deferChoice(condition, then, otherwise);
}

/** A field that only one of two objects has reads as None in the other. */
function mergeRecords(a: Rec, b: Rec, both: (a: Value, b: Value) => Value): Rec | undefined {
  if (a.layout === b.layout) {
    const others = fieldsOf(b);
    return makeRecord(
      a.layout,
      fieldsOf(a).map((field, i) => both(field, others[i])),
    );
  }
  if (a.layout.type !== "" || b.layout.type !== "") return undefined;
  const keys = [...new Set([...a.layout.keys, ...b.layout.keys])];
  return makeObject(keys.map((key) => [key, both(a[slotOf(key)] ?? null, b[slotOf(key)] ?? null)]));
}
