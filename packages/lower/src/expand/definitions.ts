/** An `annotation` declaration: where it may be used, and its handlers as functions. */
import { type AnnotationDefinition, type Func, help, newFunction, note } from "@shapec/ir";
import type { AnnotationSymbol, Namespace } from "@shapec/resolve";
import { mentionedNames, paramNode } from "@shapec/resolve";
import {
  type AnnotationDecl,
  type Handler,
  type HandlerPhase,
  type Node,
  type Param,
  type TargetKind,
  walk,
} from "@shapec/syntax";
import { lowerFunction } from "../body/functions.ts";
import { checkConstant } from "./constness.ts";
import { type Expansion, lowerAside, lowerDetached } from "./state.ts";
import { paramName } from "./target.ts";

const DEFINITION_TARGETS: readonly TargetKind[] = ["function", "type", "module"];

export interface DeclaredAnnotation {
  readonly decl: AnnotationDecl;
  readonly namespace: Namespace;
  readonly handlers: Partial<Record<HandlerPhase, Handler>>;
  /** Undefined if it may stand anywhere. */
  readonly targets: readonly TargetKind[] | undefined;
  /** The handlers that have been lowered, by phase and by the `const` parameters that they were given. */
  readonly callees: Map<string, HandlerFunction>;
  described: AnnotationDefinition | undefined;
}

/** What a handler can be given: `self`, an argument of the annotation, a parameter of its own or a `const` one. */
export interface HandlerInput {
  readonly source: "self" | "argument" | "own" | "const";
  readonly position: number;
  readonly param: Param;
}

/** A handler as a function. It takes only what it mentions, so callers build no `args` or `ctx` in vain. */
export interface HandlerFunction {
  readonly name: string;
  readonly inputs: readonly HandlerInput[];
  /** Whether it has been lowered without an error. */
  isSound: boolean;
}

export function definitionOf(expansion: Expansion, symbol: AnnotationSymbol): DeclaredAnnotation {
  const { decl, namespace } = symbol;
  const { definitions } = expansion;
  let definition = definitions.get(symbol);
  if (!definition) {
    const handlers = Object.fromEntries(decl.handlers.map((handler) => [handler.phase, handler]));
    const targets = decl.targets ?? defaultTargets(decl);
    definition = { decl, namespace, handlers, targets, callees: new Map(), described: undefined };
    definitions.set(symbol, definition);
  }
  return definition;
}

function describesDefinitions({ phase }: Handler): boolean {
  return phase === "on_define" || phase === "metadata";
}

/** Listing a target is no help if one of the handlers then forbids it. */
export function adviceOnTarget({ decl }: DeclaredAnnotation, kind: TargetKind): string {
  const obstacle = DEFINITION_TARGETS.includes(kind) ? undefined : decl.handlers.find(describesDefinitions);
  if (!obstacle) return `list \`${kind}\` under its \`targets\``;
  return `\`${obstacle.phase}\` is only for a function, a type or a module: move this ${kind} into a function and annotate that, or use an annotation without \`${obstacle.phase}\``;
}

function defaultTargets({ handlers }: AnnotationDecl): readonly TargetKind[] | undefined {
  if (handlers.length === 0) return undefined;
  return handlers.every(describesDefinitions) ? DEFINITION_TARGETS : ["function"];
}

export function isComptime({ phase }: Handler): boolean {
  return phase === "comptime pre" || phase === "comptime post";
}

/** Lowers the handler into the current module, unless it is there. */
export function calleeOf(
  expansion: Expansion,
  definition: DeclaredAnnotation,
  handler: Handler,
  constants: readonly string[] = [],
): HandlerFunction {
  const { decl, namespace, callees } = definition;
  const { program } = namespace;
  const key = [handler.phase, ...constants].join();
  let callee = callees.get(key);
  if (!callee) {
    const name = program.uniqueName(`${namespace.qualify(decl.name.name)}.${handler.phase.replace(" ", "_")}`);
    callee = { name, inputs: inputsOf(decl, handler, constants), isSound: false };
    callees.set(key, callee);
  }
  const { functions } = expansion.output.module;
  if (!functions.has(callee.name)) {
    const params = callee.inputs.map((input) => input.param);
    // A handler may use its own annotation: the place is taken first, so that lowering it ends.
    functions.set(callee.name, newFunction(callee.name, "", handler));
    const fn = lowerAside(expansion, { module: expansion.output.module, adapters: expansion.output.adapters }, () => {
      const lowered = lowerHandler(expansion, definition, handler, callee.name, params);
      functions.set(callee.name, lowered);
      return lowered;
    });
    callee.isSound = fn !== undefined;
  }
  return callee;
}

