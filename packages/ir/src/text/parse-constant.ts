import { MAX_CONSTANT_DEPTH } from "../values/constant.ts";
import { type Layout, layoutOf, makeRecord } from "../values/record.ts";
import { Char, Closure, Decimal, Float, intOf, UNIT, type Value } from "../values/value.ts";
import type { Scanner } from "./scanner.ts";

const NUMBER = /-?(?:\d{1,400}(?:\.\d{1,400})?(?:D|e[+-]?\d+)?|Infinity)|NaN/y;
const LITERAL_TYPE = /[A-Za-z]+(?=\()/y;

export function parseConstant(scanner: Scanner, depth = 0): Value {
  const start = scanner.at;
  if (depth > MAX_CONSTANT_DEPTH) {
    scanner.reject(`a constant may nest at most ${MAX_CONSTANT_DEPTH} deep`, scanner.spanFrom(start), "limit");
  }
  const number = scanner.match(NUMBER);
  if (number !== undefined)
    return numberOf(number, () => scanner.reject("an int has 64 bits", scanner.spanFrom(start)));
  const part = (): Value => parseConstant(scanner, depth + 1);
  if (scanner.sees('"')) return scanner.string();
  if (scanner.eat("[")) return scanner.list("]", part);
  if (scanner.eat("@")) return new Closure(scanner.name(), scanner.eat("[") ? scanner.list("]", part) : []);
  if (scanner.eat("()")) return UNIT;
  if (scanner.sees("#")) {
    const fields: Value[] = [];
    const layout = parseLayout(scanner, () => {
      scanner.expect(":");
      fields.push(part());
    });
    return makeRecord(layout, fields);
  }
  if (scanner.eatWord("None")) return null;
  if (scanner.eatWord("true")) return true;
  if (scanner.eatWord("false")) return false;
  if (scanner.eatWord("char")) return new Char(scanner.string());
  const type = scanner.match(LITERAL_TYPE) ?? scanner.expected("a value");
  scanner.expect("(");
  const made = scanner.makeLiteral?.(type, scanner.list(")", part));
  return made ?? scanner.reject(`there is no constant \`${type}\` of these parts`, scanner.spanFrom(start));
}

function numberOf(text: string, tooLarge: () => never): Value {
  if (text.endsWith("D")) {
    const [whole, fraction = ""] = text.slice(0, -1).split(".");
    return new Decimal(BigInt(whole + fraction), fraction.length);
  }
  if (/[^-\d]/.test(text)) return new Float(Number(text));
  if (text.length < 14) return Number(text) + 0;
  const exact = BigInt(text);
  return exact < -(2n ** 63n) || exact >= 2n ** 64n ? tooLarge() : intOf(exact);
}

/** `#Type::Variant{a, b}`, calling `afterKey` behind each key. */
export function parseLayout(scanner: Scanner, afterKey?: () => void): Layout {
  const start = scanner.at;
  scanner.expect("#");
  const type = scanner.sees("{") || scanner.sees("::") ? "" : scanner.name();
  const variant = scanner.eat("::") ? scanner.name() : "";
  scanner.expect("{");
  const keys = scanner.list("}", () => {
    const key = scanner.name();
    afterKey?.();
    return key;
  });
  if (new Set(keys).size < keys.length) scanner.reject("a field is listed twice", scanner.spanFrom(start));
  return layoutOf(type, variant, keys);
}
