/** Binds the names that `from a use { .. }`, `use a` and `pub { .. }` bring in and hand out. */
import { help, note } from "@shapec/ir";
import type { Export, Import, ImportedName, Name, UseDecl } from "@shapec/syntax";
import { type Member, type Namespace, SPACES, type Space, wordsOf } from "../model/namespace.ts";
import { suggest } from "../model/suggest.ts";
import type { OpaqueSymbol, ValueSymbol } from "../model/symbols.ts";
import { warnIfMisspelled } from "./library.ts";
import { type ImportTargets, spanOfPath } from "./load.ts";

/**
 * Runs twice: early, so that comptime handlers see what is imported, and again when the inline modules have all their
 * members. Only the final run reports what is missing.
 */
export function bindImports(namespace: Namespace, targets: ImportTargets, isFinal: boolean): void {
  for (const item of namespace.declarations) {
    if ((item.kind !== "import" && item.kind !== "use") || item.path.length === 0) continue;
    const source = targets.get(item) ?? inlineSource(namespace, item, isFinal);
    if (!source) continue;
    const last = item.path[item.path.length - 1];
    if (item.kind === "use") namespace.define("modules", item.alias ?? last, source, false);
    else for (const imported of item.names) bindName(namespace, source, imported, isFinal);
  }
  for (const item of namespace.declarations) if (item.kind === "export") bindExports(namespace, item, isFinal);
}

function inlineSource(
  namespace: Namespace,
  item: Import | UseDecl,
  isFinal: boolean,
): Namespace | OpaqueSymbol | undefined {
  const words = wordsOf(item.path);
  const source = namespace.findPath("modules", words);
  if (source || !isFinal) return source;
  namespace.program.error("import", `cannot find module \`${words.join("::")}\``, spanOfPath(item.path));
  return { kind: "opaque", name: words.join("::") };
}

/** A function of a module that has no file, or of a type such as `DateTime`: a built-in if the runtime has one for it. */
export function opaqueMember(namespace: Namespace, module: OpaqueSymbol, name: string): ValueSymbol {
  const { host } = namespace.program;
  const associated = `${module.name}.${name}`;
  const builtin = host.stdFunction(module.name, name) ?? (host.builtin(associated) && associated);
  return builtin === undefined
    ? { kind: "opaque", name: `${module.name}::${name}` }
    : { kind: "builtin", name: builtin };
}

function bindName(
  namespace: Namespace,
  source: Namespace | OpaqueSymbol,
  imported: ImportedName,
  isFinal: boolean,
): void {
  const { name } = imported;
  const local = imported.alias ?? name;
  if (source.kind === "opaque") {
    const member = opaqueMember(namespace, source, name.name);
    if (isFinal && member.kind === "opaque") warnIfMisspelled(namespace.program, source.name, name);
    bindOpaque(namespace, local, member);
    return;
  }
  // A prelude may stand in for the annotations that the finance library forgets to import.
  if (namespace.isFinanceLibrary && imported.isAnnotation && namespace.find("annotations", name.name)) return;
  const spaces = SPACES.filter(
    (space) => (!imported.isAnnotation || space === "annotations") && source.members[space].has(name.name),
  );
  const members = spaces.map((space): Member<unknown> => source.members[space].get(name.name) as Member<unknown>);
  for (const space of spaces) copyMember(space, source, name.name, namespace, local, false);
  if (!isFinal) return;
  if (members.length === 0) {
    reportMissingMember(source, name, imported.isAnnotation ? ["annotations"] : SPACES);
    bindOpaque(namespace, local, { kind: "opaque", name: name.name });
  } else {
    // Upstream's own library imports traits that are not `pub`.
    const isTrait = source.members.types.get(name.name)?.symbol.kind === "trait";
    if (!isTrait) checkVisible(namespace, source, name, members.find((member) => member.isPublic) ?? members[0]);
  }
}

/** Nothing says what kind of thing an opaque name is, so it may be used as any. */
function bindOpaque(namespace: Namespace, local: Name, symbol: ValueSymbol): void {
  const { values, types, annotations } = namespace.members;
  const opaque: OpaqueSymbol = { kind: "opaque", name: symbol.name };
  if (!values.has(local.name)) namespace.define("values", local, symbol, false);
  if (!types.has(local.name)) namespace.define("types", local, opaque, false);
  if (!annotations.has(local.name)) namespace.define("annotations", local, opaque, false);
}

/** A module's own declaration wins over an import of the same name. */
function copyMember<S extends Space>(
  space: S,
  from: Namespace,
  name: string,
  to: Namespace,
  local: Name,
  isPublic: boolean,
): void {
  const member = from.members[space].get(name);
  if (member && !to.members[space].has(local.name)) to.define(space, local, member.symbol, isPublic);
}

function bindExports(namespace: Namespace, item: Export, isFinal: boolean): void {
  namespace.marksExports = true;
  for (const { name, alias } of item.names) {
    const spaces = SPACES.filter((space) => namespace.members[space].has(name.name));
    for (const space of spaces) {
      if (alias) copyMember(space, namespace, name.name, namespace, alias, true);
      else (namespace.members[space].get(name.name) as Member<unknown>).isPublic = true;
    }
    if (spaces.length > 0 || !isFinal) continue;
    const similar = suggest(namespace.program, name, ...SPACES.map((space) => namespace.members[space].keys()));
    namespace.program.error("undefined-name", `cannot export \`${name.name}\`: it is not defined`, name, similar);
  }
}

export function reportMissingMember(module: Namespace, name: Name, spaces: readonly Space[]): void {
  const similar = suggest(module.program, name, ...spaces.map((space) => module.members[space].keys()));
  module.program.error("undefined-name", `module \`${module.path}\` has no member \`${name.name}\``, name, similar);
}

/** An inline module that marks nothing `pub` hides nothing, and neither does upstream's library. */
export function checkVisible(user: Namespace, owner: Namespace, name: Name, member: Member<unknown>): void {
  if (member.isPublic || owner.library || user.isWithin(owner) || (owner.parent && !owner.marksExports)) return;
  user.program.error("private", `\`${name.name}\` is private to module \`${owner.path}\``, name, [
    note(`\`${name.name}\` is declared here`, member.span),
    help("mark it `pub` to use it from other modules"),
  ]);
}
