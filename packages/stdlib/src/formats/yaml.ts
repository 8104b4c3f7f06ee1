import { Float, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { describe, expectText, HashMap, type Host } from "@shapec/runtime/code";
import type * as Yaml from "yaml";
import { withoutMark } from "../data/bytes.ts";
import { placeIn, refuse, resultOf, succeeds } from "../data/results.ts";
import { deeper, nestedTooDeeply, type Tree, treeOf, valueOfInt, wellFormed } from "../data/tree.ts";

/** Reads and writes YAML 1.2, where `yes` and dates are strings. An `Err` for malformed text has its line and column. */
export const yamlModule: Group = {
  module: "std::core::yaml",
  table: () => ({
    /** One document. Mappings become maps with string keys, in the text's order. Aliases and `<<` are expanded. */
    parse: define(yamlParse, "(text: string) -> Result<any>", Effect.MayFail),
    /** Each of the documents that `---` separates. */
    parse_all: define(yamlParseAll, "(text: string) -> Result<Array>", Effect.MayFail),
    /** The value as YAML, with a map's keys sorted. */
    stringify: define(yamlStringify, "(scan value: any) -> Result<string>", Effect.MayFail),
    /** Whether `parse` would give `Ok`. */
    is_valid: define(yamlIsValid, "(text: string) -> bool", Effect.MayFail),
  }),
};

/** Aliases of aliases multiply. This bounds the values that they make, for each character of the text. */
const MAX_EXPANSION = 100;

function yamlLibrary(): typeof Yaml {
  return require("yaml");
}

export function yamlParse(host: Host, text: Value): Value {
  return resultOf(() => onlyDocument(host, expectText(text)));
}

export function yamlParseAll(host: Host, text: Value): Value {
  return resultOf(() => documentsOf(host, expectText(text)));
}

export function yamlIsValid(host: Host, text: Value): boolean {
  return succeeds(() => onlyDocument(host, expectText(text)));
}

function onlyDocument(host: Host, text: string): Value {
  const documents = documentsOf(host, text);
  if (documents.length > 1) refuse(`the YAML text has ${documents.length} documents: read it with \`parse_all\``);
  return documents[0] ?? null;
}

function documentsOf(host: Host, saved: string): Value[] {
  host.allocate(saved.length);
  const text = withoutMark(saved).replace(/\r\n?/g, "\n");
  // The library's own test for repeated keys, and its search for an alias's anchor, take quadratic time.
  const options = {
    schema: "core",
    intAsBigInt: true,
    resolveKnownTags: false,
    uniqueKeys: false,
    prettyErrors: false,
  };
  const reader = new YamlReader(host, text);
  return Array.from(yamlLibrary().parseAllDocuments(text, options), (document) => reader.read(document));
}

class YamlReader {
  private readonly yaml = yamlLibrary();
  private readonly anchored = new Map<Yaml.Alias, Yaml.Node | undefined>();
  private readonly anchors = new Map<string, Yaml.Node>();
  private room: number;

  constructor(
    private readonly host: Host,
    private readonly text: string,
  ) {
    this.room = MAX_EXPANSION * (text.length + 1000);
  }

  read({ errors: [error], contents }: Yaml.Document): Value {
    if (error?.code === "RESOURCE_EXHAUSTION") nestedTooDeeply();
    if (error) this.fault(error.pos[0], error.message[0].toLowerCase() + error.message.slice(1));
    this.anchors.clear();
    return this.convert(contents, 0, false);
  }

  private fault(offset: number | undefined, cause: string): never {
    return refuse(`malformed YAML at ${placeIn(this.text, offset ?? 0)}: ${cause}`);
  }

  /** An alias is converted afresh, so that no part has two holders. That `isRepeat` declares no anchors. */
  private convert(node: unknown, depth: number, isRepeat: boolean): Value {
    const { isAlias, isMap, isNode, isSeq } = this.yaml;
    if (!isNode(node)) return null;
    this.host.allocate(1);
    if (this.room-- < 0) refuse("the aliases of the YAML text expand to too much data");
    if (isAlias(node)) {
      if (!isRepeat) this.anchored.set(node, this.anchors.get(node.source));
      const target = this.anchored.get(node) ?? this.fault(node.range?.[0], `there is no anchor \`${node.source}\``);
      return this.convert(target, depth, true);
    }
    if (node.anchor && !isRepeat) this.anchors.set(node.anchor, node);
    if (isSeq(node)) return node.items.map((item) => this.convert(item, deeper(depth), isRepeat));
    if (isMap(node)) return this.convertMap(node, deeper(depth), isRepeat);
    const { value } = node as Yaml.Scalar;
    if (typeof value === "bigint") return valueOfInt(value);
    if (typeof value === "number") return new Float(value);
    return typeof value === "string" ? wellFormed(value) : (value as boolean | null);
  }

  private convertMap({ items }: Yaml.YAMLMap, depth: number, isRepeat: boolean): Value {
    const map = new HashMap();
    const own = new Set<string>();
    for (const pair of items) {
      const { range, type } = (pair.key ?? {}) as Yaml.Scalar;
      const key = this.convert(pair.key, depth, isRepeat);
      const name = typeof key === "string" ? key : describe(key ?? "null");
      if (own.has(name)) this.fault(range?.[0], `the key \`${name}\` is repeated`);
      own.add(name);
      const value = this.convert(pair.value, depth, isRepeat);
      if (name !== "<<" || type !== "PLAIN") map.entries.set(name, value);
      else {
        for (const source of Array.isArray(value) ? value : [value]) {
          if (!(source instanceof HashMap)) return this.fault(range?.[0], "`<<` can only merge mappings");
          for (const [merged, part] of source.entries) if (!map.entries.has(merged)) map.entries.set(merged, part);
        }
      }
    }
    return map;
  }
}

export function yamlStringify(host: Host, value: Value): Value {
  const { Scalar, stringify } = yamlLibrary();
  const marked = (tree: Tree): unknown => {
    if (typeof tree === "number") return Object.assign(new Scalar(tree), { minFractionDigits: 1 });
    if (Array.isArray(tree)) return tree.map(marked);
    // Unquoted, this key would be read as a merge.
    const keyOf = (key: string): unknown =>
      key === "<<" ? Object.assign(new Scalar(key), { type: "QUOTE_SINGLE" }) : key;
    return tree instanceof Map ? new Map(Array.from(tree, ([key, part]) => [keyOf(key), marked(part)])) : tree;
  };
  const layout = { indentSeq: false, lineWidth: 0, singleQuote: true, aliasDuplicateObjects: false };
  return resultOf(() => stringify(marked(treeOf(host, value)), layout));
}
