/**
 * The soundness check: runs a module in the interpreter, and tests at every instruction that what happens lies within
 * what each analysis claims. Comparing output finds a false claim only if a rewrite happens to rest on it.
 */

import { type Frame, Machine, type MachineOptions, type Observer, type Outcome } from "@shapec/consteval";
import {
  type Block,
  type Edge,
  type Func,
  type Inst,
  type Module,
  type Operand,
  printFunction,
  slotOf,
  type Value,
} from "@shapec/ir";
import { analyzeOwnership } from "@shapec/ownership";
import { type Given, inferKinds, ownershipWith, type PassContext, PassManager } from "@shapec/passes";
import { type Cell, callableField, type Definition, Effect, isTruthy, kindOf, typeName } from "@shapec/runtime";
import { behaviourOf, methodFor } from "@shapec/stdlib";
import { type Activation, type Audit, type Deed, FalseClaim, type Subject } from "./audit.ts";
import { AUDITORS } from "./auditors/index.ts";
import { usedValuesOf } from "./used-values.ts";

export class Breach extends Error {
  constructor(
    readonly analysis: string,
    { fn, block, inst }: Activation,
    { claimed, found }: FalseClaim,
  ) {
    const text = printFunction(fn);
    const line = text.split("\n").find((each) => each.startsWith(inst ? `  %${inst.id} =` : `b${block.id}`));
    super(`the ${analysis} analysis is unsound in @${fn.name}, at \`${line?.trim()}\`
claim: ${claimed}
but:   ${found}
${text.slice(0, 6000)}`);
  }
}

export interface CheckOptions extends Omit<MachineOptions, "observer" | "ownership"> {
  readonly print: (line: string) => void;
  /** For a module as lowered: its manager, after the required passes. */
  readonly lowered?: PassManager;
  /** The functions that will be called from outside, and with what. */
  readonly entries?: ReadonlyMap<Func, readonly Given[]>;
  /** Whose marks to run with: generated code's, which rest on kinds, or the interpreter's own. */
  readonly marks?: "js" | "interpreter";
  readonly auditors?: typeof AUDITORS;
}

class Call implements Activation {
  block: Block;
  inst: Inst | undefined = undefined;
  position = -1;
  definition: Definition | undefined = undefined;
  edge: Edge | undefined = undefined;
  readonly audits: (Audit | undefined)[] = [];

  constructor(
    readonly frame: Frame,
    readonly fn: Func,
    readonly caller: Call | undefined,
    readonly number: number,
  ) {
    this.block = fn.blocks[0];
  }

  valueOf(operand: Operand): Value {
    return operand.op === "const" ? operand.attr : this.frame.registers[operand.id];
  }

  replace({ id }: Inst, value: Value): void {
    this.frame.registers[id] = value;
  }
}

const DECLARED = [
  [Effect.WritesWorld, "changes the world outside"],
  [Effect.ReadsWorld, "reads the world outside"],
  [Effect.WritesState, "changes the state of a native"],
  [Effect.ReadsState, "reads the state of a native"],
] as const;

/** A machine whose calls throw a `Breach` at the first false claim. */
export class CheckedMachine implements Observer {
  private readonly machine: Machine;
  private readonly names: string[] = [];
  private readonly openers: ((call: Activation, caller: Audit | undefined) => Audit | undefined)[] = [];
  private readonly births = new WeakMap<Cell, number>();
  private readonly used = new Map<Func, ReadonlySet<Operand>>();
  private calls = 0;
  private current: Call | undefined = undefined;
  /** Whose hook is running, and for which call. */
  private auditor = 0;
  private audited: Call | undefined = undefined;

  constructor(
    private readonly module: Module,
    options: CheckOptions,
  ) {
    const subject = subjectOf(module, options);
    for (const auditor of options.auditors ?? AUDITORS) {
      // Where every update copies, nothing is marked.
      if (auditor.name === "ownership" && options.inPlace === false) continue;
      const open = keepingIds(module, () => auditor.start(subject));
      if (open) this.names.push(auditor.name);
      if (open) this.openers.push(open);
    }
    const print = (line: string): void => {
      this.did({ effect: Effect.WritesWorld, action: "prints" });
      options.print(line);
    };
    this.machine = new Machine(module, { ...options, print, ownership: subject.ownership, observer: this });
  }

  call(name: string, args: readonly Value[]): Outcome {
    this.current = undefined;
    try {
      return keepingIds(this.module, () => {
        const outcome = this.machine.call(name, args);
        if (outcome.kind === "failure" && outcome.code === "runtime" && !outcome.message.includes("stack overflow"))
          this.did({ effect: Effect.MayFail, action: `fails: ${outcome.message}` });
        return outcome;
      });
    } catch (thrown) {
      throw thrown instanceof FalseClaim ? new Breach(this.names[this.auditor], this.audited as Call, thrown) : thrown;
    }
  }

