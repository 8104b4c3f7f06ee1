import { Decimal, Float, type Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { compareDecimals, type Host, parseDecimalText, plainFloat, toFloat } from "@shapec/runtime/code";
import { arrayOfBytes, bytesOfArray, bytesOfHex, hexOf, textOfUtf8 } from "../data/bytes.ts";
import { BadInput, refuse, resultOf } from "../data/results.ts";
import {
  decimalText,
  deeper,
  mapOfEntries,
  sortKeys,
  type Tree,
  treeOf,
  valueOfInt,
  wellFormed,
} from "../data/tree.ts";
import { descriptionOf } from "../typed/description.ts";
import { typedValue } from "../typed/document.ts";

/** Reads and writes MessagePack. Maps have string keys, and come out sorted. */
export const msgpackModule: Group = {
  module: "std::core::msgpack",
  table: () => ({
    /** The value's bytes, in hexadecimal. */
    encode: define(msgpackEncode, "(scan value: any) -> Result<string>", Effect.MayFail),
    /** The value's bytes. */
    encode_bytes: define(msgpackEncodeBytes, "(scan value: any) -> Result<Array<int>>", Effect.MayFail),
    /** The value that hexadecimal text holds. Binary data becomes an array of ints, and an extension gives `Err`. Given a type's name, it gives a value of that type. */
    decode: define(
      msgpackDecode,
      "(data: string) -> Result<any>; (data: string, call type: Type<T>) -> Result<T>",
      Effect.MayFail,
    ),
    /** The same, from bytes. */
    decode_bytes: define(
      msgpackDecodeBytes,
      "(data: Array<whole>) -> Result<any>; (data: Array<whole>, call type: Type<T>) -> Result<T>",
      Effect.MayFail,
    ),
  }),
};

function messagePack(): typeof import("@msgpack/msgpack") {
  return require("@msgpack/msgpack");
}

export function msgpackEncode(host: Host, value: Value): Value {
  return resultOf(() => hexOf(host, packed(treeOf(host, value))));
}

export function msgpackEncodeBytes(host: Host, value: Value): Value {
  return resultOf(() => arrayOfBytes(host, packed(treeOf(host, value))));
}

export function msgpackDecode(host: Host, data: Value, type?: Value): Value {
  return resultOf(() => unpacked(host, bytesOfHex(host, data, "the MessagePack text"), type));
}

export function msgpackDecodeBytes(host: Host, data: Value, type?: Value): Value {
  return resultOf(() => unpacked(host, bytesOfArray(host, data), type));
}

/** The library writes `2.0` as an int and maps as objects, so it gets the scalars one by one, each with its options. */
function packed(root: Tree): Uint8Array {
  const { Encoder } = messagePack();
  const [plain, floats, wide] = [{}, { forceIntegerToFloat: true }, { useBigInt64: true }].map(
    (how) => new Encoder(how),
  );
  const bytes: number[] = [];
  const add = (piece: Iterable<number>): void => {
    for (const byte of piece) bytes.push(byte);
  };
  const addSize = (size: number, tiny: number, short: number): void => {
    if (size < 16) add([tiny + size]);
    else add(size < 2 ** 16 ? [short, size >> 8, size] : [short + 1, size >>> 24, size >> 16, size >> 8, size]);
  };
  const write = (tree: Tree): void => {
    if (Array.isArray(tree)) {
      addSize(tree.length, 0x90, 0xdc);
      tree.forEach(write);
    } else if (tree instanceof Map) {
      addSize(tree.size, 0x80, 0xde);
      for (const entry of tree) entry.forEach(write);
    } else if (tree instanceof Decimal) write(floatOrText(tree));
    else if (typeof tree !== "bigint") add((typeof tree === "number" ? floats : plain).encodeSharedRef(tree));
    else add(Number.isSafeInteger(Number(tree)) ? plain.encodeSharedRef(Number(tree)) : wide.encodeSharedRef(tree));
  };
  write(root);
  return Uint8Array.from(bytes);
}

/** MessagePack has no decimals. One is a float if that keeps its digits, and else a string. */
function floatOrText(decimal: Decimal): Tree {
  const back = parseDecimalText(plainFloat(toFloat(decimal)));
  return back && compareDecimals(back, decimal) === 0 ? toFloat(decimal) : decimalText(decimal);
}

/** What the decoder has, but does not declare. */
type TextReader = { pos: number; decodeUtf8String(size: number, header: number): string };
type FloatReaders = Record<"readF32" | "readF64", () => unknown>;

function unpacked(host: Host, bytes: Uint8Array, type: Value | undefined): Value {
  const decoder = new (messagePack().Decoder)({
    useBigInt64: true,
    // A collection cannot have more parts than there are bytes, whatever its header says.
    maxArrayLength: bytes.length,
    maxMapLength: bytes.length,
    // Keys become properties. The prefix makes `__proto__` one like any other.
    keyDecoder: {
      canBeCached: () => true,
      decode: (source, start, size) => `$${textOfUtf8(source.subarray(start, start + size), "a MessagePack key")}`,
    },
    mapKeyConverter: (key) => (typeof key === "string" ? key : refuse("a MessagePack key is not a string")),
  });
  // No option keeps `2.0` apart from `2`, so floats are boxed as they are read.
  const readers = decoder as unknown as FloatReaders;
  for (const name of ["readF32", "readF64"] as const) {
    const read = readers[name].bind(decoder);
    readers[name] = () => new Float(read() as number);
  }
  // Its own reading of text takes any bytes, also those of the next value.
  const texts = decoder as unknown as TextReader;
  const skipText = texts.decodeUtf8String.bind(decoder);
  texts.decodeUtf8String = (size, header) => {
    const start = texts.pos + header;
    const text = skipText(size, header);
    const checked = textOfUtf8(bytes.subarray(start, start + size), "a MessagePack string");
    return text === `$${checked}` ? text : checked;
  };
  let decoded: unknown;
  try {
    decoded = decoder.decode(bytes);
  } catch (thrown) {
    if (thrown instanceof BadInput) throw thrown;
    const { message } = thrown as Error;
    const isShort = thrown instanceof RangeError && !message.startsWith("Extra");
    refuse(`malformed MessagePack: ${isShort ? "it ends too soon" : message}`);
  }
  const document = valueOfMsgpack(host, decoded, 0);
  return type === undefined
    ? document
    : typedValue(host, document, descriptionOf(host, type), { format: "MessagePack" });
}

function valueOfMsgpack(host: Host, decoded: unknown, depth: number): Value {
  if (typeof decoded === "bigint") return valueOfInt(decoded);
  if (typeof decoded === "string") return wellFormed(decoded);
  if (typeof decoded !== "object" || decoded === null || decoded instanceof Float) return decoded as Value;
  if (decoded instanceof Uint8Array) return arrayOfBytes(host, decoded);
  const inner = deeper(depth);
  if (Array.isArray(decoded)) return decoded.map((item) => valueOfMsgpack(host, item, inner));
  if (decoded.constructor !== Object) return refuse("MessagePack's extensions are not supported");
  const entries = sortKeys(host, Object.entries(decoded), ([key]) => key);
  return mapOfEntries(entries.map(([key, part]) => [key.slice(1), valueOfMsgpack(host, part, inner)]));
}
