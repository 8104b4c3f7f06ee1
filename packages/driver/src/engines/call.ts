/** `run --call`: the call is added to the end of the top level, so that every engine and pass treats it as any other. */

import type { ExportSignature } from "@shapec/backend-js";
import {
  BadInput,
  Collection,
  CompiledHost,
  DateTime,
  Duration,
  HashMap,
  Numeral,
  readTypedJson,
  Table,
} from "@shapec/backend-js/support";
import {
  Boxed,
  type Builder,
  constant,
  Float,
  type Form,
  type Func,
  fieldsOf,
  intOf,
  isRecord,
  layoutOf,
  MAIN,
  type Module,
  makeRecord,
  type NamedForms,
  NONE,
  type Operand,
  type Span,
  UNIT,
  type Value,
} from "@shapec/ir";
import { afterTopLevel } from "./after-top-level.ts";

/** The arguments, each JSON text, as values of the declared types. Throws a `TypeError` for one that is neither. */
export function readArguments({ name, params }: ExportSignature, named: NamedForms, words: readonly string[]): Value[] {
  const given = words.map(checkedArgument);
  if (given.length > params.length && params.at(-1)?.presence !== "rest")
    throw new TypeError(
      `\`${name}\` takes ${params.length} argument${params.length === 1 ? "" : "s"}, but got ${given.length}`,
    );
  return params.map((param, i) => {
    const where = `${name}(${param.name})`;
    if (i >= given.length && param.presence === "optional") return UNIT;
    if (i >= given.length && param.presence === "required" && param.form.kind !== "option")
      throw new TypeError(`${where}: the argument is missing; give it as JSON, after --`);
    const text = param.presence === "rest" ? `[${given.slice(i).join(",")}]` : (given[i] ?? "null");
    return readArgument(text, param.form, named, where);
  });
}

/** Stands for a field's default, which the program computes. */
class FieldDefault extends Boxed {
  constructor(readonly index: number) {
    super();
  }

  get type(): string {
    return "default";
  }
}

function readArgument(text: string, root: Form, named: NamedForms, where: string): Value {
  const defaultOf = (index: number): Value => new FieldDefault(index);
  const tableOf = (names: readonly string[], rows: Value[]): Value => new Table(names, rows);
  try {
    return readTypedJson(new CompiledHost([]), text, { root, named, defaultOf, tableOf }, untyped);
  } catch (thrown) {
    throw thrown instanceof BadInput ? new TypeError(`${where}: ${thrown.message}`) : thrown;
  }
}

/** As for an export: a whole number is an int, and an object has no type. */
function untyped(part: Value): Value {
  if (part instanceof Numeral) return untyped(part.value);
  if (part instanceof Float) return Number.isSafeInteger(part.value) ? intOf(BigInt(part.value)) : part;
  if (!(part instanceof HashMap)) return Array.isArray(part) ? part.map(untyped) : part;
  return makeRecord(layoutOf("", "", [...part.entries.keys()] as string[]), Array.from(part.entries.values(), untyped));
}

/** Values are built by recursion. */
const MAX_DEPTH = 200;

function checkedArgument(word: string, index: number): string {
  let value: unknown;
  try {
    value = JSON.parse(word);
  } catch {
    const shown = word.slice(0, 40);
    throw new TypeError(`argument ${index + 1}, ${shown}, is not JSON; a string needs its quotes, as in '"${shown}"'`);
  }
  for (let level = [value], depth = 0; level.length > 0; depth++) {
    if (depth > MAX_DEPTH) throw new TypeError(`argument ${index + 1} is nested more than ${MAX_DEPTH} deep`);
    level = level.flatMap((part) => (typeof part === "object" && part !== null ? Object.values(part) : []));
  }
  return word;
}

/** The result is printed, unless it is the None of a function that declares no result. */
export function appendCall(
  module: Module,
  signature: ExportSignature,
  args: readonly Value[],
  defaults: Func | undefined,
): void {
  const { name, span } = signature.fn;
  const b = afterTopLevel(module.functions.get(MAIN) as Func);
  const [show, end] = [b.newBlock(), b.newBlock()];
  const operands = args.map((arg) => operandOf(b, arg, defaults, span));
  const result = b.named("call", name, operands, span);
  if (signature.result.kind !== "any" && signature.result.kind !== "void") b.jump(show, [], span);
  else b.branch(b.op("eq", [result, NONE], span), end, show, span);
  b.block = show;
  b.named("builtin", "print", [result], span);
  b.jump(end, [], span);
  b.block = end;
  b.return(constant(UNIT), span);
  b.finish();
}

/** Any part may be a default that the program computes, so collections are built by instructions. */
function operandOf(b: Builder, value: Value, defaults: Func | undefined, span: Span): Operand {
  const all = (parts: readonly Value[]): Operand[] => parts.map((part) => operandOf(b, part, defaults, span));
  if (Array.isArray(value)) return b.op("array", all(value), span);
  if (isRecord(value)) return b.withLayout("record", value.layout, all(fieldsOf(value)), span);
  if (value instanceof FieldDefault) return b.named("call", (defaults as Func).name, all([value.index]), span);
  if (value instanceof DateTime) return b.named("builtin", "DateTime.parse", all([value.text()]), span);
  if (value instanceof Duration) return b.named("builtin", ".duration", all([new Float(value.millis)]), span);
  if (value instanceof Table) return b.named("builtin", ".table", all([value.rows, [...value.names]]), span);
  if (!(value instanceof Collection)) return constant(value);
  const method = { HashMap: "set", Set: "add", Deque: "pushBack" }[value.type] ?? "push";
  const width = value instanceof HashMap ? 2 : 1;
  const parts = all(value.parts());
  let collection = b.named("builtin", value.type, [], span);
  for (let i = 0; i < parts.length; i += width)
    collection = b.named("method", method, [collection, ...parts.slice(i, i + width)], span);
  return collection;
}
