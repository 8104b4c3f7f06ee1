/**
 * `x.m()` means first a field `m` that holds a function, and engines look for one only if `m` is among the module's
 * `fieldNames`. Lowering notes the fields that the source names. This adds those that come by another way:
 *
 *   handlers[name] = f                    a store by index
 *   pub fn run(job) { job.start() }       an object from JavaScript
 *   fs.enumerate()[0].value()             an object that a built-in makes
 *
 * A name that methods have too is added only on evidence, or no call of `push` or `len` could be understood: the
 * program stores an evident function by index, has the name as a string, or declares such a field.
 */
import { Closure, type Func, type Module, type Operand, partsOf, type SignatureType, type Value } from "@shapec/ir";
import type { Program } from "@shapec/resolve";

export function noteUnnamedFields({ functions, fieldNames, methods }: Module, { host, types }: Program): void {
  const called = new Set<string>();
  const keys = new Set<Value>();
  let isOpenToJavaScript = false;
  let hasTables = false;
  let storesUnknown = false;
  let storesFunction = false;
  for (const { blocks, exported } of functions.values()) {
    isOpenToJavaScript ||= exported && blocks[0].params.length > 0;
    for (const { insts } of blocks) {
      for (const { op, attr, args } of insts) {
        if (op === "method" && !fieldNames.has(attr)) called.add(attr);
        hasTables ||= attr === ".table" && op === "builtin";
        if (op !== "set_index" || !mayBeFunction(args[2])) continue;
        if (args[1].op === "const") keys.add(args[1].attr);
        else if (isFunction(args[2])) storesFunction = true;
        else storesUnknown = true;
      }
    }
  }
  if (called.size === 0) return;
  const texts = storesUnknown ? textsIn(functions.values()) : undefined;
  const declared = isOpenToJavaScript ? declaredAsFunctions(types) : undefined;
  const givesFields = (name: string): boolean =>
    host.builtinMethods(name).some(({ definition }) => definition.overloads.some(({ result }) => hasFields(result)));
  let mayComeUnnamed: boolean | undefined;
  for (const name of called) {
    const isNamed = storesFunction || keys.has(name) || texts?.has(name) || declared?.has(name);
    if (!isNamed && (methods.has(name) || host.builtinMethods(name).length > 0)) continue;
    mayComeUnnamed ??= storesUnknown || isOpenToJavaScript || hasTables || [...called].some(givesFields);
    if (isNamed || mayComeUnnamed) fieldNames.add(name);
  }
}

function hasFields(type: SignatureType): boolean {
  return type.kind === "object" || (type.kind === "named" && (type.name === "Table" || type.args.some(hasFields)));
}

function textsIn(functions: Iterable<Func>): Set<string> {
  const texts = new Set<string>();
  const note = (value: Value): void => {
    if (typeof value === "string") texts.add(value);
    else if (typeof value === "object") partsOf(value)?.forEach(note);
  };
  const noteOperand = (operand: Operand): void => {
    if (operand.op === "const") note(operand.attr);
  };
  for (const { blocks } of functions) {
    for (const { insts, exit } of blocks) {
      // Lowering's own tests name methods too.
      for (const { op, attr, args } of insts) if (op !== "builtin" || !TESTS.includes(attr)) args.forEach(noteOperand);
      for (const { args } of exit.edges) args.forEach(noteOperand);
      noteOperand(exit.value);
    }
  }
  return texts;
}

const TESTS: readonly string[] = [".has_method", ".has_field"];

function declaredAsFunctions(types: Program["types"]): Set<string> {
  const names = new Set<string>();
  for (const decl of types.values()) {
    if (decl.kind !== "struct") continue;
    for (const { name, type } of decl.fields) if (type.kind === "functionType") names.add(name.name);
  }
  return names;
}

function isFunction({ op, attr }: Operand): boolean {
  return op === "closure" || attr instanceof Closure;
}

function mayBeFunction(value: Operand): boolean {
  return value.op === "const" ? isFunction(value) : value.op !== "array" && value.op !== "record";
}
