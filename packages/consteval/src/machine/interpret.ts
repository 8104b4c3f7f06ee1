/** The machine's loop. It moves values between registers and frames; what an operation computes is its definition's. */
import { type Block, Closure, type Inst, isRecord, type Layout, makeRecord, type Slot, type Value } from "@shapec/ir";
import {
  accepts,
  callableField,
  type Definition,
  invoke,
  isShared,
  isTruthy,
  kindOf,
  mayFold,
  notCallable,
  share,
  typeName,
} from "@shapec/runtime";
import { callBuiltin, callMethod, methodFor } from "@shapec/stdlib";
import type { Evaluation } from "./evaluation.ts";
import { failWith, opaqueReached } from "./faults.ts";
import { type Frame, read, readAll } from "./frame.ts";
import type { Observer } from "./observer.ts";
import { needsEffect } from "./outcome.ts";
import type { DecodedOp, Opcode, Routine } from "./routine.ts";

const NO_CAPTURES: readonly Value[] = [];

/** Runs `base`, and the calls that it makes, until it returns. */
export function interpret(host: Evaluation, base: Frame): Value {
  let frame = base;
  let { registers, step } = frame;
  host.frame = frame;
  for (;;) {
    frame.step = step;
    let callee: Frame | undefined;
    // The cases are literals because V8 builds a jump table only from those; the compiler checks them.
    switch (step.code) {
      case 0 satisfies typeof Opcode.Unary:
        registers[step.slot] = (step.definition as Definition).run(host, read(registers, step.a));
        break;
      case 1 satisfies typeof Opcode.Binary:
        registers[step.slot] = (step.definition as Definition).run(
          host,
          read(registers, step.a),
          read(registers, step.b),
        );
        break;
      case 2 satisfies typeof Opcode.Ternary:
        registers[step.slot] = (step.definition as Definition).run(
          host,
          read(registers, step.a),
          read(registers, step.b),
          read(registers, step.args[2]),
        );
        break;
      case 3 satisfies typeof Opcode.Invoke:
        registers[step.slot] = invoke(step.definition as Definition, host, readAll(registers, step.args, 0));
        break;
      case 4 satisfies typeof Opcode.Checked:
        if (step.definition) permit(host, step, step.definition);
        registers[step.slot] = callBuiltin(host, nameOf(step), readAll(registers, step.args, 0));
        break;
      case 5 satisfies typeof Opcode.Field:
        registers[step.slot] = (step.definition as Definition).run(host, read(registers, step.a), step.key);
        break;
      case 6 satisfies typeof Opcode.SetField:
        registers[step.slot] = (step.definition as Definition).run(
          host,
          read(registers, step.a),
          read(registers, step.b),
          step.key,
        );
        break;
      case 7 satisfies typeof Opcode.Record:
        registers[step.slot] = makeRecord((step.site as Inst).attr as Layout, readAll(registers, step.args, 0));
        break;
      case 8 satisfies typeof Opcode.Is: {
        const value = read(registers, step.a);
        registers[step.slot] = isRecord(value) && value.layout === (step.site as Inst).attr;
        break;
      }
      case 9 satisfies typeof Opcode.Closure:
        registers[step.slot] = new Closure(nameOf(step), readAll(registers, step.args, 0));
        break;
      case 10 satisfies typeof Opcode.Call:
        callee = openCall(host, frame, step);
        break;
      case 11 satisfies typeof Opcode.Apply: {
        const fn = read(registers, step.a);
        callee = fn instanceof Closure ? openClosure(host, frame, step, fn) : notCallable(fn);
        break;
      }
      case 12 satisfies typeof Opcode.Method:
        callee = openMethod(host, frame, step);
        if (!callee) registers[step.slot] = runMethod(host, registers, step);
        break;
      case 13 satisfies typeof Opcode.GetGlobal:
        registers[step.slot] = host.getGlobal(nameOf(step));
        break;
      case 14 satisfies typeof Opcode.SetGlobal:
        host.setGlobal(nameOf(step), read(registers, step.a));
        registers[step.slot] = null;
        break;
      case 15 satisfies typeof Opcode.Opaque:
        if (!host.world) throw needsEffect(nameOf(step));
        return opaqueReached(nameOf(step));
      case 16 satisfies typeof Opcode.Share:
        share(read(registers, step.a));
        break;
      case 17 satisfies typeof Opcode.ShareWithin:
        for (let i = 1; i < step.args.length; i++) {
          if (isShared(read(registers, step.args[i]))) share(read(registers, step.a));
        }
        break;
      case 18 satisfies typeof Opcode.Enter:
        host.steps += step.slot;
        if (host.steps > host.maxSteps) host.checkpoint(0);
        break;
      case 19 satisfies typeof Opcode.Jump:
        if (step.args.length > 0) passArguments(registers, step);
        if (step.next === step) step.next = (frame.routine as Routine).entryOf(step.target as Block);
        break;
      case 20 satisfies typeof Opcode.Branch: {
        const condition = read(registers, step.a);
        step = condition === true || (condition !== false && isTruthy(condition)) ? step.next : step.otherwise;
        continue;
      }
      case 21 satisfies typeof Opcode.Return: {
        const result = read(registers, step.a);
        const { routine, miss } = frame;
        if (miss) routine?.cache?.keep(miss, result, host.workDone);
        if (frame === base) return result;
        frame = frame.caller as Frame;
        host.frame = frame;
        ({ registers, step } = frame);
        registers[step.slot] = step.claims && routine?.ownership?.lendsResult ? share(result) : result;
        break;
      }
      case 22 satisfies typeof Opcode.Fail:
        return failWith(read(registers, step.a));
      case 23 satisfies typeof Opcode.Observe:
        notify(host.decoded.observer as Observer, frame, step);
        break;
    }
    if (callee) {
      const known = host.recall(callee, callee.routine as Routine);
      if (known === undefined) {
        frame = callee;
        host.frame = frame;
        ({ registers, step } = frame);
        continue;
      }
      registers[step.slot] = known;
    }
    step = step.next;
  }
}

