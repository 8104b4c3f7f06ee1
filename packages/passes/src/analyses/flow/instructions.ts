/** What each instruction gives and does, from the sets of its operands. */
import { type Inst, OPS, type Operand } from "@shapec/ir";
import { opDefinition } from "@shapec/runtime";
import { builtinDefinition } from "@shapec/stdlib";
import { asForeign } from "./arguments.ts";
import { Builtins } from "./builtins.ts";
import type { Calls } from "./calls.ts";
import * as causes from "./causes.ts";
import { decide } from "./conditions.ts";
import { Memory } from "./memory.ts";
import { Methods } from "./methods.ts";
import type { Values } from "./parts.ts";
import type { Semantics, Solver } from "./solver.ts";
import { Atom, type ValueSet } from "./value-set.ts";

export class Instructions implements Semantics {
  private readonly values: Values;
  private readonly memory: Memory;
  private readonly builtins: Builtins;
  private readonly methods: Methods;

  constructor(
    private readonly solver: Solver,
    private readonly calls: Calls,
  ) {
    this.values = solver.values;
    this.memory = new Memory(solver);
    this.builtins = new Builtins(solver, calls, this.memory);
    this.methods = new Methods(solver, calls, this.builtins);
  }

  decide(condition: Operand, setOf: (operand: Operand) => ValueSet): boolean | undefined {
    return decide(condition, setOf, this.solver.module, (method) => this.calls.methodsOfData(method).length > 0);
  }

  /** An instruction that always fails gives None here, so that what is written after it is still judged. */
  transfer(inst: Inst, args: readonly ValueSet[]): ValueSet {
    const result = this.evaluate(inst, args);
    const isWaiting = result === this.values.zero && this.solver.events.some((event) => "callee" in event);
    return result !== this.values.zero || isWaiting || OPS[inst.op].stateful ? result : this.values.none;
  }

  private evaluate(inst: Inst, args: readonly ValueSet[]): ValueSet {
    const { values, solver } = this;
    switch (inst.op) {
      case "call":
        return this.calls.call(inst.attr, args);
      case "apply":
        return this.calls.apply(args[0], args.slice(1), undefined, inst.args[0]);
      case "method":
        return this.methods.method(inst.attr, args);
      case "closure":
        return values.closure(inst.attr, args);
      case "record":
        return values.record(inst.attr, args);
      case "array":
        return values.list(args);
      case "is":
        return values.atoms(Atom.bool);
      case "field":
        return values.field(args[0], inst.attr);
      case "index":
        return values.join(values.read(args[0], keyOf(inst.args[1])), this.sliced(args));
      case "set_field":
        return values.write(args[0], inst.attr, args[1], values.atoms(Atom.string));
      case "set_index":
        return values.write(args[0], keyOf(inst.args[1]), args[2], args[1]);
      case "cell":
        return this.memory.newCell("cell", args[0]);
      case "load":
        return this.memory.load(args[0]);
      case "store":
        return this.memory.store(args[0], args[1]);
      case "get_global": {
        if (this.solver.module.globals.get(inst.attr)?.mutable) this.solver.raise(causes.readsGlobal(inst, inst.attr));
        return asForeign(values, solver.read(this.memory.global(inst.attr)), false);
      }
      case "set_global":
        this.solver.raise(causes.writesGlobal(inst, inst.attr));
        solver.write(this.memory.global(inst.attr), args[0]);
        return values.none;
      case "opaque":
        this.solver.raise(causes.runsOpaqueCode(inst));
        return values.atoms(Atom.Data);
      case "builtin": {
        if (inst.attr === ".as_cell") return this.memory.asCell(args[0]);
        const definition = builtinDefinition(inst.attr);
        return definition ? this.builtins.builtIn(inst.attr, definition, args) : values.zero;
      }
      default:
        return this.builtins.builtIn(inst.op, opDefinition(inst.op), args);
    }
  }

  /** An index that is a range or a series of bools selects several elements. */
  private sliced([whole, key]: readonly ValueSet[]): ValueSet {
    const { values } = this;
    const selects = (key.atoms & Atom.range) !== 0 || key.cases.some(({ tag }) => tag === values.array);
    return selects ? values.holding(values.array, values.items(whole)) : values.zero;
  }
}

/** The key under which `Values` knows the part that this index selects. */
function keyOf({ op, attr }: Operand): string | undefined {
  if (op !== "const") return undefined;
  // The keys in brackets are the analysis's own.
  if (typeof attr === "string") return attr.startsWith("[") ? undefined : attr;
  return typeof attr === "number" && attr >= 0 ? `${attr}` : undefined;
}
