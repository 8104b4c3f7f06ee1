/** The arguments with which a function is judged: values of its declared types, and for the rest what its callers pass. */
import { type DeclaredType, ELEMENT, KEY } from "@shapec/ir";
import { isPlainNative } from "./natives.ts";
import { COLLECTIONS, STAGE_INPUTS, STAGES, type Values } from "./parts.ts";
import type { Solver } from "./solver.ts";
import { Atom, type Case, isScalar, NUMERIC, type Tag, type ValueSet } from "./value-set.ts";

/** Below this depth a declared type is folded. It is less than the sets' own limit, which leaves room to wrap them. */
const MAX_DEPTH = 3;
/** A type with more than this in it counts as any. */
const MAX_TYPES = 1_000;

const UNSHAPED = Atom.Data | Atom.Undeclared;

const foreign = [new WeakMap<ValueSet, ValueSet>(), new WeakMap<ValueSet, ValueSet>()];

/**
 * The set as it looks to a call that did not make it: its cells are another's. With `hidesFunctions`, its functions
 * are only known to be given.
 */
export function asForeign(values: Values, set: ValueSet, hidesFunctions: boolean): ValueSet {
  if (!set.holdsCode) return set;
  const memo = foreign[Number(hidesFunctions)];
  let result = memo.get(set);
  if (!result) {
    const inner = (part: ValueSet): ValueSet => asForeign(values, part, hidesFunctions);
    const stages = (part: ValueSet): ValueSet => (hidesFunctions ? asCallers(values, part) : inner(part));
    const kept = set.cases.filter(({ tag }) => !hidesFunctions || tag.form !== "function");
    const cases = kept.map(
      ({ tag, parts }): Case => ({
        tag: tag.form === "cell" ? values.tag("cell", tag.name, tag.detail, "other") : tag,
        parts: new Map(Array.from(parts, ([key, part]) => [key, (key === STAGES ? stages : inner)(part)])),
      }),
    );
    result = values.remake(set, set.atoms | (kept.length < set.cases.length ? Atom.Given : 0), cases);
    memo.set(set, result);
  }
  return result;
}

/** An iterator's functions stay known: unlike a callback, they are no part of what the function is written to take. */
function asCallers(values: Values, stages: ValueSet): ValueSet {
  if (stages.isFolded) return asForeign(values, stages, true);
  const cases = stages.cases.map(({ tag, parts }) => ({
    tag: values.tag(tag.form, tag.name, tag.detail, tag.form === "function" ? "caller" : tag.owner),
    parts: new Map(Array.from(parts, ([key, part]) => [key, asForeign(values, part, true)])),
  }));
  return values.remake(stages, stages.atoms, cases);
}

/** Whether the type leaves something to what callers pass: all of it, further fields, or the code that a value holds. */
function isOpen({ kind, name }: DeclaredType): boolean {
  if (kind !== "builtin") return kind === "unknown" || (kind === "record" && name === "object");
  return name === "Iterator" || !(COLLECTIONS.includes(name) || isScalar(name));
}

export class Arguments {
  private readonly values: Values;
  private readonly known = new Map<DeclaredType, Map<number, ValueSet>>();

  constructor(private readonly solver: Solver) {
    this.values = solver.values;
  }

  /** For a parameter whose callers pass `passed`. */
  of(type: DeclaredType | undefined, isCell: boolean, passed: ValueSet): ValueSet {
    const { values, solver } = this;
    const cells = passed.cases.filter(({ tag }) => tag.form === "cell" && tag.name === "cell");
    if (!isCell && (type || cells.length === 0)) return this.narrowed(type, asForeign(values, passed, true), 0);
    const held = values.joinAll(cells.map(({ tag }) => solver.slots[tag.detail as number].value));
    // A cell within it counts as another's, since a set of cells may hold itself.
    const inner = asForeign(values, values.withAtoms(held, passed.atoms & (Atom.Any | Atom.AnyCode)), true);
    const content = this.narrowed(type, inner, 0);
    return values.of(values.tag("cell", "cell", solver.newSlot(content), "caller"));
  }

