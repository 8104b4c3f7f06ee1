/**
 * Functions as the interpreter runs them: linked steps that have their definitions looked up already.
 * A block is decoded when it is first entered, so a short evaluation pays only for the code that it runs.
 */

import type { FunctionCache } from "@shapec/caching";
import {
  addParam,
  type Block,
  type Edge,
  type Exit,
  type Func,
  type Inst,
  NO_SPAN,
  NONE,
  newFunction,
  type Operand,
  slotOf,
  type Value,
} from "@shapec/ir";
import type { FunctionOwnership, Mark } from "@shapec/ownership";
import { accepts, type Definition, mayFold, opDefinition, share, useOf } from "@shapec/runtime";
import { builtinDefinition, methodsNamed } from "@shapec/stdlib";
import type { Observer } from "./observer.ts";

export const Opcode = {
  Unary: 0,
  Binary: 1,
  Ternary: 2,
  /** A definition with any other number of arguments. */
  Invoke: 3,
  /** A built-in that may not be folded, does not exist, or has the wrong number of arguments. */
  Checked: 4,
  Field: 5,
  SetField: 6,
  Record: 7,
  Is: 8,
  Closure: 9,
  Call: 10,
  Apply: 11,
  Method: 12,
  GetGlobal: 13,
  SetGlobal: 14,
  Opaque: 15,
  Share: 16,
  ShareWithin: 17,
  /** The first step of a block, which pays for all of it. */
  Enter: 18,
  Jump: 19,
  Branch: 20,
  Return: 21,
  Fail: 22,
  /** Calls the observer's method that `key` names. */
  Observe: 23,
} as const;

export type Opcode = (typeof Opcode)[keyof typeof Opcode];

const NO_OPERANDS: readonly Operand[] = [];

/** All steps have the same fields, so that reading them is monomorphic. Each code uses only a few. */
export class DecodedOp {
  next: DecodedOp = this;
  /** Where a branch goes if its condition is falsy. */
  otherwise: DecodedOp = this;
  /** The register of the result; for `Enter`, the block's number of steps. */
  slot = 0;
  a: Operand;
  b: Operand;
  /** The field's slot, for `Field`, `SetField` and a `Method` that a field may hide. */
  key = "";
  /** For a method, the one that receivers of `type` have. */
  definition: Definition | undefined = undefined;
  type = "";
  /** For a call, valid during the evaluation numbered `resolvedIn`. */
  callee: Routine | undefined = undefined;
  resolvedIn = -1;
  claims = false;
  target: Block | undefined = undefined;

  constructor(
    readonly code: Opcode,
    readonly site: Inst | Exit,
    readonly args: readonly Operand[],
  ) {
    this.a = args.length > 0 ? args[0] : NONE;
    this.b = args.length > 1 ? args[1] : NONE;
  }
}

export class Routine {
  readonly arity: number;
  private readonly blocks: (DecodedOp | undefined)[] = [];

  /** Without `ownership`, every update copies. */
  constructor(
    readonly fn: Func,
    private readonly fieldNames: ReadonlySet<string>,
    readonly ownership: FunctionOwnership | undefined,
    readonly cache: FunctionCache | undefined,
    private readonly isObserved: boolean,
  ) {
    this.arity = fn.blocks[0].params.length;
  }

  entryOf(block: Block): DecodedOp {
    this.blocks[block.index] ??= this.decodeBlock(block);
    return this.blocks[block.index] as DecodedOp;
  }

  private decodeBlock(block: Block): DecodedOp {
    const { exit } = block;
    const first = new DecodedOp(Opcode.Enter, exit, NO_OPERANDS);
    first.slot = block.insts.length + 1;
    let last = this.observe(first, "enter", exit, block);
    for (const param of block.params) last = this.markBirth(last, param, exit);
    for (const inst of block.insts) {
      const step = decode(inst, inst.args, this.fieldNames);
      step.slot = inst.id;
      step.claims = this.ownership?.claims.has(inst) ?? false;
      last = this.ownership ? this.markBefore(last, inst, inst) : markUpdated(last, step);
      last = link(this.observe(last, "before", inst, block), step);
      last = this.markBirth(this.observe(last, "after", inst, block), inst, inst);
    }
    last = this.observe(last, "leave", exit, block);
    if (exit.op === "jump") {
      this.follow(last, exit.edges[0], exit);
    } else if (exit.op === "branch") {
      const branch = link(last, new DecodedOp(Opcode.Branch, exit, [exit.value]));
      this.follow(branch, exit.edges[1], exit);
      branch.otherwise = branch.next;
      this.follow(branch, exit.edges[0], exit);
    } else {
      link(
        this.markBefore(last, exit, exit),
        new DecodedOp(exit.op === "fail" ? Opcode.Fail : Opcode.Return, exit, [exit.value]),
      );
    }
    return first;
  }

  private observe(last: DecodedOp, moment: keyof Observer, site: Inst | Exit, block: Block): DecodedOp {
    if (!this.isObserved) return last;
    const step = link(last, new DecodedOp(Opcode.Observe, site, NO_OPERANDS));
    step.key = moment;
    step.target = block;
    return step;
  }

