/** Evaluates the `metadata()` handler of every annotation in use, without running the program. */
import {
  type Annotated,
  type AnnotatedItem,
  type AnnotationDefinition,
  type AnnotationUse,
  type Diagnostic,
  type EvaluatedItem,
  type EvaluatedUse,
  type Hints,
  isDeferred,
  type Metadata,
  type MetadataValue,
  type Module,
  note,
  type Operand,
  type Span,
  type Value,
} from "@shapec/ir";
import { concatAll } from "fp-ts/es6/Monoid.js";
import { Machine } from "../machine/machine.ts";
import { type Budgets, DEFAULT_BUDGETS } from "../machine/outcome.ts";
import { ModuleConstants } from "./constants.ts";
import { hintsOf, stackedMetadata } from "./keys.ts";
import { NOTHING, UseEvaluator, type UseResult } from "./use.ts";

interface ResolvedCall {
  /** Undefined unless the call settles all of it. */
  readonly metadata: Metadata | undefined;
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

const mergeStacked = concatAll(stackedMetadata);

const NO_DIAGNOSTICS: readonly Diagnostic[] = [];

/** Module constants must have their initial values. Sets the hints of each annotated function's body. */
export function evaluateMetadata(
  module: Module,
  annotated: Annotated,
  budgets: Budgets = DEFAULT_BUDGETS,
): MetadataEvaluation {
  const { closures } = annotated;
  const functions = closures.size > 0 ? new Map([...closures, ...module.functions]) : module.functions;
  const constants = new ModuleConstants({ ...module, functions }, budgets);
  const machine = new Machine(constants.module, { budgets });
  const evaluator = new UseEvaluator({ module, machine, budgets }, constants);
  const diagnostics: Diagnostic[] = [];
  const results = new Map<AnnotationDefinition | AnnotationUse, Map<string, UseResult>>();
  const hints = new Map<Metadata, Hints>();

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

  function evaluateItem(item: AnnotatedItem): EvaluatedItem {
    const uses = item.uses.map((use): EvaluatedUse => {
      const { metadata, deferred, fault } = resultOf(item, use, []);
      if (fault) diagnostics.push(fault(use.span));
      return { definition: use.definition, span: use.span, args: use.args, metadata, deferred };
    });
    const metadata = mergeStacked(uses.map((use) => use.metadata));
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
    if (!item.deferred) return { metadata: item.metadata, diagnostics: NO_DIAGNOSTICS };
    const faults: Diagnostic[] = [];
    let isSettled = true;
    const stack = item.uses.map((use) => {
      if (!use.deferred) return use.metadata;
      const { metadata, fault, isOpen } = resultOf(item, use, args);
      isSettled &&= !isOpen;
      if (!fault) return metadata;
      faults.push(fault(call, [note(`the metadata of \`@${use.definition.name}\` depends on this call`, use.span)]));
      return use.metadata;
    });
    const metadata = mergeStacked(stack);
    return { metadata: isSettled && !holdsDeferred(metadata) ? metadata : undefined, diagnostics: faults };
  }

  const items = annotated.items.map(evaluateItem);
  return { items, diagnostics, resolveCall, constantOf: (operand) => constants.valueOf(operand) };
}

function holdsDeferred(value: MetadataValue): boolean {
  return typeof value === "object" && value !== null && (isDeferred(value) || Object.values(value).some(holdsDeferred));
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
