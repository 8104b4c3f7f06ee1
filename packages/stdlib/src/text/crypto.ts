import type { Value } from "@shapec/ir";
import { define, Effect, type Group } from "@shapec/runtime";
import { expectText, fail, type Host, toWhole } from "@shapec/runtime/code";
import { bytesOfHex, hexOf, textOfUtf8, utf8Of } from "../data/bytes.ts";
import { refuse, resultOf } from "../data/results.ts";
import { mapOfEntries } from "../data/tree.ts";
import { entropy } from "../services/random.ts";

/** Hashes, signatures and encodings of a string's UTF-8 bytes. Digests, keys and signatures are in hexadecimal. */
export const cryptoModule: Group = {
  module: "std::core::crypto",
  table: () => {
    const draws = Effect.ReadsWorld | Effect.MayFail;
    // These take milliseconds however short their input is, which no budget would count.
    const slow = Effect.NeverFold | Effect.MayFail;
    return {
      /** The SHA-256 digest. */
      sha256: define(cryptoSha256, "(data: string) -> string", Effect.MayFail),
      /** The SHA-512 digest. */
      sha512: define(cryptoSha512, "(data: string) -> string", Effect.MayFail),
      /** The SHA-1 digest. It is broken, so use it only as a checksum. */
      sha1: define(cryptoSha1, "(data: string) -> string", Effect.MayFail),
      /** The MD5 digest. It is broken, so use it only as a checksum. */
      md5: define(cryptoMd5, "(data: string) -> string", Effect.MayFail),
      /** The HMAC of the data under the key, with SHA-256. */
      hmac_sha256: define(cryptoHmacSha256, "(data: string, key: string) -> string", Effect.MayFail),
      /** Standard Base64, with padding. */
      base64_encode: define(cryptoBase64Encode, "(data: string) -> string", Effect.MayFail),
      /** The text that Base64 spells. */
      base64_decode: define(cryptoBase64Decode, "(encoded: string) -> Result<string>", Effect.MayFail),
      /** Two lower-case digits for each byte. */
      hex_encode: define(cryptoHexEncode, "(data: string) -> string", Effect.MayFail),
      /** The text that hexadecimal digits spell. */
      hex_decode: define(cryptoHexDecode, "(hex: string) -> Result<string>", Effect.MayFail),
      /** Up to 65,536 bytes that are fit for keys. `random_seed` does not affect them. */
      random_bytes: define(cryptoRandomBytes, "(n: whole) -> string", draws, { service: "random" }),
      /** A map with a new `public_key` and `secret_key`. */
      ed25519_generate_keypair: define(cryptoKeyPair, "() -> HashMap<string, string>", draws, { service: "random" }),
      /** The message's Ed25519 signature. */
      ed25519_sign: define(cryptoSign, "(message: string, secret_key: string) -> string", slow),
      /** Whether the holder of the key signed the message. */
      ed25519_verify: define(cryptoVerify, "(message: string, signature: string, public_key: string) -> bool", slow),
    };
  },
};

/** As many as the Web Crypto interface gives at once. */
const MAX_RANDOM_BYTES = 65_536;

function sha2(): typeof import("@noble/hashes/sha2.js") {
  return require("@noble/hashes/sha2.js");
}

function legacyHashes(): typeof import("@noble/hashes/legacy.js") {
  return require("@noble/hashes/legacy.js");
}

function hmacLibrary(): typeof import("@noble/hashes/hmac.js") {
  return require("@noble/hashes/hmac.js");
}

function curves(): typeof import("@noble/curves/ed25519.js") {
  return require("@noble/curves/ed25519.js");
}

export function cryptoSha256(host: Host, data: Value): string {
  return hexOf(host, sha2().sha256(utf8Of(host, data)));
}

export function cryptoSha512(host: Host, data: Value): string {
  return hexOf(host, sha2().sha512(utf8Of(host, data)));
}

export function cryptoSha1(host: Host, data: Value): string {
  return hexOf(host, legacyHashes().sha1(utf8Of(host, data)));
}

export function cryptoMd5(host: Host, data: Value): string {
  return hexOf(host, legacyHashes().md5(utf8Of(host, data)));
}

export function cryptoHmacSha256(host: Host, data: Value, key: Value): string {
  return hexOf(host, hmacLibrary().hmac(sha2().sha256, utf8Of(host, key), utf8Of(host, data)));
}

export function cryptoHexEncode(host: Host, data: Value): string {
  return hexOf(host, utf8Of(host, data));
}

export function cryptoHexDecode(host: Host, hex: Value): Value {
  return resultOf(() => decodedText(bytesOfHex(host, hex, "the text")));
}

export function cryptoBase64Encode(host: Host, data: Value): string {
  return btoa(Array.from(utf8Of(host, data), (byte) => String.fromCharCode(byte)).join(""));
}

export function cryptoBase64Decode(host: Host, encoded: Value): Value {
  const text = expectText(encoded);
  host.allocate(text.length);
  return resultOf(() => {
    if (text.length % 4 !== 0 || /[^A-Za-z0-9+/]/.test(text.replace(/==?$/, ""))) refuse("the text is not base64");
    return decodedText(Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0)));
  });
}

function decodedText(bytes: Uint8Array): string {
  return textOfUtf8(bytes, "the decoded data");
}

export function cryptoRandomBytes(host: Host, n: Value): string {
  const count = toWhole(n);
  if (count < 0 || count > MAX_RANDOM_BYTES)
    fail(`\`random_bytes\` gives 0 to ${MAX_RANDOM_BYTES} bytes, not ${count}`);
  return hexOf(host, entropy(host, count));
}

export function cryptoKeyPair(host: Host): Value {
  const secret = entropy(host, 32);
  return mapOfEntries([
    ["public_key", hexOf(host, curves().ed25519.getPublicKey(secret))],
    ["secret_key", hexOf(host, secret)],
  ]);
}

function sizedBytes(host: Host, hex: Value, size: number, what: string): Uint8Array {
  const bytes = bytesOfHex(host, hex, what);
  return bytes.length === size ? bytes : refuse(`${what} must have ${size} bytes, but has ${bytes.length}`);
}

export function cryptoSign(host: Host, message: Value, secretKey: Value): string {
  return hexOf(host, curves().ed25519.sign(utf8Of(host, message), sizedBytes(host, secretKey, 32, "the secret key")));
}

export function cryptoVerify(host: Host, message: Value, signature: Value, publicKey: Value): boolean {
  const signed = sizedBytes(host, signature, 64, "the signature");
  const key = sizedBytes(host, publicKey, 32, "the public key");
  // RFC 8032's rules. The library's default also accepts encodings that are not canonical.
  return curves().ed25519.verify(signed, utf8Of(host, message), key, { zip215: false });
}
