/** How the values of one function are written where they are used: their locals, and what is known of them there. */
import { type Block, constant, Float, type Func, type Operand, scratch } from "@shapec/ir";
import { ANY_KIND, type FunctionKinds, K, type KindFact } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { fromCodePoint, isHeldAsCodePoint } from "./code-points.ts";
import { constantOf } from "./constants.ts";
import type { Arg } from "./operation.ts";
import type { Unit } from "./unit.ts";
import type { Variables } from "./variables.ts";

const UNBOXED: KindFact = { ...ANY_KIND, kinds: K.Float, unboxed: true };

export class Operands {
  /** By the id of the first value in the variable. The table is lent. */
  private readonly locals: (js.Local | undefined)[];
  /** For the local of a split value, the one that says whether it is an int. */
  private flags: Map<js.Local, js.Local> | undefined = undefined;

  constructor(
    private readonly unit: Unit,
    private readonly fn: Func,
    private readonly kinds: FunctionKinds,
    private readonly variables: Variables,
    private readonly split: ReadonlySet<Operand> | undefined,
  ) {
    this.locals = scratch.table(fn.valueCount);
  }

  localOf(value: Operand): js.Local {
    const { variables } = this;
    const { id } = variables.firstOf(value);
    let local = this.locals[id];
    if (!local) {
      const isFixed = variables.isAlone(value) && (value.op !== "param" || this.fn.blocks[0].params.includes(value));
      local = isFixed ? js.constant(value.name) : js.variable(variables.nameOf(value));
      this.locals[id] = local;
    }
    return local;
  }

  flagOf(local: js.Local): js.Local {
    this.flags ??= new Map();
    const flag = this.flags.get(local) ?? js.variable(`${local.attr.hint ?? "sum"}_isInt`);
    this.flags.set(local, flag);
    return flag;
  }

  fill(arg: js.Mutable<Arg>, operand: Operand, block: Block, position: number | undefined): Arg {
    const { unit, kinds } = this;
    arg.operand = operand;
    arg.codePoint = arg.split = undefined;
    if (operand.op === "const") {
      arg.fact = operand.attr instanceof Float ? UNBOXED : kinds.of(operand);
      arg.value = constantOf(unit, operand);
      return arg;
    }
    const local = this.localOf(operand);
    arg.fact = kinds.at(operand, block, position);
    if (isHeldAsCodePoint(operand, kinds)) {
      arg.codePoint = local;
      arg.value = fromCodePoint(unit, local);
    } else if (this.split?.has(operand)) {
      arg.split = { double: local, isInt: this.flagOf(local) };
      arg.value = js.conditional(arg.split.isInt, local, unit.compute("box", local));
    } else arg.value = local;
    return arg;
  }

  /** They are good until as many are asked for again. */
  lentList(count: number): Arg[] {
    const { spareArgs } = this.unit;
    if (count >= spareArgs.length) return Array.from({ length: count }, blankArg);
    spareArgs[count] ??= Array.from({ length: count }, blankArg);
    return spareArgs[count];
  }

  lent(operand: Operand, block: Block, position?: number): Arg {
    return this.fill(this.lentList(1)[0], operand, block, position);
  }

  /** These are the caller's to keep. */
  at(block: Block, position?: number): (operand: Operand) => Arg {
    return (operand) => this.fill(blankArg(), operand, block, position);
  }
}

const NO_OPERAND = constant(null);

function blankArg(): Arg {
  return { operand: NO_OPERAND, fact: ANY_KIND, value: js.NULL, codePoint: undefined, split: undefined };
}
