/** Evaluates the `metadata()` handler of every annotation in use, without running the program. */

import {
  type Annotated,
  type AnnotatedItem,
  type AnnotationDefinition,
  type AnnotationUse,
  constant,
  type Diagnostic,
  type EvaluatedItem,
  type EvaluatedUse,
  error,
  type Func,
  forEachClosureIn,
  forEachMention,
  type Global,
  type Hints,
  holdsDeferred,
  literalSize,
  type Metadata,
  type Module,
  note,
  type Operand,
  type Span,
  type Value,
} from "@shapec/ir";
import { Machine } from "../machine/machine.ts";
import { type Budgets, DEFAULT_BUDGETS } from "../machine/outcome.ts";
import { ModuleConstants } from "./constants.ts";
import { hintsOf } from "./keys.ts";
import { knownValueOf, mergeStacked, metadataOfItem } from "./merge.ts";
import { NOTHING, UseEvaluator, type UseResult } from "./use.ts";

interface ResolvedCall {
  /** Undefined unless the call settles all of it. */
  readonly metadata: Metadata | undefined;
  /** That of each annotation, in order. */
  readonly stack: readonly Metadata[];
  readonly diagnostics: readonly Diagnostic[];
}

export interface MetadataEvaluation {
  readonly items: readonly EvaluatedItem[];
  readonly diagnostics: readonly Diagnostic[];
  /**
   * The metadata of one direct call, given those of its arguments that are constant.
   * An argument that a handler refuses is an error at `call`.
   */
  resolveCall(item: EvaluatedItem, args: readonly (Value | undefined)[], call: Span): ResolvedCall;
  /** The value of an operand that is made of literals and module constants, if it can be computed now. */
  constantOf(operand: Operand): Value | undefined;
}

const NO_DIAGNOSTICS: readonly Diagnostic[] = [];