  private narrowed(type: DeclaredType | undefined, passed: ValueSet, depth: number): ValueSet {
    if (!type || isOpen(type)) this.solver.needsProgram = true;
    if (!type || type.kind === "unknown") return this.values.withAtoms(passed, Atom.Undeclared);
    const byUse = this.known.get(type) ?? new Map<number, ValueSet>();
    const key = passed.id * (MAX_DEPTH + 1) + depth;
    let set = byUse.get(key);
    if (!set) {
      set = depth < MAX_DEPTH ? this.unfolded(type, passed, depth) : this.folded(type, passed);
      this.known.set(type, byUse.set(key, set));
    }
    return set;
  }

  private unfolded(type: DeclaredType, passed: ValueSet, depth: number): ValueSet {
    const { values } = this;
    if (type.kind === "union") return values.joinAll(type.members.map((each) => this.narrowed(each, passed, depth)));
    const tag = this.tagOf(type);
    if (!tag) {
      const row = type.parts.get(ELEMENT);
      return this.simple(type, passed, row && this.narrowed(row, values.fold(passed), depth + 1));
    }
    const same = values.filter(passed, (other) => other === tag, passed.atoms & ~Atom.string);
    const partOf = (key: string): ValueSet => {
      if (key === KEY) return values.read(values.items(same), "0");
      return values.read(same, key === ELEMENT ? undefined : key);
    };
    const parts = Array.from(type.parts, ([key, part]) => [key, this.narrowed(part, partOf(key), depth + 1)] as const);
    if (tag.name === "Iterator")
      for (const key of [STAGES, STAGE_INPUTS]) parts.push([key, values.iteratorPart(passed, key)]);
    // An object may have more fields than its type names.
    const more = tag === values.object ? same.cases.filter((one) => one.tag === tag) : [];
    const others = more.flatMap((one) => [...(values.single(same, one).cases[0]?.parts ?? [])]);
    return values.of(tag, [...others, ...parts]);
  }

  private folded(root: DeclaredType, passed: ValueSet): ValueSet {
    const { values } = this;
    const types = new Set([root]);
    let all = values.zero;
    for (const type of types) {
      if (types.size > MAX_TYPES) return values.atoms(Atom.Any | Atom.AnyCode);
      for (const part of [...type.members, ...type.parts.values()]) types.add(part);
      const tag = this.tagOf(type);
      if (isOpen(type)) {
        this.solver.needsProgram = true;
        all = values.join(all, values.fold(passed));
      }
      if (type.kind === "union") continue;
      // A folded set keeps the keys that may hold a function.
      const callable = [...type.parts].filter(([, part]) => part.kind === "function" || part.kind === "union");
      const keys = callable.filter(([, part]) => [part, ...part.members].some(({ kind }) => kind === "function"));
      const parts = keys.map(([key]) => [key, values.atoms(Atom.Given)] as const);
      all = values.join(all, tag ? values.fold(values.of(tag, parts)) : this.simple(type, passed));
    }
    return all;
  }

  private tagOf({ kind, name, variant }: DeclaredType): Tag | undefined {
    if (kind === "record") return this.values.tag("record", name, variant);
    return kind === "builtin" && COLLECTIONS.includes(name) ? this.values.tag("collection", name) : undefined;
  }

  /** A type without parts. One that is neither a scalar nor a function is the library's, and may have state. */
  private simple({ kind, name }: DeclaredType, passed: ValueSet, rows = this.values.zero): ValueSet {
    const { values, solver } = this;
    if (kind === "unknown") return values.atoms(Atom.Undeclared);
    if (kind === "function") return values.atoms(Atom.Given);
    if (name === "int" || name === "number") return values.atoms(NUMERIC);
    if (isScalar(name)) return values.atoms(Atom[name]);
    const held = values.fold(values.withAtoms(passed, Atom.Undeclared));
    if (isPlainNative(name)) {
      // The rows of a `Mat` that can change are arrays, so what is passed counts too.
      const known = passed.isFolded ? passed : values.remake(passed, passed.atoms & ~UNSHAPED, passed.cases);
      const content = values.join(held, rows);
      return values.join(known, values.holding(values.tag("collection", name), values.withAtoms(content, Atom.Data)));
    }
    return values.join(
      values.withAtoms(passed, Atom.Undeclared),
      values.of(values.tag("cell", name, solver.newSlot(held), "other")),
    );
  }
}
