/** Comptime handlers: they run before a module's functions are declared, and what they leave is what gets compiled. */
import { type Const, type Func, note, type Span, spanText, UNIT, type Value } from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import {
  describeArity,
  explicitParams,
  type FunctionSymbol,
  isLiteral,
  newFunctionSymbol,
  resolveFunction,
} from "@shapec/resolve";
import {
  type Annotation,
  type Comptime,
  type Expr,
  type FunctionDecl,
  type Handler,
  type ImplDecl,
  type ModuleDecl,
  type Stmt,
  walk,
} from "@shapec/syntax";
import { type CallSite, isBuiltFromLiterals } from "../body/arguments.ts";
import { lowerLiteral } from "../body/literals.ts";
import { objectValue } from "../model/constants.ts";
import { asConstant } from "./comptime.ts";
import { calleeOf, type HandlerInput, isComptime } from "./definitions.ts";
import { applyDirectives, declareAdded, newSubject, type Subject } from "./directives.ts";
import { evaluateCall, evaluateCode } from "./evaluation.ts";
import { type Expansion, lowerAside } from "./state.ts";
import { describeFields, describeMembers, describeTarget, paramName } from "./target.ts";
import { type Applied, findUses } from "./uses.ts";

/** Generated code can call its own function with ever new arguments. */
const MAX_COPIES = 1000;

const INT_TYPES = ["int", "i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64"];

/** Shows compile-time code the `comptime fn`s and `impl`s of a module and of those inside it. */
export function openToComptime(expansion: Expansion, root: Namespace): void {
  const { waiting, implemented } = expansion;
  for (const namespace of root.withDescendants()) {
    for (const item of namespace.declarations) {
      if (item.kind === "impl") implemented.push(...implementedBy(item));
      if (item.kind !== "function" || !item.isComptime) continue;
      const symbol = namespace.members.values.get(item.name.name)?.symbol;
      if (symbol?.kind === "function") waiting.set(symbol.name, symbol);
      resolveFunction(namespace, item, false);
    }
  }
}

/** An int has what `number` implements. */
function implementedBy({ trait, target }: ImplDecl): string[] {
  const types = target.name === "number" ? ["number", ...INT_TYPES] : [target.name];
  return types.map((type) => `${trait.name.split("::").at(-1)} ${type}`);
}

export function expandItems(expansion: Expansion, namespace: Namespace): void {
  const items: Stmt[] = [];
  let isChanged = false;
  for (const item of namespace.items) {
    if (!mayExpand(item)) {
      items.push(item);
      continue;
    }
    const subjects: Subject[] = [];
    const kept = expandItem(expansion, namespace, item, subjects);
    for (const { added } of subjects) for (const decl of added) items.push(decl);
    if (kept) items.push(kept);
    isChanged ||= subjects.length > 0;
  }
  if (isChanged) namespace.setItems(items);
}

function mayExpand(item: Stmt): boolean {
  const { kind } = item;
  if (kind === "function" || kind === "struct" || kind === "enum") return item.annotations.length > 0;
  return (
    kind === "impl" ||
    kind === "extend" ||
    kind === "alias" ||
    kind === "trait" ||
    kind === "module" ||
    kind === "comptime"
  );
}

function expandItem(expansion: Expansion, namespace: Namespace, item: Stmt, subjects: Subject[]): Stmt | undefined {
  const { members } = namespace;
  const finish = (subject: Subject | undefined, old: Stmt): Stmt | undefined => {
    if (!subject) return old;
    subjects.push(subject);
    if (!subject.removedBy) return subject.item;
    if (!subject.owner) expansion.removed.set(namespace.qualify(subject.name), subject.removedBy);
    if (subject.kind === "type") members.types.delete(subject.name);
    if (subject.kind === "module") members.modules.delete(subject.name);
    return undefined;
  };
  switch (item.kind) {
    case "function":
      return item.isComptime ? item : finish(expandFunction(expansion, namespace, item, undefined), item);
    case "impl":
    case "extend": {
      const methods = item.methods.flatMap(
        (method) => finish(expandFunction(expansion, namespace, method, item.target), method) ?? [],
      );
      return subjects.length === 0 ? item : { ...item, methods: methods as FunctionDecl[] };
    }
    case "struct":
    case "enum":
    case "alias":
    case "trait": {
      const subject = newSubject(namespace, "type", item.name.name, item);
      runHandlers(expansion, subject, item.annotations, findUses(expansion, namespace, item.annotations, "type"));
      return finish(subject, item);
    }
    case "module":
      return finish(expandModule(expansion, namespace, item), item);
    case "comptime":
      if (!namespace.parent && issuesDirectives(item)) {
        const subject = newSubject(namespace, "expression", "", item);
        runBlock(expansion, subject, namespace, item);
        subjects.push(subject);
      }
      return item;
    default:
      return item;
  }
}

