/** JSON text as Shape's values, by way of JavaScript's own parser. */
import { Float, type Value } from "@shapec/ir";
import type { Host } from "@shapec/runtime/code";
import { withoutMark } from "../data/bytes.ts";
import { placeIn, refuse } from "../data/results.ts";
import { type Columns, rowMap } from "../data/rows.ts";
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

/** An object that the program keeps holds on to all that shares its array. */
const CELLS_IN_ONE_ARRAY = 1 << 16;

/** The keys of an object as they came, and in order. */
interface KeyList {
  readonly given: readonly string[];
  readonly columns: Columns;
}

class JsonConverter {
  /** For each depth, that of the latest object. The next nearly always has the same. */
  private readonly latest: KeyList[] = [];
  private readonly known = new Map<string, KeyList>();
  private cells: Value[] = [];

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
    const parts: Value[] = Object.values(json);
    for (let i = 0; i < parts.length; i++) if (!Number.isFinite(parts[i])) parts[i] = this.convert(parts[i], inner);
    if (this.cells.length > CELLS_IN_ONE_ARRAY) this.cells = [];
    const row = rowMap(this.columnsOf(Object.keys(json), depth), this.cells, this.cells.length);
    for (let i = 0; i < parts.length; i++) this.cells.push(parts[i]);
    return row;
  }

  private columnsOf(keys: string[], depth: number): Columns {
    const latest = this.latest[depth];
    if (latest?.given.length === keys.length && latest.given.every((key, i) => key === keys[i])) return latest.columns;
    const spelled = JSON.stringify(keys);
    let list = this.known.get(spelled);
    if (!list) {
      const places = keys.map((key, place) => [this.escapesSurrogates ? wellFormed(key) : key, place] as const);
      list = { given: keys, columns: new Map(sortKeys(this.host, places, ([key]) => key)) };
      // Long lists seldom repeat, and the engine hashes very long strings badly.
      if (spelled.length < 4096 && this.known.size < 4096) this.known.set(spelled, list);
    }
    this.latest[depth] = list;
    return list.columns;
  }
}
