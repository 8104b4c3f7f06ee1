/** What may be typed at a place. */
import { nativeModules } from "@shapec/driver/tooling";
import { type Span, spanText } from "@shapec/ir";
import {
  CORE_TYPES,
  findTrait,
  localsAt,
  type Namespace,
  recordTypeOf,
  resolveRecord,
  SPACES,
  type Space,
  variableOf,
  wordsOf,
} from "@shapec/resolve";
import type { Node } from "@shapec/syntax";
import {
  DATE_FIELDS,
  findMethod,
  membersOf,
  methodNames,
  present,
  recordSymbolOf,
  type Type,
  textOf,
} from "@shapec/typecheck";
import type { CompletionItem, CompletionItemKind } from "vscode-languageserver";
import type { FileAnalysis } from "../analysis/analysis.ts";
import type { View } from "../analysis/view.ts";
import { type Cursor, cursorAt, isPlaceholder, PLACEHOLDER } from "./cursor.ts";
import { declarationOf, headerOf } from "./declarations.ts";
import { render } from "./hover-text.ts";
import { entryOf } from "./manual.ts";
import { libraryModule, type Meaning, meaningOf, memberOf, type NameRole, ownerOf } from "./occurrences.ts";

const KINDS: Readonly<Record<NameRole | "keyword", CompletionItemKind>> = {
  method: 2,
  function: 3,
  property: 5,
  variable: 6,
  parameter: 6,
  type: 7,
  interface: 8,
  namespace: 9,
  enum: 13,
  keyword: 14,
  decorator: 3,
  enumMember: 20,
  struct: 22,
  typeParameter: 25,
};

const IN_EXPRESSIONS = "if match true false None Some Ok Err await comptime".split(" ");
const IN_BLOCKS = "let var const fn for while loop return break continue else".split(" ");
const AT_TOP_LEVEL = "pub type enum trait impl extend annotation mod use from".split(" ");
const LIBRARY_TYPES = "any DateTime Duration Table Mat Mutex Atomic Lazy Channel".split(" ");
const OWNERS = ["DateTime", "Content"];

const METADATA_KEYS: Readonly<Record<string, string>> = {
  pure: "bool: a claim that the compiler checks",
  cacheable: "bool: asks for or forbids caching",
  inline: "bool: overrides the inliner's cost model",
  specialize: "bool: raises the budget for specializing, or forbids it",
  test: "bool: `shapec test` runs the function",
  code_lens: "list of { title, command, arguments? }: lenses above the item",
};

class CompletionList {
  readonly items = new Map<string, CompletionItem>();
  constructor(
    readonly view: View,
    private readonly markdown: boolean,
  ) {}

  /** Earlier offers hide later ones of their name, and are listed first. */
  add(label: string, kind: NameRole | "keyword", detail?: string, doc?: string): void {
    if (this.items.has(label) || label === PLACEHOLDER || !/^(?!__)\w+$/.test(label)) return;
    const documentation = doc ? render([{ kind: "doc", text: doc }], this.markdown) : undefined;
    this.items.set(label, { label, kind: KINDS[kind], detail, documentation, sortText: `${this.rank}${label}` });
  }

  rank = 0;

  offer(label: string, meaning: Meaning | undefined, module?: string): void {
    if (!meaning || this.items.has(label)) return;
    const entry = meaning.builtin && entryOf(label, meaning.builtin, module);
    if (entry) this.add(label, meaning.role, entry.signatures[0], `${entry.doc}\n\nEffects: ${entry.effects}.`);
    else {
      const { definition } = meaning;
      const decl = definition && declarationOf(this.view, definition);
      const type = this.view.typeOf(definition as Node | undefined);
      this.add(label, meaning.role, decl ? headerOf(this.view, decl).split("\n")[0] : type && textOf(type), decl?.doc);
    }
  }

  visible(namespace: Namespace, ...spaces: Space[]): void {
    for (const space of spaces)
      for (const name of namespace.visibleNames(space))
        this.offer(
          name,
          meaningOf(this.view, namespace.find(space, name)) ??
            (space === "modules" ? { role: "namespace" } : undefined),
        );
  }

  members(owner: ReturnType<typeof ownerOf>, spaces: readonly Space[] = SPACES): void {
    const { view } = this;
    const { host, methods } = view.program;
    const names: string[] = [];
    if (owner?.kind === "namespace") {
      const isOpen = owner.root === view.namespace || owner.library;
      for (const space of spaces)
        for (const [name, { isPublic }] of owner.members[space]) if (isPublic || isOpen) names.push(name);
    } else if (owner?.kind === "opaque") {
      names.push(...(host.nativeModule(owner.name)?.names ?? []));
      for (const name of host.freeBuiltins.keys())
        if (name.startsWith(`${owner.name}.`)) names.push(name.slice(owner.name.length + 1));
    } else if (owner) names.push(...(owner.kind === "enum" ? owner.variants.keys() : []), ...methods.keys());
    const module = owner?.kind === "opaque" ? owner.name.split("::").at(-1) : undefined;
    for (const name of names) this.offer(name, meaningOf(view, memberOf(view, owner, name)), module);
  }
}