export function lowerHandler(
  expansion: Expansion,
  { decl, namespace }: DeclaredAnnotation,
  handler: Handler,
  name: string,
  params: readonly Param[],
): Func {
  const label = `@${decl.name.name}.${handler.phase}`;
  const comptime = isComptime(handler) || handler.phase === "metadata";
  return lowerFunction(expansion.environment, namespace, {
    name,
    label,
    span: handler,
    params,
    body: handler.body,
    comptime,
    context: contextParam(handler),
    argumentList: handler.phase === "before" || handler.phase === "after" ? handler.params[0] : undefined,
  });
}

function contextParam({ phase, params }: Handler): Param | undefined {
  if (phase === "metadata") return undefined;
  return phase === "on_define" ? params.find((param) => paramName(param) === "ctx") : params[phase === "after" ? 2 : 1];
}

/** Whether the handler needs a value for `ctx`. Its `get` does not read it. */
function readsContext({ body }: Handler, context: string): boolean {
  let reads = false;
  const receivers = new Set<Node>();
  walk(body, (node) => {
    if (node.kind === "methodCall" && node.name.name === "get" && node.args.length === 1 && !node.optional)
      receivers.add(node.object);
    if (node.kind === "name" || node.kind === "string")
      reads ||= !receivers.has(node) && mentionedNames(node).has(context);
    else if (node.kind === "lambda") reads ||= mentionedNames(node).has(context);
  });
  return reads;
}

/** Where two have one name, the later source hides the earlier. */
function inputsOf(decl: AnnotationDecl, handler: Handler, constants: readonly string[]): HandlerInput[] {
  const from = (source: HandlerInput["source"], params: readonly Param[]): HandlerInput[] =>
    params.map((param, position) => ({ source, position, param }));
  const named = (names: readonly string[]): Param[] => names.map((name) => paramNode(name, handler.name));
  const all = [
    ...from("self", named(isComptime(handler) ? [] : ["self"])),
    ...from("const", named(constants)),
    ...from("argument", decl.params),
    ...from("own", handler.params),
  ];
  const mentioned = mentionedNames(handler.body);
  const context = contextParam(handler);
  if (context && !readsContext(handler, paramName(context))) mentioned.delete(paramName(context));
  return [...new Map(all.map((input) => [paramName(input.param), input]))]
    .filter(([name]) => mentioned.has(name))
    .map(([, input]) => input);
}

/** What evaluation and editors know of the annotation. */
export function describeDefinition(expansion: Expansion, definition: DeclaredAnnotation): AnnotationDefinition {
  const { decl } = definition;
  definition.described ??= {
    name: decl.name.name,
    span: decl,
    nameSpan: decl.name,
    doc: decl.doc,
    params: decl.params.map(paramName),
    metadata: lowerMetadata(expansion, definition),
  };
  return definition.described;
}

function lowerMetadata(expansion: Expansion, definition: DeclaredAnnotation): Func | undefined {
  const { decl, namespace, handlers } = definition;
  const { program } = namespace;
  const handler = handlers.metadata;
  if (!handler) return undefined;
  const faults = checkConstant(namespace, decl, handler);
  for (const fault of faults) program.diagnostics.push(fault);
  if (faults.length > 0) return undefined;
  const name = `${decl.name.name}.metadata`;
  return lowerDetached(expansion, () => lowerHandler(expansion, definition, handler, name, decl.params));
}

/** Reports what is wrong with the declaration, whether or not anything uses it. */
export function checkDefinition(expansion: Expansion, definition: DeclaredAnnotation): void {
  const { decl, namespace, handlers, targets, callees } = definition;
  const { program } = namespace;
  for (const handler of decl.handlers) {
    const { phase, params } = handler;
    const last = handlers[phase] as Handler;
    if (last !== handler) {
      program.error("duplicate", `\`@${decl.name.name}\` has more than one \`${phase}\` handler`, last.name, [
        note("the first is here", handler.name),
      ]);
      continue;
    }
    const rest = params.find((param) => param.pattern.kind === "restPattern");
    if (rest && (!isComptime(handler) || rest !== params.at(-1))) {
      program.error("annotation", "`...` is allowed only on the last parameter of a comptime handler", rest);
    }
    const stray = describesDefinitions(handler) && targets?.find((kind) => !DEFINITION_TARGETS.includes(kind));
    if (stray) {
      program.error("annotation", `an annotation with \`${phase}\` cannot have the target \`${stray}\``, handler.name, [
        help(`list only \`function\`, \`type\` and \`module\` under \`targets\`, or remove \`${phase}\``),
      ]);
    }
    // A comptime handler may name the `const` parameters of its target, so it cannot be checked without one.
    if (phase !== "metadata" && !isComptime(handler) && !callees.has(phase)) {
      lowerAside(expansion, expansion.scratch, () => calleeOf(expansion, definition, handler));
    }
  }
}
