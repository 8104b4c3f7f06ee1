/**
 * The text of a built-in's signature, and its parser.
 *
 *   (self: Array<T>, call f: (T, int) => U) -> Array<U>
 *   (x: int) -> int*; (x: number) -> number                       overloads
 *   (scan self: Array<T>) -> Array<T> where T: Eq
 *
 * `x?: T` is optional, and `...xs: T` takes all further arguments. A type is a name with its arguments, a variable (one
 * capital), `A | B`, `[A, B]`, `{ key: A }` or `(A, B) => C`. A type argument that is left out is `any`.
 *
 * | `whole`       | `int | number`: a count or a position, whose fraction is dropped                        |
 * | `int*`        | an int, or a `number` once a value has left 48 bits                                     |
 * | `T?`          | an `Option<T>` that the type checker takes on trust                                     |
 * | `Type<T>`     | the name of a type, given as an argument                                                |
 * | `Iterable<T>` | anything of which `for` gives values of `T`                                             |
 *
 * As a parameter, `number` takes an int or a decimal too, `string` a char, `Array<T>` a series, and `Array<number>` any
 * series. A value goes to the first member of a union that takes its kind; a variable or an `Option` takes any.
 *
 * A signature makes these promises, which analyses rely on and `stdlib/test/contracts.test.ts` tests:
 *
 * 1. An argument outside the parameter's type fails, or is surely a slip.
 * 2. The result has the type of the first overload that the arguments match. If none does, but the call succeeds, it
 *    has that of the last one which takes so many. An object has just the fields that are listed, in that order.
 * 3. Whatever the result holds, or a callback gets, for a variable came from an argument or a callback's result in a
 *    place of that variable. A callback gets None for any further parameter. `any` may hold parts of all arguments.
 * 4. The code only moves a variable's values, so generated code may leave their numbers unboxed. It may test what kind
 *    of value it has, but tells an int from a `number` only in an argument that goes nowhere. To look further it needs
 *    a bound, `where T: Eq` or `where T: Ord`. A map's keys, and what a set or a priority queue holds, always have one.
 * 5. An `int` that a callback gets is a position in an array, and a `number` that it gives is only read as a double.
 */
import type { Overload, SignatureParam, SignatureType } from "@shapec/ir";

export type Signature = `(${string}) -> ${string}`;

/**
 * The words before a parameter, which say what the code does with the argument. Without any it leaves the argument
 * alone, and marks any part of it that goes into the result or to a callee.
 *
 * - `keep`: the value itself may end up in the result or with a callee. The engine marks it if it is still needed.
 * - `call`: the same, and it is called before the built-in returns. A function without this word is called later.
 * - `update`: the same as `keep`, and the result is the argument changed in place unless it is marked.
 * - `lend`: it only reads, but the result may be the argument or a part directly inside it, which is not marked even
 *   if the whole is.
 * - `numbers`: it reads the elements only as doubles, so generated code need not box them.
 * - `scan`: it reads all of the argument, so a copy with boxed numbers costs no more than the call itself.
 */
export type Word = "keep" | "call" | "update" | "lend" | "numbers" | "scan";

export interface WordedParam extends SignatureParam {
  readonly word: Word | undefined;
}

export interface WordedOverload extends Overload {
  readonly params: readonly WordedParam[];
}

const WORDS = /^(keep|call|update|lend|numbers|scan)$/;
const PLAIN_NAMES = /^(any|none|unit|bool|int|number|decimal|char|string|range|object|function)$/;
const OF_ONE = /^(Array|Series|Option|Result|Set|Deque|PriorityQueue|Iterator|Iterable|Cell)$/;

function named(name: string, args: readonly SignatureType[] = []): SignatureType {
  return { kind: "named", name, args };
}

export function parseSignature(signature: Signature): WordedOverload[] {
  const tokens = signature.match(/\w+|\.\.\.|[-=]>|\S/g) as string[];
  let at = 0;

  function refuse(wanted: string): never {
    throw new Error(`expected ${wanted}, but found \`${tokens[at] ?? "the end"}\` in the signature ${signature}`);
  }

  function take(token: string): boolean {
    if (tokens[at] !== token) return false;
    at++;
    return true;
  }

  function expect(token: string): void {
    if (!take(token)) refuse(`\`${token}\``);
  }

  function listOf<T>(parseOne: () => T, separator: string): T[] {
    const list = [parseOne()];
    while (take(separator)) list.push(parseOne());
    return list;
  }

  function listUntil<T>(close: string, parseOne: () => T): T[] {
    const list = tokens[at] === close ? [] : listOf(parseOne, ",");
    expect(close);
    return list;
  }

  function label(): string {
    const name = tokens[at++];
    expect(":");
    return name;
  }

  function primary(): SignatureType {
    if (take("[")) return { kind: "tuple", elements: listUntil("]", type) };
    if (take("{")) return { kind: "object", fields: new Map(listUntil("}", () => [label(), type()] as const)) };
    if (take("(")) {
      const params = listUntil(")", type);
      expect("=>");
      return { kind: "function", params, result: type() };
    }
    if (take("whole")) return { kind: "union", members: [named("int"), named("number")] };
    const name = tokens[at] ?? "";
    if (!/^[A-Z]/.test(name) && !PLAIN_NAMES.test(name)) refuse("a type");
    at++;
    if (name.length === 1) return { kind: "variable", name };
    if (name === "int" && take("*")) return { kind: "named", name, args: [], mayOverflow: true };
    if (take("<")) return named(name, listUntil(">", type));
    return named(name, name === "HashMap" ? [named("any"), named("any")] : OF_ONE.test(name) ? [named("any")] : []);
  }

  function member(): SignatureType {
    const inner = primary();
    return take("?") ? { kind: "named", name: "Option", args: [inner], isTrusted: true } : inner;
  }

  function type(): SignatureType {
    const members = listOf(member, "|");
    if (members.length === 1) return members[0];
    return { kind: "union", members: members.flatMap((each) => (each.kind === "union" ? each.members : [each])) };
  }

  function param(): WordedParam {
    const word = WORDS.test(tokens[at]) && /^[\w.]/.test(tokens[at + 1]) ? (tokens[at++] as Word) : undefined;
    const variadic = take("...");
    const name = tokens[at++];
    const optional = take("?");
    expect(":");
    return { name, type: type(), optional, variadic, word };
  }

  function bound(): string {
    const name = label();
    if (!take("Eq")) expect("Ord");
    return name;
  }

  function overload(): WordedOverload {
    expect("(");
    const params = listUntil(")", param);
    expect("->");
    return { params, result: type(), bounded: take("where") ? listOf(bound, ",") : undefined };
  }

  const overloads = listOf(overload, ";");
  return at < tokens.length ? refuse("`;`") : overloads;
}
