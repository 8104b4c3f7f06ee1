import {
  appended,
  type Func,
  forEachClosureIn,
  type InlinedCall,
  type Inst,
  mayHoldClosure,
  OPS,
  type Op,
  type Operand,
  type Param,
  type Value,
} from "@shapec/ir";
import { behaviourOf, nativeMakersIn } from "@shapec/stdlib";
import type { FunctionAnalysis } from "../api/pass.ts";
import { countUses } from "./flow-graph.ts";

type NamedInst = Extract<Inst, { attr: string }>;

/** What is in a function, found in one scan, so that most passes can tell without another that it has nothing for them. */
export interface Contents {
  /** Instructions and exits. */
  readonly size: number;
  /** How deeply the calls that were inlined into it are nested. */
  readonly inlineDepth: number;
  readonly hasLoop: boolean;
  /** Its `call` instructions. */
  readonly calls: readonly NamedInst[];
  /** Its `get_global` and `set_global` instructions. */
  readonly globals: readonly NamedInst[];
  /** The names of the functions that it takes as values. */
  readonly closures: readonly string[];
  /** @internal Built-ins that make the natives which its constants hold. */
  readonly nativeMakers: readonly string[];
  has(op: Op): boolean;
  /** Whether it has a `method` instruction of this name. */
  hasMethod(name: string): boolean;
  /** The names under which it may look for a method of the module. Undefined stands for any name. */
  methodsSought(): readonly (string | undefined)[];
  /** Whether anything uses this parameter of the function. */
  mayUse(param: Param): boolean;
}

export const contents: FunctionAnalysis<Contents> = { name: "contents", compute: (fn) => new Scan(fn) };

/** `appended` never adds to an empty list. */
const NOTHING: never[] = [];

/** So many bits still make a small integer for V8. */
const BITS = 30;

class Scan implements Contents {
  size = 0;
  inlineDepth = 0;
  hasLoop = false;
  calls: NamedInst[] = NOTHING;
  globals: NamedInst[] = NOTHING;
  closures: string[] = NOTHING;
  nativeMakers: string[] = NOTHING;
  /** A bit for each op that occurs. */
  private readonly ops = [0, 0, 0];
  /** A bit for each of the first ids that is used. A function's parameters have the first. */
  private used = 0;
  private methods: string[] = NOTHING;
  private sought: (string | undefined)[] | undefined = undefined;

  constructor(private readonly fn: Func) {
    for (const { index, insts, exit } of fn.blocks) {
      this.size += insts.length + 1;
      for (const inst of insts) this.count(inst);
      if (exit.op !== "jump") this.scan(exit.value);
      for (const { target, args } of exit.edges) {
        if (target.index <= index) this.hasLoop = true;
        for (const arg of args) this.scan(arg);
      }
      if (exit.inlinedAt) this.nest(exit.inlinedAt);
    }
  }

  has(op: Op): boolean {
    const { index } = OPS[op];
    return (this.ops[(index / BITS) | 0] & (1 << (index % BITS))) !== 0;
  }

  hasMethod(name: string): boolean {
    return this.methods.includes(name);
  }

  methodsSought(): readonly (string | undefined)[] {
    if (this.sought) return this.sought;
    let sought: (string | undefined)[] = this.methods.slice();
    for (const { insts } of this.fn.blocks) {
      for (const inst of insts) {
        for (const name of behaviourOf(inst)?.dispatches ?? NOTHING)
          if (!sought.includes(name)) sought = appended(sought, name);
        const asked = inst.op === "builtin" && inst.attr === ".has_method" ? inst.args.at(1) : undefined;
        if (asked) sought = appended(sought, asked.op === "const" ? `${asked.attr}` : undefined);
      }
    }
    this.sought = sought;
    return sought;
  }

  mayUse({ id }: Param): boolean {
    return id < BITS ? (this.used & (1 << id)) !== 0 : countUses(this.fn)[id] > 0;
  }

  private count(inst: Inst): void {
    for (const arg of inst.args) this.scan(arg);
    if (inst.inlinedAt) this.nest(inst.inlinedAt);
    const { index } = OPS[inst.op];
    this.ops[(index / BITS) | 0] |= 1 << (index % BITS);
    if (inst.op === "call") this.calls = appended(this.calls, inst);
    else if (inst.op === "method" && !this.methods.includes(inst.attr))
      this.methods = appended(this.methods, inst.attr);
    else if (inst.op === "closure") this.closures = appended(this.closures, inst.attr);
    else if (inst.op === "get_global" || inst.op === "set_global") this.globals = appended(this.globals, inst);
  }

  private nest(innermost: InlinedCall): void {
    let depth = 1;
    for (let call = innermost.inlinedAt; call; call = call.inlinedAt) depth++;
    if (depth > this.inlineDepth) this.inlineDepth = depth;
  }

  private scan(operand: Operand): void {
    if (operand.id >= 0) this.used |= operand.id < BITS ? 1 << operand.id : 0;
    else if (operand.op === "const" && mayHoldClosure(operand.attr)) this.scanConstant(operand.attr);
  }

  // Apart from `scan`, which would otherwise allocate the arrow's scope at every call.
  private scanConstant(value: Value): void {
    forEachClosureIn(value, ({ name }) => {
      this.closures = appended(this.closures, name);
    });
    for (const maker of nativeMakersIn(value)) this.nativeMakers = appended(this.nativeMakers, maker);
  }
}
