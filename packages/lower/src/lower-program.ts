/** The whole of lowering, top to bottom. */

import {
  type Annotated,
  addMethod,
  type Diagnostic,
  inSourceOrder,
  MAIN,
  type Module,
  newFunction,
  type SourceFile,
} from "@shapec/ir";
import type { Expr, FunctionDecl, SyntaxTree } from "@shapec/syntax";
import { finishAnnotations, reachItem } from "./annotations/items.ts";
import { defineAdapter, dynamicEntry } from "./body/adapters.ts";
import { signatureOf } from "./body/arguments.ts";
import { Body, NONE_VALUE } from "./body/body.ts";
import { leaveFunction } from "./body/drops.ts";
import { lowerAs } from "./body/expressions.ts";
import { defineFunction } from "./body/functions.ts";
import { finalExpression, lowerStatement } from "./body/statements.ts";
import type { LowerHost } from "./host.ts";
import { declareModule } from "./names/declare.ts";
import { type LoadedFile, Loader } from "./names/load.ts";
import type { Namespace } from "./names/namespace.ts";
import { type Binding, type NameReference, Program } from "./program.ts";
import { scanItems } from "./usage/scan.ts";

/** There is a module even if there are errors: code that has one is opaque. */
export interface Lowered {
  readonly module: Module;
  readonly annotated: Annotated;
  readonly diagnostics: Diagnostic[];
  /** The entry file's. */
  readonly tree: SyntaxTree;
  /** Dependencies first. */
  readonly files: readonly SourceFile[];
  /** The entry file's `pub fn`s, by their names in the IR. */
  readonly exports: ReadonlyMap<string, FunctionDecl>;
  readonly types: Program["types"];
  /** Empty unless the host asks for them. */
  readonly references: readonly NameReference[];
  /** Likewise. */
  readonly bindings: readonly Binding[];
}

export function lowerProgram(entry: SourceFile, host: LowerHost): Lowered {
  const program = new Program(host);
  const loader = new Loader(program);
  const preludes = host.preludes
    .filter((file) => file !== entry)
    .map((file, i) => loader.load(file, `prelude${i || ""}`));
  const main = loader.load(entry, "");
  for (const file of loader.files) {
    declareModule(file.namespace, loader.targets);
    if (preludes.includes(file)) program.preludes.push(file.namespace);
  }
  for (const file of loader.files) for (const namespace of file.namespace.withDescendants()) scanItems(namespace);
  const exports = markExports(main.namespace);
  lowerTopLevel(program, loader.files, main);
  for (const symbol of program.functions) defineFunction(symbol);
  for (const name of exports.keys()) (program.module.functions.get(name) as { exported: boolean }).exported = true;
  for (const [method, byType] of program.methods) {
    for (const [type, symbol] of byType) addMethod(program.module, method, type, dynamicEntry(symbol));
  }
  const files = loader.files.map((file) => file.tree.file);
  const annotated = finishAnnotations(program, files);
  const { module, types, references, bindings } = program;
  const diagnostics = inSourceOrder(distinct(program.diagnostics), files);
  return { module, annotated, diagnostics, tree: main.tree, files, exports, types, references, bindings };
}

/** Callers outside the module pass plain values, so a function that takes cells hands its name to an adapter. */
function markExports({ members, program }: Namespace): Map<string, FunctionDecl> {
  const exports = new Map<string, FunctionDecl>();
  members.values.forEach(({ symbol, isPublic }, name) => {
    if (!isPublic || symbol.kind !== "function" || symbol.decl.isComptime) return;
    const takesCells = symbol.decl.params.length > 0 && signatureOf(symbol).params.some((param) => param.isCell);
    if (takesCells && symbol.name === name) symbol.name = program.uniqueName(`${name}.cells`);
    if (symbol.name !== name) defineAdapter(symbol, name, symbol.name);
    exports.set(name, symbol.decl);
  });
  return exports;
}

/** The top levels of all files make one function, whose result is the entry file's last expression. */
function lowerTopLevel(program: Program, files: readonly LoadedFile[], main: LoadedFile): void {
  const b = new Body(newFunction(MAIN, "top level", main.tree), main.namespace, undefined, true);
  program.module.functions.set(MAIN, b.fn);
  const final = finalExpression(main.namespace.items);
  for (const file of files) lowerItems(b, file.namespace, final);
  b.namespace = main.namespace;
  if (final) lowerAs(b, final, "return");
  else leaveFunction(b, NONE_VALUE, main.tree);
  b.finish();
}

function lowerItems(b: Body, namespace: Namespace, final: Expr | undefined): void {
  for (const item of namespace.items) {
    const child = item.kind === "module" && namespace.children.get(item);
    if (child) lowerItems(b, child, undefined);
    b.namespace = namespace;
    reachItem(b, item);
    if (item !== final) lowerStatement(b, item, true);
  }
}

/** A trait's default method is lowered for each type, so its errors are found more than once. */
function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((each) => [JSON.stringify(each), each])).values()];
}
