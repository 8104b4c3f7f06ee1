/** What the functions of one program share: names, declarations, and the parts of the runtime that they use. */

import { type Const, type Func, type Layout, MAIN, type Module, ResolvedCalls } from "@shapec/ir";
import type { Ownership } from "@shapec/ownership";
import type { FunctionKinds, KindFact, Kinds } from "@shapec/passes";
import type * as runtime from "../support/index.ts";
import * as js from "../tree/index.ts";
import { Names } from "../tree/names.ts";
import { textOf } from "../tree/print.ts";
import { quote } from "../tree/spelling.ts";
import type { Arg } from "./operation.ts";

export type RuntimeName = keyof typeof runtime;

export const HOST: js.Expression = js.name("host");

export interface DeclaredLayout {
  readonly name: js.Expression;
  /** Those of its records' literals, and the list of the values that come before the fields'. */
  readonly keys: readonly string[];
  readonly leading: js.Expression | undefined;
}

/** The methods that take and give text serve the code around the functions, which is written by hand. */
export class Unit {
  readonly names = new Names();
  readonly used = new Set<RuntimeName>();
  /** Each comes after those that it needs. */
  readonly declarations: string[] = [];
  /** Functions that stand for none of the source, and have yet to be printed. */
  readonly auxiliaries: js.FunctionTree[] = [];
  readonly globalNames = new Map<string, string>();
  /** The names of the declarations through which functions are called as values. */
  readonly entries = new Set<string>();
  /** The names of the constants that are declared once. */
  readonly constants = new Map<Const, js.Expression>();
  /** These two serve each function in turn. The operands of instructions are by their number, for the few that are common. */
  readonly statements = new js.StatementStack();
  readonly spareArgs = new Array<Arg[]>(8);
  /** Whether a function that has been written may start a parallel map. */
  hasParallelCall = false;
  private readonly layouts = new Map<Layout, DeclaredLayout>();
  private readonly declared = new Map<unknown, string>();
  private readonly runtimeNames = new Map<RuntimeName, js.Expression>();
  private readonly metered: Set<Func>;
  private resolved: ResolvedCalls | undefined = undefined;
  private readonly functionNames = new Map<FunctionKinds, string>();

  constructor(
    readonly module: Module,
    readonly kinds: Kinds,
    readonly ownership: Ownership,
    readonly packed: { has(array: KindFact): boolean },
  ) {
    for (const name of kinds.globals.keys()) this.globalNames.set(name, this.names.fresh(name, "$"));
    const memoized = [...kinds.functions.keys()].filter((fn) => fn.memoized);
    this.metered = new Set(memoized.length > 0 ? this.calls.reachedFrom(memoized) : []);
  }

  /** The call graph of the reachable functions, as sharp as the kinds make it. */
  get calls(): ResolvedCalls {
    this.resolved ??= new ResolvedCalls(this.kinds.functions.keys(), (fn) => this.kinds.callees(fn));
    return this.resolved;
  }

  /** Whether it may run under a cached function, whose cache judges a call by the work that the host is told of. */
  isMetered(fn: Func): boolean {
    return this.metered.has(fn);
  }

  use(name: RuntimeName): string {
    this.used.add(name);
    return name;
  }

  call(name: RuntimeName, ...args: string[]): string {
    return `${this.use(name)}(${args.join(", ")})`;
  }

  runtime(name: RuntimeName): js.Expression {
    let named = this.runtimeNames.get(name);
    if (!named) {
      named = js.name(this.use(name));
      this.runtimeNames.set(name, named);
    }
    return named;
  }

  /** A call of the runtime that may do anything. */
  invoke(name: RuntimeName, a?: js.Expression, b?: js.Expression, c?: js.Expression): js.Expression {
    return js.invocation(this.use(name), js.Does.Act, a, b, c);
  }

  /** A call of the runtime that cannot fail, and looks at nothing that changes. */
  compute(name: RuntimeName, a?: js.Expression, b?: js.Expression): js.Expression {
    return js.invocation(this.use(name), js.Does.Nothing, a, b);
  }

  functionNamed(name: string): Func {
    return this.module.functions.get(name) as Func;
  }

  kindsOf(fn: Func): FunctionKinds {
    return this.kinds.functions.get(fn) as FunctionKinds;
  }

  nameOf(fn: Func, version = this.kindsOf(fn)): string {
    let name = this.functionNames.get(version);
    if (name === undefined) {
      name = this.names.fresh(fn.name === MAIN ? "topLevel" : fn.name, "$");
      this.functionNames.set(version, name);
    }
    return name;
  }

  /**
   * Declares a module constant the first time that `identity` is asked for. Like all at that level it is a `var`: V8
   * checks each use of an outer `const` for being too early, and then keeps the numbers of a running loop boxed.
   */
  declare(identity: unknown, hint: string, value: () => string): string {
    return this.declared.get(identity) ?? this.add(identity, hint, value());
  }

  private add(identity: unknown, hint: string, text: string): string {
    const name = this.names.fresh(hint, "$");
    this.declared.set(identity, name);
    this.declarations.push(`var ${name} = ${text};`);
    return name;
  }

  /** Declares a function that stands for none of the source, and gives its name. */
  auxiliary(hint: string, params: readonly js.Local[], body: js.Statement[]): js.Expression {
    const name = this.names.fresh(hint, "$");
    this.auxiliaries.push(js.auxiliary(name, params, body));
    return js.name(name);
  }

  hoisted(hint: string, text: string): string {
    return this.declared.get(text) ?? this.add(text, hint, text);
  }

  /** A module constant. Equal expressions share one. */
  constant(hint: string, value: js.Expression): js.Expression {
    return js.name(this.hoisted(hint, textOf(value)));
  }

  layout(layout: Layout): DeclaredLayout {
    let declared = this.layouts.get(layout);
    if (!declared) {
      const { type, variant, keys, slots } = layout;
      const text = this.call("layoutOf", quote(type), quote(variant), `[${keys.map(quote).join(", ")}]`);
      const name = js.name(this.hoisted(variant || type || "object", text));
      declared = { name, keys: ["layout", "shared", ...slots], leading: js.list([name, js.FALSE]) };
      this.layouts.set(layout, declared);
    }
    return declared;
  }
}
