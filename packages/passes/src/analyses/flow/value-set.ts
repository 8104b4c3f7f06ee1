/**
 * The values that can reach some point, described as far as they decide which code runs: their types, the functions
 * among them, and the same for their parts.
 *
 *   [{ twice: |x| x * 2 }, None]      array { []: none | object { twice: @closure } }
 *
 * Sets are interned, so identity compares them. Two limits keep the lattice finite. Below `MAX_DEPTH` a set is folded:
 * it lists all that occurs at any depth, and each of its parts is the set itself. Past `MAX_CASES` it becomes `Any`.
 * Finite is not yet small: closures that are handed to one another give ever new sets. So the work has a budget, and
 * once that is spent, every new set of several cases becomes `Any` too.
 */
import { ELEMENT } from "@shapec/ir";
import type { BoundedJoinSemilattice } from "fp-ts/BoundedJoinSemilattice";
import { concatAll } from "fp-ts/es6/Monoid.js";

const MAX_DEPTH = 5;
const MAX_CASES = 200;

/** The values that have no parts to track, as bits. */
export const Atom = {
  none: 1,
  unit: 2,
  bool: 4,
  int: 8,
  number: 16,
  decimal: 32,
  char: 64,
  string: 128,
  range: 256,
  /** What a built-in makes without declaring its type, such as parsed JSON. It has no function or state in it. */
  Data: 512,
  /** A parameter of no declared type. It stands for no code: what the program's own calls pass is listed beside it. */
  Undeclared: 1024,
  /** A function that a caller supplies. */
  Given: 2048,
  /** Too many cases to list. Any type can be among them. */
  Any: 4096,
  /** With `Any`: functions or cells are among them too. */
  AnyCode: 8192,
} as const;

export const SCALARS = ["none", "unit", "bool", "int", "number", "decimal", "char", "string", "range"] as const;
export const NUMERIC = Atom.int | Atom.number;
/** The atoms whose parts are such values again. */
export const SHAPELESS = Atom.Data | Atom.Undeclared | Atom.Any | Atom.AnyCode;

export interface Tag {
  readonly id: number;
  /** A `cell` is also a native with state, such as a `Mutex`. What it holds is in its slot. */
  readonly form: "record" | "collection" | "function" | "cell";
  /** The type's name at run time, or the function's in the module. */
  readonly name: string;
  /** A variant's name. For a cell: the number of its slot. */
  readonly detail: string | number;
  /** Who made it: the call that is being judged, its caller (a reference or a stage that it passes), or anyone else. */
  readonly owner: "self" | "caller" | "other";
}

export type Parts = ReadonlyMap<string, ValueSet>;

/** Fields by name, captures and a literal's elements by position, and other elements under `ELEMENT`. */
export interface Case {
  readonly tag: Tag;
  readonly parts: Parts;
}

export interface ValueSet {
  readonly id: number;
  readonly atoms: number;
  /** One for each tag, by its id. */
  readonly cases: readonly Case[];
  /** If so, `parts` only have the keys under which a function can be. Read them with `partOf`. */
  readonly isFolded: boolean;
  readonly depth: number;
  /** Whether a function or a cell is in it, at any depth. */
  readonly holdsCode: boolean;
}

export const NO_PARTS: Parts = new Map();

export function isScalar(name: string): name is (typeof SCALARS)[number] {
  return (SCALARS as readonly string[]).includes(name);
}

export function mayBeFunction({ atoms, cases }: ValueSet): boolean {
  return (atoms & (Atom.Given | Atom.AnyCode)) !== 0 || cases.some(({ tag }) => tag.form === "function");
}

/** Visits the set and each distinct set within it. */
export function forEachWithin(root: ValueSet, visit: (set: ValueSet) => void): void {
  const seen = new Set([root]);
  for (const set of seen) {
    visit(set);
    for (const { parts } of set.cases) for (const part of parts.values()) seen.add(part);
  }
}

export class ValueSets implements BoundedJoinSemilattice<ValueSet> {
  private readonly tags = new Map<string, Tag>();
  private readonly sets = new Map<string, ValueSet>();
  private readonly ofAtoms = new Map<number, ValueSet>();
  private readonly joins = new Map<number, ValueSet>();
  private readonly cuts = new Map<number, ValueSet>();
  private count = 0;
  /** No value: the code is not reached, or does not return. */
  readonly zero: ValueSet = this.atoms(0);

  constructor(
    /** It is told of each set with code in it that becomes `Any`. */
    private readonly onLost: (lost: ValueSet) => void,
    /** How many more cases may be gone through to make sets. */
    private budget = Infinity,
  ) {}

  tag(form: Tag["form"], name: string, detail: Tag["detail"] = "", owner: Tag["owner"] = "self"): Tag {
    const key = `${form} ${owner} ${detail} ${name}`;
    let tag = this.tags.get(key);
    if (!tag) {
      tag = { id: this.tags.size, form, name, detail, owner };
      this.tags.set(key, tag);
    }
    return tag;
  }

  atoms(atoms: number): ValueSet {
    let set = this.ofAtoms.get(atoms);
    if (!set) {
      const holdsCode = (atoms & (Atom.Given | Atom.AnyCode)) !== 0;
      set = { id: this.count++, atoms, cases: [], isFolded: false, depth: 0, holdsCode };
      this.ofAtoms.set(atoms, set);
    }
    return set;
  }

  /** The values of one tag. */
  of(tag: Tag, parts: Iterable<readonly [string, ValueSet]> = NO_PARTS): ValueSet {
    const kept = new Map<string, ValueSet>();
    for (const [key, part] of parts) if (part !== this.zero) kept.set(key, this.cut(part, MAX_DEPTH - 1));
    return this.intern(0, [{ tag, parts: kept }], false);
  }

