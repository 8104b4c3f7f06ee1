/** The `.sir` text form, which docs/ir.md describes. Instructions are indented and nothing else is. */
import type { Block, Exit, Func, Inst, Operand } from "../graph/function.ts";
import type { Global, Module } from "../graph/module.ts";
import { OPS, type Op } from "../graph/ops.ts";
import { holdsNamedLiteral } from "../values/constant.ts";
import { isRecord, type Layout } from "../values/record.ts";
import { Char, Closure, Decimal, Float, Unit, type Value } from "../values/value.ts";
import { TextWriter } from "./writer.ts";

/** The newest. A module is printed in the oldest that can hold it, so that as many releases as possible read it. */
export const FORMAT_VERSION = 2;

export function printModule(module: Module): string {
  const printer = new IrPrinter();
  const { out } = printer;
  if (module.fieldNames.size > 0) out.write(`fields ${[...module.fieldNames].map(printName).join(", ")}\n`);
  for (const global of module.globals.values()) printer.global(global);
  for (const [method, byType] of module.methods) {
    for (const [type, name] of byType)
      out.write(`method ${printName(method)} ${printName(type)} = @${printName(name)}\n`);
  }
  for (const fn of module.functions.values()) {
    out.write("\n");
    printer.function(fn);
  }
  return `sir ${printer.version}\n${out.take()}`;
}

/** A line for its header, each label, each instruction, each exit, and its closing brace. */
export function printFunction(fn: Func): string {
  const printer = new IrPrinter();
  printer.function(fn);
  return printer.out.take();
}

/** Whether the operation names a function or a global. */
export function isSymbolic(op: Op): boolean {
  return OPS[op].attribute === "function" || OPS[op].attribute === "global";
}

class IrPrinter {
  readonly out = new TextWriter();
  /** The oldest format that holds all that has been printed. */
  version = 1;
  private readonly attributes = new Map<string | Layout, string>();

  global({ name, mutable, initial }: Global): void {
    this.out.write(`global ${mutable ? "mut " : ""}@${printName(name)}${initial ? " = " : ""}`);
    if (initial) this.operand(initial);
    this.out.write("\n");
  }

  function(fn: Func): void {
    const { out } = this;
    this.header(fn);
    for (const block of fn.blocks) {
      this.label(block, block.index === 0 ? [] : block.params);
      out.write(":\n  ");
      for (const inst of block.insts) this.inst(inst);
      this.exit(block.exit);
    }
    out.write("}\n");
  }

  private header({ name, label, exported, hints, memoized, blocks }: Func): void {
    const { out } = this;
    const { pure, cacheable, inline, specialize } = hints;
    out.write(exported ? "pub fn @" : "fn @");
    out.write(this.attribute(name));
    this.operands("(", blocks[0].params, ")");
    if (label !== name) out.write(` label ${JSON.stringify(label)}`);
    if (pure) out.write(" pure");
    if (cacheable !== undefined) out.write(cacheable ? " cacheable" : " nocache");
    if (inline !== undefined) out.write(inline ? " inline" : " noinline");
    if (specialize !== undefined) {
      out.write(specialize ? " specialize" : " nospecialize");
      this.version = 2;
    }
    out.write(memoized ? " memo {\n" : " {\n");
  }

  private label({ id }: Block, operands: readonly Operand[]): void {
    this.out.write("b");
    this.out.writeIndex(id);
    if (operands.length > 0) this.operands("(", operands, ")");
  }

  private inst(inst: Inst): void {
    const { out } = this;
    const { op, attr, args } = inst;
    this.operand(inst);
    out.write(" = ");
    out.write(op);
    if (attr === undefined) {
      this.operands(args.length > 0 ? " " : "", args, "\n  ");
      return;
    }
    out.write(isSymbolic(op) ? " @" : " ");
    out.write(this.attribute(attr));
    this.operands("(", args, ")\n  ");
  }

  private exit({ op, value, edges }: Exit): void {
    const { out } = this;
    out.write(op);
    out.write(" ");
    if (op !== "jump") this.operand(value);
    for (const { target, args } of edges) {
      if (op !== "jump") out.write(", ");
      this.label(target, args);
    }
    out.write("\n");
  }

  private operands(before: string, operands: readonly Operand[], after: string): void {
    this.out.write(before);
    for (let i = 0; i < operands.length; i++) {
      if (i > 0) this.out.write(", ");
      this.operand(operands[i]);
    }
    this.out.write(after);
  }

  private operand(operand: Operand): void {
    if (typeof operand.attr === "number" && operand.attr >= 0 && operand.attr < 2 ** 30)
      this.out.writeIndex(operand.attr);
    else if (operand.op === "const") {
      this.out.write(printConstant(operand.attr));
      if (holdsNamedLiteral(operand.attr)) this.version = 2;
    } else {
      this.out.write("%");
      this.out.writeIndex(operand.id);
    }
  }

  private attribute(attr: string | Layout): string {
    let text = this.attributes.get(attr);
    if (text === undefined) {
      text = typeof attr === "string" ? printName(attr) : printLayout(attr, attr.keys.map(printName));
      this.attributes.set(attr, text);
    }
    return text;
  }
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
    const number = value.value;
    if (Object.is(number, -0)) return "-0.0";
    // From 1e21 on, the digits have an exponent.
    return Number.isInteger(number) && Math.abs(number) < 1e21 ? `${number}.0` : `${number}`;
  }
  if (value instanceof Decimal) return printDecimal(value);
  if (value instanceof Char) return `char ${JSON.stringify(value.text)}`;
  if (value instanceof Unit) return "()";
  if (value.literal) return `${value.type}(${value.literal().map(printConstant).join(", ")})`;
  if (!(value instanceof Closure)) throw new Error(`a ${value.type} has no literal`);
  return `@${printName(value.name)}${value.captures.length > 0 ? printConstant([...value.captures]) : ""}`;
}

function printDecimal({ units, scale }: Decimal): string {
  const digits = `${units < 0 ? -units : units}`.padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${units < 0 ? "-" : ""}${digits.slice(0, point)}${scale > 0 ? "." : ""}${digits.slice(point)}D`;
}
