/** Enters a file's items in its namespace before any body is lowered, so that their order does not matter. */

import { error, help, layoutOf, note, type Span, warning } from "@shapec/ir";
import {
  boundNames,
  type EnumDecl,
  type FunctionDecl,
  type Let,
  type ModuleDecl,
  type Name,
  type StructDecl,
} from "@shapec/syntax";
import { at, nameNode } from "../model/made-nodes.ts";
import { Namespace } from "../model/namespace.ts";
import type { BuiltinSymbol, EnumSymbol, FunctionSymbol, Receiver } from "../model/symbols.ts";
import { bindImports } from "./imports.ts";
import type { ImportTargets } from "./load.ts";

/** All that comptime handlers can see. */
export function declareEarly(namespace: Namespace, targets: ImportTargets): void {
  for (const item of namespace.declarations) {
    switch (item.kind) {
      case "struct":
        declareStruct(namespace, item);
        break;
      case "enum":
        declareEnum(namespace, item);
        break;
      case "alias":
        namespace.program.types.set(namespace.qualify(item.name.name), item);
        namespace.define("types", item.name, { kind: "alias", decl: item, namespace }, item.isPublic);
        break;
      case "trait":
        namespace.define("types", item.name, { kind: "trait", decl: item, namespace }, item.isPublic);
        break;
      case "annotationDecl":
        namespace.define("annotations", item.name, { kind: "annotation", decl: item, namespace }, item.isPublic);
        break;
      case "function":
        if (item.isComptime) declareFunction(namespace, item);
        break;
      case "module":
        declareInline(namespace, item, targets);
        break;
    }
  }
  bindImports(namespace, targets, false);
}

export function declareInline(parent: Namespace, decl: ModuleDecl, targets: ImportTargets): Namespace {
  // A module that a comptime handler has rewritten is declared again, and keeps its path.
  const earlier = parent.members.modules.get(decl.name.name);
  const path =
    earlier?.span === decl.name && earlier.symbol.kind === "namespace"
      ? earlier.symbol.path
      : parent.program.uniquePath(parent.qualify(decl.name.name));
  const child = new Namespace(parent.program, path, parent, decl.items, parent.library, parent.bodies);
  parent.children.set(decl, child);
  parent.define("modules", decl.name, child, decl.isPublic);
  declareEarly(child, targets);
  return child;
}

function declareStruct(namespace: Namespace, decl: StructDecl): void {
  if (decl.external === "builtin") return;
  const name = namespace.qualify(decl.name.name);
  const fields = new Map(distinct(namespace, decl.fields, "field").map((field) => [field.name.name, field]));
  const keys = [...fields.values()].filter((field) => !field.isComptime).map((field) => field.name.name);
  const layout = layoutOf(name, "", keys);
  namespace.program.types.set(name, decl);
  namespace.define("types", decl.name, { kind: "struct", decl, namespace, layout, fields }, decl.isPublic);
}

function declareEnum(namespace: Namespace, decl: EnumDecl): void {
  const name = namespace.qualify(decl.name.name);
  const owner: EnumSymbol = { kind: "enum", name, decl, namespace, variants: new Map() };
  for (const variant of distinct(namespace, decl.variants, "variant")) {
    const keys = variant.fields
      ? distinct(namespace, variant.fields, "field").map((field) => field.name.name)
      : (variant.elements ?? []).map((_, index) => String(index));
    const layout = layoutOf(name, variant.name.name, keys);
    owner.variants.set(variant.name.name, { kind: "variant", decl: variant, owner, layout });
    const owners = namespace.program.variantOwners.get(variant.name.name) ?? [];
    owners.push(owner);
    namespace.program.variantOwners.set(variant.name.name, owners);
  }
  namespace.program.types.set(name, decl);
  namespace.define("types", decl.name, owner, decl.isPublic);
}