function comptimeUses(expansion: Expansion, namespace: Namespace, { annotations }: FunctionDecl): Applied[] {
  return findUses(expansion, namespace, annotations, "function").filter((use) =>
    use.definition.decl.handlers.some(isComptime),
  );
}

function expandFunction(
  expansion: Expansion,
  namespace: Namespace,
  decl: FunctionDecl,
  owner: Subject["owner"],
): Subject | undefined {
  if (decl.annotations.length === 0) return undefined;
  const uses = comptimeUses(expansion, namespace, decl);
  if (uses.length === 0) return undefined;
  if (!owner && decl.params.some((param) => param.isConst)) {
    expansion.templates.set(decl, new Map());
    return undefined;
  }
  const subject = { ...newSubject(namespace, "function", decl.name.name, decl), owner };
  runHandlers(expansion, subject, decl.annotations, uses);
  return subject;
}

/** A block among a module's items has the module as its target. */
function expandModule(expansion: Expansion, namespace: Namespace, decl: ModuleDecl): Subject {
  const subject = newSubject(namespace, "module", decl.name.name, decl);
  runHandlers(expansion, subject, decl.annotations, findUses(expansion, namespace, decl.annotations, "module"));
  const inside = namespace.children.get(decl) ?? namespace;
  for (const item of decl.items) {
    if (subject.item === decl && item.kind === "comptime" && issuesDirectives(item))
      runBlock(expansion, subject, inside, item);
  }
  return subject;
}

/** Other blocks wait until they are lowered, when every name is declared and errors can say more. */
function issuesDirectives(block: Comptime): boolean {
  let found = false;
  walk(block, ({ kind }) => {
    found ||= kind === "directive" || kind === "extend";
  });
  return found;
}

function runBlock(expansion: Expansion, subject: Subject, namespace: Namespace, block: Comptime): void {
  const evaluated = evaluateCode(expansion, namespace, block.body, block);
  if (evaluated) applyDirectives(expansion, subject, evaluated.directives, block);
  expansion.values.set(block, evaluated && asConstant(namespace, evaluated.value, block));
}

/** Every `pre` runs, then every `post`, and each sees the target as those before it left it. */
export function runHandlers(
  expansion: Expansion,
  subject: Subject,
  annotations: readonly Annotation[],
  uses: readonly Applied[],
  constants: ReadonlyMap<string, Value> = new Map(),
): void {
  for (const phase of ["comptime pre", "comptime post"] as const) {
    for (const use of uses) {
      const handler = use.definition.handlers[phase];
      if (handler && !subject.removedBy)
        runHandler(expansion, subject, describe(subject, annotations), use, handler, constants);
    }
  }
}

function describe({ namespace, kind, name, item }: Subject, annotations: readonly Annotation[]): Value {
  const target = { kind, name: item ? namespace.qualify(name) : name, annotations };
  if (item?.kind === "function") return describeTarget({ ...target, params: item.params, returnType: item.returnType });
  if (item?.kind === "struct") return describeTarget({ ...target, fields: describeFields(item.fields) });
  return describeTarget({ ...target, fields: item?.kind === "module" ? describeMembers(item.items) : [] });
}

/** A handler's own parameters are the target, the context, and then the annotation's arguments. */
function runHandler(
  expansion: Expansion,
  subject: Subject,
  target: Value,
  use: Applied,
  handler: Handler,
  constants: ReadonlyMap<string, Value>,
): void {
  const { namespace } = subject;
  const { program } = namespace;
  const { comptime } = expansion;
  const { node, definition } = use;
  const callee = lowerAside(expansion, comptime, () => calleeOf(expansion, definition, handler, [...constants.keys()]));
  if (!callee?.isSound || !checkCount(namespace, use, handler, callee.inputs)) return;
  const valueFor = ({ source, position, param }: HandlerInput): Value | undefined => {
    if (source === "const") return constants.get(paramName(param));
    if (source === "own" && position < 2) return position === 0 ? target : objectValue({});
    const first = source === "own" ? position - 2 : position;
    if (param.pattern.kind !== "restPattern")
      return node.args[first] ? argumentValue(expansion, namespace, node.args[first]) : UNIT;
    const rest = node.args.slice(first).map((arg) => argumentValue(expansion, namespace, arg));
    return rest.includes(undefined) ? undefined : (rest as Value[]);
  };
  const args = callee.inputs.map(valueFor);
  if (args.includes(undefined)) return;
  const evaluated = evaluateCall(
    expansion,
    program,
    comptime.module.functions.get(callee.name) as Func,
    args as Value[],
    node,
  );
  if (evaluated) applyDirectives(expansion, subject, evaluated.directives, node);
}

