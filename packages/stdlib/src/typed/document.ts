/** Gives a parsed document the type that the program asked for. It takes all that `treeOf` writes. */
import {
  Float,
  type Form,
  formsWithin,
  layoutOfForm,
  makeRecord,
  type RecordForm,
  resolveForm,
  UNIT,
  type Value,
} from "@shapec/ir";
import { Deque, HashMap, type Host, isInt, PriorityQueue, setOf, share } from "@shapec/runtime/code";
import { BadInput, refuse } from "../data/results.ts";
import { MAX_DATA_DEPTH, Numeral } from "../data/tree.ts";
import type { Description } from "./description.ts";
import { scalarOfText, wantedBy } from "./scalars.ts";

export type KeyPath = readonly (string | number)[];

export interface DocumentSource {
  /** Such as "JSON". */
  readonly format: string;
  /** Whether a number is also text, as in YAML, where text needs no quotes. */
  readonly isUnquoted?: true;
  /** Such as "line 2, column 5". It is asked only after a fault. */
  placeOf?(path: KeyPath): string | undefined;
  /** What a part becomes that has no declared type. By default, what a read without a type gives. */
  untyped?(part: Value): Value;
}

/** Whether a read needs the very digits of each number, and not only the nearest double. */
export function needsDigits({ root, named }: Description): boolean {
  return [...formsWithin([root], named)].some(({ kind }) => kind === "decimal");
}