export function completionsAt(analysis: FileAnalysis, offset: number, markdown: boolean): CompletionItem[] {
  const cursor = cursorAt(analysis, offset, true);
  const { view, start, around } = cursor;
  const isInText =
    view.tree.comments.some((comment) => comment.start < start && start < comment.end) || around[0]?.kind === "string";
  if (isInText) return [];
  const offers = new CompletionList(view, markdown);
  const namespace = view.namespaceAt(start);
  const isSpecial = around
    .slice(0, 3)
    .some((node, i) => view.program.quietly(() => offerIn(offers, node, around.slice(i + 1), namespace, analysis)));
  if (!isSpecial) offerNames(offers, cursor, namespace);
  return [...offers.items.values()];
}

/** Gives false if the cursor is not at a part of the node that has offers of its own. */
function offerIn(
  offers: CompletionList,
  node: Node,
  outer: readonly Node[],
  namespace: Namespace,
  analysis: FileAnalysis,
): boolean {
  const { view } = offers;
  const path = node.kind === "path" ? node.segments : "path" in node ? node.path : [];
  const at = path.findIndex(isPlaceholder);
  const before = wordsOf(path.slice(0, Math.max(at, 0)));
  if ((node.kind === "use" || node.kind === "import") && at >= 0) {
    const paths = [...nativeModules(), ...analysis.modulesNearby()].map((each) => each.split("::"));
    for (const words of paths)
      if (words[at] && before.every((word, i) => words[i] === word)) offers.add(words[at], "namespace");
  } else if (node.kind === "import" && node.names.some(({ name }) => isPlaceholder(name))) {
    const words = wordsOf(node.path);
    const file = view.sources.resolveImport(words, view.file);
    const source = view.namespaces.find(({ parent, items }) => !parent && items.at(-1)?.file === file);
    offers.members(
      source ?? ownerOf(view, namespace, words),
      node.names.find(({ name }) => isPlaceholder(name))?.isAnnotation ? ["annotations"] : SPACES,
    );
  } else if (at > 0)
    offers.members(ownerOf(view, namespace, before), node.kind === "annotation" ? ["annotations"] : SPACES);
  else if (node.kind === "annotation" && at === 0) offers.visible(namespace, "annotations", "modules");
  else if (node.kind === "namedType" && node.name.endsWith(PLACEHOLDER))
    offerTypes(offers, node.name.split("::").slice(0, -1), outer, namespace);
  else if ((node.kind === "field" || node.kind === "methodCall") && isPlaceholder(node.name)) {
    const { object } = node;
    const isStatic = object.kind === "name" && !variableOf(namespace, object);
    if (isStatic) offers.members(ownerOf(view, namespace, [object.name]));
    if (offers.items.size === 0) offerMembers(offers, view.typeOf(object), namespace);
    else if (object.kind === "name" && !namespace.find("modules", object.name) && libraryModule(view, object.name)) {
      const top = analysis.rangeOf({ file: view.file, start: view.tree.items[0].start, end: view.tree.items[0].start });
      const range = { start: { ...top.start, character: 0 }, end: { ...top.start, character: 0 } };
      for (const item of offers.items.values())
        item.additionalTextEdits = [{ range, newText: `use std::core::${object.name}\n` }];
    }
  } else if (node.kind === "impl" && node.methods.some(({ name }) => isPlaceholder(name))) {
    const hasKeyword = /\b(fn|method)\s+$/.test(
      analysis.entry.text.slice(node.start, view.file.text.indexOf(PLACEHOLDER, node.start)),
    );
    for (const method of findTrait(namespace, node.trait)?.decl.methods ?? []) {
      const { name } = method.name;
      if (node.methods.some((each) => each.name.name === name)) continue;
      offers.offer(name, { role: "method", definition: method.name });
      Object.assign(offers.items.get(name) ?? {}, { insertText: hasKeyword ? name : `method ${name}` });
    }
  } else if (node.kind === "fieldInit" && isPlaceholder(node.key)) return offerKeys(offers, outer, namespace);
  else if (
    node.kind === "matchArm" &&
    node.pattern.kind === "name" &&
    isPlaceholder(node.pattern) &&
    outer[0].kind === "match"
  ) {
    const subject = view.typeOf(outer[0].subject);
    const symbol = subject && recordSymbolOf(present(subject));
    for (const name of symbol?.kind === "enum" ? symbol.variants.keys() : []) {
      offers.offer(name, meaningOf(view, memberOf(view, symbol, name)));
      Object.assign(offers.items.get(name) ?? {}, { insertText: `${symbol?.decl.name.name}::${name}` });
    }
    offers.rank++;
    for (const word of ["Some", "None", "Ok", "Err"]) offers.add(word, "enumMember");
    offers.visible(namespace, "types");
  } else return false;
  return true;
}

