/** Each name in a file, with what the resolver and the type checker say that it stands for. */
import type { SourceFile, Span } from "@shapec/ir";
import {
  type BuiltinHint,
  findTrait,
  type Namespace,
  nameNode,
  opaqueMember,
  recordTypeOf,
  resolvePattern,
  resolveRecord,
  SPACES,
  type Space,
  type Spaces,
  type VariantSymbol,
  valueNamed,
  variableOf,
  variantOf,
  wordsOf,
} from "@shapec/resolve";
import {
  type FunctionDecl,
  forEachChild,
  type ImportedName,
  type Name,
  type NamedType,
  type Node,
  type TypeParam,
} from "@shapec/syntax";
import { type Callee, membersOf, present, recordSymbolOf, type Type } from "@shapec/typecheck";
import { touches, type View } from "../analysis/view.ts";

export type NameRole =
  | "variable"
  | "parameter"
  | "function"
  | "method"
  | "struct"
  | "enum"
  | "interface"
  | "type"
  | "enumMember"
  | "property"
  | "namespace"
  | "decorator"
  | "typeParameter";

export interface Meaning {
  readonly role: NameRole;
  /** The name in its declaration, or the start of a module's file. */
  readonly definition?: Span;
  readonly builtin?: BuiltinHint;
}

export interface Occurrence extends Meaning {
  readonly name: Name;
  /** The node whose type is that of the name. */
  readonly typed: Node;
  /** In `{ x }`, one word is both the key and the variable. */
  readonly shorthand?: "key" | "value";
}

type Symbol = Spaces[Space] | VariantSymbol | undefined;

const ROLES = {
  struct: "struct",
  enum: "enum",
  alias: "type",
  trait: "interface",
  annotation: "decorator",
  variant: "enumMember",
} as const;
const DECLARED = {
  ...ROLES,
  annotationDecl: "decorator",
  module: "namespace",
  fieldDecl: "property",
  typeParam: "typeParameter",
} as const;

interface Place {
  readonly node: Node;
  readonly parent: Place | undefined;
  readonly namespace: Namespace;
}

const known = new WeakMap<View, readonly Occurrence[]>();

/** In source order. */
export function occurrencesIn(view: View): readonly Occurrence[] {
  const found = known.get(view) ?? view.program.quietly(() => new Indexer(view).run());
  known.set(view, found);
  return found;
}

export function occurrenceAt(view: View, offset: number): Occurrence | undefined {
  const at = view.file.text[offset] === "@" ? offset + 1 : offset;
  const touched = occurrencesIn(view).filter(({ name }) => touches(name, at));
  return touched.findLast(({ name }) => at < name.end) ?? touched.at(-1);
}

export function meaningOf(view: View, symbol: Symbol): Meaning | undefined {
  if (!symbol) return undefined;
  switch (symbol.kind) {
    case "opaque":
      return view.program.host.nativeModule(symbol.name) ? { role: "namespace" } : undefined;
    case "builtin":
      return { role: "function", builtin: view.program.host.builtin(symbol.name) };
    case "variable":
      return { role: "variable", definition: symbol.declaration };
    case "function":
      return { role: symbol.label.includes(".") ? "method" : "function", definition: symbol.decl.name };
    case "namespace": {
      const decl = [...(symbol.parent?.children ?? [])].find(([, child]) => child === symbol)?.[0];
      const file: SourceFile | undefined = symbol.items.at(-1)?.file;
      return { role: "namespace", definition: decl?.name ?? (file && { file, start: 0, end: 0 }) };
    }
    default:
      return { role: ROLES[symbol.kind], definition: symbol.decl.name };
  }
}

/** `csv.parse` is understood even where `csv` has not been imported. */
export function libraryModule({ program }: View, word: string): Spaces["modules"] | undefined {
  return program.host.nativeModule(`std::core::${word}`) && { kind: "opaque", name: `std::core::${word}` };
}

/** What `owner::name` stands for. */
export function memberOf({ program, namespace }: View, owner: Symbol, name: string): Symbol {
  if (owner?.kind === "namespace") return SPACES.map((space) => owner.members[space].get(name)?.symbol).find(Boolean);
  if (owner?.kind === "opaque") return opaqueMember(namespace, owner, name);
  const type =
    owner?.kind === "struct" || owner?.kind === "enum" || owner?.kind === "alias" ? recordTypeOf(owner) : undefined;
  return (
    type &&
    (variantOf(type, name) ?? program.methods.get(name)?.get(type.kind === "enum" ? type.name : type.layout.type))
  );
}

/** The module or type that the words lead to. */
export function ownerOf(view: View, namespace: Namespace, words: readonly string[]): Symbol {
  if (words[0] === "std") return { kind: "opaque", name: words.join("::") };
  const type = namespace.find("types", words[0]);
  const first =
    (type?.kind === "enum" ? type : (namespace.find("modules", words[0]) ?? type)) ??
    libraryModule(view, words[0]) ??
    (/^[A-Z]/.test(words[0]) ? { kind: "opaque" as const, name: words[0] } : undefined);
  return words.slice(1).reduce<Symbol>((owner, word) => memberOf(view, owner, word), first);
}

