/**
 * JavaScript values as Shape ones, by any declared type and at any depth. Collections are copied, so the caller's never
 * change. An export's own converters come first, and leave to this what is rare, and what is to be refused.
 */
import {
  ANY_FORM,
  Float,
  type Form,
  type Layout,
  type List,
  layoutOf,
  layoutOfForm,
  type NamedForms,
  type Rec,
  type RecordForm,
  resolveForm,
  type Value,
} from "@shapec/ir";
import { Deque, HashMap, HashSet, PriorityQueue } from "@shapec/runtime/code";
import { CompiledHost } from "./host.ts";
import {
  boolFrom,
  charFrom,
  decimalFrom,
  intFrom,
  numberFrom,
  refuseArgument,
  sizedFrom,
  stringFrom,
  unboxedFrom,
} from "./scalars.ts";

/** A collection that has been made but not filled. Filling them one after another needs no stack for deep values. */
interface Unfilled {
  readonly source: unknown;
  readonly depth: number;
  fill(): void;
}

/** Only below this depth is a value checked for containing itself. */
const TRUSTED_DEPTH = 32;

/** What a module hands its converters, as far as the types of its exports need it. */
export interface Makers {
  /** By the number that a `RecordForm` has for it. */
  defaultOf?(index: number): Value;
  date?(value: unknown, where: string): Value;
  duration?(value: unknown, where: string): Value;
  table?(names: readonly string[], rows: List): Value;
}

/** Makes the Shape function that calls a JavaScript one. `parts` are those of its form, if it has one. */
export type CallbackMaker = (fn: CallableFunction, parts: readonly Form[] | undefined, where: string) => Value;

/** Reads one value. */
export class ArgumentReader {
  private readonly unfilled: Unfilled[] = [];
  private depth = 0;

  constructor(
    private readonly named: NamedForms,
    private readonly callbackOf: CallbackMaker,
    private readonly makers: Makers,
  ) {}

  readWhole(value: unknown, form: Form, where: string): Value {
    const { unfilled } = this;
    const result = this.read(value, form, where);
    let ancestors: Map<unknown, number> | undefined;
    const path: unknown[] = [];
    for (let next = unfilled.pop(); next; next = unfilled.pop()) {
      const { source, depth } = next;
      if (depth > TRUSTED_DEPTH) {
        ancestors ??= new Map();
        const earlier = ancestors.get(source) ?? depth;
        if (earlier < depth && path[earlier] === source) throw new TypeError(`${where}: the value contains itself`);
        ancestors.set(source, depth);
        path[depth] = source;
      }
      this.depth = depth + 1;
      next.fill();
    }
    return result;
  }

  private later(source: unknown, fill: () => void): void {
    this.unfilled.push({ source, depth: this.depth, fill });
  }

  private read(value: unknown, form: Form, where: string): Value {
    switch (form.kind) {
      case "int":
        return form.width ? sizedFrom(value, form.width, where) : intFrom(value, where);
      case "date":
      case "duration":
        return this.makers[form.kind]?.(value, where) ?? null;
      case "deque":
      case "queue":
      case "table":
        return this.sequence(value, form.kind, form.parts, where);
      case "unboxed":
        return unboxedFrom(value, where);
      case "number":
        return numberFrom(value, where);
      case "decimal":
        return decimalFrom(value, where);
      case "bool":
        return boolFrom(value, where);
      case "string":
        return stringFrom(value, where);
      case "char":
        return charFrom(value, where);
      case "option":
        return value === null || value === undefined ? null : this.read(value, form.parts[0], where);
      case "named":
        return this.read(value, this.named.get(form.name) ?? ANY_FORM, where);
      case "array":
        return this.array(value, form.parts, where);
      case "tuple":
        return this.array(tupleOf(value, form.parts.length, where), form.parts, where);
      case "map":
        return this.map(value, form.parts, where);
      case "set":
        return this.set(value, form.parts[0], where);
      case "struct":
        return this.struct(value, form.records[0], where);
      case "enum":
        return this.variant(value, form.records, where);
      case "function":
        if (typeof value !== "function") return refuseArgument("a function", value, where);
        return this.callbackOf(value, form.parts, where);
      default:
        return this.untyped(value, where);
    }
  }

  /** A typed array will do. There is a form for each element, or one for all. */
  private array(value: unknown, forms: readonly Form[], where: string): Value {
    const isTyped = ArrayBuffer.isView(value) && "length" in value;
    if (!Array.isArray(value) && !isTyped) refuseArgument("an array", value, where);
    const [given, items] = [value as ArrayLike<unknown>, [] as Value[]];
    this.later(value, () => {
      const step = forms.length > 1 ? 1 : 0;
      for (let i = 0; i < given.length; i++) items.push(this.read(given[i], forms[i * step], where));
    });
    return items;
  }

