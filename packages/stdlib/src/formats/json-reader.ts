/** JSON text as Shape's values, by way of JavaScript's own parser. */

import { Float, type Value } from "@shapec/ir";
import type { Host } from "@shapec/runtime/code";
import { withoutMark } from "../data/bytes.ts";
import { placeIn, refuse } from "../data/results.ts";
import { type Columns, rowMap } from "../data/rows.ts";
import { deeper, mapOfEntries, Numeral, sortKeys, valueOfInt, wellFormed } from "../data/tree.ts";
import type { Description } from "../typed/description.ts";
import { type DocumentSource, type KeyPath, needsDigits, typedValue, withoutNumerals } from "../typed/document.ts";

function jsoncParser(): typeof import("jsonc-parser") {
  return require("jsonc-parser");
}

export function readJson(host: Host, saved: string): Value {
  const text = withoutMark(saved);
  const { value, mayBeRounded } = readQuickly(host, text);
  return mayBeRounded ? withoutNumerals(readDigits(host, text)) : value;
}

/** With `untyped`, as for the arguments of a call, keys stay in the order of the text. */
export function readTypedJson(
  host: Host,
  saved: string,
  type: Description,
  untyped?: DocumentSource["untyped"],
): Value {
  const text = withoutMark(saved);
  const { value, mayBeRounded } = readQuickly(host, text);
  const placeOf = (path: KeyPath): string | undefined => {
    const { findNodeAtLocation, parseTree } = jsoncParser();
    const root = parseTree(text);
    // A field that is missing has the place of its object.
    const node = root && (findNodeAtLocation(root, [...path]) ?? findNodeAtLocation(root, path.slice(0, -1)));
    return node && placeIn(text, node.offset);
  };
  const document = untyped || mayBeRounded || needsDigits(type) ? readDigits(host, text, !untyped) : value;
  return typedValue(host, document, type, { format: "JSON", placeOf, untyped });
}

function readQuickly(host: Host, text: string): { value: Value; mayBeRounded: boolean } {
  host.allocate(text.length);
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (thrown) {
    if (!(thrown instanceof SyntaxError)) throw thrown;
    return explainFault(text);
  }
  const converter = new JsonConverter(host, text.includes("\\u") && /\\ud[89a-f]/i.test(text));
  return { value: converter.convert(parsed, 0), mayBeRounded: converter.mayBeRounded };
}

/** A valid text, with its numbers as numerals. JavaScript's parser does not give their digits. */
function readDigits(host: Host, text: string, sortsKeys = true): Value {
  host.allocate(text.length);
  // An object's keys and values alternate until it ends.
  const open: Value[][] = [[]];
  const add = (part: Value): void => void open[open.length - 1].push(part);
  const begin = (): void => void open.push([]);
  jsoncParser().visit(text, {
    onArrayBegin: begin,
    onObjectBegin: begin,
    onObjectProperty: (key) => add(wellFormed(key)),
    onArrayEnd: () => add(open.pop() as Value[]),
    onObjectEnd() {
      const parts = open.pop() as Value[];
      const entries = Array.from(
        { length: parts.length / 2 },
        (_, i) => [parts[2 * i] as string, parts[2 * i + 1]] as const,
      );
      add(mapOfEntries(sortsKeys ? sortKeys(host, entries, ([key]) => key) : entries));
    },
    onLiteralValue(value: Value, offset, length) {
      if (typeof value !== "number") return add(typeof value === "string" ? wellFormed(value) : value);
      const digits = text.slice(offset, offset + length);
      const isRounded = /^-?\d{16,20}$/.test(digits) && BigInt(digits) !== BigInt(value);
      add(new Numeral(digits, isRounded ? valueOfInt(BigInt(digits)) : new Float(value)));
    },
  });
  return open[0][0];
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
  /** Whether a number was so large that it may be an int which has lost digits. */
  mayBeRounded = false;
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
    if (typeof json === "number") {
      this.mayBeRounded ||= Math.abs(json) >= 2 ** 53 && Math.abs(json) <= 2 ** 64;
      return Number.isFinite(json) ? new Float(json) : refuse("a JSON number is too large");
    }
    if (typeof json !== "object" || json === null) return json as boolean | null;
    const inner = deeper(depth);
    if (Array.isArray(json)) {
      for (let i = 0; i < json.length; i++) json[i] = this.convert(json[i], inner);
      return json;
    }
    const parts: Value[] = Object.values(json);
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      if (typeof part !== "number" || !(Math.abs(part) < 2 ** 53)) parts[i] = this.convert(part, inner);
    }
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
