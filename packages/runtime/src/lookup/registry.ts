import type { Value } from "@shapec/ir";
import { accepts, type Behaviour, byName, type Definition, type Group, invoke } from "../core/definition.ts";
import { wrongArity } from "../core/expect.ts";
import { unsupported } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { isKind, kindOf } from "../core/kind.ts";
import { nativeTypesIn } from "../core/signature-summary.ts";
import { invokeMethod } from "../methods/native.ts";
import { isOfNative, type Method, mergeBehaviours, methodsIn, selectMethod } from "./methods.ts";

type ModuleGroup = Extract<Group, { module: string }>;

/** `std::core::math` may be written `std::math`, and `std::core::utils::testing` `std::testing`. */
function shortPath(path: string): string | undefined {
  return /^std::(?:core::)?(?:utils::)?(.+)$/.exec(path)?.[1];
}

/** What the IR's names of the module's functions start with. */
function prefixOf({ module }: ModuleGroup): string {
  const [path] = module.split(" ");
  return `.${path.slice(path.lastIndexOf(":") + 1)}.`;
}

/** Finds built-ins by name. Each table is built when it is first needed. The lookups are bound, to be passed around. */
export class Registry {
  private readonly modules: readonly ModuleGroup[];
  private unqualified: Map<string, Definition> | undefined;
  private free: Map<string, Definition> | undefined;
  private methods: Map<string, Method[]> | undefined;
  private libraryTypes: Set<string> | undefined;
  private readonly qualified = new Map<string, Definition | undefined>();
  private readonly selected = new Map<string, Map<string, Definition | undefined>>();
  private readonly behaviours = new Map<string, Behaviour>();

  constructor(readonly groups: readonly Group[]) {
    this.modules = groups.filter((group) => "module" in group);
  }

  private allUnqualified(): ReadonlyMap<string, Definition> {
    this.unqualified ??= new Map(this.groups.flatMap((group) => ("title" in group ? [...byName(group.table)] : [])));
    return this.unqualified;
  }

  private inModule(name: string): Definition | undefined {
    if (!this.qualified.has(name)) {
      const groups = this.modules.filter((group) => name.startsWith(prefixOf(group)));
      const found = groups.map((group) => byName(group.table).get(name.slice(prefixOf(group).length)));
      this.qualified.set(name, found.find(Boolean));
    }
    return this.qualified.get(name);
  }

  /** What a `builtin` instruction names: a free function, or after a dot an intrinsic or a module's function. */
  readonly builtinDefinition = (name: string): Definition | undefined =>
    this.allUnqualified().get(name) ?? this.inModule(name);

  /** Every name that `builtinDefinition` knows. It builds all tables, so it is for tests and tools. */
  readonly allBuiltins = (): ReadonlyMap<string, Definition> => {
    const qualified = this.modules.flatMap((group) =>
      Array.from(byName(group.table), ([name, definition]) => [prefixOf(group) + name, definition] as const),
    );
    return new Map([...this.allUnqualified(), ...qualified]);
  };

  /** The functions that a program can call without importing them. */
  readonly freeBuiltins = (): ReadonlyMap<string, Definition> => {
    this.free ??= new Map([...this.allUnqualified()].filter(([name]) => !name.startsWith(".")));
    return this.free;
  };

  private groupsAt(modulePath: string): ModuleGroup[] {
    const wanted = shortPath(modulePath);
    if (wanted === undefined) return [];
    return this.modules.filter(({ module }) => module.split(" ").some((path) => shortPath(path) === wanted));
  }

  /** The names that a `std::` module has natively; none if it is not native. */
  readonly stdNames = (modulePath: string): string[] =>
    this.groupsAt(modulePath).flatMap((group) => [...byName(group.table).keys()]);

  /** The built-in that stands for a function of a `std::` module, if there is one. */
  readonly stdFunction = (modulePath: string, name: string): string | undefined => {
    const groups = this.groupsAt(modulePath);
    const owner = groups.find((group) => byName(group.table).has(name));
    if (owner) return prefixOf(owner) + name;
    return groups.some((group) => group.reexportsFree) && this.freeBuiltins().has(name) ? name : undefined;
  };

  readonly callBuiltin = (host: Host, name: string, args: Value[]): Value => {
    const definition = this.builtinDefinition(name) ?? unsupported(`\`${name}\``);
    if (!accepts(definition, args.length)) wrongArity(name, definition.minArgs, definition.maxArgs, args.length);
    return invoke(definition, host, args);
  };

  readonly allMethods = (): ReadonlyMap<string, readonly Method[]> => {
    this.methods ??= methodsIn(this.groups);
    return this.methods;
  };

  readonly methodsNamed = (name: string): readonly Method[] => this.allMethods().get(name) ?? [];

  /** `kind` may also be the type of a native. */
  readonly methodFor = (name: string, kind: string): Definition | undefined => {
    let byKind = this.selected.get(name);
    if (!byKind) {
      if (!this.allMethods().has(name)) return undefined;
      byKind = new Map();
      this.selected.set(name, byKind);
    }
    if (!byKind.has(kind)) byKind.set(kind, selectMethod(name, this.methodsNamed(name), kind));
    return byKind.get(kind);
  };

  /** The receiver is the first of `args`. */
  readonly callMethod = (host: Host, name: string, args: Value[]): Value =>
    invokeMethod(host, this.methodFor(name, kindOf(args[0])), name, args);

  /** What holds for a built-in method whatever its receiver, among the core kinds and `natives`. */
  readonly methodBehaviour = (name: string, natives?: ReadonlySet<string>): Behaviour => {
    const all = this.methodsNamed(name);
    const reached = natives ? all.filter((method) => !isOfNative(method) || natives.has(method.receiver)) : all;
    const key = reached.length === all.length ? name : `${name} ${reached.map(({ receiver }) => receiver)}`;
    const behaviour = this.behaviours.get(key) ?? mergeBehaviours(reached.map(({ definition }) => definition));
    if (all.length > 0) this.behaviours.set(key, behaviour);
    return behaviour;
  };

  /** Whether the library adds this type, as it does `DateTime` and `Table`. The core's collections are not such. */
  readonly isLibraryType = (name: string): boolean => {
    this.libraryTypes ??= new Set(
      this.groups.flatMap((group) => ("receiver" in group ? group.receiver.split(" ") : [])),
    );
    return this.libraryTypes.has(name) && name !== "any" && !isKind(name);
  };

  /** The types of the natives that a module can hold if these are the only built-ins that it names. */
  readonly nativeTypesOf = (builtinNames: Iterable<string>): Set<string> => {
    const types = new Set<string>();
    const add = (definition: Definition | undefined): void => {
      for (const { result } of definition?.overloads ?? []) for (const type of nativeTypesIn(result)) types.add(type);
    };
    for (const name of new Set(builtinNames)) add(this.builtinDefinition(name));
    for (const type of types) {
      const own = this.groups.filter((group) => "receiver" in group && group.receiver.split(" ").includes(type));
      for (const group of own) byName(group.table).forEach(add);
    }
    return types;
  };
}
