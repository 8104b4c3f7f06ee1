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
import type { FunctionSymbol, Namespace } from "@shapec/resolve";
import {
  bindImports,
  declareEarly,
  declareFunction,
  declareInline,
  declareMethods,
  declareNatives,
  declareVariables,
  finalExpression,
  type ImportTargets,
  type LoadedFile,
  Loader,
  type NameReference,
  Program,
  resolveItems,
  signatureOf,
} from "@shapec/resolve";
import type { Expr, FunctionDecl, SyntaxTree } from "@shapec/syntax";
import { defineAdapter, dynamicEntry } from "./body/adapters.ts";
import { Body, NONE_VALUE } from "./body/body.ts";
import { describeExports, type ExportedTypes } from "./body/borders.ts";
import { noteUnnamedFields } from "./body/callable-fields.ts";
import { leaveFunction } from "./body/drops.ts";
import { lowerAs } from "./body/expressions.ts";
import { markNeededReads } from "./body/needed-reads.ts";
import { lowerStatement } from "./body/statements.ts";
import { expandItems, openToComptime } from "./expand/expand.ts";
import { defineFunction, finishAnnotations, reachItem } from "./expand/items.ts";
import { Expansion } from "./expand/state.ts";
import type { LowerHost } from "./model/host.ts";
import type { Binding } from "./model/output.ts";
import { checkPortability } from "./portability/check.ts";

/** There is a module even if there are errors: code that has one is opaque. */
export interface Lowered {
  readonly module: Module;
  readonly annotated: Omit<Annotated, "functions">;
  readonly diagnostics: Diagnostic[];
  /** The entry file's. */
  readonly tree: SyntaxTree;
  /** Dependencies first. */
  readonly files: readonly SourceFile[];
  /** The entry file's `pub fn`s, by their names in the IR. */
  readonly exports: ReadonlyMap<string, FunctionDecl>;
  readonly exportedTypes: ExportedTypes;
  readonly program: Program;
  /** Those of all files and inline modules, dependencies first. */
  readonly namespaces: readonly Namespace[];
  /** By the name of the module's function that holds the body. */
  readonly bodies: ReadonlyMap<string, FunctionSymbol>;
  readonly types: Program["types"];
  /** Empty unless the host asks for them. */
  readonly references: readonly NameReference[];
  /** Likewise. */
  readonly bindings: readonly Binding[];
}

export function lowerProgram(entry: SourceFile, host: LowerHost): Lowered {
  const program = new Program(host);
  const expansion = new Expansion(program, host);
  const { output } = expansion;
  if (host.portable) output.staticTypes = new Map();
  const loader = new Loader(program);
  const preludes = host.preludes
    .filter((file) => file !== entry)
    .map((file, i) => loader.load(file, `prelude${i || ""}`));
  const main = loader.load(entry, "");
  for (const file of loader.files) {
    declareFile(expansion, file.namespace, loader.targets);
    declareNatives(file.namespace, file.tree);
    if (preludes.includes(file)) program.preludes.push(file.namespace);
  }
  for (const file of loader.files) for (const namespace of file.namespace.withDescendants()) resolveItems(namespace);
  const exports = markExports(expansion, main.namespace);
  lowerTopLevel(expansion, loader.files, main);
  const exportedTypes = describeExports(expansion.environment, main.namespace, exports);
  for (const symbol of program.functions) defineFunction(expansion, symbol);
  for (const name of exports.keys()) (output.module.functions.get(name) as { exported: boolean }).exported = true;
  for (const [method, byType] of program.methods) {
    for (const [type, symbol] of byType)
      addMethod(output.module, method, type, dynamicEntry(expansion.environment, symbol));
  }
  noteUnnamedFields(output.module, program);
  markNeededReads(output.module, output.indexing);
  const files = loader.files.map((file) => file.tree.file);
  const namespaces = loader.files.flatMap((file) => file.namespace.withDescendants());
  const annotated = finishAnnotations(expansion, files);
  const { module, bodies, bindings, staticTypes } = output;
  if (staticTypes) for (const { namespace } of loader.files) checkPortability(namespace, staticTypes);
  const { types, references } = program;
  const diagnostics = inSourceOrder(withoutEchoes(distinct(program.diagnostics)), files);
  return {
    module,
    annotated,
    diagnostics,
    tree: main.tree,
    files,
    exports,
    exportedTypes,
    program,
    namespaces,
    bodies,
    types,
    references,
    bindings,
  };
}