function nameOf(step: DecodedOp): string {
  return (step.site as Inst).attr as string;
}

function notify(observer: Observer, frame: Frame, { key, site, target }: DecodedOp): void {
  if (key === "before" || key === "after") observer[key](frame, site as Inst);
  else observer[key as "enter" | "leave"](frame, target as Block);
}

function permit(host: Evaluation, step: DecodedOp, definition: Definition): void {
  if (!host.world && !mayFold(definition.effects)) throw needsEffect(`\`${nameOf(step)}\``);
}

const inTransit: Value[] = [null];

/** All arguments are read before any parameter is set, since a loop may pass its parameters in another order. */
function passArguments(registers: Value[], { args, target }: DecodedOp): void {
  const { params } = target as Block;
  for (let i = 0; i < args.length; i++) inTransit[i] = read(registers, args[i]);
  for (let i = 0; i < args.length; i++) registers[params[i].id] = inTransit[i];
}

function openCall(host: Evaluation, frame: Frame, step: DecodedOp): Frame {
  if (step.resolvedIn !== host.id) {
    step.callee = host.decoded.routineNamed(nameOf(step));
    step.resolvedIn = host.id;
  }
  const routine = step.callee as Routine;
  const callee = host.open(routine, frame);
  const { params } = routine.fn.blocks[0];
  for (let i = 0; i < params.length; i++) callee.registers[params[i].id] = read(frame.registers, step.args[i]);
  return callee;
}

/** The first operand is the function, or the record that holds it. */
function openClosure(host: Evaluation, frame: Frame, step: DecodedOp, fn: Closure): Frame {
  return host.openWith(host.decoded.routineNamed(fn.name), fn.captures, readAll(frame.registers, step.args, 1), frame);
}

/** The call of a callable field or of the module's own method, if the receiver has either. */
function openMethod(host: Evaluation, frame: Frame, step: DecodedOp): Frame | undefined {
  const receiver = read(frame.registers, step.a);
  const field = step.key === "" ? undefined : callableField(receiver, step.key as Slot);
  if (field) return openClosure(host, frame, step, field);
  const declared = host.module.methods.get(nameOf(step))?.get(typeName(receiver));
  if (declared === undefined) return undefined;
  const routine = host.decoded.routineNamed(declared);
  return host.openWith(routine, NO_CAPTURES, readAll(frame.registers, step.args, 0), frame);
}

function runMethod(host: Evaluation, registers: Value[], step: DecodedOp): Value {
  const args = readAll(registers, step.args, 0);
  const kind = kindOf(args[0]);
  if (step.type !== kind) {
    const method = methodFor(nameOf(step), kind);
    step.definition = method && accepts(method, args.length) ? method : undefined;
    step.type = kind;
  }
  if (!step.definition) return callMethod(host, nameOf(step), args);
  permit(host, step, step.definition);
  return invoke(step.definition, host, args);
}
