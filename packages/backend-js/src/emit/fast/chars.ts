/** The tests of a char that is held as its code point. */
import * as js from "../../tree/index.ts";
import { choose, type FastPath, type FastPaths } from "../operation.ts";
import type { RuntimeName } from "../unit.ts";

function testing(name: RuntimeName): FastPath {
  return ({ unit, args: [{ codePoint }] }, slow) =>
    codePoint && choose(js.compare(codePoint, ">=", js.ZERO), unit.compute(name, codePoint), slow);
}

export function charPaths(): FastPaths {
  return {
    charIsAlphabetic: testing("isAlphabeticPoint"),
    charIsNumeric: testing("isNumericPoint"),
    charIsAlphanumeric: testing("isAlphanumericPoint"),
    charIsWhitespace: testing("isWhitespacePoint"),
    charIsUppercase: testing("isUppercasePoint"),
    charIsLowercase: testing("isLowercasePoint"),
    charIsDigit: testing("isDigitPoint"),
    charIsAlpha: testing("isAlphaPoint"),
    charIsAscii: testing("isAsciiPoint"),
  };
}
