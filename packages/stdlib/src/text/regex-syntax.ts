/**
 * Respells a pattern of Rust's `regex` crate for RE2. Rust's `\d`, `\w` and `\s` know Unicode, its classes nest and have
 * `&&`, `--` and `~~`, and it has `\u`, long property names and the flags `x` and `u`. A class that RE2 cannot spell is
 * spelled for JavaScript, whose engine lists its members. Other faults are passed on, for RE2 to report.
 */
import { BadInput, refuse } from "../data/results.ts";

/** A set of characters as the inside of a class, for JavaScript's `v` flag and, if it can, for RE2. */
interface Members {
  readonly js: string;
  readonly re2?: string;
}

interface Flags {
  readonly verbose: boolean;
  readonly unicode: boolean;
  readonly ignoresCase: boolean;
}

/** A part of a pattern that has no flags, spelled for JavaScript's `u` flag. */
export interface RegexPiece {
  readonly kind: "set" | "anchor" | "count" | "syntax";
  readonly js: string;
  readonly isAscii?: boolean;
  readonly min?: number;
  readonly max?: number;
  /** A group's. */
  readonly name?: string;
}

const TOKEN = /\\(?:[pPxuUb]\{[\w =:!-]*\}|[pP].|x\w\w|u\w{4}|U\w{8}|.)|\[:\^?[a-z]+:\]|\[\^?|\(\?[a-zA-Z-]+[:)]|./gsu;

const MAX_CLASS_DEPTH = 250;

const UNICODE_CLASSES: Readonly<Record<string, string>> = {
  d: "\\p{Nd}",
  s: "\\p{White_Space}",
  w: "\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\u200c\u200d",
};

/** Each pair of characters is a range. */
const ASCII_CLASSES: Readonly<Record<string, string>> = {
  alnum: "09AZaz",
  alpha: "AZaz",
  ascii: "\0\x7f",
  blank: "\t\t  ",
  cntrl: "\0\x1f\x7f\x7f",
  digit: "09",
  graph: "!~",
  lower: "az",
  print: " ~",
  punct: "!/:@[`{~",
  space: "\t\r  ",
  upper: "AZ",
  word: "09AZaz__",
  xdigit: "09AFaf",
};

let everyCharacter: string | undefined;

export function badPattern(pattern: string, cause: string): never {
  const shown = pattern.replace(/^(.{200}).+/su, "$1...");
  return refuse(`\`${shown}\` is not a valid pattern: ${cause}`);
}

export function re2Syntax(pattern: string): string {
  return new PatternTranslator(pattern).respell();
}

/** Undefined if the pattern has more than sets, anchors, counts and groups, or is malformed. */
export function plainPieces(pattern: string): RegexPiece[] | undefined {
  try {
    return new PatternTranslator(pattern).pieces();
  } catch (thrown) {
    if (thrown instanceof BadInput) return undefined;
    throw thrown;
  }
}

const COUNT = /^\{\s*(\d+)\s*(?:(,)\s*(\d*)\s*)?\}/;

class PatternTranslator {
  /** The next is the last. */
  private readonly tokens: string[];
  private flags: Flags = { verbose: false, unicode: true, ignoresCase: false };

  constructor(private readonly pattern: string) {
    this.tokens = (pattern.match(TOKEN) ?? []).reverse();
  }

  respell(): string {
    const outer: Flags[] = [];
    let text = "";
    for (let token = this.next(); token !== undefined; token = this.next()) {
      if (token[0] === "(" && !token.endsWith(")")) outer.push(this.flags);
      if (token === ")") this.flags = outer.pop() ?? this.flags;
      text += this.outsideClass(token);
    }
    return text;
  }

  pieces(): RegexPiece[] | undefined {
    const pieces: RegexPiece[] = [];
    for (let token = this.next(); token !== undefined; token = this.next()) {
      const piece = this.pieceOf(token);
      if (!piece) return undefined;
      pieces.push(piece);
    }
    return pieces;
  }

  private pieceOf(token: string): RegexPiece | undefined {
    if (token === "(") {
      const [mark, name] = this.take("", /^\?(?::|P?<([a-z]\w*)>)/i) ?? [];
      return { kind: "syntax", js: mark === "?:" ? "(?:" : "(", name };
    }
    if (token === ")" || token === "|") return { kind: "syntax", js: token };
    if (token === "^" || token === "$" || token === "\\b") return { kind: "anchor", js: token };
    if (token === ".") return { kind: "set", js: "[^\\n]" };
    if ("*+?{".includes(token)) {
      const [, least, comma, most] =
        token === "{"
          ? (this.take(token, COUNT) ?? [])
          : ["", token === "+" ? "1" : "0", ",", token === "?" ? "1" : ""];
      const [min, max] = [Number(least), Number(comma ? most || Infinity : least)];
      if (!(min <= max && min <= 1000 && (max <= 1000 || !most)) || /^0\d/.test(least ?? "") || /^0\d/.test(most ?? ""))
        return undefined;
      return {
        kind: "count",
        js: `{${min},${max === Infinity ? "" : max}}${this.take("", /^\?/) ? "?" : ""}`,
        min,
        max,
      };
    }
    if (/^(\(\?|\[:|\\[<>pPxuU]|\\[^ -~])/.test(token)) return undefined;
    const isClass = token === "[" || token === "[^";
    const { js } = isClass ? this.inClass(0) : (this.namedClass(token) ?? rangeOf(this.codeOf(token)));
    // Nested classes need the `v` flag, which not every engine has got right.
    if (js.includes("[")) return isClass ? undefined : { kind: "set", js };
    return {
      kind: "set",
      js: `${isClass ? token : "["}${js}]`,
      isAscii: token !== "[^" && /^(\\u\{[0-7]?\w\}-?)+$/.test(js),
    };
  }

  /** Passes the tokens that, after `start`, match the pattern. Each of them must be one character. */
  private take(start: string, pattern: RegExp): RegExpExecArray | null {
    const found = pattern.exec(start + this.tokens.slice(-40).reverse().join(""));
    if (found) this.tokens.length -= found[0].length - start.length;
    return found;
  }

  private fault(cause: string): never {
    return badPattern(this.pattern, cause);
  }

  private next(): string | undefined {
    for (let inComment = false; ; ) {
      const token = this.tokens.pop();
      if (token === undefined || !this.flags.verbose) return token;
      inComment = token === "#" || (inComment && token !== "\n");
      if (!inComment && token.trim() !== "") return token;
    }
  }

  private outsideClass(token: string): string {
    if (token.startsWith("(?")) return this.setFlags(token);
    if (token === "(" && /^\?<?[=!]/.test(this.tokens.slice(-3).reverse().join("")))
      this.fault("there is no look-around");
    if (/^\\[1-9]/.test(token)) this.fault("there are no back-references");
    if (/^\\([<>]|b\{)/.test(token)) this.fault(`shapec does not support \`${token}\`; use \`\\b\``);
    if (token === "{") return this.take(token, COUNT)?.[0].replace(/\s/g, "") ?? token;
    if (token === "[" || token === "[^") return `${token}${re2Of(this.inClass(0))}]`;
    if (token === "\\W") return `[^${re2Of(this.namedClass("\\w") as Members)}]`;
    const members = /^\\[uU]/.test(token) ? rangeOf(this.codeOf(token)) : this.namedClass(token);
    return members ? `[${re2Of(members)}]` : token;
  }

  /** RE2 gets the flags that it knows. */
  private setFlags(token: string): string {
    const [on, off = ""] = token.slice(2, -1).split("-");
    const state = (flag: string, was: boolean): boolean => !off.includes(flag) && (was || on.includes(flag));
    this.flags = {
      verbose: state("x", this.flags.verbose),
      unicode: state("u", this.flags.unicode),
      ignoresCase: state("i", this.flags.ignoresCase),
    };
    return token
      .replace(/[xu]/g, "")
      .replace(/-(?=[:)])/, "")
      .replace("(?)", "");
  }

  /** From after the opening bracket to after the closing one. The operators bind alike, from the left. */
  private inClass(depth: number): Members {
    if (depth > MAX_CLASS_DEPTH) this.fault("its classes are nested too deeply");
    let [done, operator, union]: [string, string, Members[]] = ["", "", []];
    const combined = (isOperand = depth > 0): Members => {
      const js = union.map((each) => (operator || isOperand ? this.folded(each) : each).js).join("");
      if (operator === "~") return { js: `[[${done}]--[${js}]][[${js}]--[${done}]]` };
      if (operator) return { js: `[[${done}]${operator}${operator}[${js}]]` };
      return union.every((each) => each.re2) ? { js, re2: union.map(re2Of).join("") } : { js };
    };
    for (let isFirst = true; ; isFirst = false) {
      const token = this.next() ?? this.fault("a class has no closing `]`");
      if (token === "]" && !isFirst) return combined();
      if (!isFirst && "&-~".includes(token) && this.tokens.at(-1) === token) {
        [done, operator, union] = [combined(true).js, this.tokens.pop() as string, []];
        if (done.length > 1 << 20) this.fault("a class is too large");
      } else if (token === "[" || token === "[^") union.push({ js: `${token}${this.inClass(depth + 1).js}]` });
      else union.push(this.namedClass(token) ?? this.range(token));
    }
  }

  /** Under `(?i)` a set gets its other cases before it is subtracted or negated. */
  private folded(members: Members): Members {
    if (!this.flags.ignoresCase || members.js.includes("[")) return members;
    return {
      ...members,
      js: runsOf(new RegExp(`[${members.js}]{1,4096}`, "giu"))
        .map(({ js }) => js)
        .join(""),
    };
  }

  private range(token: string): Members {
    const first = this.codeOf(token);
    if (this.tokens.at(-1) !== "-" || "]-".includes(this.tokens.at(-2) ?? "]")) return rangeOf(first);
    this.tokens.pop();
    const last = this.codeOf(this.next() ?? "");
    return first <= last ? rangeOf(first, last) : this.fault("a range in a class runs backwards");
  }

  private codeOf(token: string): number {
    const digits = /^\\[xuU]\{?([0-9a-fA-F]+)\}?$/.exec(token)?.[1];
    const control = /^\\[afnrtv]$/.test(token) ? "\x07\f\n\r\t\v"["afnrtv".indexOf(token[1])] : undefined;
    const character = control ?? /^(?:\\(?=[\W_]))?(.)$/su.exec(token)?.[1];
    const code = digits ? Number.parseInt(digits, 16) : character?.codePointAt(0);
    return code !== undefined && code <= 0x10ffff ? code : this.fault(`\`${token}\` is not a character`);
  }

  private namedClass(token: string): Members | undefined {
    if (/^\\[pP]./u.test(token)) return negatedIf(token[1] === "P", this.property(token.slice(2).replace(/[{}]/g, "")));
    if (/^\\[dsw]$/i.test(token)) {
      const letter = token[1].toLowerCase();
      const ascii = letter === "d" ? "digit" : letter === "s" ? "space" : "word";
      const unicode = UNICODE_CLASSES[letter];
      return negatedIf(token[1] !== letter, this.flags.unicode ? { js: unicode, re2: unicode } : asciiClass(ascii));
    }
    const [, caret, name = ""] = /^\[:(\^?)(\w+):\]$/.exec(token) ?? [];
    return Object.hasOwn(ASCII_CLASSES, name)
      ? negatedIf(caret === "^", caret ? this.folded(asciiClass(name)) : asciiClass(name))
      : undefined;
  }

  private property(written: string): Members {
    if (/^[A-Z][a-z]?$/.test(written)) return { js: `\\p{${written}}`, re2: `\\p{${written}}` };
    const name = written.replace(":", "=").replace(/[ -]/g, "_");
    const titled = name.replace(/(?<=^|[_=])[a-z]/g, (letter) => letter.toUpperCase());
    for (const candidate of [name, titled, `Script=${titled}`, name.replace(/=./, (start) => start.toUpperCase())]) {
      try {
        return { js: new RegExp(`\\p{${candidate}}`, "u").source };
      } catch {}
    }
    return this.fault(`there is no Unicode property \`${written}\``);
  }
}

function rangeOf(first: number, last = first): Members {
  const [from, to] = [first.toString(16), last.toString(16)];
  return { js: `\\u{${from}}-\\u{${to}}`, re2: `\\x{${from}}-\\x{${to}}` };
}

function asciiClass(name: string): Members {
  const pairs = ASCII_CLASSES[name].match(/../gs) ?? [];
  const ranges = pairs.map((pair) => rangeOf(pair.charCodeAt(0), pair.charCodeAt(1)));
  return { js: ranges.map(({ js }) => js).join(""), re2: ranges.map(re2Of).join("") };
}

function negatedIf(isNegated: boolean, members: Members): Members {
  if (!isNegated) return members;
  const isProperty = /^\\p\{\w+\}$/.test(members.re2 ?? "");
  return { js: `[^${members.js}]`, re2: isProperty ? members.re2?.replace("p", "P") : undefined };
}

function re2Of({ js, re2 }: Members): string {
  // In runs of bounded length, which the engine's stack can hold.
  return (
    re2 ||
    runsOf(new RegExp(`[${js}]{1,4096}`, "gv"))
      .map(re2Of)
      .join("") ||
    "\\P{Any}"
  );
}

function runsOf(pattern: RegExp): Members[] {
  everyCharacter ??= Array.from({ length: 0x110 }, (_, page) => {
    const codes = Array.from({ length: 0x1000 }, (_, at) => page * 0x1000 + at);
    return String.fromCodePoint(...codes.filter((code) => code < 0xd800 || code > 0xdfff));
  }).join("");
  return Array.from(everyCharacter.matchAll(pattern), ([run]) => {
    const last = Array.from(run.slice(-2)).at(-1) as string;
    return rangeOf(run.codePointAt(0) as number, last.codePointAt(0));
  });
}
