import { isWord, T } from "../lex/tokens.ts";
import type { Parser } from "../parser.ts";
import type { Name } from "../tree/expressions.ts";
import type { Export, Import, ImportedName, UseDecl } from "../tree/statements.ts";

export function importList(p: Parser): Import {
  const { file, start } = p;
  p.next();
  const path = modulePath(p);
  p.expect(T.Use, "names are imported by `from a::b use { name }`");
  const names = nameList(p);
  return { kind: "import", file, start, end: p.end, path, names };
}

export function use(p: Parser): UseDecl {
  const { file, start } = p;
  p.next();
  const path = modulePath(p);
  const alias = p.eat(T.As) ? p.name("a name for the module") : undefined;
  return { kind: "use", file, start, end: p.end, path, alias };
}

export function exportList(p: Parser, start: number): Export {
  const names = nameList(p);
  return { kind: "export", file: p.file, start, end: p.end, names };
}

function nameList(p: Parser): readonly ImportedName[] {
  const { start } = p;
  const names = p.list(T.OpenBrace, importedName);
  if (names.length === 0) p.reject("this list needs at least one name", start, p.end);
  return names;
}

function importedName(p: Parser): ImportedName {
  const { file, start } = p;
  const isAnnotation = p.eat(T.At);
  const name = p.name("a name");
  if (isAnnotation && p.at(T.As)) p.expected("`,` or `}`", "an annotation cannot be renamed");
  const alias = p.eat(T.As) ? p.name("a new name") : undefined;
  return { kind: "importedName", file, start, end: p.end, name, alias, isAnnotation };
}

function modulePath(p: Parser): readonly Name[] {
  const path = [segment(p)];
  while (p.eat(T.ColonColon)) path.push(segment(p));
  if (p.at(T.Dot) || p.at(T.Slash)) p.expected("`::`", "a module path is written `a::b`");
  return path;
}

/** A segment names a file, so it may hold digits, dashes and reserved words: `3d-math`. */
function segment(p: Parser): Name {
  const { file, start } = p;
  const isPart = (): boolean => isWord(p.kind) || p.at(T.SmallInt) || p.at(T.Number) || p.at(T.Minus);
  if (!isPart() || p.startsLine()) {
    return p.nameToCome("the name of a module", "write `use a::b`, or `from a::b use { name }`");
  }
  do p.next();
  while (isPart() && p.start === p.end);
  return p.nameAt(file.text.slice(start, p.end), start, p.end);
}