/** Comptime handlers run between the two rounds of declarations: they see the first, and can change the second. */
function declareFile(expansion: Expansion, root: Namespace, targets: ImportTargets): void {
  declareEarly(root, targets);
  openToComptime(expansion, root);
  expandAndDeclare(expansion, root, targets);
  const all = root.withDescendants();
  for (const namespace of all.toReversed()) bindImports(namespace, targets, true);
  declareMethods(all);
}

function expandAndDeclare(expansion: Expansion, namespace: Namespace, targets: ImportTargets): void {
  expandItems(expansion, namespace);
  const early = new Map(namespace.children);
  namespace.children.clear();
  for (const item of namespace.declarations) {
    if (item.kind === "function" && !item.isComptime) declareFunction(namespace, item);
    else if (item.kind === "let") declareVariables(namespace, item);
    else if (item.kind === "module") {
      const child = early.get(item) ?? declareInline(namespace, item, targets);
      if (!early.has(item)) openToComptime(expansion, child);
      namespace.children.set(item, child);
      expandAndDeclare(expansion, child, targets);
    }
  }
}

/** Callers outside the module pass plain values, so a function that takes cells hands its name to an adapter. */
function markExports(expansion: Expansion, { members, program }: Namespace): Map<string, FunctionDecl> {
  const exports = new Map<string, FunctionDecl>();
  members.values.forEach(({ symbol, isPublic }, name) => {
    if (
      (!isPublic && name !== expansion.environment.host.alsoExport) ||
      symbol.kind !== "function" ||
      symbol.decl.isComptime
    )
      return;
    const takesCells = symbol.decl.params.length > 0 && signatureOf(symbol).params.some((param) => param.isCell);
    if (takesCells && symbol.name === name) symbol.name = program.uniqueName(`${name}.cells`);
    if (symbol.name !== name) defineAdapter(expansion.environment, symbol, name, symbol.name);
    exports.set(name, symbol.decl);
  });
  return exports;
}

/** The top levels of all files make one function, whose result is the entry file's last expression. */
function lowerTopLevel(expansion: Expansion, files: readonly LoadedFile[], main: LoadedFile): void {
  const b = new Body(expansion.environment, newFunction(MAIN, "top level", main.tree), main.namespace, undefined, true);
  b.output.module.functions.set(MAIN, b.fn);
  const final = finalExpression(main.namespace.items);
  for (const file of files) lowerItems(expansion, b, file.namespace, final);
  b.namespace = main.namespace;
  if (final) lowerAs(b, final, "return");
  else leaveFunction(b, NONE_VALUE, main.tree);
  b.finish();
}

function lowerItems(expansion: Expansion, b: Body, namespace: Namespace, final: Expr | undefined): void {
  for (const item of namespace.items) {
    const child = item.kind === "module" && namespace.children.get(item);
    if (child) lowerItems(expansion, b, child, undefined);
    b.namespace = namespace;
    reachItem(expansion, b, item);
    if (item !== final) lowerStatement(b, item, true);
  }
}

/** A trait's default method is lowered for each type, so its errors are found more than once. */
function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((each) => [JSON.stringify(each), each])).values()];
}

/** What else is wrong on a line that did not parse most likely follows from that, and would hide the cause. */
function withoutEchoes(diagnostics: Diagnostic[]): Diagnostic[] {
  const lineOf = ({ file, line }: Diagnostic): string => `${line} ${file}`;
  const broken = new Set(
    diagnostics.filter(({ code, severity }) => code === "syntax" && severity === "error").map(lineOf),
  );
  return diagnostics.filter((each) => each.code === "syntax" || !broken.has(lineOf(each)));
}
