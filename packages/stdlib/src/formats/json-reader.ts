/** JSON text as Shape's values, by way of JavaScript's own parser. */
import { Float, type Value } from "@shapec/ir";
import { HashMap, type Host } from "@shapec/runtime/code";
import { withoutMark } from "../data/bytes.ts";
import { placeIn, refuse } from "../data/results.ts";
import { deeper, sortKeys, wellFormed } from "../data/tree.ts";

function jsoncParser(): typeof import("jsonc-parser") {
  return require("jsonc-parser");
}

export function readJson(host: Host, saved: string): Value {
  host.allocate(saved.length);
  const text = withoutMark(saved);
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (thrown) {
    if (!(thrown instanceof SyntaxError)) throw thrown;
    return explainFault(text);
  }
  return new JsonConverter(host, text.includes("\\u") && /\\ud[89a-f]/i.test(text)).convert(parsed, 0);
}

/** JavaScript's message differs between engines and often has no place, so another parser reads the text again. */
function explainFault(text: string): never {
  const { visit, printParseErrorCode } = jsoncParser();
  const begin = (_offset: number, _length: number, _line: number, _column: number, path: () => unknown[]): void =>
    void deeper(path().length);
  const onError = (code: number, offset: number): never => {
    const cause = printParseErrorCode(code).replace(/(?<=[a-z])[A-Z]/g, " $&");
    return refuse(`malformed JSON at ${placeIn(text, offset)}: ${cause.toLowerCase()}`);
  };
  visit(text, { onObjectBegin: begin, onArrayBegin: begin, onError }, { disallowComments: true });
  return refuse("malformed JSON");
}

class JsonConverter {
  /** For each depth, the keys of the latest object as they came and in order. The next nearly always has the same. */
  private readonly latest: (readonly [given: readonly string[], sorted: readonly string[]])[] = [];

  constructor(
    private readonly host: Host,
    private readonly escapesSurrogates: boolean,
  ) {}

  /** Arrays are reused. */
  convert(json: unknown, depth: number): Value {
    if (typeof json === "string") return this.escapesSurrogates ? wellFormed(json) : json;
    if (typeof json === "number") return Number.isFinite(json) ? new Float(json) : refuse("a JSON number is too large");
    if (typeof json !== "object" || json === null) return json as boolean | null;
    const inner = deeper(depth);
    if (Array.isArray(json)) {
      for (let i = 0; i < json.length; i++) json[i] = this.convert(json[i], inner);
      return json;
    }
    const map = new HashMap();
    const keys = this.sorted(Object.keys(json), depth);
    for (let i = 0; i < keys.length; i++) {
      const value = this.convert((json as Record<string, unknown>)[keys[i]], inner);
      map.entries.set(this.escapesSurrogates ? wellFormed(keys[i]) : keys[i], value);
    }
    return map;
  }

  private sorted(keys: string[], depth: number): readonly string[] {
    const known = this.latest[depth];
    if (known?.[0].length === keys.length && known[0].every((key, i) => key === keys[i])) return known[1];
    this.latest[depth] = [keys, sortKeys(this.host, [...keys], (key) => key)];
    return this.latest[depth][1];
  }
}
