/**
 * `x.m()` means first a field `m` that holds a function, and engines look for one only if `m` is among the module's
 * `fieldNames`. Lowering notes the fields that the source names. This adds those that come by another way:
 *
 *   handlers[name] = f                    a store by index
 *   pub fn run(job) { job.start() }       an object from JavaScript
 *   fs.enumerate()[0].value()             an object that a built-in makes
 *
 * A name that methods have too is added only on evidence, or no call of `push` or `len` could be understood: the
 * program stores a function by index, itself or through the parameters of helpers, has the name as a string, or
 * declares such a field.
 */
import {
  Closure,
  type Func,
  type Inst,
  type Module,
  type Operand,
  paramsOf,
  partsOf,
  type SignatureType,
  type Value,
} from "@shapec/ir";
import type { Program } from "@shapec/resolve";

export class UnnamedFields {
  private readonly called = new Set<string>();
  private readonly keys = new Set<Value>();
  private readonly texts = new Set<string>();
  /** The calls that are given an evident function. */
  private readonly handovers: Inst[] = [];
  private hasTables = false;
  private storesUnknown = false;
  private storesFunction = false;

  visit({ blocks }: Func): void {
    for (const { insts, exit } of blocks) {
      for (const inst of insts) {
        const { op, attr, args } = inst;
        if ((op === "call" || op === "method") && args.some(isFunction)) this.handovers.push(inst);
        if (op === "method") this.called.add(attr);
        else if (op === "set_index") this.noteStore(args[1], args[2]);
        else if (op === "builtin") {
          this.hasTables ||= attr === ".table";
          // Lowering's own tests name methods too.
          if (attr === ".has_method" || attr === ".has_field") continue;
        }
        for (const arg of args) if (arg.op === "const") this.noteTexts(arg.attr);
      }
      for (const { args } of exit.edges) for (const arg of args) if (arg.op === "const") this.noteTexts(arg.attr);
      if (exit.value.op === "const") this.noteTexts(exit.value.attr);
    }
  }

  /** Once all functions have been visited. JavaScript can pass objects to an export that has parameters. */
  addTo(module: Module, { host, types }: Program, isOpenToJavaScript: boolean): void {
    const { fieldNames, methods } = module;
    const { keys, texts, hasTables, storesUnknown } = this;
    const storesFunction = this.storesFunction || (storesUnknown && storesArgument(module, this.handovers));
    const called = [...this.called].filter((name) => !fieldNames.has(name));
    const declared = isOpenToJavaScript ? declaredAsFunctions(types) : undefined;
    const givesFields = (name: string): boolean =>
      host.builtinMethods(name).some(({ definition }) => definition.overloads.some(({ result }) => hasFields(result)));
    let mayComeUnnamed: boolean | undefined;
    for (const name of called) {
      const isNamed = storesFunction || keys.has(name) || (storesUnknown && texts.has(name)) || declared?.has(name);
      if (!isNamed && (methods.has(name) || host.builtinMethods(name).length > 0)) continue;
      mayComeUnnamed ??= storesUnknown || isOpenToJavaScript || hasTables || called.some(givesFields);
      if (isNamed || mayComeUnnamed) fieldNames.add(name);
    }
  }

  private noteStore(key: Operand, value: Operand): void {
    if (!mayBeFunction(value)) return;
    if (key.op === "const") this.keys.add(key.attr);
    else if (isFunction(value)) this.storesFunction = true;
    else this.storesUnknown = true;
  }

  private noteTexts(value: Value): void {
    if (typeof value === "string") this.texts.add(value);
    else if (typeof value === "object") for (const part of partsOf(value) ?? []) this.noteTexts(part);
  }
}

/** Whether a function that one of the calls passes goes on to be stored under a key that is not constant. */
function storesArgument({ functions, methods }: Module, calls: readonly Inst[]): boolean {
  const holders = new Set<Operand>();
  const pending = new Set<Func>();
  const holds = (value: Operand): boolean => holders.has(value) || isFunction(value);
  const pass = ({ op, attr, args }: Inst): void => {
    for (const name of op === "method" ? (methods.get(attr)?.values() ?? []) : [attr as string]) {
      const callee = functions.get(name);
      if (!callee) continue;
      paramsOf(callee).forEach((param, at) => {
        if (at >= args.length || !holds(args[at]) || holders.has(param)) return;
        holders.add(param);
        pending.add(callee);
      });
    }
  };
  calls.forEach(pass);
  for (const fn of pending) {
    pending.delete(fn);
    for (const { insts, exit } of fn.blocks) {
      for (const inst of insts) {
        const { op, args } = inst;
        if (op === "set_index" && args[1].op !== "const" && holds(args[2])) return true;
        if (op === "call" || op === "method" || op === "closure") pass(inst);
        else if ((op === "cell" || op === "load") && holds(args[0])) holders.add(inst);
      }
      for (const { target, args } of exit.edges)
        args.forEach((arg, at) => void (holds(arg) && holders.add(target.params[at])));
    }
  }
  return false;
}

function hasFields(type: SignatureType): boolean {
  return type.kind === "object" || (type.kind === "named" && (type.name === "Table" || type.args.some(hasFields)));
}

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
