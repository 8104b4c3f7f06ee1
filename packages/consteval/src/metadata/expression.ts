/** Writes an operation on holes as the Shape expression that a reader of the metadata would expect. */
import { Char, fieldsOf, type Inst, isRecord, OPS, type Op, type Value } from "@shapec/ir";
import { describe } from "@shapec/runtime";
import { clip, Hole, Precedence, readsOf } from "./hole.ts";

type Infix = readonly [symbol: string, precedence: number];

const EQUALS: Infix = ["==", Precedence.comparison];

/** By operator, relation or op. The forms for static kinds, such as `fadd`, are written like the generic ones. */
const INFIX: Partial<Record<Op, Infix>> = {
  add: ["+", Precedence.sum],
  sub: ["-", Precedence.sum],
  mul: ["*", Precedence.product],
  div: ["/", Precedence.product],
  rem: ["%", Precedence.product],
  pow: ["**", Precedence.power],
  bit_and: ["&", Precedence.bitAnd],
  bit_or: ["|", Precedence.bitOr],
  bit_xor: ["^", Precedence.bitXor],
  shl: ["<<", Precedence.shift],
  shr: [">>", Precedence.shift],
  eq: EQUALS,
  ne: ["!=", Precedence.comparison],
  lt: ["<", Precedence.comparison],
  le: ["<=", Precedence.comparison],
  gt: [">", Precedence.comparison],
  ge: [">=", Precedence.comparison],
};

const PREFIX: Partial<Record<Op, string>> = { neg: "-", bit_not: "~", not: "!", truthy: "!!" };
/** Checks and conversions that lowering adds, and that nobody wrote. */
const UNWRITTEN = [".expect", ".plain", ".field_int", ".field_number"];
const MAX_DEPTH = 4;
const MAX_PARTS = 16;

/** The result of an instruction, some of whose operands hold holes. */
export function deferOperation(inst: Inst, args: readonly Value[]): Hole {
  const [first, second] = args;
  if (inst.op === "truthy" && first instanceof Hole && first.isBool) return first;
  if (inst.op === "builtin" && UNWRITTEN.includes(inst.attr) && first instanceof Hole) return first;
  const generic = OPS[inst.op].operator ?? OPS[inst.op].relation ?? inst.op;
  const infix = INFIX[generic];
  if (infix) return between(first, infix, second, infix[1] === Precedence.comparison);
  if (inst.op === "is_none") return between(first, EQUALS, null, true);
  const reads = readsOf(args);
  const prefix = PREFIX[generic];
  if (prefix) return new Hole(prefix + written(first, Precedence.atom), Precedence.unary, reads, prefix[0] === "!");
  if (inst.op === "is") {
    const pattern = [inst.attr.type, inst.attr.variant].filter(Boolean).join("::");
    return new Hole(`${written(first, Precedence.atom)} is ${pattern}`, Precedence.comparison, reads, true);
  }
  if (inst.op === "builtin" && inst.attr.startsWith(".as_")) {
    return new Hole(`${written(first, Precedence.atom)} as ${inst.attr.slice(4)}`, Precedence.choice, reads);
  }
  return new Hole(atomText(inst, args), Precedence.atom, reads);
}

/** The elements of `list`, among those of another array. */
export function deferredSpread(list: Hole): Hole {
  return new Hole(`...${written(list, Precedence.atom)}`, Precedence.atom, list.reads);
}

/** The field of an object that is spread over one where that field is `otherwise`. */
export function deferredField(object: Hole, key: string, otherwise: Value): Hole {
  const field = new Hole(`${written(object, Precedence.atom)}.${key}`, Precedence.atom, object.reads);
  return between(field, ["??", Precedence.fallback], otherwise, false);
}

/** One of two values, as the hole `condition` turns out. */
export function deferChoice(condition: Hole, then: Value, otherwise: Value): Hole {
  const isBool = (value: Value): boolean => value instanceof Hole && value.isBool;
  if (then === true && otherwise === false && condition.isBool) return condition;
  if (otherwise === false && isBool(then)) return between(condition, ["&&", Precedence.and], then, true);
  if (then === true && isBool(otherwise)) return between(condition, ["||", Precedence.or], otherwise, true);
  if (otherwise instanceof Hole && condition.text === between(otherwise, EQUALS, null, true).text) {
    return between(otherwise, ["??", Precedence.fallback], then, false);
  }
  const rest = written(otherwise);
  const isChain = otherwise instanceof Hole && otherwise.precedence === Precedence.choice && rest.startsWith("if ");
  const text = `if ${condition.text} { ${written(then)} } else ${isChain ? rest : `{ ${rest} }`}`;
  return new Hole(text, Precedence.choice, readsOf([condition, then, otherwise]));
}

function between(left: Value, [symbol, precedence]: Infix, right: Value, isBool: boolean): Hole {
  const groupsRight = precedence === Precedence.power;
  const groupsLeft = !groupsRight && precedence !== Precedence.comparison;
  const sides = [
    written(left, groupsLeft ? precedence : precedence + 1),
    written(right, groupsRight ? precedence : precedence + 1),
  ];
  return new Hole(sides.join(` ${symbol} `), precedence, readsOf([left, right]), isBool);
}

function atomText(inst: Inst, args: readonly Value[]): string {
  const list = (from: number): string =>
    args
      .slice(from)
      .map((arg) => written(arg))
      .join(", ");
  const first = written(args[0], Precedence.atom);
  if (inst.op === "field") return `${first}.${inst.attr}`;
  if (inst.op === "index") return `${first}[${written(args[1])}]`;
  if (inst.op === "method") return `${first}.${inst.attr}(${list(1)})`;
  if (inst.op === "apply") return `${first}(${list(1)})`;
  if (inst.op === "push") return `[${spread(args[0], "[")}${list(1)}]`;
  if (inst.op === "format") return `f"${args.map(interpolated).join("")}"`;
  if (inst.op === "builtin") {
    if (inst.attr === ".text") return written(args[0], Precedence.atom);
    if (inst.attr === ".spread_first") return `[...${list(0)}]`;
    if (inst.attr === ".spread") return `[${spread(args[0], "[")}...${list(1)}]`;
    if (inst.attr === ".merge") return `{ ${spread(args[0], "{")}...${list(1)} }`;
    if (inst.attr === ".slice") {
      const [from, to] = [args[1], args[2]].map((end) => (end === null ? "" : written(end, Precedence.sum)));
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
function written(value: Value, context: number = Precedence.choice, depth = 0): string {
  if (value instanceof Hole) return value.precedence < context ? `(${value.text})` : value.text;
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
    .map((part, i) => (keys ? `${keys[i]}: ` : "") + written(part, Precedence.choice, depth + 1));
  return clip(texts.join(", ") + (parts.length > MAX_PARTS ? ", …" : ""));
}
