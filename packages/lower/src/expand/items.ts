/** Annotated declarations: their wrappers, their `on_define` calls, and what is handed to metadata evaluation. */
import {
  type Annotated,
  type AnnotationArgument,
  type AnnotationUse,
  appended,
  type Const,
  constant,
  type Func,
  type ItemKind,
  NONE,
  type SourceFile,
  type Span,
  spanText,
  UNIT,
} from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import { explicitParams, type FunctionSymbol, isLiteral, mentionedNames, paramNode } from "@shapec/resolve";
import {
  boundNames,
  type Declaration,
  type Expr,
  type FieldDecl,
  type Param,
  type Stmt,
  type TargetKind,
} from "@shapec/syntax";
import type { Body } from "../body/body.ts";
import { lowerDeclared, lowerFunction } from "../body/functions.ts";
import { lowerLiteral } from "../body/literals.ts";
import { objectValue } from "../model/constants.ts";
import { checkDefinition, definitionOf, describeDefinition } from "./definitions.ts";
import { lowerWaiting } from "./evaluation.ts";
import { callHandler, hasHooks, selfOf, wrapInHooks } from "./hooks.ts";
import { type Expansion, lowerDetached } from "./state.ts";
import { paramName } from "./target.ts";
import { type Applied, checkUses, findUses } from "./uses.ts";

/** Adds the function to the module. With hooks, its name goes to the wrapper of the first annotation listed. */
export function defineFunction(expansion: Expansion, symbol: FunctionSymbol): void {
  const { decl, namespace } = symbol;
  const { program } = namespace;
  if (decl.annotations.length === 0) {
    expansion.output.module.functions.set(symbol.name, lowerDeclared(expansion.environment, symbol, symbol.name));
    return;
  }
  const uses = checkUses(expansion, namespace, decl.annotations, "function");
  const hooked = uses.filter(hasHooks);
  const inner = hooked.map((_, i) => program.uniqueName(`${symbol.name}.${i + 1 < hooked.length ? "hooks" : "body"}`));
  let body = symbol.name;
  for (let i = 0; i < hooked.length; i++) {
    expansion.output.module.functions.set(body, wrapInHooks(expansion, symbol, hooked[i], body, inner[i]));
    body = inner[i];
  }
  expansion.output.module.functions.set(body, lowerDeclared(expansion.environment, symbol, body));
  const original = expansion.originals.get(symbol);
  if (original) {
    expansion.copies.set(original, appended(expansion.copies.get(original) ?? [], { callee: symbol.name, body }));
    return;
  }
  const params = paramsOfItem(symbol);
  const name = symbol.label.includes(".") ? symbol.label : namespace.qualifyInFile(decl.name.name);
  const isRun = !decl.isComptime;
  record(expansion, namespace, decl, name, symbol.label.includes(".") ? "method" : "function", uses, {
    callee: isRun ? symbol.name : undefined,
    body: isRun ? body : undefined,
    params,
  });
}

/** What the arguments of the function's annotations may name. */
export function paramsOfItem(symbol: FunctionSymbol): readonly Param[] {
  return symbol.receiver ? [paramNode("self", symbol.decl.name), ...explicitParams(symbol)] : symbol.decl.params;
}

/** What the top level does where an item stands. */
export function reachItem(expansion: Expansion, b: Body, item: Stmt): void {
  const { namespace } = b;
  switch (item.kind) {
    case "annotationDecl": {
      const symbol = namespace.members.annotations.get(item.name.name)?.symbol;
      if (symbol?.kind === "annotation") definitionOf(expansion, symbol);
      return;
    }
    case "function":
      if (item.annotations.length > 0 && !item.isComptime) {
        callOnDefine(
          expansion,
          b,
          item,
          "function",
          findUses(expansion, namespace, item.annotations, "function"),
          item.params,
        );
      }
      return;
    case "impl":
    case "extend":
      for (const method of item.methods) reachItem(expansion, b, method);
      return;
    case "struct":
    case "enum":
    case "alias":
    case "trait":
    case "module": {
      const kind = item.kind === "module" ? "module" : "type";
      const name = namespace.qualifyInFile(item.name.name);
      if (item.annotations.length > 0) {
        const uses = checkUses(expansion, namespace, item.annotations, kind);
        record(expansion, namespace, item, name, kind, uses);
        callOnDefine(expansion, b, item, kind, uses, []);
      }
      for (const field of item.kind === "struct" ? item.fields : []) {
        const uses = checkUses(expansion, namespace, field.annotations, undefined);
        if (uses.length > 0) record(expansion, namespace, field, `${name}.${field.name.name}`, "field", uses);
      }
    }
  }
}

