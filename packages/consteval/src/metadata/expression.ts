/** Writes an operation on holes as the Shape expression that a reader of the metadata would expect. */
import { Char, fieldsOf, type Inst, isRecord, type Op, type Value } from "@shapec/ir";
import { describe } from "@shapec/runtime";
import { Binding, clip, Hole, readsOf } from "./hole.ts";

type Infix = readonly [symbol: string, binding: number];

const EQUALS: Infix = ["==", Binding.comparison];

const INFIX: Partial<Record<Op, Infix>> = {
  add: ["+", Binding.sum],
  sub: ["-", Binding.sum],
  mul: ["*", Binding.product],
  div: ["/", Binding.product],
  rem: ["%", Binding.product],
  pow: ["**", Binding.power],
  bit_and: ["&", Binding.bitAnd],
  bit_or: ["|", Binding.bitOr],
  bit_xor: ["^", Binding.bitXor],
  shl: ["<<", Binding.shift],
  shr: [">>", Binding.shift],
  eq: EQUALS,
  ne: ["!=", Binding.comparison],
  lt: ["<", Binding.comparison],
  le: ["<=", Binding.comparison],
  gt: [">", Binding.comparison],
  ge: [">=", Binding.comparison],
};

const PREFIX: Partial<Record<Op, string>> = { neg: "-", bit_not: "~", not: "!", truthy: "!!" };
const MAX_DEPTH = 4;
const MAX_PARTS = 16;

/** The result of an instruction, some of whose operands hold holes. */
export function deferOperation(inst: Inst, args: readonly Value[]): Hole {
  const [first, second] = args;
  if (inst.op === "truthy" && first instanceof Hole && first.isBool) return first;
  // The forms for static kinds, such as `fadd` and `iadd`, are written like the generic ones.
  const generic = inst.op.replace(/^[fi]/, "") as Op;
  const infix = INFIX[inst.op] ?? INFIX[generic];
  if (infix) return between(first, infix, second, infix[1] === Binding.comparison);
  if (inst.op === "is_none") return between(first, EQUALS, null, true);
  const reads = readsOf(args);
  const prefix = PREFIX[inst.op] ?? PREFIX[generic];
  if (prefix) return new Hole(prefix + written(first, Binding.atom), Binding.unary, reads, prefix[0] === "!");
  if (inst.op === "is") {
    const pattern = [inst.attr.type, inst.attr.variant].filter(Boolean).join("::");
    return new Hole(`${written(first, Binding.atom)} is ${pattern}`, Binding.comparison, reads, true);
  }
  if (inst.op === "builtin" && inst.attr.startsWith(".as_")) {
    return new Hole(`${written(first, Binding.atom)} as ${inst.attr.slice(4)}`, Binding.choice, reads);
  }
  return new Hole(atomText(inst, args), Binding.atom, reads);
}

/** One of two values, as the hole `condition` turns out. */
export function deferChoice(condition: Hole, then: Value, otherwise: Value): Hole {
  const isBool = (value: Value): boolean => value instanceof Hole && value.isBool;
  if (then === true && otherwise === false && condition.isBool) return condition;
  if (otherwise === false && isBool(then)) return between(condition, ["&&", Binding.and], then, true);
  if (then === true && isBool(otherwise)) return between(condition, ["||", Binding.or], otherwise, true);
  if (otherwise instanceof Hole && condition.text === between(otherwise, EQUALS, null, true).text) {
    return between(otherwise, ["??", Binding.fallback], then, false);
  }
  const rest = written(otherwise);
  const isChain = otherwise instanceof Hole && otherwise.binding === Binding.choice && rest.startsWith("if ");
  const text = `if ${condition.text} { ${written(then)} } else ${isChain ? rest : `{ ${rest} }`}`;
  return new Hole(text, Binding.choice, readsOf([condition, then, otherwise]));
}

function between(left: Value, [symbol, binding]: Infix, right: Value, isBool: boolean): Hole {
  const groupsRight = binding === Binding.power;
  const groupsLeft = !groupsRight && binding !== Binding.comparison;
  const sides = [
    written(left, groupsLeft ? binding : binding + 1),
    written(right, groupsRight ? binding : binding + 1),
  ];
  return new Hole(sides.join(` ${symbol} `), binding, readsOf([left, right]), isBool);
}

function atomText(inst: Inst, args: readonly Value[]): string {
  const list = (from: number): string =>
    args
      .slice(from)
      .map((arg) => written(arg))
      .join(", ");
  const first = written(args[0], Binding.atom);
  if (inst.op === "field") return `${first}.${inst.attr}`;
  if (inst.op === "index") return `${first}[${list(1)}]`;
  if (inst.op === "method") return `${first}.${inst.attr}(${list(1)})`;
  if (inst.op === "apply") return `${first}(${list(1)})`;
  if (inst.op === "push") return `[${spread(args[0], "[")}${list(1)}]`;
  if (inst.op === "format") return `f"${args.map(interpolated).join("")}"`;
  if (inst.op === "builtin") {
    if (inst.attr === ".text") return written(args[0], Binding.atom);
    if (inst.attr === ".spread_first") return `[...${list(0)}]`;
    if (inst.attr === ".spread") return `[${spread(args[0], "[")}...${list(1)}]`;
    if (inst.attr === ".merge") return `{ ${spread(args[0], "{")}...${list(1)} }`;
    if (inst.attr === ".slice") {
      const [from, to] = [args[1], args[2]].map((end) => (end === null ? "" : written(end, Binding.sum)));
      return `${first}[${from}${args[3] ? "..=" : ".."}${to}]`;
    }
  }
  return `${typeof inst.attr === "string" ? inst.attr.replace(/^\./, "") : inst.op}(${list(0)})`;
}

/** What a spread is added to, as the leading entries of a literal. */
function spread(start: Value, bracket: string): string {
  const text = written(start);
  const entries = text.startsWith(bracket) && !text.endsWith("…") ? text.slice(1, -1).trim() : `...${text}`;
  return entries && `${entries}, `;
}

function interpolated(part: Value): string {
  if (typeof part === "string") return JSON.stringify(clip(part)).slice(1, -1).replace(/[{}]/g, "$&$&");
  return `{${written(part)}}`;
}

/** The value as an operand of something that binds as tightly as `context`. */
function written(value: Value, context: number = Binding.choice, depth = 0): string {
  if (value instanceof Hole) return value.binding < context ? `(${value.text})` : value.text;
  if (typeof value === "string") return JSON.stringify(clip(value));
  if (value instanceof Char) return `'${value.text}'`;
  if (Array.isArray(value)) return `[${joined(value, depth)}]`;
  if (!isRecord(value)) return describe(value);
  const { type, variant, keys } = value.layout;
  const name = variant && type !== "Result" ? `${type}::${variant}` : variant || type;
  if (keys.length === 0) return name || "{}";
  if (keys[0] === "0") return `${name}(${joined(fieldsOf(value), depth)})`;
  return `${name} { ${joined(fieldsOf(value), depth, keys)} }`.trimStart();
}

function joined(parts: readonly Value[], depth: number, keys?: readonly string[]): string {
  if (depth >= MAX_DEPTH) return "…";
  const texts = parts
    .slice(0, MAX_PARTS)
    .map((part, i) => (keys ? `${keys[i]}: ` : "") + written(part, Binding.choice, depth + 1));
  return clip(texts.join(", ") + (parts.length > MAX_PARTS ? ", …" : ""));
}
