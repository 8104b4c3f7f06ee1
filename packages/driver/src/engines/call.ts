/** `run --call`: the call is added to the end of the top level, so that every engine and pass treats it as any other. */
import type { ExportSignature } from "@shapec/backend-js";
import { ArgumentReader, HashMap, HashSet, type NamedForms } from "@shapec/backend-js/support";
import {
  Builder,
  constant,
  type Func,
  fieldsOf,
  isRecord,
  MAIN,
  type Module,
  NONE,
  type Operand,
  type Span,
  UNIT,
  type Value,
} from "@shapec/ir";

/** The arguments, each JSON text, as values of the declared types. Throws a `TypeError` for one that is neither. */
export function readArguments({ name, params }: ExportSignature, named: NamedForms, words: readonly string[]): Value[] {
  const given = words.map((word, i) => parseArgument(word, i));
  if (given.length > params.length && params.at(-1)?.presence !== "rest")
    throw new TypeError(
      `\`${name}\` takes ${params.length} argument${params.length === 1 ? "" : "s"}, but got ${given.length}`,
    );
  return params.map((param, i) => {
    const where = `${name}(${param.name})`;
    if (i >= given.length && param.presence === "optional") return UNIT;
    if (i >= given.length && param.presence === "required" && param.form.kind !== "option")
      throw new TypeError(`${where}: the argument is missing; give it as JSON, after --`);
    const reader = new ArgumentReader(named, () => null, { takesArrayAsSet: true });
    return reader.readWhole(param.presence === "rest" ? given.slice(i) : given[i], param.form, where);
  });
}

/** Values are built by recursion. */
const MAX_DEPTH = 200;

function parseArgument(word: string, index: number): unknown {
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
  return value;
}

/** The result is printed, unless it is the None of a function that declares no result. */
export function appendCall(module: Module, signature: ExportSignature, args: readonly Value[]): void {
  const { name, span } = signature.fn;
  const b = new Builder(module.functions.get(MAIN) as Func);
  const [call, show, end] = [b.newBlock(), b.newBlock(), b.newBlock()];
  for (const block of b.fn.blocks.filter(({ exit }) => exit.op === "return")) {
    b.block = block;
    b.jump(call, [], block.exit.span);
  }
  b.block = call;
  const operands = args.map((arg) => operandOf(b, arg, span));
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

/** Maps and sets have no literal, so collections are built by instructions. */
function operandOf(b: Builder, value: Value, span: Span): Operand {
  const all = (parts: readonly Value[]): Operand[] => parts.map((part) => operandOf(b, part, span));
  if (Array.isArray(value)) return b.op("array", all(value), span);
  if (isRecord(value)) return b.withLayout("record", value.layout, all(fieldsOf(value)), span);
  if (!(value instanceof HashMap || value instanceof HashSet)) return constant(value);
  const [method, width] = value instanceof HashMap ? ["set", 2] : ["add", 1];
  const parts = all(value.parts());
  let collection = b.named("builtin", value.type, [], span);
  for (let i = 0; i < parts.length; i += width)
    collection = b.named("method", method, [collection, ...parts.slice(i, i + width)], span);
  return collection;
}