class Indexer {
  private readonly found: Occurrence[] = [];
  private readonly seen = new Set<Name>();
  private readonly parameters = new Set<Span>();

  constructor(private readonly view: View) {}

  run(): Occurrence[] {
    const work: Place[] = [{ node: this.view.tree, parent: undefined, namespace: this.view.namespace }];
    for (let place = work.pop(); place; place = work.pop()) {
      const parent = place;
      const { node } = place;
      this.visit(place);
      const namespace = (node.kind === "module" && place.namespace.children.get(node)) || place.namespace;
      const height = work.length;
      forEachChild(
        node,
        (child) => void work.push({ node: this.view.templateIn(node, child) ?? child, parent, namespace }),
      );
      work.push(...work.splice(height, 10_000).reverse());
    }
    return this.found.sort((a, b) => a.name.start - b.name.start);
  }

  private add(name: Name, meaning: Meaning | undefined, typed: Node = name, shorthand?: Occurrence["shorthand"]): void {
    if (shorthand !== "key") this.seen.add(name);
    // The parser makes up names for what it rewrites.
    const isWritten = name.end - name.start === name.name.length && name.file.text.startsWith(name.name, name.start);
    if (meaning && isWritten) this.found.push({ ...meaning, name, typed, shorthand });
  }

  private visit(place: Place): void {
    const { node, namespace, parent } = place;
    const { view } = this;
    switch (node.kind) {
      case "name": {
        const owner = parent?.node;
        const isShorthand =
          (owner?.kind === "fieldPattern" || owner?.kind === "fieldInit") && owner.key.start === node.start;
        if (!this.seen.has(node))
          this.add(node, this.ofValue(node, namespace), node, isShorthand ? "value" : undefined);
        break;
      }
      case "param":
        this.parameters.add(node.pattern);
        break;
      case "function": {
        const isMethod = ["impl", "extend", "trait"].includes(parent?.node.kind ?? "");
        this.add(node.name, { role: isMethod ? "method" : "function", definition: node.name });
        break;
      }
      case "struct":
      case "enum":
      case "alias":
      case "trait":
      case "variant":
      case "annotationDecl":
      case "module":
      case "fieldDecl":
      case "typeParam":
        this.add(node.name, { role: DECLARED[node.kind], definition: node.name });
        break;
      case "typedPattern":
      case "restPattern":
        this.add(node.name, this.ofValue(node.name, namespace));
        break;
      case "path":
        this.path(node.segments, namespace, "values");
        break;
      case "annotation":
        this.path(node.path, namespace, "annotations");
        break;
      case "namedType":
        this.type(node, place);
        break;
      case "structLiteral":
      case "variantPattern": {
        const target =
          node.kind === "structLiteral"
            ? resolveRecord(namespace, node.path)
            : resolvePattern(namespace, node.path, undefined);
        if (typeof target === "string") break;
        if (node.path.length === 1) this.add(node.path[0], meaningOf(view, target));
        else this.path(node.path, namespace, "types");
        const decl = (target.kind === "variant" ? target : recordTypeOf(target))?.decl;
        for (const field of node.fields ?? []) {
          const definition =
            decl?.kind === "enum" ? undefined : decl?.fields?.find(({ name }) => name.name === field.key.name)?.name;
          const value = field.kind === "fieldInit" ? field.value : field.pattern;
          this.add(
            field.key,
            { role: "property", definition },
            value,
            value.start === field.key.start ? "key" : undefined,
          );
        }
        break;
      }
      case "object":
        for (const entry of node.entries)
          if (entry.kind === "fieldInit" && entry.key.start !== entry.value.start)
            this.add(entry.key, { role: "property" }, entry.value);
        break;
      case "objectPattern": {
        const owner = parent?.node.kind === "let" ? view.typeOf(parent.node.value) : undefined;
        for (const { key, pattern } of node.fields)
          this.add(key, this.ofField(owner, key), pattern, pattern.start === key.start ? "key" : undefined);
        break;
      }
      case "field":
      case "methodCall": {
        const { object, name } = node;
        const isStatic = object.kind === "name" && !variableOf(namespace, object) && !namespace.findValue(object.name);
        const member = isStatic
          ? meaningOf(view, memberOf(view, ownerOf(view, namespace, [object.name]), name.name))
          : undefined;
        const callee = view.form.callees.get(name);
        const meaning =
          member ??
          (node.kind === "field" || callee?.kind === "value"
            ? this.ofField(view.typeOf(object), name)
            : this.ofCallee(callee));
        this.add(name, meaning, node.kind === "field" ? node : name);
        break;
      }
      case "argument": {
        const call = parent?.node;
        const called =
          call?.kind === "methodCall"
            ? call.name
            : call?.kind === "call"
              ? call.callee.kind === "path"
                ? call.callee.segments.at(-1)
                : call.callee
              : undefined;
        const callee = called?.kind === "name" ? view.form.callees.get(called) : undefined;
        const param =
          callee?.kind === "function"
            ? callee.decl.params.find(({ pattern }) => pattern.kind === "name" && pattern.name === node.name.name)
            : undefined;
        this.add(node.name, { role: "parameter", definition: param?.pattern }, node.value);
        break;
      }
      case "use":
      case "import": {
        const file = view.sources.resolveImport(wordsOf(node.path), node.file);
        const inline = namespace.findPath("modules", wordsOf(node.path));
        const meaning: Meaning =
          typeof file === "object"
            ? { role: "namespace", definition: { file, start: 0, end: 0 } }
            : (meaningOf(view, inline) ?? { role: "namespace" });
        for (const name of [...node.path, ...(node.kind === "use" && node.alias ? [node.alias] : [])])
          this.add(name, meaning);
        for (const each of node.kind === "import" ? node.names : [])
          this.imported(each, each.alias ?? each.name, namespace);
        break;
      }
      case "export":
        for (const each of node.names) this.imported(each, each.name, namespace);
        break;
    }
  }