/** A handler that takes no arguments itself needs just those of the annotation that it mentions. */
function checkCount(
  { program }: Namespace,
  { node, definition }: Applied,
  handler: Handler,
  inputs: readonly HandlerInput[],
): boolean {
  const own = handler.params.slice(2);
  const hasRest = own.at(-1)?.pattern.kind === "restPattern";
  const needed = inputs.filter(({ source, param }) => source === "argument" && !param.defaultValue);
  const min = Math.max(own.length - Number(hasRest), ...needed.map(({ position }) => position + 1));
  const max = own.length === 0 || hasRest ? Infinity : Math.max(own.length, min);
  if (node.args.length >= min && node.args.length <= max) return true;
  program.error("arity", describeArity(`@${definition.decl.name.name}`, min, max, node.args.length), node, [
    note("this handler takes them", handler.name),
  ]);
  return false;
}

function argumentValue(expansion: Expansion, namespace: Namespace, node: Expr): Value | undefined {
  return isLiteral(node)
    ? (lowerLiteral(node).value as Const).attr
    : evaluateCode(expansion, namespace, node, node)?.value;
}

/**
 * The function that a call means. One with `const` parameters and comptime handlers is copied for the call's
 * arguments, which the handlers can then read by name. Undefined if they remove it, or fail.
 */
export function specialize(
  expansion: Expansion,
  caller: Namespace,
  symbol: FunctionSymbol,
  leading: number,
  site: CallSite,
): FunctionSymbol | undefined {
  const { decl, namespace } = symbol;
  const { program } = namespace;
  const copies = expansion.templates.size > 0 ? expansion.templates.get(decl) : undefined;
  if (!copies) return symbol;
  const given = new Map<string, Expr>();
  for (const [i, param] of explicitParams(symbol).entries()) {
    if (!param.isConst) continue;
    const name = paramName(param);
    const node =
      site.args[i - leading] ?? site.named.find((arg) => arg.name.name === name)?.value ?? param.defaultValue;
    // The call is wrong, and checking it against the function as written says how.
    if (!node || !isBuiltFromLiterals(node)) return symbol;
    given.set(name, node);
  }
  const key = JSON.stringify([...given.values()].map(spanText));
  if (copies.has(key)) return copies.get(key);
  if (copies.size >= MAX_COPIES) {
    program.error(
      "limit",
      `\`${symbol.label}\` is called with more than ${MAX_COPIES} different \`const\` arguments`,
      site,
    );
    return undefined;
  }
  const constants = new Map([...given].map(([name, node]) => [name, argumentValue(expansion, caller, node)]));
  const copy = [...constants.values()].includes(undefined)
    ? undefined
    : copyFor(expansion, symbol, constants as Map<string, Value>, site);
  copies.set(key, copy);
  return copy;
}

function copyFor(
  expansion: Expansion,
  { decl, namespace, label }: FunctionSymbol,
  constants: ReadonlyMap<string, Value>,
  site: Span,
): FunctionSymbol | undefined {
  const { program } = namespace;
  const subject = newSubject(namespace, "function", decl.name.name, { ...decl });
  runHandlers(expansion, subject, decl.annotations, comptimeUses(expansion, namespace, decl), constants);
  declareAdded(subject);
  if (subject.removedBy) {
    program.error("undefined-name", `\`${label}\` is removed for these \`const\` arguments`, site, [
      note("by this annotation", subject.removedBy),
    ]);
    return undefined;
  }
  const changed = subject.item as FunctionDecl;
  resolveFunction(namespace, changed, false);
  const copy = newFunctionSymbol(namespace, label, changed, undefined);
  expansion.originals.set(copy, decl);
  return copy;
}
