/** The metadata of one use of an annotation: for the item as a whole, or for one call of it. */
import {
  type AnnotatedItem,
  type AnnotationArgument,
  type AnnotationUse,
  type Diagnostic,
  error,
  type FailedEvaluation,
  type Func,
  help,
  isRecord,
  MAX_CONSTANT_DEPTH,
  MAX_EXHAUSTED,
  type Metadata,
  type Note,
  note,
  type Rec,
  requiredConstantError,
  type Span,
  spanText,
  type Value,
} from "@shapec/ir";
import { share, typeName } from "@shapec/runtime";
import type { Outcome } from "../machine/outcome.ts";
import type { ModuleConstants } from "./constants.ts";
import { Hole, Precedence } from "./hole.ts";
import { metadataJson } from "./json.ts";
import { faultOf, NO_METADATA } from "./keys.ts";
import { canEvaluatePartly, type EvaluationContext, evaluatePartly } from "./partial.ts";

export interface UseResult {
  readonly metadata: Metadata;
  readonly deferred: boolean;
  /** The same as a value, which may hold holes. */
  readonly value?: Rec;
  /** The whole result, if a call could tell of more keys. */
  readonly open?: Hole;
  /** Makes the error, if there is one. Results are shared, so where it is reported is not theirs to know. */
  readonly fault: ((site: Span, leading?: readonly Note[]) => Diagnostic) | undefined;
}

export const NOTHING: UseResult = { metadata: NO_METADATA, deferred: false, fault: undefined };

function faulty(fault: UseResult["fault"]): UseResult {
  return { metadata: NO_METADATA, deferred: false, fault };
}

function failed(failure: FailedEvaluation): UseResult {
  return faulty((site, leading) => requiredConstantError(failure, site, leading));
}

/** Thrown out of a handler that reads an argument which has no value. */
class Unreadable {
  constructor(readonly result: UseResult) {}
}

export class UseEvaluator {
  private exhausted = 0;

  constructor(
    private readonly context: EvaluationContext,
    private readonly constants: ModuleConstants,
  ) {}

  /** `known` holds the arguments of a call, where they are constant. */
  evaluate(item: AnnotatedItem, use: AnnotationUse, handler: Func, known: readonly (Value | undefined)[]): UseResult {
    let deferred = false;
    const read = (position: number): Value => {
      const argument = use.args[position];
      deferred ||= argument.reads.length > 0;
      return this.argument(argument, use, position, item.params, known);
    };
    try {
      const outcome = evaluatePartly(handler, read, this.context);
      return outcome.kind === "value" ? this.checked(outcome.value, item, handler, deferred) : failed(outcome);
    } catch (thrown) {
      if (thrown instanceof Unreadable) return thrown.result;
      throw thrown;
    }
  }

  private checked(value: Value, item: AnnotatedItem, handler: Func, deferred: boolean): UseResult {
    const refuse = (code: string, message: string): UseResult =>
      faulty((site, leading = []) =>
        error(code, message, site, [...leading, note("this handler gives it", handler.span)]),
      );
    if (value instanceof Hole) {
      const known = value.outline ? this.checked(value.outline, item, handler, deferred) : NOTHING;
      return { ...known, deferred, open: value };
    }
    if (!isRecord(value) || value.layout.variant !== "") {
      return refuse("const-eval", `\`metadata()\` must give an object, found ${typeName(value)}`);
    }
    const fault = faultOf(value);
    if (fault) return refuse("const-eval", fault);
    const { size } = this.context.budgets;
    const metadata = metadataJson(value, item.params, size);
    if (metadata) return { metadata, value, deferred, fault: undefined };
    return refuse("limit", `metadata may hold ${size} elements and characters, nested ${MAX_CONSTANT_DEPTH} deep`);
  }

  private argument(
    argument: AnnotationArgument,
    use: AnnotationUse,
    position: number,
    params: readonly string[],
    known: readonly (Value | undefined)[],
  ): Value {
    const { value, span } = argument;
    if (value && "op" in value) return value.attr;
    if (!value || this.exhausted >= MAX_EXHAUSTED) throw new Unreadable(NOTHING);
    const outcome = this.compute(value, argument, params, known);
    if (outcome.kind === "value") return outcome.value;
    if (outcome.kind === "limit") this.exhausted++;
    if (outcome.kind !== "effect") throw new Unreadable(failed(outcome));
    const { name, params: names, nameSpan } = use.definition;
    const { refusal, module } = this.constants;
    const notes = [
      note(`\`metadata()\` of \`@${name}\` reads it as \`${names[position]}\``, nameSpan),
      note(outcome.message, outcome.stack[0]?.span),
      ...(refusal && outcome.message.includes(`\`${refusal.name}\``)
        ? [note(`\`${refusal.name}\` is no constant: ${refusal.message}`, module.globals.get(refusal.name)?.span)]
        : []),
      help("use literals, module constants and the function's own parameters"),
    ];
    const message = `\`${oneLine(span)}\` is not known at compile time`;
    throw new Unreadable(faulty(() => error("not-const", message, span, notes)));
  }

  private compute(
    fn: Func,
    { reads, span }: AnnotationArgument,
    params: readonly string[],
    known: readonly (Value | undefined)[],
  ): Outcome {
    const open = reads.filter((position) => known[position] === undefined);
    const args = reads.map((position) => {
      const value = known[position];
      return value === undefined ? new Hole(params[position], Precedence.atom, [position]) : share(value);
    });
    if (open.length === 0) return this.context.machine.call(fn, args);
    if (!canEvaluatePartly(fn))
      return { kind: "value", value: new Hole(oneLine(span), Precedence.choice, open), steps: 0 };
    const outcome = evaluatePartly(fn, (position) => args[position], this.context);
    if (outcome.kind !== "value" || !(outcome.value instanceof Hole) || open.length < reads.length) return outcome;
    // Nothing was filled in, so the user's own spelling is the best description.
    const { precedence, reads: needed, isBool, outline } = outcome.value;
    return { ...outcome, value: new Hole(oneLine(span), precedence, needed, isBool, outline) };
  }
}

function oneLine(span: Span): string {
  return spanText(span).replace(/\s*\n\s*/g, " ");
}
