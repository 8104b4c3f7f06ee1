/** The range of each instruction's result, and whether it can fail, from the ranges of its operands. */

import { type Block, type Const, INT_LIMIT, type Inst, type Module, OPS, type Operand } from "@shapec/ir";
import { MAX_ITEMS } from "@shapec/runtime/code";
import { behaviourOf } from "@shapec/stdlib";
import { evidentKinds } from "../behaviour.ts";
import type { Domain, Solution } from "../dataflow.ts";
import { absolute, arithmetic, bitwise, mayBeZero } from "./arithmetic.ts";
import { type Guards, isArrayTest } from "./guards.ts";
import {
  ANYTHING,
  ARRAY,
  arrayOf,
  BIG,
  BOOL,
  BOUNDED,
  bounded,
  DECIMAL,
  elementOf,
  FALSE,
  FULL_ARRAY,
  INT,
  join,
  LIST,
  NONE,
  NOTHING,
  NUMBER,
  NUMERIC,
  ofKinds,
  ofNamedKinds,
  ofValue,
  RANGE,
  type RangeFact,
  RECORD,
  STRING,
  TEXT,
  TRUE,
  widen,
} from "./lattice.ts";
import { compare, hasKinds } from "./tests.ts";

/** JavaScript holds nothing longer, but a range is not held. */
const LENGTH = bounded(INT, 0, 2 ** 32);
const LENGTH_OF_RANGE = bounded(INT, 0, INT_LIMIT - 1);

/** Arithmetic on these fails only for a divisor of zero. */
const PLAIN_NUMERIC = NUMERIC & ~DECIMAL;

export class RangeRules implements Domain<RangeFact> {
  readonly anything = ANYTHING;
  readonly join = join;
  readonly widen = widen;

  constructor(
    private readonly module: Module,
    private readonly guards: Guards,
  ) {}

  ofConstant({ attr }: Const): RangeFact {
    return ofValue(attr);
  }

  mayTake(block: Block, isFirst: boolean, solution: Solution<RangeFact>): boolean {
    return this.guards.at(block.exit.value, block, solution).truth !== !isFirst;
  }

  passed(value: Operand, block: Block, edge: number, solution: Solution<RangeFact>): RangeFact {
    return this.guards.along(value, block, edge, solution);
  }

  transfer(inst: Inst, block: Block, solution: Solution<RangeFact>): RangeFact {
    const { guards } = this;
    const { args } = inst;
    const info = OPS[inst.op];
    const a = args.length > 0 ? guards.at(args[0], block, solution) : ANYTHING;
    const b = args.length > 1 ? guards.at(args[1], block, solution) : a;
    if (a.kinds === 0 || b.kinds === 0) return NOTHING;
    if (info.relation) return compare(info, a, b);
    if (info.operator) return orEvident(arithmetic(info, a, b), inst);
    switch (inst.op) {
      case "bit_and":
      case "bit_or":
      case "bit_xor":
      case "bit_not":
      case "shl":
      case "shr":
        return bitwise(inst.op, a, b);
      case "not":
      case "truthy":
        return ofKinds(a.truth === undefined ? BOOL : a.truth === (inst.op === "truthy") ? TRUE : FALSE);
      case "is_none":
        return hasKinds(a, NONE);
      case "is":
        return ofKinds(a.kinds & RECORD ? BOOL : FALSE);
      case "array": {
        if (args.length === 0) return ofValue([]);
        let element = join(a, b);
        for (let i = 2; i < args.length; i++) element = join(element, guards.at(args[i], block, solution));
        return arrayOf(element, FULL_ARRAY);
      }
      case "push":
        return a.isWithin(ARRAY) ? arrayOf(join(elementOf(a), b), FULL_ARRAY) : evident(inst);
      case "items":
        if (a.isWithin(ARRAY | RANGE)) return a;
        return a.isWithin(LIST) ? ofKinds(ARRAY) : evident(inst);
      case "item":
      case "index": {
        if (!a.isWithin(ARRAY)) return ANYTHING;
        const isWithin = args.length === 3 || (b.low >= 0 && guards.isBelowCount(args[1], args[0], block));
        return isWithin && b.isSmallInt ? elementOf(a) : join(elementOf(a), ofKinds(NONE));
      }
      case "get_global": {
        const global = this.module.globals.get(inst.attr);
        return global?.initial && !global.mutable ? ofValue(global.initial.attr) : ANYTHING;
      }
    }
    if (this.isLength(inst, a)) return a.isWithin(LIST | STRING) ? LENGTH : LENGTH_OF_RANGE;
    if (inst.op === "method") {
      const returns = this.isBuiltIn(inst.attr) ? behaviourOf(inst)?.returns : undefined;
      return returns ? ofNamedKinds([returns]) : ANYTHING;
    }
    if (inst.op !== "builtin" || args.length > 2) return evident(inst);
    if (isArrayTest(inst)) return hasKinds(a, LIST);
    if (inst.attr === ".is_type" && args[1]?.attr === "bool" && !(a.kinds & RECORD)) return hasKinds(a, BOOL);
    if (inst.attr === "abs") return orEvident(absolute(a), inst);
    return inst.attr === "range" && args.length > 0
      ? progression(args.length === 1 ? ofValue(0) : a, b)
      : evident(inst);
  }

