// Writes the declarations that the public API reaches, and no others. A file's private neighbours may need types that
// users do not have, so the choice is made declaration by declaration, and imports lead straight to the declaring file.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";
import { root } from "./root.mjs";

const PACKAGES = join(root, "packages");
const ENTRY = join(PACKAGES, "driver/src/index.ts");
const isOurs = (specifier) => /^(\.|@shapec\/)/.test(specifier);

export function writeDeclarations(program, out) {
  const options = program.getCompilerOptions();
  const units = new Map();

  /** One source file's declarations, by the name that each declares, imports or exports. */
  function unitAt(path) {
    if (units.has(path)) return units.get(path);
    const unit = { path, declared: new Map(), bound: new Map(), stars: [], kept: new Set(), imports: new Map() };
    units.set(path, unit);
    const read = (_name, text) => index(unit, ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
    const { diagnostics } = program.emit(program.getSourceFile(path), read, undefined, true);
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
    return unit;
  }

  const unitFor = (specifier, from) =>
    unitAt(ts.resolveModuleName(specifier, from.path, options, ts.sys).resolvedModule.resolvedFileName);

  /** Where a name that is visible in the unit is declared: in one of ours, or in a library. */
  function origin(unit, name) {
    if (unit.declared.has(name)) return { unit, name };
    const bound = unit.bound.get(name);
    if (bound) return isOurs(bound.specifier) ? exportOf(unitFor(bound.specifier, unit), bound.name) : bound;
    return undefined;
  }

  function exportOf(unit, name) {
    let found = origin(unit, name);
    for (const star of unit.stars) found ??= exportOf(unitFor(star, unit), name);
    return found;
  }

  const exportsOf = (unit) => [...unit.exported, ...unit.stars.flatMap((star) => exportsOf(unitFor(star, unit)))];

  function keep({ unit, name }) {
    for (const statement of unit?.declared.get(name) ?? []) {
      if (unit.kept.has(statement)) continue;
      unit.kept.add(statement);
      for (const mention of mentionsIn(statement)) {
        const found = origin(unit, mention);
        if (found && found.unit !== unit) unit.imports.set(mention, found);
        if (found) keep(found);
      }
    }
  }

  const placeOf = (unit) => join(out, "types", relative(PACKAGES, unit.path).replace(/\.ts$/, ".d.ts"));
  function link(verb, local, { unit, name, specifier }, from) {
    const path =
      unit &&
      `./${relative(dirname(from), placeOf(unit))
        .replaceAll(sep, "/")
        .replace(/\.d\.ts$/, ".js")}`;
    return `${verb} { ${name === local ? name : `${name} as ${local}`} } from "${path ?? specifier}";\n`;
  }

  const entry = unitAt(ENTRY);
  const exported = exportsOf(entry).map((name) => [name, exportOf(entry, name)]);
  for (const [, found] of exported) keep(found);
  const indexPath = join(out, "index.d.ts");
  writeFileSync(indexPath, exported.map(([name, found]) => link("export", name, found, indexPath)).join(""));
  for (const unit of units.values()) {
    if (unit.kept.size === 0) continue;
    const path = placeOf(unit);
    const imports = [...unit.imports].map(([local, found]) => link("import", local, found, path));
    const statements = [...unit.kept].sort((a, b) => a.pos - b.pos).map((statement) => statement.getFullText());
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `${imports.join("")}${statements.join("")}\nexport {};\n`);
  }
}

function index(unit, { statements }) {
  unit.exported = new Set();
  for (const statement of statements) {
    const specifier = statement.moduleSpecifier?.text;
    const list = (statement.importClause?.namedBindings ?? statement.exportClause)?.elements;
    const names = list ?? statement.declarationList?.declarations ?? (statement.name ? [statement] : []);
    if (ts.isExportDeclaration(statement) && !list) unit.stars.push(specifier);
    for (const { name, propertyName = name } of names) {
      if (specifier) unit.bound.set(name.text, { specifier, name: propertyName.text });
      else if (!list) unit.declared.set(name.text, [...(unit.declared.get(name.text) ?? []), statement]);
      const isExported = statement.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);
      if (isExported || ts.isExportDeclaration(statement)) unit.exported.add(name.text);
    }
  }
}

/** The names that a declaration refers to, as types or after `typeof`. */
function mentionsIn(statement) {
  const names = new Set();
  const visit = (node) => {
    if (ts.isImportTypeNode(node) && isOurs(node.argument.literal.text)) {
      throw new Error(
        `${node.getSourceFile().fileName}: a public declaration needs a written type for ${node.getText()}`,
      );
    }
    if (ts.isIdentifier(node) && node.parent.name !== node) names.add(node.text);
    ts.forEachChild(node, visit);
  };
  visit(statement);
  return names;
}