  /** From an array. A table whose rows have no declared fields stays one. */
  private sequence(value: unknown, kind: Form["kind"], parts: readonly Form[], where: string): Value {
    const items = this.key(value, { kind: "array", parts }, where) as List;
    if (kind === "deque") return new Deque([], items);
    const [row, host] = [resolveForm(parts[0], this.named), hashingHost()];
    if (kind === "queue")
      return items.reduce<PriorityQueue>((queue, item) => queue.with(host, item), new PriorityQueue());
    return row.kind === "struct" && this.makers.table ? this.makers.table(row.records[0].keys, items) : items;
  }

  /** A plain object will do. */
  private map(value: unknown, [keyForm, form]: readonly Form[], where: string): Value {
    if (!isJsObject(value)) return refuseArgument("a Map", value, where);
    const map = new HashMap();
    this.later(value, () => {
      const host = hashingHost();
      for (const [key, item] of value instanceof Map ? value : Object.entries(value))
        map.with(host, this.key(key, keyForm, where), this.read(item, form, where));
    });
    return map;
  }

  private set(value: unknown, form: Form, where: string): Value {
    if (!(value instanceof Set)) return refuseArgument("a Set", value, where);
    const [set, host] = [new HashSet(), hashingHost()];
    for (const member of value) set.insert(host, this.key(member, form, where));
    return set;
  }

  /** A key is hashed at once, so it cannot wait to be filled. */
  private key(value: unknown, form: Form, where: string): Value {
    if (typeof value !== "object") return this.read(value, form, where);
    return new ArgumentReader(this.named, this.callbackOf, this.makers).readWhole(value, form, where);
  }

  private struct(value: unknown, form: RecordForm, where: string): Value {
    if (!isJsObject(value)) return refuseArgument("an object", value, where);
    const { keys, fields, defaults } = form;
    // A missing optional field named `constructor` is not the one that every object inherits.
    const fieldOf = (key: string): unknown => (key in {} && !Object.hasOwn(value, key) ? undefined : value[key]);
    return this.record(value, layoutOfForm(form), (i) => {
      const [given, fallback] = [fieldOf(keys[i]), defaults?.[i] ?? null];
      if (given === undefined && fallback !== null && this.makers.defaultOf) return this.makers.defaultOf(fallback);
      return this.read(given, fields[i], `${where}.${keys[i]}`);
    });
  }

  private variant(value: unknown, variants: readonly RecordForm[], where: string): Value {
    const [name, payload] = isJsObject(value) && Object.keys(value).length === 1 ? Object.entries(value)[0] : [value];
    const form =
      variants.find(({ variant, keys }) => variant === name && (keys.length === 0) === (name === value)) ??
      refuseArgument(`a variant of ${variants[0]?.type}`, value, where);
    const { keys, fields } = form;
    if (keys.length > 0 && keys[0] !== "0") return this.struct(payload, form, where);
    const items = keys.length <= 1 ? [payload] : tupleOf(payload, keys.length, where);
    return this.record(value, layoutOfForm(form), (i) => this.read(items[i], fields[i], where));
  }

  private record(source: unknown, layout: Layout, field: (index: number) => Value): Value {
    const record: Rec = { layout, shared: false };
    this.later(source, () => {
      for (let i = 0; i < layout.slots.length; i++) record[layout.slots[i]] = field(i);
    });
    return record;
  }

  /** Without a type to go by, a whole number is an int and an object has no type. */
  private untyped(value: unknown, where: string): Value {
    if (value === undefined || value === null) return null;
    if (typeof value === "boolean") return value;
    if (typeof value === "string") return stringFrom(value, where);
    if (typeof value === "bigint" || Number.isSafeInteger(value)) return intFrom(value, where);
    if (typeof value === "number") return new Float(value);
    if (typeof value === "function") return this.callbackOf(value, undefined, where);
    if (value instanceof Map) return this.map(value, [ANY_FORM, ANY_FORM], where);
    if (value instanceof Set) return this.set(value, ANY_FORM, where);
    if (!isJsObject(value) || ArrayBuffer.isView(value)) return this.array(value, [ANY_FORM], where);
    const keys = Object.keys(value);
    return this.record(value, layoutOf("", "", keys), (i) => this.untyped(value[keys[i]], where));
  }
}

export function tupleOf(value: unknown, length: number, where: string): readonly unknown[] {
  return Array.isArray(value) && value.length === length
    ? value
    : refuseArgument(`an array of ${length}`, value, where);
}

export function isJsObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Hashing a key asks a host only for budgets. */
export function hashingHost(): CompiledHost {
  return new CompiledHost([]);
}