/** Module constants must have their initial values. Sets the hints of each annotated function's body. */
export function evaluateMetadata(
  module: Module,
  annotated: Annotated,
  budgets: Budgets = DEFAULT_BUDGETS,
): MetadataEvaluation {
  const { closures } = annotated;
  const functions = closures.size > 0 ? new Map([...closures, ...module.functions]) : module.functions;
  const described = new Map(Array.from(annotated.described ?? [], ([span, name]) => [name, span]));
  const constants = new ModuleConstants({ ...module, functions }, budgets, describe);
  const machine = new Machine(constants.module, { budgets });
  const evaluator = new UseEvaluator({ module, machine, budgets }, constants);
  const diagnostics: Diagnostic[] = [];
  const results = new Map<AnnotationDefinition | AnnotationUse, Map<string, UseResult>>();
  const hints = new Map<Metadata, Hints>();
  /** Undefined while they are being evaluated. */
  const whole = new Map<AnnotatedItem, readonly UseResult[] | undefined>();
  let itemsByName: Map<Span, AnnotatedItem> | undefined;

  /** Uses with the same literal arguments share one evaluation, and so do calls with the same scalar ones. */
  function resultOf(item: AnnotatedItem, use: AnnotationUse, known: readonly (Value | undefined)[]): UseResult {
    const handler = use.definition.metadata;
    if (!handler) return NOTHING;
    const literals = use.args.map(({ value }) => (value && "op" in value ? value.attr : undefined));
    const isLiteral = !literals.includes(undefined);
    const key = keyOf(isLiteral ? literals : use.args.flatMap(({ reads }) => reads.map((position) => known[position])));
    if (key === undefined) return evaluator.evaluate(item, use, handler, known);
    const owner = isLiteral ? use.definition : use;
    const byKey = results.get(owner) ?? new Map<string, UseResult>();
    let result = byKey.get(key);
    if (!result) {
      result = evaluator.evaluate(item, use, handler, known);
      results.set(owner, byKey.set(key, result));
    }
    return result;
  }

  /** An item that `metadata_of` names may be needed before its turn. */
  function resultsOf(item: AnnotatedItem): readonly UseResult[] {
    if (described.size === 0) return item.uses.map((use) => resultOf(item, use, []));
    if (!whole.has(item)) {
      whole.set(item, undefined);
      whole.set(
        item,
        item.uses.map((use) => resultOf(item, use, [])),
      );
    }
    return whole.get(item) as readonly UseResult[];
  }

  function describe(name: string): Value | undefined {
    const span = described.get(name);
    if (!span) return undefined;
    itemsByName ??= new Map(annotated.items.map((item) => [item.nameSpan, item]));
    const item = itemsByName.get(span);
    if (item && whole.has(item) && !whole.get(item)) return constants.refuse("this metadata needs itself");
    const found = item ? resultsOf(item) : [];
    return found.some(({ fault }) => fault) ? constants.refuse("this metadata has an error") : knownValueOf(found);
  }

  function evaluateItem(item: AnnotatedItem): EvaluatedItem {
    const found = resultsOf(item);
    const uses = item.uses.map((use, i): EvaluatedUse => {
      const { metadata, deferred, fault } = found[i];
      if (fault) diagnostics.push(fault(use.span));
      return { definition: use.definition, span: use.span, args: use.args, metadata, deferred };
    });
    const metadata = metadataOfItem(found, item.params, budgets.size);
    const { name, kind, span, nameSpan, callee, copies, params } = item;
    for (const version of copies ? [item, ...copies] : [item]) {
      const body = module.functions.get(version.body ?? "");
      if (!body) continue;
      body.hints = hints.get(metadata) ?? hintsOf(metadata);
      hints.set(metadata, body.hints);
    }
    const pureClaim = metadata.pure === true ? uses.find((use) => use.metadata.pure === true) : undefined;
    const deferred = uses.some((use) => use.deferred);
    return { name, kind, span, nameSpan, callee, body: item.body, copies, params, uses, metadata, deferred, pureClaim };
  }

  function resolveCall(item: EvaluatedItem, args: readonly (Value | undefined)[], call: Span): ResolvedCall {
    if (!item.deferred)
      return { metadata: item.metadata, stack: item.uses.map((use) => use.metadata), diagnostics: NO_DIAGNOSTICS };
    const faults: Diagnostic[] = [];
    let isSettled = true;
    const stack = item.uses.map((use) => {
      if (!use.deferred) return use.metadata;
      const { metadata, fault, open } = resultOf(item, use, args);
      isSettled &&= !open;
      if (!fault) return metadata;
      faults.push(fault(call, [note(`the metadata of \`@${use.definition.name}\` depends on this call`, use.span)]));
      return use.metadata;
    });
    const metadata = mergeStacked(stack);
    return { metadata: isSettled && !holdsDeferred(metadata) ? metadata : undefined, stack, diagnostics: faults };
  }

  const items = annotated.items.map(evaluateItem);
  for (const [name, span] of described) {
    const value = describe(name);
    if (value === undefined) continue;
    if (literalSize(value, budgets.size) < Infinity) {
      (module.globals.get(name) as Global).initial = constant(value);
      adopt(value, module, closures);
    } else
      diagnostics.push(
        error("const-eval", "`metadata_of` cannot give this metadata: it holds a value that is no constant", span),
      );
  }
  return { items, diagnostics, resolveCall, constantOf: (operand) => constants.valueOf(operand) };
}

/** Brings into the program the functions that the value holds and that only annotations had, with all that they need. */
function adopt(value: Value, { functions }: Module, closures: ReadonlyMap<string, Func>): void {
  const names = new Set<string>();
  forEachClosureIn(value, ({ name }) => names.add(name));
  for (const name of names) {
    const fn = closures.get(name);
    if (!fn || functions.has(name)) continue;
    functions.set(name, fn);
    forEachMention(fn, (mentioned) => names.add(mentioned));
  }
}

/** Undefined unless all values are unknown or of the kinds that are cheap to tell apart. */
function keyOf(values: readonly (Value | undefined)[]): string | undefined {
  let key = "";
  for (const value of values) {
    if (typeof value === "object" && value !== null) return undefined;
    key += typeof value === "string" ? `${value.length}"${value}` : `${value},`;
  }
  return key;
}
