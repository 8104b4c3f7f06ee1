import { type Budgets, ModuleConstants } from "@shapec/consteval";
import { type Const, constant, literalSize, type Module, type Value } from "@shapec/ir";

/** The values of a module's immutable variables, each computed when it is first asked for. The module is left as it is. */
export class ModuleValues {
  private readonly computed: Module;
  private readonly found = new Map<string, Const | undefined>();

  constructor(
    private readonly module: Module,
    private readonly budgets: Budgets,
  ) {
    this.computed = new ModuleConstants(module, budgets).module;
  }

  of(name: string): Const | undefined {
    const global = this.module.globals.get(name);
    if (!global || global.mutable || global.initial) return global?.mutable ? undefined : global?.initial;
    if (!this.found.has(name)) {
      const value = this.computed.globals.get(name)?.initial?.attr;
      this.found.set(
        name,
        value !== undefined && literalSize(value, this.budgets.size) < Infinity ? constant(value) : undefined,
      );
    }
    return this.found.get(name);
  }
}

/** A map that is filled when it is first read. Few read the module's constants, and computing them may take long. */
export class OnDemand implements ReadonlyMap<string, Value> {
  #map: ReadonlyMap<string, Value> | undefined;
  readonly #compute: () => ReadonlyMap<string, Value>;

  constructor(compute: () => ReadonlyMap<string, Value>) {
    this.#compute = compute;
  }

  get #filled(): ReadonlyMap<string, Value> {
    this.#map ??= this.#compute();
    return this.#map;
  }

  get size(): number {
    return this.#filled.size;
  }

  get(name: string): Value | undefined {
    return this.#filled.get(name);
  }

  has(name: string): boolean {
    return this.#filled.has(name);
  }

  forEach(visit: (value: Value, name: string, map: ReadonlyMap<string, Value>) => void): void {
    for (const [name, value] of this.#filled) visit(value, name, this);
  }

  keys(): MapIterator<string> {
    return this.#filled.keys();
  }

  values(): MapIterator<Value> {
    return this.#filled.values();
  }

  entries(): MapIterator<[string, Value]> {
    return this.#filled.entries();
  }

  [Symbol.iterator](): MapIterator<[string, Value]> {
    return this.entries();
  }
}