  private imported({ name, alias, isAnnotation }: ImportedName, local: Name, { members }: Namespace): void {
    const spaces = isAnnotation ? (["annotations"] as const) : SPACES;
    const meaning = spaces.map((space) => meaningOf(this.view, members[space].get(local.name)?.symbol)).find(Boolean);
    for (const each of alias ? [name, alias] : [name]) this.add(each, meaning);
  }

  private ofValue(name: Name, namespace: Namespace): Meaning | undefined {
    const variable = variableOf(namespace, name);
    if (variable)
      return {
        role: this.parameters.has(variable.declaration) || name.name === "self" ? "parameter" : "variable",
        definition: variable.declaration,
      };
    return (
      meaningOf(this.view, valueNamed(namespace, name.name)) ??
      meaningOf(this.view, ownerOf(this.view, namespace, [name.name]))
    );
  }

  private ofField(owner: Type | undefined, { name }: Name): Meaning {
    const symbols = owner ? membersOf(present(owner)).map(recordSymbolOf) : [];
    const field = symbols
      .map((symbol) => (symbol?.kind === "struct" ? symbol.fields.get(name) : undefined))
      .find(Boolean);
    return { role: "property", definition: field?.name };
  }

  private ofCallee(callee: Callee | undefined): Meaning {
    if (callee?.kind === "builtin") return { role: "method", builtin: callee.definition };
    return callee?.kind === "function"
      ? (meaningOf(this.view, callee) as Meaning)
      : { role: "method", definition: callee?.kind === "required" ? callee.decl.name : undefined };
  }

  private path(names: readonly Name[], namespace: Namespace, space: Space): void {
    const words = wordsOf(names);
    for (const [i, name] of names.entries()) {
      const isLast = i === names.length - 1;
      const exact = isLast ? namespace.findPath(space, words) : undefined;
      const symbol = exact && exact.kind !== "opaque" ? exact : ownerOf(this.view, namespace, words.slice(0, i + 1));
      const role = !isLast
        ? "namespace"
        : space === "annotations"
          ? "decorator"
          : space === "types"
            ? "type"
            : "function";
      this.add(name, meaningOf(this.view, symbol) ?? { role });
    }
  }

  private type(node: NamedType, place: Place): void {
    const { file } = node;
    let start = node.start;
    const names = node.name.split("::").map((word) => {
      start += word.length + 2;
      return nameNode(word, { file, start: start - word.length - 2, end: start - 2 });
    });
    let parameter: TypeParam | undefined;
    for (let outer = place.parent; outer && !parameter; outer = outer.parent)
      parameter =
        "typeParams" in outer.node ? outer.node.typeParams.find(({ name }) => name.name === node.name) : undefined;
    if (parameter) this.add(names[0], { role: "typeParameter", definition: parameter.name });
    else this.path(names, place.namespace, "types");
  }
}

/** A trait's method and those that implement it go by one name, so they are renamed together. */
export function traitMethodOf(view: View, definition: Span): Span {
  for (const namespace of view.namespaces) {
    for (const item of namespace.declarations) {
      const own =
        item.kind === "impl" && item.file === definition.file
          ? item.methods.find(({ name }) => name.start === definition.start)
          : undefined;
      const isNamesake = ({ name }: FunctionDecl): boolean => name.name === own?.name.name;
      const required = own && item.kind === "impl" && findTrait(namespace, item.trait)?.decl.methods.find(isNamesake);
      if (required) return required.name;
    }
  }
  return definition;
}