function distinct<T extends { readonly name: Name }>(namespace: Namespace, parts: readonly T[], what: string): T[] {
  const seen = new Map<string, T>();
  for (const part of parts) {
    const first = seen.get(part.name.name);
    if (first) reportDuplicate(namespace, what, part.name, first.name);
    else seen.set(part.name.name, part);
  }
  return [...seen.values()];
}

function reportDuplicate(namespace: Namespace, what: string, name: Name, first: Name, report = error): void {
  const notes = [note("the first definition is here", first), help("rename or remove one of them")];
  namespace.program.diagnostics.push(
    report("duplicate", `the ${what} \`${name.name}\` is defined more than once`, name, notes),
  );
}

export function declareFunction(namespace: Namespace, decl: FunctionDecl): void {
  const { name } = decl.name;
  if (decl.external === "builtin") {
    const { host } = namespace.program;
    const builtin =
      host.stdFunction(namespace.library ?? namespace.path, name) ?? (host.freeBuiltins.has(name) ? name : undefined);
    namespace.define("values", decl.name, { kind: builtin ? "builtin" : "opaque", name: builtin ?? name }, true);
    return;
  }
  const native = nativeFor(namespace, decl);
  if (native) {
    namespace.define("values", decl.name, native, true);
    return;
  }
  const first = namespace.members.values.get(name)?.symbol;
  if (first?.kind === "function" && first.namespace === namespace) {
    // Upstream accepts a second definition that has as many parameters, and uses it.
    const report = first.decl.params.length === decl.params.length ? warning : error;
    reportDuplicate(namespace, "function", decl.name, first.decl.name, report);
  }
  namespace.define(
    "values",
    decl.name,
    newFunctionSymbol(namespace, namespace.qualify(name), decl, undefined),
    decl.isPublic,
  );
}

/** A built-in wins over the library's function of its name, unless that file is the one being compiled. */
function nativeFor(namespace: Namespace, decl: FunctionDecl): BuiltinSymbol | undefined {
  const { library, parent, path, program } = namespace;
  if (!library || parent || path === "" || decl.annotations.length > 0) return undefined;
  const name = program.host.stdFunction(library, decl.name.name);
  if (name === undefined) return undefined;
  let symbol: FunctionSymbol | undefined;
  const replaced = (): FunctionSymbol => {
    symbol ??= newFunctionSymbol(namespace, namespace.qualify(decl.name.name), decl, undefined);
    return symbol;
  };
  return { kind: "builtin", name, replaced };
}

/** Adds the built-in functions of a `std::` module that its file does not declare. */
export function declareNatives(namespace: Namespace, file: Span): void {
  const { library, program, members } = namespace;
  if (!library) return;
  for (const word of program.host.nativeModule(library)?.names ?? []) {
    const name = members.values.has(word) ? undefined : program.host.stdFunction(library, word);
    if (name) namespace.define("values", nameNode(word, { ...at(file), end: 0 }), { kind: "builtin", name }, true);
  }
}

export function newFunctionSymbol(
  namespace: Namespace,
  label: string,
  decl: FunctionDecl,
  receiver: Receiver | undefined,
): FunctionSymbol {
  const { program } = namespace;
  const name = program.uniqueName(label);
  const symbol: FunctionSymbol = {
    kind: "function",
    name,
    label,
    decl,
    namespace,
    receiver,
    returnsSelf: false,
    signature: undefined,
  };
  if (!decl.isComptime) program.functions.push(symbol);
  return symbol;
}

export function declareVariables(namespace: Namespace, decl: Let): void {
  for (const declaration of boundNames(decl.pattern, [])) {
    const earlier = namespace.members.variables.get(declaration.name);
    const name = namespace.qualify(declaration.name);
    if (earlier?.symbol.name === name) {
      earlier.symbol.isRedeclared = true;
      earlier.isPublic ||= decl.isPublic;
    } else {
      const symbol = {
        name,
        declaration,
        namespace,
        visibleFrom: decl.end,
        isRedeclared: false,
        uses: 0,
        passed: undefined,
      };
      namespace.define("variables", declaration, { kind: "variable", ...symbol }, decl.isPublic);
    }
  }
}
