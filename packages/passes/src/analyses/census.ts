import {
  appended,
  type Func,
  forEachClosureIn,
  type InlinedCall,
  type Inst,
  type Operand,
  type Value,
} from "@shapec/ir";
import { methodFor } from "@shapec/runtime";
import type { FunctionAnalysis } from "../api/pass.ts";
import { behaviourOf } from "./behaviour.ts";
import { isStructural } from "./constants/structure.ts";

export type NamedInst = Extract<Inst, { attr: string }>;

/** `appended` never adds to an empty list. */
const NOTHING: never[] = [];

/** What is in a function, found in one scan, so that most passes can tell without another that it has nothing for them. */
export class Census {
  /** Instructions and exits. */
  size = 0;
  /** How deeply the calls that were inlined into it are nested. */
  nesting = 0;
  calls: NamedInst[] = NOTHING;
  /** The functions that it takes as values. */
  closures: string[] = NOTHING;
  /** Its `get_global` and `set_global` instructions. */
  globals: NamedInst[] = NOTHING;
  /** The callbacks that a lazy iterator would keep, were the receiver one. */
  stages: Operand[] = NOTHING;
  hasMethod = false;
  hasCell = false;
  hasStructural = false;
  makesIterator = false;

  constructor(fn: Func) {
    for (const { insts, exit } of fn.blocks) {
      this.size += insts.length + 1;
      for (const inst of insts) this.count(inst);
      this.scan(exit.value);
      for (const edge of exit.edges) for (const arg of edge.args) this.scan(arg);
      this.nesting = Math.max(this.nesting, nestingOf(exit.inlinedAt));
    }
  }

  private count(inst: Inst): void {
    for (const arg of inst.args) this.scan(arg);
    if (inst.inlinedAt) this.nesting = Math.max(this.nesting, nestingOf(inst.inlinedAt));
    switch (inst.op) {
      case "call":
        this.calls = appended(this.calls, inst);
        break;
      case "get_global":
      case "set_global":
        this.globals = appended(this.globals, inst);
        break;
      case "closure":
        this.closures = appended(this.closures, inst.attr);
        break;
      case "cell":
        this.hasCell = true;
        break;
      case "method":
      case "builtin":
        this.hasMethod ||= inst.op === "method";
        this.hasStructural ||= isStructural(inst);
        this.makesIterator ||= behaviourOf(inst)?.makesIterator ?? false;
        if (inst.op === "method" && methodFor(inst.attr, "Iterator")?.returns === "Iterator") {
          for (const position of behaviourOf(inst)?.callbacks ?? []) {
            if (position < inst.args.length) this.stages = appended(this.stages, inst.args[position]);
          }
        }
        break;
      default:
        this.hasStructural ||= isStructural(inst);
    }
  }

  private scan(operand: Operand): void {
    if (operand.op !== "const" || typeof operand.attr !== "object" || operand.attr === null) return;
    this.scanConstant(operand.attr);
  }

  // Apart from `scan`, which would otherwise allocate the arrow's scope at every call.
  private scanConstant(value: Value): void {
    forEachClosureIn(value, ({ name }) => {
      this.closures = appended(this.closures, name);
    });
  }

  /** The module variables that it reads. */
  get reads(): string[] {
    return this.globals.filter(({ op }) => op === "get_global").map(({ attr }) => attr);
  }
}

export const census: FunctionAnalysis<Census> = { name: "census", compute: (fn) => new Census(fn) };

export function nestingOf(innermost: InlinedCall | undefined): number {
  let count = 0;
  for (let call = innermost; call; call = call.inlinedAt) count++;
  return count;
}