function callOnDefine(
  expansion: Expansion,
  b: Body,
  item: Declaration,
  kind: TargetKind,
  uses: readonly Applied[],
  params: readonly Param[],
): void {
  for (const use of uses) {
    const handler = use.definition.handlers.on_define;
    if (!handler) continue;
    const self = selfOf(b.namespace.qualify(item.name.name), kind, item);
    const given = new Map([
      ["fn", self],
      ["target", self],
      ["ctx", constant(objectValue({ state: objectValue({}), event_log: [] }))],
    ]);
    // No call is in progress, so an argument that names a parameter has no value yet.
    const isDeferred = (position: number): boolean => readsOf(use.node.args[position], params).length > 0;
    callHandler(expansion, b, use, handler, self, ({ param }) => given.get(paramName(param)) ?? NONE, isDeferred);
  }
}

interface Callable {
  readonly callee: string | undefined;
  readonly body: string | undefined;
  readonly params: readonly Param[];
}

const NOT_CALLABLE: Callable = { callee: undefined, body: undefined, params: [] };
const NO_ARGUMENTS: readonly AnnotationArgument[] = [];

function record(
  expansion: Expansion,
  namespace: Namespace,
  decl: Declaration | FieldDecl,
  name: string,
  kind: ItemKind,
  uses: readonly Applied[],
  { callee, body, params }: Callable = NOT_CALLABLE,
): void {
  expansion.items.push({
    name,
    kind,
    span: decl,
    nameSpan: decl.name,
    callee,
    body,
    params: params.map(({ pattern }) => (pattern.kind === "name" ? pattern.name : spanText(pattern))),
    uses: uses.map(({ node, definition }): AnnotationUse => {
      const described = describeDefinition(expansion, definition);
      if (!described.metadata || described.params.length === 0)
        return { definition: described, span: node, args: NO_ARGUMENTS };
      const omitted = { span: node, reads: [], value: constant(UNIT) };
      const args = described.params.map((_, i) =>
        node.args[i] ? lowerArgument(expansion, namespace, node.args[i], params) : omitted,
      );
      return { definition: described, span: node, args };
    }),
  });
}

function lowerArgument(
  expansion: Expansion,
  namespace: Namespace,
  node: Expr,
  all: readonly Param[],
): AnnotationArgument {
  if (isLiteral(node)) return { span: node, reads: [], value: lowerLiteral(node).value as Const };
  const reads = readsOf(node, all);
  return {
    span: node,
    reads,
    value: lowerDetached(expansion, () => argumentFunction(expansion, namespace, "argument", node, all)),
  };
}

/** An annotation's argument, as a function of the parameters that it names. */
export function argumentFunction(
  expansion: Expansion,
  namespace: Namespace,
  name: string,
  node: Expr,
  all: readonly Param[],
): Func {
  const params = readsOf(node, all).map((position): Param => {
    const param = all[position];
    return { ...param, passing: "value", defaultValue: computedDefault(param) };
  });
  return lowerFunction(expansion.environment, namespace, { name, label: "argument", span: node, params, body: node });
}

/** A call passes a literal default itself, and leaves any other to be computed. */
function computedDefault({ defaultValue }: Param): Expr | undefined {
  return defaultValue && !["int", "number", "string", "bool"].includes(defaultValue.kind) ? defaultValue : undefined;
}

/** The positions of the parameters that the argument names, itself or through their defaults. */
export function readsOf(argument: Expr, params: readonly Param[]): number[] {
  const names = mentionedNames(argument);
  const reads: number[] = [];
  for (let position = params.length - 1; position >= 0; position--) {
    if (!boundNames(params[position].pattern, []).some(({ name }) => names.has(name))) continue;
    reads.unshift(position);
    const fallback = computedDefault(params[position]);
    if (fallback) mentionedNames(fallback, names);
  }
  return reads;
}

/** Checks what nothing has used, and gives the annotated items of `files` in order. */
export function finishAnnotations(expansion: Expansion, files: readonly SourceFile[]): Annotated {
  const { definitions, items, waiting, scratch, copies } = expansion;
  for (const symbol of waiting.values()) lowerWaiting(expansion, symbol);
  for (const definition of definitions.values()) checkDefinition(expansion, definition);
  const ranks = new Map(files.map((file, rank) => [file, rank]));
  const rank = ({ file }: Span): number => ranks.get(file) ?? files.length;
  return {
    definitions: [...definitions.values()].map((definition) => describeDefinition(expansion, definition)),
    items: items
      .map((item) => (copies.has(item.span) ? { ...item, copies: copies.get(item.span) } : item))
      .sort((a, b) => rank(a.span) - rank(b.span) || a.span.start - b.span.start),
    closures: scratch.module.functions,
    described: expansion.described,
    deadCalls: expansion.output.deadCalls,
    writtenArguments: expansion.output.writtenArguments,
  };
}