function offerTypes(
  offers: CompletionList,
  owner: readonly string[],
  outer: readonly Node[],
  namespace: Namespace,
): void {
  if (owner.length > 0) {
    offers.members(ownerOf(offers.view, namespace, owner), ["types", "modules"]);
    return;
  }
  for (const node of outer)
    for (const { name } of "typeParams" in node ? node.typeParams : []) offers.add(name.name, "typeParameter");
  offers.visible(namespace, "types", "modules");
  offers.rank++;
  for (const [written, name] of CORE_TYPES)
    if (written === name ? name !== "array" : ["Array", "void", "Range"].includes(written)) offers.add(written, "type");
  for (const name of LIBRARY_TYPES) offers.add(name, "type");
}

function offerMembers(offers: CompletionList, whole: Type | undefined, namespace: Namespace): void {
  const { view } = offers;
  const { program, types } = view;
  for (const type of whole ? membersOf(present(whole)) : []) {
    const symbol = recordSymbolOf(type);
    for (const [name, field] of types.fieldsOf(type) ?? [])
      offers.add(name, "property", textOf(field), symbol?.kind === "struct" ? symbol.fields.get(name)?.doc : undefined);
    const trait = type.details.symbol?.kind === "trait" ? type.details.symbol : undefined;
    for (const { name } of trait?.decl.methods ?? []) offers.offer(name.name, { role: "method", definition: name });
    for (const name of methodNames(program, type)) {
      const callee = findMethod(types, namespace, type, name, 0);
      offers.rank = callee?.kind === "builtin" ? 1 : 0;
      if (callee?.kind === "builtin") offers.offer(name, { role: "method", builtin: callee.definition });
      else if (callee?.kind === "function") offers.offer(name, meaningOf(view, callee));
    }
    if (type.name === "DateTime") for (const name of DATE_FIELDS) offers.add(name, "property", "number");
  }
  if (whole && present(whole).kind !== "unknown") return;
  // The value may be anything, so any member that the program declares may be meant.
  for (const decl of program.types.values())
    for (const { name, type } of decl.kind === "struct" ? decl.fields : [])
      offers.add(name.name, "property", spanText(type));
  for (const [name, byType] of program.methods) offers.offer(name, meaningOf(view, [...byType.values()][0]));
}

function offerKeys(offers: CompletionList, [literal, ...outer]: readonly Node[], namespace: Namespace): boolean {
  if (literal.kind === "structLiteral") {
    const target = resolveRecord(namespace, literal.path);
    const decl =
      typeof target === "string" ? undefined : (target.kind === "variant" ? target : recordTypeOf(target))?.decl;
    const given = literal.fields.map(({ key }) => key.name);
    for (const { name, type, doc } of (decl?.kind !== "enum" && decl?.fields) || [])
      if (!given.includes(name.name)) offers.add(name.name, "property", spanText(type), doc);
    return true;
  }
  return offerMetadataKeys(offers, outer);
}

function offerMetadataKeys(offers: CompletionList, around: readonly Node[]): boolean {
  const isMetadata = around.some((node) => node.kind === "handler" && node.phase === "metadata");
  if (isMetadata) for (const [key, detail] of Object.entries(METADATA_KEYS)) offers.add(key, "property", detail);
  return isMetadata;
}

function offerNames(offers: CompletionList, { view, start, around }: Cursor, namespace: Namespace): void {
  const place: Span = { file: view.file, start, end: start };
  // `{ pu }` parses as a block until it has its colon.
  if (around[1]?.kind === "block") offerMetadataKeys(offers, around);
  for (const local of localsAt(namespace, place).reverse()) {
    const type = view.typeOf(local.declaration);
    offers.add(local.name, "variable", local.name === "self" ? undefined : type && textOf(type));
  }
  offers.rank++;
  offers.visible(namespace, "variables", "values", "types", "modules");
  offers.rank++;
  const parent = around[1]?.kind ?? "file";
  const isItem = parent === "file" || parent === "module";
  for (const word of [
    ...IN_EXPRESSIONS,
    ...(isItem || parent === "block" ? IN_BLOCKS : []),
    ...(isItem ? AT_TOP_LEVEL : []),
  ])
    offers.add(word, "keyword");
  for (const [name, builtin] of view.program.host.freeBuiltins) offers.offer(name, { role: "function", builtin });
  for (const name of OWNERS) offers.add(name, "type");
  if (around.some(({ kind }) => kind === "comptime" || kind === "handler"))
    for (const name of ["build_config", "implements", "warning", "error"]) offers.add(name, "function");
}
