/** Which of the module's own methods a receiver selects, and which of them built-in code can reach. */
import type { Func, Layout, Module } from "@shapec/ir";
import { registry } from "@shapec/stdlib";
import { BITS_OF_KIND, everyLayout, K, type KindFact, layoutsOf, restrict } from "./fact.ts";

interface Selection {
  readonly targets: (readonly [type: string, fn: Func])[];
  /** The receivers that none of the targets takes. */
  readonly rest: KindFact;
}

/** A series has the type of an array, and each native one of its own. */
const BUILT_IN_ENTRIES = Object.entries({ ...BITS_OF_KIND, array: K.List }).filter(
  ([, kinds]) => kinds & ~(K.Series | K.Native | K.Record),
);
const BUILT_IN_TYPES: ReadonlyMap<string, number> = new Map(BUILT_IN_ENTRIES);

/** The kinds of the values whose type has this name. A struct may be named like any other type. */
export function kindsOfType(type: string): number {
  return (BUILT_IN_TYPES.get(type) ?? K.Native) | K.Record;
}

/** The receivers whose type has this name. */
export function ofType(receiver: KindFact, type: string): KindFact {
  const layouts = (layoutsOf(receiver) ?? []).filter((layout) => typeOf(layout) === type);
  return restrict(receiver, kindsOfType(type), layouts.length === 1 ? layouts[0] : undefined);
}

function typeOf(layout: Layout): string {
  return layout.type || "object";
}

/** Undefined if no method of the module's takes any of the receivers. */
export function select(module: Module, name: string, receiver: KindFact): Selection | undefined {
  const declared = module.methods.get(name);
  if (!declared) return undefined;
  const layouts = receiver.kinds & K.Native ? undefined : layoutsOf(receiver);
  let types = layouts
    ? layouts.map((layout) => typeOf(layout)).filter((type) => declared.has(type))
    : [...declared.keys()];
  let taken = everyLayout(receiver, (layout) => declared.has(typeOf(layout))) ? K.Record : 0;
  for (const [type, kinds] of BUILT_IN_ENTRIES) {
    if (!(receiver.kinds & kinds) || !declared.has(type)) continue;
    types.push(type);
    taken |= kinds;
  }
  if (types.length === 0) return undefined;
  if (types.length > 1) types = [...new Set(types)];
  const targets = types.map((type) => [type, module.functions.get(declared.get(type) as string) as Func] as const);
  return { targets, rest: restrict(receiver, ~taken) };
}

/**
 * Built-in code can call a method if it looks up that name and can get hold of a value of that type. It can make a
 * value of any of the library's types, so only the program's own are ever out of its reach.
 */
export class Lookups {
  /** By name, then by type. */
  readonly reachable = new Map<string, Map<string, Func>>();
  private readonly types = new Set([...BUILT_IN_TYPES.keys(), "object", "Result"]);

  constructor(
    private readonly module: Module,
    private readonly onReachable: (fn: Func) => void,
  ) {}

  addName(name: string): void {
    if (this.reachable.has(name)) return;
    this.reachable.set(name, new Map());
    for (const type of this.module.methods.get(name)?.keys() ?? []) {
      if (type.startsWith("std::") || registry().isLibraryType(type)) this.types.add(type);
      if (this.types.has(type)) this.link(name, type);
    }
  }

  addLayout(layout: Layout): void {
    this.addType(typeOf(layout));
  }

  /** For values that come from where the analysis cannot look. */
  addEveryType(): void {
    for (const byType of this.module.methods.values()) for (const type of byType.keys()) this.addType(type);
  }

  addType(type: string): void {
    if (this.types.has(type)) return;
    this.types.add(type);
    for (const name of this.reachable.keys()) this.link(name, type);
  }

  private link(name: string, type: string): void {
    const fn = this.module.functions.get(this.module.methods.get(name)?.get(type) ?? "");
    if (!fn) return;
    this.reachable.get(name)?.set(type, fn);
    this.onReachable(fn);
  }
}