  private follow(last: DecodedOp, edge: Edge, exit: Exit): void {
    link(this.markBefore(last, edge, exit), new DecodedOp(Opcode.Jump, exit, edge.args)).target = edge.target;
  }

  private markBirth(last: DecodedOp, value: Operand, site: Inst | Exit): DecodedOp {
    return this.ownership?.born.has(value) ? link(last, new DecodedOp(Opcode.Share, site, [value])) : last;
  }

  private markBefore(previous: DecodedOp, at: Inst | Edge | Exit, site: Inst | Exit): DecodedOp {
    let last = previous;
    for (const mark of this.ownership?.before.get(at) ?? []) last = link(last, markStep(mark, site));
    return last;
  }
}

function link(last: DecodedOp, step: DecodedOp): DecodedOp {
  last.next = step;
  return step;
}

function markStep({ value, within }: Mark, site: Inst | Exit): DecodedOp {
  return new DecodedOp(within.length > 0 ? Opcode.ShareWithin : Opcode.Share, site, [value, ...within]);
}

function mayUpdate(step: DecodedOp, position: number): boolean {
  return step.code === Opcode.Method
    ? methodsNamed((step.site as Inst).attr as string).some(
        ({ definition }) => useOf(definition, position) === "updates",
      )
    : step.definition !== undefined && useOf(step.definition, position) === "updates";
}

/** Marks whatever the step could update in place, which is safe without knowing anything about the function. */
function markUpdated(previous: DecodedOp, step: DecodedOp): DecodedOp {
  let last = previous;
  for (let i = 0; i < step.args.length; i++)
    if (mayUpdate(step, i)) last = link(last, new DecodedOp(Opcode.Share, step.site, [step.args[i]]));
  return last;
}

/** The steps around an instruction that is run alone, which serve for all that have so many operands. */
export class Harness {
  private readonly operands: readonly Operand[];
  private readonly enter: DecodedOp;
  private readonly leave: DecodedOp;

  constructor(count: number) {
    const fn = newFunction("", "", NO_SPAN);
    const [entry] = fn.blocks;
    this.operands = Array.from({ length: count }, () => addParam(fn, entry, NO_SPAN));
    this.enter = new DecodedOp(Opcode.Enter, entry.exit, NO_OPERANDS);
    this.enter.slot = 1;
    this.leave = new DecodedOp(Opcode.Return, entry.exit, [addParam(fn, entry, NO_SPAN)]);
  }

  /** Gives the first step. The arguments are in the first registers, the result goes in the next, and every update copies. */
  load(inst: Inst, args: readonly Value[], fields: ReadonlySet<string>): DecodedOp {
    const step = decode(inst, this.operands, fields);
    for (let i = 0; i < args.length; i++) if (mayUpdate(step, i)) share(args[i]);
    step.slot = args.length;
    link(link(this.enter, step), this.leave);
    return this.enter;
  }
}

function decode(inst: Inst, args: readonly Operand[], fieldNames: ReadonlySet<string>): DecodedOp {
  switch (inst.op) {
    case "call":
      return new DecodedOp(Opcode.Call, inst, args);
    case "apply":
      return new DecodedOp(Opcode.Apply, inst, args);
    case "closure":
      return new DecodedOp(Opcode.Closure, inst, args);
    case "record":
      return new DecodedOp(Opcode.Record, inst, args);
    case "is":
      return new DecodedOp(Opcode.Is, inst, args);
    case "get_global":
      return new DecodedOp(Opcode.GetGlobal, inst, args);
    case "set_global":
      return new DecodedOp(Opcode.SetGlobal, inst, args);
    case "opaque":
      return new DecodedOp(Opcode.Opaque, inst, args);
    case "method": {
      const step = new DecodedOp(Opcode.Method, inst, args);
      if (fieldNames.has(inst.attr)) step.key = slotOf(inst.attr);
      return step;
    }
    case "field":
    case "set_field": {
      const step = new DecodedOp(inst.op === "field" ? Opcode.Field : Opcode.SetField, inst, args);
      step.key = slotOf(inst.attr);
      step.definition = opDefinition(inst.op);
      return step;
    }
    default: {
      const definition = inst.op === "builtin" ? builtinDefinition(inst.attr) : opDefinition(inst.op);
      // Only built-ins are checked: the cells that `load` and `store` touch belong to the evaluation.
      const checked =
        inst.op === "builtin" && (!definition || !accepts(definition, args.length) || !mayFold(definition.effects));
      const step = new DecodedOp(checked ? Opcode.Checked : codeFor(definition as Definition, args.length), inst, args);
      step.definition = definition;
      return step;
    }
  }
}

function codeFor(definition: Definition, count: number): Opcode {
  if (definition.maxArgs === Infinity || count === 0 || count > 3) return Opcode.Invoke;
  return count === 1 ? Opcode.Unary : count === 2 ? Opcode.Binary : Opcode.Ternary;
}
