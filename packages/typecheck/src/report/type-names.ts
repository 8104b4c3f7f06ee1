/** `unknown-type`: a written type that names nothing. Lowering takes it for any type, so nothing else would tell. */

import { help, type SourceFile, suggestion } from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import { CORE_TYPES, nameNode } from "@shapec/resolve";
import { type NamedType, type Node, walk } from "@shapec/syntax";
import type { WrittenTypes } from "../types/written.ts";
import type { Findings } from "./findings.ts";

const USUAL = "int number decimal string bool char Array HashMap Set Deque Option Result any".split(" ");

/** Shape's own, which lowering has no use for, and the traits that need no import. */
const PREDECLARED: ReadonlySet<string> = new Set(
  `any Any Self never unit None null undefined timestamp timeframe duration pattern Row Pattern Signal AnyError Error Future
   Mat Matrix Table DataTable Column Series DateTime Duration TimeSpan Instant Json Content ContentNode IoHandle Snapshot
   Mutex Atomic Lazy Channel Display Drop Numeric Iterable Queryable Serializable ptr cstring cstr CView CMut CSlice CMutSlice
   i128 u128`.split(/\s+/),
);

/** What other languages call Shape's types. */
const FOREIGN: Readonly<Record<string, string>> = {
  float: "number",
  double: "number",
  long: "int",
  str: "string",
  List: "Array",
  list: "Array",
  Map: "HashMap",
  Dict: "HashMap",
  dict: "HashMap",
  HashSet: "Set",
  Optional: "Option",
};

const DECLARE_TYPES: readonly Node["kind"][] = ["struct", "enum", "alias", "trait"];

/** To be called when the code has been read, which shows the few items with code that are worth a look. */
export function checkTypeNames(namespace: Namespace, { doubtful }: WrittenTypes, findings: Findings): void {
  const starts = new Map<SourceFile, number[]>();
  const startsIn = (file: SourceFile): number[] => {
    const own = starts.get(file) ?? Array.from(doubtful.get(file) ?? [], ({ start }) => start).sort((a, b) => b - a);
    starts.set(file, own);
    return own;
  };
  for (const item of namespace.items) {
    const own = doubtful.has(item.file) ? startsIn(item.file) : undefined;
    while (own && own.length > 0 && own[own.length - 1] < item.start) own.pop();
    const isDoubtful = own !== undefined && own.length > 0 && own[own.length - 1] < item.end;
    if (isDoubtful || DECLARE_TYPES.includes(item.kind)) checkItem(item, namespace, findings);
  }
}

/** Checks the types of the values in an item: not its bounds or what it implements, which may be traits. */
function checkItem(item: Node, namespace: Namespace, findings: Findings): void {
  const parameters = new Set<string>();
  const exempt = new Set<Node>();
  const written: NamedType[] = [];
  walk(item, (node) => {
    if (node.kind === "typeParam" || node.kind === "alias") parameters.add(node.name.name);
    if (node.kind === "impl" || node.kind === "extend") {
      for (const header of node.kind === "impl" ? [node.trait, node.target] : [node.target]) {
        exempt.add(header);
        for (const arg of header.args) if (arg.kind === "namedType") parameters.add(arg.name);
      }
    }
    if (node.kind === "trait") for (const parent of node.supertraits) exempt.add(parent);
    // A trait's signature may give a parameter by one word, which need not be a type.
    if (node.kind === "param" && node.type?.start === node.start) exempt.add(node.type);
    if (node.kind === "namedType" && !exempt.has(node)) written.push(node);
    const isForeign = (node.kind === "function" || node.kind === "struct") && node.external !== undefined;
    return !isForeign && !SKIPPED.includes(node.kind);
  });
  // A block may extend a type that only its importer knows, so it takes a near name to be sure of a slip.
  const target = item.kind === "impl" || item.kind === "extend" ? item.target : undefined;
  if (target) checkName(target, namespace, findings, true);
  for (const type of written) if (!parameters.has(type.name)) checkName(type, namespace, findings);
}

/** Compile-time code has types of its own, and an inline module is checked with its own names. */
const SKIPPED: readonly Node["kind"][] = ["typeParam", "dynType", "annotationDecl", "comptime", "module"];

function checkName(type: NamedType, namespace: Namespace, findings: Findings, needsNearName = false): void {
  const { name, file, start } = type;
  const isForeign = Object.hasOwn(FOREIGN, name);
  if (CORE_TYPES.has(name) && !isForeign) return;
  // One capital letter is a type parameter even where nothing declares it, and digits are a constant argument.
  if (/^([A-Z]|\d+)$/.test(name) || PREDECLARED.has(name) || namespace.findPath("types", name.split("::"))) return;
  if ((!isForeign && findings.program.host.isNativeType?.(name)) || !file.text.startsWith(name, start)) return;
  const word = nameNode(name, { file, start, end: start + name.length });
  const similar = isForeign
    ? [suggestion(`did you mean \`${FOREIGN[name]}\`?`, word, FOREIGN[name])]
    : findings.suggest(word, namespace.visibleNames("types"), USUAL);
  if (needsNearName && similar.length === 0) return;
  const advice = similar.length > 0 ? similar : [help("declare it or import it; until then it stands for any type")];
  findings.warn("unknown-type", `cannot find the type \`${name}\``, word, advice);
}
