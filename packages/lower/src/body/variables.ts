/**
 * Where variables live. Most are SSA values. One that a closure changes, and a parameter that is written through, is a
 * cell; a top-level variable that a function names is a global.
 */

import { constant, help, NONE, note, type Operand, type Span } from "@shapec/ir";
import type { VariableSymbol } from "@shapec/resolve";
import { CHANGED, type Local, moduleVariableOf, Usage } from "@shapec/resolve";
import type { Name } from "@shapec/syntax";
import { afterMutation, afterReassignment, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { type Access, type Body, NONE_VALUE, type Typed, typed, type Variable } from "./body.ts";
import { trackDrop } from "./drops.ts";
import { type Place, readPlace, writePlace } from "./places.ts";
import type { SsaVariable } from "./ssa-builder.ts";

/** How the names of a `let`, a parameter or a pattern are declared. */
export interface Binder {
  readonly access: Access;
  /** Whether the variables belong to the module. */
  readonly isTopLevel: boolean;
  /** Whether leaving their scope drops their values. */
  readonly owns: boolean;
}

export const BORROWED: Binder = { access: "mutable", isTopLevel: false, owns: false };

/** A variable that is an SSA value. The other kinds start from one. */
function newVariable(
  declaration: Name,
  access: Access,
  type: StaticType,
  isTyped: boolean,
  slot: SsaVariable,
): Variable {
  const name = slot.name as string;
  return {
    name,
    declaration,
    access,
    isTyped,
    type,
    slot,
    isCell: false,
    uses: 0,
    global: undefined,
    read: NONE_VALUE,
    alias: undefined,
  };
}

function inferredType(type: StaticType, uses: number): StaticType {
  return uses & Usage.Reassigned ? afterReassignment(type) : uses & Usage.Mutated ? afterMutation(type) : type;
}

/** `written` is the type that the declaration gives, if it gives one. */
export function declareVariable(
  b: Body,
  declaration: Name,
  initial: Typed,
  binder: Binder,
  written?: StaticType,
): Variable {
  const { name } = declaration;
  const symbol = binder.isTopLevel ? b.namespace.members.variables.get(name)?.symbol : undefined;
  const declared = symbol ?? b.namespace.bodies.declaredBy(declaration);
  const { uses } = declared;
  const type = written ?? inferredType(initial.type, uses);
  const changes = (uses & CHANGED) !== 0;
  const isGlobal =
    symbol !== undefined && ((uses & Usage.Global) !== 0 || (!changes && b.program.host.listsConstants === true));
  const isCell = !isGlobal && (uses & Usage.Shared) !== 0;
  const slot = b.slot(
    name,
    isCell ? b.op("cell", [initial.value], declaration) : initial.value,
    changes && !isGlobal && !isCell,
  );
  const variable = newVariable(declaration, binder.access, type, written !== undefined, slot);
  variable.isCell = isCell;
  variable.uses = uses;
  variable.read = initial;
  if (isGlobal) {
    const global = {
      name: symbol.name,
      mutable: changes || symbol.isRedeclared,
      span: symbol.declaration,
      initial: undefined,
    };
    b.output.module.globals.set(global.name, global);
    b.named("set_global", global.name, [initial.value], declaration);
    variable.global = global;
  }
  enter(b, declared, variable);
  if (b.environment.host.collectBindings && !changes && !variable.isCell && !variable.global?.mutable) {
    b.output.bindings.push({ declaration, fn: b.fn, value: initial.value });
  }
  if (binder.owns) trackDrop(b, variable, initial.type);
  return variable;
}

function enter(b: Body, declared: Local | VariableSymbol, variable: Variable): void {
  if (declared.kind === "local") b.declare(declared, variable);
  else b.environment.moduleVariables.set(declared, variable);
}

export function declareCell(b: Body, declaration: Name, cell: Operand, access: Access, type: StaticType): void {
  const variable = newVariable(declaration, access, type, true, b.slot(declaration.name, cell, false));
  variable.isCell = true;
  const local = b.namespace.bodies.declaredBy(declaration);
  variable.uses = local.uses;
  b.declare(local, variable);
}

export function declareAlias(b: Body, declaration: Name, place: Place, isTopLevel: boolean): void {
  const variable = newVariable(declaration, "reference", place.type, true, b.slot(declaration.name, NONE, false));
  variable.alias = place;
  variable.uses = place.variable.uses;
  const symbol = isTopLevel ? b.namespace.members.variables.get(declaration.name)?.symbol : undefined;
  enter(b, symbol ?? b.namespace.bodies.declaredBy(declaration), variable);
}

export function declareSelf(b: Body, method: Name, receiver: Typed): void {
  const local = b.namespace.bodies.declaredBy(method);
  const { uses } = local;
  const isCell = (uses & Usage.Shared) !== 0;
  const slot = b.slot("self", isCell ? b.op("cell", [receiver.value], method) : receiver.value, !isCell && uses !== 0);
  const variable = newVariable(method, "mutable", inferredType(receiver.type, uses & Usage.Mutated), true, slot);
  variable.isCell = isCell;
  variable.uses = uses;
  b.declare(local, variable);
}

/** The variable that a name means here: a local, one of an enclosing function, or one that the module has declared. */
export function findVariable(b: Body, name: Name): Variable | undefined {
  const variable = b.local(name) ?? findOuterVariable(b, name);
  if (variable) b.output.staticTypes?.set(name, variable.type);
  return variable;
}

function findOuterVariable(b: Body, name: Name): Variable | undefined {
  if (b.outer && b.expanding.length === 0) {
    const outer = findVariable(b.outer, name);
    return outer && capture(b, outer, name);
  }
  const symbol = b.comptime ? undefined : moduleVariableOf(b.namespace, name);
  return symbol && moduleVariable(b, symbol, name);
}

/** The module's variable as this function sees it; nothing while the top level has not reached its `let`. */
export function moduleVariable(b: Body, symbol: VariableSymbol, use: Name): Variable | undefined {
  if (b.outer) {
    const outer = moduleVariable(b.outer, symbol, use);
    return outer && capture(b, outer, use);
  }
  const { declaration } = symbol;
  const variable = b.environment.moduleVariables.get(symbol);
  if (b.isMain || variable?.global) return variable;
  if (variable || !(symbol.uses & Usage.Global)) return undefined;
  // Code that annotations make is lowered before the top level has got here.
  const early = newVariable(declaration, "mutable", UNKNOWN, true, b.slot(declaration.name, NONE, false));
  early.uses = symbol.uses;
  early.global = { name: symbol.name, mutable: true };
  return early;
}

/** A closure copies a variable when it is made, unless some closure changes that variable. */
function capture(b: Body, variable: Variable, use: Name): Variable {
  b.captures ??= new Map();
  const known = b.captures.get(variable);
  if (known) return known;
  const outer = b.outer as Body;
  const { name, access, global } = variable;
  if (variable.alias || access === "shared reference") {
    b.program.error("reference", `the reference \`${name}\` cannot be captured by a closure`, use, [
      note(`\`${name}\` is declared as a reference here`, variable.declaration),
      help(`copy it first, as in \`let copy = ${name}\`, and use the copy in the closure`),
    ]);
  }
  const isShared = (variable.uses & Usage.Shared) !== 0;
  if (global && (isShared || (!global.mutable && !outer.isMain))) return variable;
  const isCell = variable.isCell && isShared;
  const value = isCell ? outer.read(variable.slot) : readVariable(outer, variable, use).value;
  const inner = value.op === "const" ? value : b.param(b.fn.blocks[0], use, name);
  if (inner !== value) b.captured.push({ outer: value, inner });
  const view = newVariable(variable.declaration, access, variable.type, variable.isTyped, b.slot(name, inner, false));
  view.isCell = isCell;
  view.uses = isCell ? variable.uses : 0;
  b.captures.set(variable, view);
  return view;
}

export function readVariable(b: Body, variable: Variable, span: Span): Typed {
  const { global, alias, type } = variable;
  if (alias) return readPlace(b, alias);
  let value: Operand;
  if (global && (global.mutable || !b.isMain)) value = b.named("get_global", global.name, [], span);
  else if (variable.isCell) value = b.op("load", [variable.slot.value], span);
  else {
    value = b.read(variable.slot);
    if (variable.read.value !== value || variable.read.type !== type) variable.read = typed(value, type);
    return variable.read;
  }
  value.name = variable.name;
  return typed(value, type);
}

export function writeVariable(b: Body, variable: Variable, value: Operand, span: Span): void {
  if (variable.alias) writePlace(b, variable.alias, value, span);
  else if (variable.global) b.named("set_global", variable.global.name, [value], span);
  else if (variable.isCell) b.op("store", [variable.slot.value, value], span);
  else b.write(variable.slot, value);
}

/** Reports it, unless the variable may be changed. `action` is what is being done to it, such as "assign to". */
export function checkMutable(b: Body, variable: Variable, action: string, span: Span): void {
  const { name, access, declaration } = variable;
  if (access === "mutable" || access === "reference") return;
  const declared = note(`\`${name}\` is declared here`, declaration);
  if (access === "shared reference") {
    const advice = help("make the reference with `&mut`");
    b.program.error("immutable", `cannot ${action} \`${name}\`, which is a shared reference`, span, [declared, advice]);
  } else {
    const what = access === "const" ? "constant" : "immutable variable";
    const advice = help(`declare it with \`let mut ${name}\` or \`var ${name}\` to allow changes`);
    b.program.error("immutable", `cannot ${action} ${what} \`${name}\``, span, [declared, advice]);
  }
}

/** A value as a variable of the type stores it: sized ints wrap. */
export function fitted(b: Body, { value, type }: Typed, target: StaticType, span: Span): Operand {
  if (target.width === undefined || (type === target && value.op === "const")) return value;
  const isWrapped = type === target && value.op === "builtin" && value.attr.startsWith(".wrap");
  return isWrapped ? value : b.intrinsic(".wrap", [value, constant(target.width)], span);
}
