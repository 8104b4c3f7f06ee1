/**
 * Nothing unmarked has a second holder. An update in place moves the collection to a twin here, and leaves the original
 * spent. Only a second holder can still lead to that, so to meet it again is a breach, even if no output would differ.
 */
import { type Inst, isRecord, OPS, partsOf, type Value } from "@shapec/ir";
import { Collection, describe, isShared, typeName, useOf } from "@shapec/runtime";
import { type Auditor, everySampled, falseClaim, MAX_DEPTH } from "../audit.ts";

/** A longer array stays itself, since its twin would take linear time. */
const MAX_LENGTH = 200;

export const ownership: Auditor = {
  name: "ownership",
  covers: [],
  start({ module }) {
    const spent = new WeakMap<object, string>();
    const expectUnspent = (value: Value, depth: number): true => {
      if (typeof value !== "object" || value === null) return true;
      const update = spent.get(value);
      if (update) falseClaim(`${update} had the only holder of what it updated`, `another has ${describe(value)}`);
      if (depth > 0) everySampled(contentsOf(value), (part) => expectUnspent(part, depth - 1));
      return true;
    };
    return (call) => {
      let updated: Value[] = [];
      return {
        before(inst) {
          const { definition } = call;
          updated = [];
          // Generated code leaves out the `drop` of a value whose type has none, so that is no use of the value.
          if (inst.attr === ".drop" && !module.methods.get("drop")?.has(typeName(call.valueOf(inst.args[0])))) return;
          for (const [i, arg] of inst.args.entries()) {
            const value = call.valueOf(arg);
            expectUnspent(value, looksInside(inst) ? MAX_DEPTH : 0);
            if (definition && useOf(definition, i) === "updates" && isUpdatable(value)) updated.push(value);
          }
        },
        defined(operand, value) {
          if (operand.op === "param") return;
          if (operand.op === "array" || operand.op === "record") expectDistinct(contentsOf(value));
          if (!updated.includes(value) || isShared(value)) return;
          call.replace(operand, twinOf(value as object));
          spent.set(value as object, `%${operand.id} of @${call.fn.name}`);
        },
        returns: (value) => void expectUnspent(value, call.caller ? 0 : MAX_DEPTH),
      };
    };
  },
};

/** Others may be given a collection one of whose parts has been taken out, and is yet to be written back. */
function looksInside({ op, attr }: Inst): boolean {
  return op === "format" || OPS[op].relation !== undefined || (op === "builtin" && attr === "print");
}

function contentsOf(value: Value): readonly Value[] {
  return partsOf(value) ?? (value instanceof Collection && value.size <= MAX_LENGTH ? value.parts() : []);
}

function isUpdatable(value: Value): boolean {
  if (isShared(value)) return false;
  return Array.isArray(value) ? value.length <= MAX_LENGTH : isRecord(value) || value instanceof Collection;
}

function expectDistinct(parts: readonly Value[]): void {
  const twice = parts.find((part, i) => i < MAX_LENGTH && isUpdatable(part) && parts.indexOf(part) < i);
  if (twice !== undefined) falseClaim("each part that is not marked has one holder", `two hold ${describe(twice)}`);
}

/** It takes over the parts as they are, without marking them. */
function twinOf(value: object): Value {
  return Array.isArray(value) ? value.slice() : Object.assign(Object.create(Object.getPrototypeOf(value)), value);
}
