/** Shape values as the natural JavaScript ones. A variant is its name, or `{ Name: payload }`. */
import { ANY_FORM, Char, Decimal, type Form, isRecord, type NamedForms, type Rec, Unit, type Value } from "@shapec/ir";
import { Collection, describe, isNumeric, Native, pointed, Series, toFloat } from "@shapec/runtime/code";
import type { DateTime } from "@shapec/stdlib/code";
import { CompiledClosure } from "./host.ts";

/** Makes the JavaScript function that calls a Shape one. `parts` are those of its form, if it has one. */
export type FunctionMaker = (fn: CompiledClosure, parts: readonly Form[] | undefined) => unknown;

/**
 * Writes one value. Shape does not check a declared result type, so the value decides, and a form only tells the
 * functions within it how to read their arguments. Collections are filled one after another, which needs no stack.
 */
export class ResultWriter {
  private readonly unfilled: (() => void)[] = [];

  constructor(
    private readonly named: NamedForms,
    private readonly functionOf: FunctionMaker,
    /** Whether a date is a `Date`, a decimal its digits, and an int that a number would round a bigint. */
    private readonly isRich: boolean,
  ) {}

  writeWhole(value: Value, form: Form): unknown {
    const result = this.write(value, form);
    for (let fill = this.unfilled.pop(); fill; fill = this.unfilled.pop()) fill();
    return result;
  }

  private write(value: Value, declared: Form): unknown {
    if (this.isRich) {
      if (typeof value === "bigint" && !Number.isSafeInteger(Number(value))) return value;
      if (value instanceof Decimal) return pointed(value.units, value.scale);
      if (value instanceof Native && value.type === "DateTime") return new Date((value as DateTime).millis);
    }
    // An unboxed number stays as it is, wherever it is found.
    if (typeof value !== "object" || value === null) return typeof value === "bigint" ? Number(value) : value;
    if (isNumeric(value)) return toFloat(value);
    const form = this.resolve(declared);
    const parts = "parts" in form ? form.parts : [];
    if (Array.isArray(value)) return this.array(value, form.kind === "tuple" ? parts : parts.slice(0, 1));
    if (isRecord(value)) return this.record(value, form);
    if (value instanceof Char) return value.text;
    if (value instanceof Unit) return undefined;
    if (value instanceof CompiledClosure) return this.functionOf(value, form.kind === "function" ? parts : undefined);
    if (value instanceof Series) return seriesToJs(value);
    if (value instanceof Native) return this.write(value.data(), ANY_FORM);
    return value instanceof Collection ? this.collection(value, parts) : describe(value);
  }

  private resolve(form: Form): Form {
    let inner = form;
    // A type can be an option of itself.
    for (let steps = 0; steps < 8 && (inner.kind === "named" || inner.kind === "option"); steps++)
      inner = inner.kind === "named" ? (this.named.get(inner.name) ?? ANY_FORM) : (inner as Parted).parts[0];
    return inner;
  }

  /** The forms repeat. */
  private array(values: readonly Value[], forms: readonly Form[], then?: (items: unknown[]) => void): unknown[] {
    const items: unknown[] = [];
    this.unfilled.push(() => {
      const count = forms.length || 1;
      for (let i = 0; i < values.length; i++) items.push(this.write(values[i], forms[i % count] ?? ANY_FORM));
      then?.(items);
    });
    return items;
  }

  private record(record: Rec, form: Form): unknown {
    const { variant, keys, slots } = record.layout;
    if (variant && keys.length === 0) return variant;
    const declared = "records" in form ? form.records.find((each) => each.variant === variant) : undefined;
    const fieldOf = (i: number): unknown =>
      this.write(record[slots[i]], declared?.fields[declared.keys.indexOf(keys[i])] ?? ANY_FORM);
    const object = {};
    this.unfilled.push(() => {
      if (variant && keys[0] === "0") {
        return setOwn(object, variant, keys.length === 1 ? fieldOf(0) : keys.map((_, i) => fieldOf(i)));
      }
      const fields = variant ? {} : object;
      for (let i = 0; i < keys.length; i++) setOwn(fields, keys[i], fieldOf(i));
      if (variant) setOwn(object, variant, fields);
    });
    return object;
  }

  private collection(collection: Collection, forms: readonly Form[]): unknown {
    if (collection.type !== "HashMap" && collection.type !== "Set") return this.array(collection.parts(), []);
    const result = collection.type === "Set" ? new Set() : new Map();
    this.array(collection.parts(), forms, (items) => {
      if (result instanceof Set) for (const item of items) result.add(item);
      else for (let i = 0; i < items.length; i += 2) result.set(items[i], items[i + 1]);
    });
    return result;
  }
}

function seriesToJs({ values, holds }: Series): unknown[] {
  if (holds === "bool") return Array.from(values, Boolean);
  const numbers = new Array<number>(values.length);
  for (let i = 0; i < values.length; i++) numbers[i] = values[i];
  return numbers;
}

type Parted = Extract<Form, { parts: unknown }>;

/** A key such as `__proto__` is only data. */
function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}
