import { Decimal, Float, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { describe, expectText, HashMap, type Host } from "@shapec/runtime/code";
import type * as Yaml from "yaml";
import { withoutMark } from "../data/bytes.ts";
import { placeIn, refuse, resultOf, succeeds } from "../data/results.ts";
import {
  decimalText,
  deeper,
  Numeral,
  nestedTooDeeply,
  type Tree,
  treeOf,
  valueOfInt,
  wellFormed,
} from "../data/tree.ts";
import { descriptionOf } from "../typed/description.ts";
import { type KeyPath, typedValue, withoutNumerals } from "../typed/document.ts";

/** Reads and writes YAML 1.2, where `yes` and dates are strings. An `Err` for malformed text has its line and column. */
export const yamlModule: Group = {
  module: "std::core::yaml",
  table: () => ({
    /** One document. Mappings become maps with string keys, in the text's order. Aliases and `<<` are expanded. Given a type's name, it gives a value of that type. */
    parse: define(
      yamlParse,
      "(text: string) -> Result<any>; (text: string, call type: Type<T>) -> Result<T>",
      Effect.MayFail,
    ),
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

/** What a document's nodes take, in elements, once its tokens are composed. That cannot be stopped midway. */
const CELLS_PER_LEXEME = 16;

function yamlLibrary(): typeof Yaml {
  return require("yaml");
}

export function yamlParse(host: Host, text: Value, type?: Value): Value {
  return resultOf(() => {
    const reader = new YamlReader(host, expectText(text), type !== undefined);
    const document = reader.onlyDocument();
    if (type === undefined) return document;
    const placeOf = (path: KeyPath): string | undefined => reader.placeOf(path);
    return typedValue(host, document, descriptionOf(host, type), { format: "YAML", isUnquoted: true, placeOf });
  });
}

export function yamlParseAll(host: Host, text: Value): Value {
  return resultOf(() => new YamlReader(host, expectText(text), false).documents());
}

export function yamlIsValid(host: Host, text: Value): boolean {
  return succeeds(() => new YamlReader(host, expectText(text), false).onlyDocument());
}

class YamlReader {
  private readonly yaml = yamlLibrary();
  private readonly anchored = new Map<Yaml.Alias, Yaml.Node | undefined>();
  private readonly anchors = new Map<string, Yaml.Node>();
  private readonly text: string;
  private room: number;
  private latest: Yaml.Document | undefined = undefined;

  constructor(
    private readonly host: Host,
    saved: string,
    private readonly keepsDigits: boolean,
  ) {
    host.allocate(saved.length);
    this.text = withoutMark(saved).replace(/\r\n?/g, "\n");
    this.room = MAX_EXPANSION * (saved.length + 1000);
  }

  onlyDocument(): Value {
    const documents = this.documents();
    if (documents.length > 1) refuse(`the YAML text has ${documents.length} documents: read it with \`parse_all\``);
    return documents[0] ?? null;
  }

  documents(): Value[] {
    // The library's own test for repeated keys, and its search for an alias's anchor, take quadratic time.
    const options = { schema: "core", intAsBigInt: true, resolveKnownTags: false, uniqueKeys: false };
    return Array.from(new this.yaml.Composer(options).compose(this.tokens()), (document) => this.read(document));
  }

  placeOf(path: KeyPath): string | undefined {
    for (let length = path.length; length >= 0; length--) {
      const node = this.latest?.getIn(path.slice(0, length), true);
      if (this.yaml.isNode(node) && node.range) return placeIn(this.text, node.range[0]);
    }
    return undefined;
  }

  /** The library's trees are a hundred times the size of the text, so the host hears of them as they grow. */
  private *tokens(): Generator<Yaml.CST.Token> {
    const parser = new this.yaml.Parser();
    let count = 0;
    const announced = function* (host: Host, tokens: Iterable<Yaml.CST.Token>): Generator<Yaml.CST.Token> {
      for (const token of tokens) {
        host.allocate(count * CELLS_PER_LEXEME);
        count = 0;
        yield token;
      }
    };
    for (const lexeme of new this.yaml.Lexer().lex(this.text)) {
      this.host.allocate(2);
      count++;
      yield* announced(this.host, parser.next(lexeme));
    }
    yield* announced(this.host, parser.end());
  }

  private read(document: Yaml.Document): Value {
    const {
      errors: [error],
      contents,
    } = document;
    this.latest = document;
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
    const value = this.scalar(node as Yaml.Scalar);
    const isNumber = typeof value !== "string" && typeof value !== "boolean" && value !== null;
    return isNumber && this.keepsDigits ? new Numeral((node as Yaml.Scalar).source ?? "", value) : value;
  }

  private scalar({ value, tag, source = "", range }: Yaml.Scalar): Value {
    const core = /^tag:yaml\.org,2002:(int|float|bool|null)$/.exec(tag ?? "")?.[1];
    // The library leaves a scalar that does not fit its tag a string.
    if (core && typeof value === "string") {
      if (core === "float" && /^[+-]?\d+$/.test(value)) return new Float(Number(value));
      this.fault(range?.[0], `\`${value.slice(0, 40)}\` does not fit its tag !!${core}`);
    }
    if (typeof value === "bigint") {
      // A postal code is no int, but in a typed read its field decides.
      return !core && !this.keepsDigits && /^[+-]?0\d+$/.test(source) ? source : valueOfInt(value);
    }
    if (typeof value === "number") return new Float(value);
    return typeof value === "string" ? wellFormed(value) : (value as boolean | null);
  }

  private convertMap({ items }: Yaml.YAMLMap, depth: number, isRepeat: boolean): Value {
    const map = new HashMap();
    const own = new Set<string>();
    for (const pair of items) {
      const { range, type } = (pair.key ?? {}) as Yaml.Scalar;
      const read = this.convert(pair.key, depth, isRepeat);
      const key = read instanceof Numeral ? read.text : this.keepsDigits ? withoutNumerals(read) : read;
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
  const decimals: Yaml.ScalarTag = {
    tag: "tag:yaml.org,2002:float",
    default: true,
    identify: (value) => value instanceof Decimal,
    resolve: Number,
    stringify: ({ value }) => decimalText(value as Decimal),
  };
  const layout = {
    customTags: [decimals],
    indentSeq: false,
    lineWidth: 0,
    singleQuote: true,
    aliasDuplicateObjects: false,
  };
  return resultOf(() => stringify(marked(treeOf(host, value)), layout));
}
