/** Making values and taking them apart, on sets of values. Each function mirrors an operator of the run time. */
import { Closure, ELEMENT, fieldsOf, isRecord, KEY, type Layout, type Value } from "@shapec/ir";
import { Collection, kindOf, Native, Series } from "@shapec/runtime";
import {
  Atom,
  type Case,
  isScalar,
  NO_PARTS,
  NUMERIC,
  type Parts,
  SHAPELESS,
  type Tag,
  type ValueSet,
  ValueSets,
} from "./value-set.ts";

export const COLLECTIONS: readonly string[] = ["array", "HashMap", "Set", "Deque", "PriorityQueue", "Iterator"];

/** Of a lazy iterator: the functions that it will run, and what it will give them. */
export const STAGES = "[stages]";
export const STAGE_INPUTS = "[inputs]";

/** The elements of a longer literal are not told apart. */
const MAX_POSITIONS = 16;

const NOT_ELEMENTS = [KEY, STAGES, STAGE_INPUTS];

export class Values extends ValueSets {
  readonly none = this.atoms(Atom.none);
  readonly array = this.tag("collection", "array");
  readonly object = this.tag("record", "object");
  readonly ok = this.tag("record", "Result", "Ok");
  readonly err = this.tag("record", "Result", "Err");
  private readonly constants = new WeakMap<object, ValueSet>();

  constant(value: Value): ValueSet {
    const kind = kindOf(value);
    if (isScalar(kind)) return this.atoms(Atom[kind]);
    let set = this.constants.get(value as object);
    if (!set) {
      const all = (parts: readonly Value[]): ValueSet[] => parts.map((part) => this.constant(part));
      if (Array.isArray(value)) set = this.list(all(value));
      else if (value instanceof Closure) set = this.closure(value.name, all(value.captures));
      else if (isRecord(value)) set = this.record(value.layout, all(fieldsOf(value)));
      else if (value instanceof Series) set = this.holding(this.array, this.atoms(NUMERIC | Atom.bool));
      else if (value instanceof Collection) {
        const parts = all(value.parts());
        const isKey = (i: number): boolean => kind === "HashMap" && i % 2 === 0;
        const [elements, keys] = [false, true].map((wanted) => parts.filter((_, i) => isKey(i) === wanted));
        set = this.holding(this.tag("collection", kind), this.joinAll(elements), this.joinAll(keys));
      } else {
        const parts = value instanceof Native ? value.parts(true) : undefined;
        set = parts
          ? this.holding(this.tag("collection", (value as Native).type), this.anythingFrom(this.joinAll(all(parts))))
          : this.atoms(Atom.Any | Atom.AnyCode);
      }
      this.constants.set(value as object, set);
    }
    return set;
  }

  recordTag({ type, variant }: Pick<Layout, "type" | "variant">): Tag {
    return this.tag("record", type || "object", variant);
  }

  record(layout: Layout, fields: readonly ValueSet[]): ValueSet {
    return this.of(
      this.recordTag(layout),
      layout.keys.map((key, i) => [key, fields[i]]),
    );
  }

  closure(name: string, captures: readonly ValueSet[]): ValueSet {
    return this.of(this.tag("function", name, captures.length), byPosition(captures));
  }

  /** An array literal. It keeps positions, so that a pair or a table of functions is taken apart exactly. */
  list(elements: readonly ValueSet[]): ValueSet {
    const isMixed = elements.length <= MAX_POSITIONS && elements.some((element) => element !== elements[0]);
    return isMixed && elements.some(({ cases }) => cases.length > 0)
      ? this.of(this.array, byPosition(elements))
      : this.holding(this.array, this.joinAll(elements));
  }

  holding(tag: Tag, elements: ValueSet, keys: ValueSet = this.zero): ValueSet {
    return this.of(tag, [
      [ELEMENT, elements],
      [KEY, keys],
    ]);
  }

  /** What code that is not understood can make of the set: any data, holding any part of it. */
  anythingFrom(set: ValueSet): ValueSet {
    return this.fold(this.withAtoms(set, Atom.Data));
  }

  /** The stages of the iterators in the set, or their inputs. */
  iteratorPart(set: ValueSet, part: string): ValueSet {
    const one = set.cases.find(({ tag, parts }) => tag.name === "Iterator" && parts.has(STAGES));
    return one ? this.partOf(set, one, part) : this.atoms(set.atoms & Atom.AnyCode ? set.atoms : 0);
  }

  /** What `each` gives for the set's cases. Its shapeless atoms stay, as they are their own parts. */
  map(set: ValueSet, each: (one: Case) => ValueSet): ValueSet {
    // What a built-in has made may hold all that is listed with it.
    const mayHoldRest = set.atoms & Atom.Data && set.isFolded;
    let result = mayHoldRest ? set : this.atoms(set.atoms & (SHAPELESS | (set.atoms & Atom.Data ? Atom.Given : 0)));
    for (const one of set.cases) result = this.join(result, each(one));
    return result;
  }

  /** The set without the cases that fail the test. */
  filter(set: ValueSet, test: (tag: Tag) => boolean, atoms = set.atoms): ValueSet {
    if (set.isFolded) return set;
    return this.remake(
      set,
      atoms,
      set.cases.filter(({ tag }) => test(tag)),
    );
  }

