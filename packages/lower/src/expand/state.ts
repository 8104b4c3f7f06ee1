/** What the annotations of one compilation share while it is lowered. */

import { type AnnotatedItem, type Func, type Module, newModule, type Span, type Value } from "@shapec/ir";
import type { Program } from "@shapec/resolve";
import { type AnnotationSymbol, BROKEN, type FunctionSymbol } from "@shapec/resolve";
import type { Call, Comptime, Directive, ExtendDecl, FunctionDecl } from "@shapec/syntax";
import type { Environment } from "../body/environment.ts";
import type { LowerHost } from "../model/host.ts";
import { Output } from "../model/output.ts";
import type { DeclaredAnnotation } from "./definitions.ts";
import { expanderOf } from "./expander.ts";

/** A home for functions that must not become part of the program. */
interface Aside {
  readonly module: Module;
  readonly adapters: Output["adapters"];
}

export class Expansion {
  readonly output = new Output();
  readonly environment: Environment;
  readonly definitions = new Map<AnnotationSymbol, DeclaredAnnotation>();
  readonly items: AnnotatedItem[] = [];
  /** The closures that arguments of `metadata()` handlers hold, and hooks that are lowered only for their errors. */
  readonly scratch: Aside;
  /** All that compile-time code can call. */
  readonly comptime: Aside;
  /** The `comptime fn`s that have not been lowered yet, by their names in the IR. */
  readonly waiting = new Map<string, FunctionSymbol>();
  /** Those that have an error. */
  readonly broken = new Set<string>();
  /** The compile-time functions whose callees are all there. */
  readonly linked = new Set<Func>();
  /** Compile-time code names a directive or a call of `warning` by its place here. */
  readonly issuers: (Directive | ExtendDecl | Call)[] = [];
  /** A trait and a type, joined by a space, for each `impl` that compile-time code can see. */
  readonly implemented: string[] = [];
  /** The value of each block that has been evaluated; undefined if that failed. */
  readonly values = new Map<Comptime, Value | undefined>();
  /** For a function whose handlers wait for its `const` arguments: a copy for each spelling of them. */
  readonly templates = new Map<FunctionDecl, Map<string, FunctionSymbol | undefined>>();
  /** The function as written that each copy was made from, and which stands for it among the items. */
  readonly originals = new Map<FunctionSymbol, FunctionDecl>();
  /** The copies that have been lowered, by the function as written. */
  readonly copies = new Map<Span, { readonly callee: string; readonly body: string }[]>();
  /** The annotation that removed each item, by the item's qualified name. */
  readonly removed = new Map<string, Span>();
  /** The module variable that holds each item's metadata for `metadata_of`, by the item's name where it is declared. */
  readonly described = new Map<Span, string>();
  /** The names of the functions that `metadata_of` calls, by the handler or the argument that each computes. */
  readonly resolvers = new Map<Span, string>();
  /** Those that are being lowered. */
  readonly resolving = new Set<Span>();
  /** How many directives have been carried out; Infinity once a limit has stopped them. */
  directiveCount = 0;
  /** How many evaluations have run out of budget. */
  exhausted = 0;

  constructor(
    readonly program: Program,
    host: LowerHost,
  ) {
    const { output } = this;
    const { module } = output;
    this.environment = { host, output, expander: expanderOf(this), moduleVariables: new Map(), spareLists: [] };
    const { fieldNames } = module;
    this.scratch = { module: { ...module, functions: new Map() }, adapters: new Map() };
    this.comptime = { module: { ...newModule(), fieldNames }, adapters: new Map() };
  }
}

/** Whatever functions `lower` makes on its way go to `aside`. Gives undefined if it reported an error. */
export function lowerAside<T>({ program, output }: Expansion, aside: Aside, lower: () => T): T | undefined {
  const { module, adapters } = output;
  const { diagnostics } = program;
  const reported = diagnostics.length;
  Object.assign(output, aside);
  const result = lower();
  Object.assign(output, { module, adapters });
  return diagnostics.slice(reported).some(({ severity }) => severity === "error") ? undefined : result;
}

/** Whether the function holds text that did not parse, or the like. Running it could only repeat that error. */
export function isBroken(fn: Func): boolean {
  return fn.blocks.some(({ insts }) => insts.some((inst) => inst.op === "opaque" && inst.attr === BROKEN.name));
}

/** A function for metadata evaluation; undefined if it has an error. */
export function lowerDetached(expansion: Expansion, lower: () => Func): Func | undefined {
  const fn = lowerAside(expansion, expansion.scratch, lower);
  return fn && !isBroken(fn) ? fn : undefined;
}
