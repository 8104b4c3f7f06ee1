/** A host whose Shape functions are JavaScript ones, and short ways to write values and calls. */
import { Char, Closure, Float, layoutOf, makeRecord } from "@shapec/ir";
import * as code from "../src/code.ts";
import { describe, Failure, invoke, isGroup, opDefinition, Registry } from "../src/index.ts";
import { parseDecimalText } from "../src/values/decimals.ts";

export const { callBuiltin, callMethod, methodBehaviour, stdFunction } = new Registry(
  Object.values(code).filter(isGroup),
);

const bodies = new Map();

export class OverBudget {}

export function newHost({ methods = {}, budget = Infinity } = {}) {
  const spend = (size) => {
    host.spent += size;
    if (host.spent > budget) throw new OverBudget();
  };
  const host = {
    lines: [],
    spent: 0,
    call: (closure, args) => bodies.get(closure.name)(...args, null, null),
    callback: (closure) => bodies.get(closure.name),
    findMethod: (name, type) => methods[`${type}.${name}`],
    print: (line) => host.lines.push(line),
    services: (name) => {
      if (name !== "terminal") throw new Error(`asked for the service ${name}`);
      return { terminal: false };
    },
    allocate: spend,
    work: spend,
  };
  return host;
}

export function fn(body) {
  const name = `fn${bodies.size}`;
  bodies.set(name, body);
  return new Closure(name, []);
}

export const num = (x) => new Float(x);
export const dec = (text) => parseDecimalText(text);
export const char = (text) => new Char(text);
export const struct = (type, fields) => makeRecord(layoutOf(type, "", Object.keys(fields)), Object.values(fields));
export const object = (fields) => struct("", fields);
export const variant = (type, name, ...payload) => makeRecord(layoutOf(type, name, Object.keys(payload)), payload);

export const op = (name, ...args) => invoke(opDefinition(name), newHost(), args);
export const builtin = (name, ...args) => callBuiltin(newHost(), name, args);
export const method = (receiver, name, ...args) => callMethod(newHost(), name, [receiver, ...args]);

export const mapOf = (...pairs) => pairs.reduce((map, [k, v]) => method(map, "set", k, v), builtin("HashMap"));
export const filled = (type, adder, ...values) => values.reduce((all, v) => method(all, adder, v), builtin(type));

/** What the computation prints as, or its failure. */
export function outcome(compute) {
  try {
    return describe(compute());
  } catch (error) {
    if (error instanceof Failure) return `${error.code}: ${error.message}`;
    throw error;
  }
}