  /** A record's fields, a map's values or another collection's elements. */
  contents(set: ValueSet, { tag, parts }: Case): ValueSet {
    if (set.isFolded) return set;
    let all = this.zero;
    for (const [key, part] of parts)
      if (tag.form === "record" || !NOT_ELEMENTS.includes(key)) all = this.join(all, part);
    return all;
  }

  /** What a loop over this case gets. */
  itemsOf(set: ValueSet, one: Case): ValueSet {
    if (one.tag.name !== "HashMap") return one.tag.form === "collection" ? this.contents(set, one) : this.zero;
    return this.pair(this.partOf(set, one, KEY), this.contents(set, one));
  }

  items(set: ValueSet): ValueSet {
    const ofText = set.atoms & Atom.string ? Atom.char | Atom.string : 0;
    const simple = ofText | (set.atoms & Atom.range ? Atom.int | Atom.number : 0);
    return this.withAtoms(
      this.map(set, (one) => this.itemsOf(set, one)),
      simple,
    );
  }

  pair(first: ValueSet, second: ValueSet): ValueSet {
    return this.of(this.array, byPosition([first, second]));
  }

  /** A field or an element. Without `key`, any of them. */
  read(set: ValueSet, key: string | undefined): ValueSet {
    const found = this.map(set, (one) => {
      const { tag, parts } = one;
      if (tag.form === "function" || tag.form === "cell") return this.zero;
      if (isNativeTag(tag)) return this.anythingFrom(this.contents(set, one));
      if (key === undefined || set.isFolded) return this.withAtoms(this.contents(set, one), Atom.none);
      const part = this.join(this.partOf(set, one, key), this.partOf(set, one, ELEMENT));
      const isCertain = tag.form === "record" && parts.has(key) && !parts.has(ELEMENT);
      return isCertain ? part : this.withAtoms(part, Atom.none);
    });
    return this.withAtoms(found, set.atoms & Atom.string ? Atom.char | Atom.none : 0);
  }

  field(set: ValueSet, name: string): ValueSet {
    if (name !== "length") return this.read(set, name);
    // Only the core's collections are known to give their size. A table may have a column of this name.
    const others = this.filter(set, (tag) => tag.form === "record" || isNativeTag(tag), set.atoms & SHAPELESS);
    return this.withAtoms(this.read(others, name), Atom.int);
  }

  /** The set with `value` stored under `key`, or without one under any of `keys`, which are `zero` for a push. */
  write(set: ValueSet, key: string | undefined, value: ValueSet, keys: ValueSet): ValueSet {
    const stored = (tag: Tag, old: Parts): ValueSet => {
      const more = (part: string, added: ValueSet): [string, ValueSet] => [
        part,
        this.join(old.get(part) ?? this.zero, added),
      ];
      if (tag.form === "record" && key !== undefined) return this.of(tag, [...old, [key, value]]);
      // A store past the end pads an array with None.
      const added = tag === this.array && keys !== this.zero ? this.withAtoms(value, Atom.none) : value;
      return this.of(tag, [...old, more(ELEMENT, added), more(KEY, tag.name === "HashMap" ? keys : this.zero)]);
    };
    let result = this.map(set, (one) =>
      one.tag.form === "record" || one.tag.form === "collection"
        ? stored(one.tag, this.single(set, one).cases[0]?.parts ?? one.parts)
        : this.zero,
    );
    if (set.atoms & Atom.Any) return this.join(result, value);
    // A shapeless value takes one of these shapes when something is stored in it that it does not stand for already.
    const shapes = set.atoms & Atom.Data ? [this.tag("collection", "HashMap"), this.array, this.object] : [];
    if (set.atoms & Atom.Undeclared) shapes.push(key === undefined ? this.array : this.object);
    if (value.cases.length > 0 || value.holdsCode || value.atoms & ~set.atoms & SHAPELESS)
      for (const tag of shapes) result = this.join(result, stored(tag, NO_PARTS));
    return result;
  }

  /** One record or collection of a set, as a set. */
  single(set: ValueSet, one: Case): ValueSet {
    return this.only(set, one, one.tag.form === "record" ? [ELEMENT] : [ELEMENT, KEY, STAGE_INPUTS]);
  }

  /** A plain object with the fields of all the records in the sets. */
  merge(sets: readonly ValueSet[]): ValueSet {
    const asObject = (set: ValueSet): ValueSet =>
      this.map(set, (one) =>
        one.tag.form === "record" ? this.of(this.object, this.single(set, one).cases[0]?.parts) : this.zero,
      );
    return this.joinAll(sets.map(asObject));
  }

  /** What an `Ok` holds, and all else but an `Err` as it is. */
  unwrapped(set: ValueSet): ValueSet {
    const others = this.filter(set, (tag) => tag !== this.ok && tag !== this.err);
    return this.join(this.payload(set, this.ok), others);
  }

  payload(set: ValueSet, tag: Tag): ValueSet {
    return this.map(set, (one) => (one.tag === tag ? this.contents(set, one) : this.zero));
  }

  wrapped(tag: Tag, payload: ValueSet): ValueSet {
    return payload === this.zero ? payload : this.of(tag, [["0", payload]]);
  }
}

export function isNativeTag({ form, name }: Tag): boolean {
  return form === "collection" && !COLLECTIONS.includes(name);
}

function byPosition(parts: readonly ValueSet[]): [string, ValueSet][] {
  return parts.map((part, i) => [`${i}`, part]);
}

export function capturesOf({ detail }: Tag): string[] {
  return Array.from({ length: detail as number }, (_, i) => `${i}`);
}