  /** One case of a set, as a set. */
  only(set: ValueSet, one: Case, keys: Iterable<string>): ValueSet {
    if (!set.isFolded) return set.atoms === 0 && set.cases.length === 1 ? set : this.intern(0, [one], false);
    return this.of(
      one.tag,
      Array.from([...one.parts.keys(), ...keys], (key) => [key, set]),
    );
  }

  partOf(set: ValueSet, { parts }: Case, key: string): ValueSet {
    return set.isFolded ? set : (parts.get(key) ?? this.zero);
  }

  /** The same set with other atoms, or with fewer or changed cases. */
  remake(set: ValueSet, atoms: number, cases: readonly Case[]): ValueSet {
    const sorted = cases.toSorted((a, b) => a.tag.id - b.tag.id);
    return this.intern(atoms, this.merged(sorted, set.isFolded), set.isFolded);
  }

  readonly join = (a: ValueSet, b: ValueSet): ValueSet => {
    if (a === b || b === this.zero) return a;
    if (a === this.zero) return b;
    if (a.cases.length + b.cases.length === 0) return this.atoms(a.atoms | b.atoms);
    const key = Math.min(a.id, b.id) * 2 ** 26 + Math.max(a.id, b.id);
    let joined = this.joins.get(key);
    if (!joined) {
      const isFolded = a.isFolded || b.isFolded;
      const [left, right] = isFolded ? [this.fold(a), this.fold(b)] : [a, b];
      const cases = [...left.cases, ...right.cases].sort((x, y) => x.tag.id - y.tag.id);
      joined = this.intern(left.atoms | right.atoms, this.merged(cases, isFolded), isFolded);
      this.joins.set(key, joined);
    }
    return joined;
  };

  readonly joinAll = concatAll({ concat: this.join, empty: this.zero });

  withAtoms(set: ValueSet, atoms: number): ValueSet {
    return (set.atoms & atoms) === atoms ? set : this.join(set, this.atoms(atoms));
  }

  /** All that is in the set, at any depth. */
  fold(set: ValueSet): ValueSet {
    return this.cut(set, 1, true);
  }

  private cut(set: ValueSet, depth: number, always = false): ValueSet {
    if (set.isFolded || set.depth <= (always ? 0 : depth)) return set;
    const key = set.id * MAX_DEPTH + depth;
    let cut = this.cuts.get(key);
    if (!cut) {
      const shorten = ({ tag, parts }: Case): Case => ({
        tag,
        parts: new Map(Array.from(parts, ([name, part]) => [name, this.cut(part, depth - 1)])),
      });
      cut = depth === 1 ? this.flatten(set) : this.intern(set.atoms, set.cases.map(shorten), false);
      this.cuts.set(key, cut);
    }
    return cut;
  }

  private flatten(root: ValueSet): ValueSet {
    let atoms = 0;
    const cases: Case[] = [];
    forEachWithin(root, (set) => {
      atoms |= set.atoms;
      for (const { tag, parts } of set.cases) {
        const callable = [...parts].filter(([, part]) => set.isFolded || mayBeFunction(part));
        cases.push({ tag, parts: new Map(callable.map(([key]) => [key, this.zero])) });
      }
    });
    return this.intern(
      atoms,
      this.merged(
        cases.sort((a, b) => a.tag.id - b.tag.id),
        true,
      ),
      true,
    );
  }

  /** Makes one case of neighbours that have the same tag. A field that one of two objects lacks reads as None. */
  private merged(sorted: readonly Case[], isFolded: boolean): Case[] {
    const cases: Case[] = [];
    for (const next of sorted) {
      const last = cases.at(-1);
      if (last?.tag !== next.tag) cases.push(next);
      else if (last.parts !== next.parts) {
        const parts = new Map<string, ValueSet>();
        for (const key of [...last.parts.keys(), ...next.parts.keys()]) {
          const absent = next.tag.form === "record" && !isFolded && key !== ELEMENT ? this.atoms(Atom.none) : this.zero;
          parts.set(key, this.join(last.parts.get(key) ?? absent, next.parts.get(key) ?? absent));
        }
        cases[cases.length - 1] = { tag: next.tag, parts };
      }
    }
    return cases;
  }

  private intern(atoms: number, cases: readonly Case[], isFolded: boolean): ValueSet {
    if (cases.length === 0) return this.atoms(atoms);
    this.budget -= cases.length;
    let key = `${atoms}${isFolded ? "!" : ""}`;
    let depth = 0;
    let holdsCode = this.atoms(atoms).holdsCode;
    for (const { tag, parts } of cases) {
      key += `;${tag.id}`;
      holdsCode ||= tag.form === "function" || tag.form === "cell";
      for (const name of parts.size > 1 ? [...parts.keys()].sort() : parts.keys()) {
        const part = parts.get(name) as ValueSet;
        key += ` ${name.length}:${name}${part.id}`;
        depth = Math.max(depth, part.depth);
        holdsCode ||= part.holdsCode;
      }
    }
    let set = this.sets.get(key);
    if (!set) {
      set = { id: this.count++, atoms, cases, isFolded, depth: depth + 1, holdsCode };
      if (atoms & Atom.Any || cases.length > (this.budget < 0 ? 1 : MAX_CASES)) {
        if (holdsCode) this.onLost(set);
        set = this.atoms(atoms | Atom.Any | (holdsCode ? Atom.AnyCode : 0));
      }
      this.sets.set(key, set);
    }
    return set;
  }
}