/** `document` holds maps, arrays, scalars and numerals, and must have no other holder. */
export function typedValue(host: Host, document: Value, type: Description, source: DocumentSource): Value {
  try {
    return new DocumentReader(host, type, source).read(document, type.root);
  } catch (thrown) {
    if (!(thrown instanceof TypeMismatch)) throw thrown;
    const { path, complaint } = thrown;
    const steps = path.map((step, i) => (typeof step === "number" ? `[${step}]` : i === 0 ? step : `.${step}`));
    const subject = `the ${source.format} ${path.length > 0 ? `field \`${steps.join("")}\`` : "value"}`;
    const place = path.length > 0 ? source.placeOf?.(path) : undefined;
    return refuse(`${subject} ${complaint}${place ? ` (${place})` : ""}`);
  }
}

/** The path grows as this is thrown outward. */
class TypeMismatch {
  readonly path: (string | number)[] = [];
  constructor(readonly complaint: string) {}
}

class DocumentReader {
  /** What each union made of each collection, or unions within unions would take exponential time. */
  private readonly tried = new Map<Form, Map<Value, Value | undefined>>();

  constructor(
    private readonly host: Host,
    private readonly type: Description,
    private readonly source: DocumentSource,
  ) {}

  /** `hops` counts the options and unions that have led to this same part, since a type may be one of itself. */
  read(part: Value, declared: Form, hops = 0): Value {
    const form = resolveForm(declared, this.type.named);
    const value = hops > MAX_DATA_DEPTH ? undefined : this.fitted(part, form, hops);
    if (value !== undefined) return value;
    throw new TypeMismatch(`should be ${wantedBy(form)}, but is ${labelOf(part)}`);
  }

  private within(step: string | number, part: Value | undefined, form: Form): Value {
    try {
      if (part !== undefined) return this.read(part, form);
      const { kind } = resolveForm(form, this.type.named);
      if (kind === "option" || kind === "any" || kind === "void") return this.read(null, form);
      throw new TypeMismatch("is missing");
    } catch (thrown) {
      if (thrown instanceof TypeMismatch) thrown.path.unshift(step);
      throw thrown;
    }
  }

  private fitted(part: Value, form: Form, hops: number): Value | undefined {
    switch (form.kind) {
      case "any":
        return this.source.untyped ? this.source.untyped(part) : withoutNumerals(part);
      case "void":
        return part === null ? UNIT : undefined;
      case "option":
        return part === null ? null : this.read(part, form.parts[0], hops + 1);
      case "union":
        return this.union(part, form, hops);
      case "struct":
        return part instanceof HashMap ? this.struct(part, form.records[0]) : undefined;
      case "enum":
        return part instanceof HashMap ? this.variant(part, form.records) : this.scalar(part, form);
      case "map":
        return part instanceof HashMap ? this.map(part, form.parts) : undefined;
      case "tuple":
        if (!Array.isArray(part) || part.length !== form.parts.length) return undefined;
        return part.map((item, i) => this.within(i, item, form.parts[i]));
      case "function":
        return undefined;
      default:
        if (!("parts" in form)) return this.scalar(part, form);
        return Array.isArray(part) ? this.sequence(part, form.kind, form.parts[0]) : undefined;
    }
  }

  private scalar(part: Value, form: Form): Value | undefined {
    const { kind } = form;
    if (typeof part === "boolean") return kind === "bool" ? part : undefined;
    if (typeof part === "string")
      return kind === "int" || kind === "number" || kind === "bool" ? undefined : ofText(part, form);
    if (kind === "string" || kind === "char")
      return this.source.isUnquoted && part instanceof Numeral ? ofText(part.text, form) : undefined;
    const number = part instanceof Numeral ? part.value : part;
    if (kind === "date" || !(number instanceof Float || isInt(number))) return undefined;
    if (kind === "number") return number instanceof Float ? number : new Float(Number(number));
    if (isInt(number)) return ofText(`${number}`, form);
    if (part instanceof Numeral) return ofText(part.text.replaceAll("_", ""), form);
    // Beyond 53 bits a double may have been rounded.
    return kind === "int" && !Number.isSafeInteger(number.value) ? undefined : ofText(`${number.value}`, form);
  }

  private union(part: Value, form: Extract<Form, { parts: unknown }>, hops: number): Value | undefined {
    const known = this.tried.get(form) ?? new Map<Value, Value | undefined>();
    this.tried.set(form, known);
    if (known.has(part)) return known.get(part) === undefined ? undefined : share(known.get(part) as Value);
    known.set(part, undefined);
    for (const member of form.parts) {
      try {
        const value = this.read(part, member, hops + 1);
        known.set(part, value);
        return value;
      } catch (thrown) {
        if (!(thrown instanceof TypeMismatch)) throw thrown;
      }
    }
    return undefined;
  }

  private sequence(parts: readonly Value[], kind: Form["kind"], form: Form): Value | undefined {
    const { host, type } = this;
    host.allocate(parts.length);
    const items = parts.map((item, i) => this.within(i, item, form));
    if (kind === "set") return setOf(host, items);
    if (kind === "deque") return new Deque([], items);
    if (kind === "queue")
      return items.reduce<PriorityQueue>((queue, item) => queue.with(host, item), new PriorityQueue());
    if (kind !== "table") return items;
    const row = resolveForm(form, type.named);
    return row.kind === "struct" ? type.tableOf(row.records[0].keys, items) : items;
  }

  private map({ entries }: HashMap, [declared, form]: readonly Form[]): Value {
    const [map, keyForm] = [new HashMap(), resolveForm(declared, this.type.named)];
    this.host.allocate(entries.size);
    for (const [text, part] of entries as Iterable<[string, Value]>) {
      const key = ofText(text, keyForm);
      if (key === undefined)
        throw new TypeMismatch(`has the key ${labelOf(text)}, which should be ${wantedBy(keyForm)}`);
      map.with(this.host, key, this.within(text, part, form));
    }
    return map;
  }

  /** A field's own name will do beside its alias, since that is what is written. */
  private struct({ entries }: HashMap, form: RecordForm): Value {
    const { keys, fields, aliases, defaults } = form;
    this.host.allocate(keys.length);
    const values = keys.map((own, i) => {
      const alias = aliases?.[i] ?? own;
      const key = alias === own || entries.has(alias) || !entries.has(own) || aliases?.includes(own) ? alias : own;
      const [part, fallback] = [entries.get(key), defaults?.[i] ?? null];
      return part === undefined && fallback !== null
        ? this.type.defaultOf(fallback)
        : this.within(key, part, fields[i]);
    });
    return makeRecord(layoutOfForm(form), values);
  }

  private variant({ entries }: HashMap, records: readonly RecordForm[]): Value | undefined {
    const status = records[0]?.type === "Result" ? ["ok", "error"].indexOf(entries.get("status") as string) : -1;
    const [name] = status >= 0 ? ["value"] : (entries.keys() as Iterable<string>);
    const record =
      status >= 0 ? records[status] : records.find(({ variant }) => variant === name && entries.size === 1);
    if (!record || record.keys.length === 0) return undefined;
    const { keys, fields } = record;
    if (keys[0] !== "0") return this.within(name, entries.get(name), { kind: "struct", records: [record] });
    const payload = this.within(
      name,
      entries.get(name),
      keys.length > 1 ? { kind: "tuple", parts: fields } : fields[0],
    );
    return makeRecord(layoutOfForm(record), keys.length > 1 ? (payload as Value[]) : [payload]);
  }
}

function ofText(text: string, form: Form): Value | undefined {
  try {
    return scalarOfText(text, form);
  } catch (thrown) {
    throw thrown instanceof BadInput ? new TypeMismatch(`is ${labelOf(text)}: ${thrown.message}`) : thrown;
  }
}

export function withoutNumerals(part: Value): Value {
  if (part instanceof Numeral) return part.value;
  if (Array.isArray(part)) return part.map(withoutNumerals);
  if (!(part instanceof HashMap)) return part;
  return new HashMap(new Map(Array.from(part.entries, ([key, each]) => [key, withoutNumerals(each)])));
}

function labelOf(part: Value): string {
  if (typeof part === "string") return JSON.stringify(part.length > 40 ? `${part.slice(0, 40)}...` : part);
  if (part instanceof Numeral) return part.text.slice(0, 40);
  if (part instanceof Float) return `${part.value}`;
  return Array.isArray(part) ? `an array of ${part.length}` : part instanceof HashMap ? "an object" : `${part}`;
}
