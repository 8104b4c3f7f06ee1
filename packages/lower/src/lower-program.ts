/** The whole of lowering, top to bottom. */

import {
  type Annotated,
  addMethod,
  type Diagnostic,
  type Func,
  inSourceOrder,
  MAIN,
  type Module,
  newFunction,
  type SourceFile,
} from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import {
  bindImports,
  declareEarly,
  declareFunction,
  declareInline,
  declareMethods,
  declareNatives,
  declareVariables,
  type FunctionSymbol,
  finalExpression,
  type ImportTargets,
  type LoadedFile,
  Loader,
  Program,
  resolveItems,
  signatureOf,
} from "@shapec/resolve";
import type { Expr, FunctionDecl, SyntaxTree } from "@shapec/syntax";
import { defineAdapter, dynamicEntry } from "./body/adapters.ts";
import { Body, NONE_VALUE } from "./body/body.ts";
import { UnnamedFields } from "./body/callable-fields.ts";
import { leaveFunction } from "./body/drops.ts";
import { describeExports, type ExportedTypes } from "./body/exported-types.ts";
import { lowerAs } from "./body/expressions.ts";
import { markNeededReads } from "./body/needed-reads.ts";
import { lowerStatement } from "./body/statements.ts";
import { expandItems, openToComptime } from "./expand/expand.ts";
import { defineFunction, finishAnnotations, reachItem } from "./expand/items.ts";
import { Expansion } from "./expand/state.ts";
import type { LowerHost } from "./model/host.ts";
import type { Binding } from "./model/output.ts";
import { checkPortability } from "./portability/check.ts";

/** A program whose names are resolved. */
export interface Resolved {
  readonly program: Program;
  /** Dependencies first. */
  readonly loaded: readonly LoadedFile[];
  /** The entry file's. */
  readonly tree: SyntaxTree;
  readonly diagnostics: Diagnostic[];
}

/** There is a module even if there are errors: code that has one is opaque. */
export interface Lowered extends Resolved {
  readonly module: Module;
  readonly annotated: Omit<Annotated, "functions">;
  /** Dependencies first. */
  readonly files: readonly SourceFile[];
  /** The entry file's `pub fn`s, by their names in the IR. */
  readonly exports: ReadonlyMap<string, FunctionDecl>;
  readonly exportedTypes: ExportedTypes;
  /** By the name of the module's function that holds the body. */
  readonly bodies: ReadonlyMap<string, FunctionSymbol>;
  readonly types: Program["types"];
  /** Empty unless the host asks for them. */
  readonly bindings: readonly Binding[];
}

/** The files whose code is wanted. Of the others, only the declarations are read. */
type Selection = (file: SourceFile) => boolean;

interface Declared {
  readonly expansion: Expansion;
  readonly program: Program;
  readonly loaded: readonly LoadedFile[];
  readonly main: LoadedFile;
}

function declareProgram(entry: SourceFile, host: LowerHost, isWanted: Selection): Declared {
  const program = new Program(host);
  const expansion = new Expansion(program, host);
  if (host.portable) expansion.output.staticTypes = new Map();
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
  for (const { namespace, tree } of loader.files) {
    const resolve = (): void => namespace.withDescendants().forEach(resolveItems);
    if (isWanted(tree.file)) resolve();
    else namespace.bodies.pending = resolve;
  }
  return { expansion, program, loaded: loader.files, main };
}

function resolvedOf({ program, loaded, main }: Declared): Resolved {
  const files = loaded.map(({ tree }) => tree.file);
  return {
    program,
    loaded,
    tree: main.tree,
    diagnostics: inSourceOrder(withoutEchoes(distinct(program.diagnostics)), files),
  };
}

/** Resolves the entry file against the declarations of its imports. */
export function resolveOnly(entry: SourceFile, host: LowerHost): Resolved {
  return resolvedOf(declareProgram(entry, host, (file) => file === entry));
}

/** Lowers some files against the declarations of the others, for the errors alone. */
export function lowerOnly(
  entry: SourceFile,
  host: LowerHost,
  isWanted: Selection,
  callableFields: Iterable<string>,
): Resolved {
  const declared = declareProgram(entry, host, isWanted);
  const { expansion, program, loaded, main } = declared;
  for (const field of callableFields) program.callableFields.add(field);
  lowerTopLevel(
    expansion,
    loaded.filter(({ tree }) => isWanted(tree.file)),
    main,
    isWanted(entry),
  );
  for (const symbol of program.functions) if (isWanted(symbol.decl.file)) defineFunction(expansion, symbol);
  finishAnnotations(expansion, []);
  return resolvedOf(declared);
}

export function lowerProgram(entry: SourceFile, host: LowerHost): Lowered {
  const declared = declareProgram(entry, host, () => true);
  const { expansion, program, loaded, main } = declared;
  const { output } = expansion;
  const exports = markExports(expansion, main.namespace);
  const fields = new UnnamedFields();
  const finishLatest = followFunctions(output.module, (fn) => {
    fields.visit(fn);
    markNeededReads(fn, program.methods);
  });
  lowerTopLevel(expansion, loaded, main, true);
  const exportedTypes = describeExports(expansion.environment, main.namespace, exports);
  for (const symbol of program.functions) {
    defineFunction(expansion, symbol);
    finishLatest();
  }
  const exported = Array.from(exports.keys(), (name) => output.module.functions.get(name) as Func);
  for (const fn of exported) fn.exported = true;
  for (const [method, byType] of program.methods) {
    for (const [type, symbol] of byType)
      addMethod(output.module, method, type, dynamicEntry(expansion.environment, symbol));
  }
  finishLatest();
  fields.addTo(
    output.module,
    program,
    exported.some(({ blocks }) => blocks[0].params.length > 0),
  );
  const files = loaded.map((file) => file.tree.file);
  const annotated = finishAnnotations(expansion, files);
  const { module, bodies, bindings, staticTypes } = output;
  if (staticTypes) for (const { namespace } of loaded) checkPortability(namespace, staticTypes);
  return {
    ...resolvedOf(declared),
    module,
    annotated,
    files,
    exports,
    exportedTypes,
    bodies,
    types: program.types,
    bindings,
  };
}

/** Each call of the result visits the functions that are new since the last, while they are in the processor's cache. */
function followFunctions({ functions }: Module, visit: (fn: Func) => void): () => void {
  const rest = functions.values();
  let visited = 0;
  return () => {
    for (; visited < functions.size; visited++) visit(rest.next().value as Func);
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
function lowerTopLevel(expansion: Expansion, files: readonly LoadedFile[], main: LoadedFile, hasMain: boolean): void {
  const b = new Body(expansion.environment, newFunction(MAIN, "top level", main.tree), main.namespace, undefined, true);
  b.output.module.functions.set(MAIN, b.fn);
  const final = hasMain ? finalExpression(main.namespace.items) : undefined;
  for (const file of files) {
    b.forgetLocals();
    lowerItems(expansion, b, file.namespace, final);
  }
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