  /** Whether it is sure to give a result and do nothing else, for a reason that its effects do not show. */
  cannotFail(inst: Inst, block: Block, solution: Solution<RangeFact>): boolean {
    const { args } = inst;
    if (args.length === 0 || args.length > 2) return false;
    const a = this.guards.at(args[0], block, solution);
    const b = args.length > 1 ? this.guards.at(args[1], block, solution) : a;
    const either = ofKinds(a.kinds | b.kinds);
    const { operator, relation, typed } = OPS[inst.op];
    if (operator)
      return either.isWithin(PLAIN_NUMERIC) && !((operator === "div" || operator === "rem") && mayBeZero(b));
    if (relation) return typed ? either.isWithin(NUMERIC) : either.isWithin(BOUNDED) || either.isWithin(TEXT);
    switch (inst.op) {
      case "bit_and":
      case "bit_or":
      case "bit_xor":
      case "bit_not":
      case "shl":
      case "shr":
        return either.isWithin(INT | BIG);
      case "items":
      case "count":
        return a.isWithin(ARRAY | RANGE);
      case "item":
      case "index":
        return a.isWithin(inst.op === "item" ? ARRAY | RANGE : ARRAY) && b.isWithin(PLAIN_NUMERIC);
      case "push":
        return a.isWithin(ARRAY);
    }
    if (this.isLength(inst, a)) return a.isWithin(ARRAY | STRING);
    if (inst.op !== "builtin") return false;
    if (inst.attr === "abs") return args.length === 1 && a.isWithin(PLAIN_NUMERIC);
    return inst.attr === "range" && either.isWithin(INT) && b.high - (args.length === 1 ? 0 : a.low) <= MAX_ITEMS;
  }

  private isLength({ op, attr, args }: Inst, receiver: RangeFact): boolean {
    if (op === "field") return attr === "length" && receiver.isWithin(LIST | STRING);
    if (op === "method") return (attr === "len" || attr === "length") && args.length === 1 && this.isBuiltIn(attr);
    return op === "count" || (op === "builtin" && attr === "len" && args.length === 1);
  }

  /** Whether the module has no method of the name, and no field that could stand in for one. */
  private isBuiltIn(method: string): boolean {
    return !this.module.methods.has(method) && !this.module.fieldNames.has(method);
  }
}

function evident(inst: Inst): RangeFact {
  return ofNamedKinds(evidentKinds(inst));
}

function orEvident(fact: RangeFact, inst: Inst): RangeFact {
  return fact === ANYTHING ? evident(inst) : fact;
}

/** `range(start, end)`, whose elements are ints if both ends are. */
function progression(start: RangeFact, end: RangeFact): RangeFact {
  if (!start.isSmallInt) return ofKinds(ARRAY);
  if (!end.isSmallInt) return arrayOf(bounded(INT | NUMBER, start.low, start.high + MAX_ITEMS), ARRAY);
  return arrayOf(bounded(INT, start.low, end.high - 1), ARRAY);
}