  enter(frame: Frame, block: Block): void {
    const call = block.index === 0 ? this.open(frame) : this.resume(frame);
    call.block = block;
    call.position = -1;
    const params = block.params.filter(
      (param) => block.index === 0 || typeof frame.registers[param.id] !== "object" || this.isUsed(call.fn, param),
    );
    this.tell(call, (audit) => {
      audit.enter?.(block, call.edge);
      if (audit.defined) for (const param of params) audit.defined(param, frame.registers[param.id]);
    });
  }

  before(frame: Frame, inst: Inst): void {
    const call = this.resume(frame);
    call.inst = inst;
    call.position++;
    call.definition = this.definitionOf(call, inst);
    this.tell(call, (audit) => audit.before?.(inst));
  }

  after(frame: Frame, inst: Inst): void {
    const call = this.resume(frame);
    this.noteDeeds(call, inst);
    this.tell(call, (audit) => audit.defined?.(inst, frame.registers[inst.id]));
    call.inst = undefined;
  }

  leave(frame: Frame, { exit }: Block): void {
    const call = this.resume(frame);
    const value = call.valueOf(exit.value);
    call.edge = exit.edges[exit.op === "branch" && !isTruthy(value) ? 1 : 0];
    if (exit.op !== "return") return;
    this.tell(call, (audit) => audit.returns?.(value));
    this.current = call.caller;
  }

  private isUsed(fn: Func, value: Operand): boolean {
    const used = this.used.get(fn) ?? usedValuesOf(fn);
    this.used.set(fn, used);
    return used.has(value);
  }

  private open(frame: Frame): Call {
    const caller = frame.caller && this.resume(frame.caller);
    const call = new Call(frame, frame.routine?.fn as Func, caller, ++this.calls);
    this.audited = this.current = call;
    for (this.auditor = 0; this.auditor < this.openers.length; this.auditor++)
      call.audits.push(this.openers[this.auditor](call, caller?.audits[this.auditor]));
    return call;
  }

  /** The calls above the frame's have ended in a failure, which a built-in has caught. */
  private resume(frame: Frame): Call {
    let call = this.current as Call;
    while (call.frame !== frame) call = call.caller as Call;
    this.current = call;
    return call;
  }

  private tell(call: Call, hook: (audit: Audit) => void): void {
    this.audited = call;
    for (this.auditor = 0; this.auditor < call.audits.length; this.auditor++) {
      const audit = call.audits[this.auditor];
      if (audit) hook(audit);
    }
  }

  private did(deed: Deed): void {
    for (let call = this.current; call; call = call.caller) {
      const isOwn = call === this.current;
      this.tell(call, (audit) => audit.did?.(deed, isOwn));
    }
  }

  private definitionOf(call: Call, inst: Inst): Definition | undefined {
    if (inst.op !== "method") return behaviourOf(inst) as Definition | undefined;
    const receiver = call.valueOf(inst.args[0]);
    const type = typeName(receiver);
    if (callableField(receiver, slotOf(inst.attr)) || this.module.methods.get(inst.attr)?.has(type)) return undefined;
    const kind = kindOf(receiver);
    return methodFor(inst.attr, kind === "native" ? type : kind);
  }

  private noteDeeds(call: Call, inst: Inst): void {
    const { op, attr, args } = inst;
    if (op === "cell" || (attr === ".as_cell" && call.valueOf(inst) !== call.valueOf(args[0]))) {
      this.births.set(call.valueOf(inst) as Cell, this.calls);
    } else if (op === "load" || op === "store") {
      const cell = call.valueOf(args[0]) as Cell;
      const effect = op === "load" ? Effect.ReadsState : Effect.WritesState;
      const action = `${op === "load" ? "reads" : "writes"} a cell that it did not make`;
      this.did({ effect, action, cell, madeAfter: this.births.get(cell) ?? 0 });
    } else if (op === "set_global") {
      this.did({ effect: Effect.WritesState, action: `sets \`${attr}\`` });
    } else if (op === "get_global") {
      if (this.module.globals.get(attr)?.mutable) this.did({ effect: Effect.ReadsState, action: `reads \`${attr}\`` });
    } else if (call.definition) {
      for (const [effect, action] of DECLARED) if (call.definition.effects & effect) this.did({ effect, action });
    }
  }
}

/** The analyses have a manager of their own, so that asking them changes nothing that the optimizer does later. */
function subjectOf(module: Module, { lowered, entries, marks = "js" }: CheckOptions): Subject {
  const manager = keepingIds(module, () => new PassManager(module, { facts: lowered?.facts }));
  const context = (manager as unknown as { workspace: PassContext }).workspace;
  const kinds = inferKinds(module, entries);
  const ownership =
    marks === "js"
      ? ownershipWith(kinds, module, entries?.keys())
      : analyzeOwnership(module, module.functions.values(), { entries: entries?.keys() });
  const { facts, analyses } = context;
  return { module, context, facts, analyses, isLowered: lowered !== undefined, kinds, ownership };
}

/** A manager numbers the functions, and the module's own manager still needs its numbers. */
function keepingIds<T>({ functions }: Module, work: () => T): T {
  const ids = Array.from(functions.values(), (fn) => [fn, fn.id] as const);
  try {
    return work();
  } finally {
    for (const [fn, id] of ids) fn.id = id;
  }
}
