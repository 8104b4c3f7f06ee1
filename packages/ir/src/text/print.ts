/** The `.sir` text form, which docs/ir.md describes. Instructions are indented and nothing else is. */
import type { Block, Edge, Exit, Func, Inst, Operand } from "../graph/function.ts";
import type { Global, Module } from "../graph/module.ts";
import { OPS, type Op } from "../graph/ops.ts";
import { isRecord, type Layout } from "../values/record.ts";
import { Char, Closure, Decimal, Float, Unit, type Value } from "../values/value.ts";

export const FORMAT_VERSION = 1;

export function printModule(module: Module): string {
  const lines = [`sir ${FORMAT_VERSION}`];
  if (module.fieldNames.size > 0) lines.push(`fields ${[...module.fieldNames].map(printName).join(", ")}`);
  for (const global of module.globals.values()) lines.push(printGlobal(global));
  for (const [method, byType] of module.methods) {
    for (const [type, name] of byType)
      lines.push(`method ${printName(method)} ${printName(type)} = @${printName(name)}`);
  }
  lines.push("");
  for (const fn of module.functions.values()) lines.push(printFunction(fn));
  return lines.join("\n");
}

function printGlobal({ name, mutable, initial }: Global): string {
  return `global ${mutable ? "mut " : ""}@${printName(name)}${initial ? ` = ${printConstant(initial.attr)}` : ""}`;
}

export function printFunction(fn: Func): string {
  const lines = [printHeader(fn)];
  for (const block of fn.blocks) {
    lines.push(printLabel(block));
    for (const inst of block.insts) lines.push(`  ${printInst(inst)}`);
    lines.push(`  ${printExit(block.exit)}`);
  }
  lines.push("}\n");
  return lines.join("\n");
}

export function printHeader(fn: Func): string {
  const { pure, cacheable, inline } = fn.hints;
  let text = `${fn.exported ? "pub " : ""}fn @${printName(fn.name)}(${printOperands(fn.blocks[0].params)})`;
  if (fn.label !== fn.name) text += ` label ${JSON.stringify(fn.label)}`;
  if (pure) text += " pure";
  if (cacheable !== undefined) text += cacheable ? " cacheable" : " nocache";
  if (inline !== undefined) text += inline ? " inline" : " noinline";
  if (fn.memoized) text += " memo";
  return `${text} {`;
}

export function printLabel({ id, index, params }: Block): string {
  return index === 0 || params.length === 0 ? `b${id}:` : `b${id}(${printOperands(params)}):`;
}

export function printInst(inst: Inst): string {
  const head = `%${inst.id} = ${inst.op}`;
  const args = printOperands(inst.args);
  if (inst.attr === undefined) return args ? `${head} ${args}` : head;
  if (typeof inst.attr !== "string") return `${head} ${printLayout(inst.attr, inst.attr.keys.map(printName))}(${args})`;
  return `${head} ${isSymbolic(inst.op) ? "@" : ""}${printName(inst.attr)}(${args})`;
}

/** Whether the operation names a function or a global. */
export function isSymbolic(op: Op): boolean {
  return OPS[op].attribute === "function" || OPS[op].attribute === "global";
}

export function printExit({ op, value, edges }: Exit): string {
  if (op === "jump") return `jump ${printEdge(edges[0])}`;
  if (op === "branch") return `branch ${printOperand(value)}, ${printEdge(edges[0])}, ${printEdge(edges[1])}`;
  return `${op} ${printOperand(value)}`;
}

function printEdge({ target, args }: Edge): string {
  return args.length === 0 ? `b${target.id}` : `b${target.id}(${printOperands(args)})`;
}

function printOperands(operands: readonly Operand[]): string {
  let text = "";
  for (let i = 0; i < operands.length; i++)
    text += i === 0 ? printOperand(operands[i]) : `, ${printOperand(operands[i])}`;
  return text;
}

function printOperand(operand: Operand): string {
  return operand.op === "const" ? printConstant(operand.attr) : `%${operand.id}`;
}

function printName(name: string): string {
  return /^[\w.]+$/.test(name) ? name : JSON.stringify(name);
}

function printLayout({ type, variant }: Layout, fields: readonly string[]): string {
  return `#${type && printName(type)}${variant && `::${printName(variant)}`}{${fields.join(", ")}}`;
}

/** Two constants print alike exactly when `sameConstant` holds. */
export function printConstant(value: Value): string {
  if (value === null) return "None";
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object") return `${value}`;
  if (Array.isArray(value)) return `[${value.map(printConstant).join(", ")}]`;
  if (isRecord(value)) {
    const { keys, slots } = value.layout;
    return printLayout(
      value.layout,
      keys.map((key, i) => `${printName(key)}: ${printConstant(value[slots[i]])}`),
    );
  }
  if (value instanceof Float) {
    const digits = Object.is(value.value, -0) ? "-0" : `${value.value}`;
    return /^-?\d+$/.test(digits) ? `${digits}.0` : digits;
  }
  if (value instanceof Decimal) return printDecimal(value);
  if (value instanceof Char) return `char ${JSON.stringify(value.text)}`;
  if (value instanceof Unit) return "()";
  if (!(value instanceof Closure)) throw new Error(`a ${value.type} has no literal`);
  return `@${printName(value.name)}${value.captures.length > 0 ? printConstant([...value.captures]) : ""}`;
}

function printDecimal({ units, scale }: Decimal): string {
  const digits = `${units < 0 ? -units : units}`.padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${units < 0 ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}D`;
}
