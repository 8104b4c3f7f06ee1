/**
 * Random numbers. For a seed they are upstream's: the stream of ChaCha8, keyed as Rust's `rand` 0.8 keys it, read in
 * 64-bit words. Each run has a generator of its own.
 */
import type { Host, Services } from "@shapec/runtime/code";
import { granted } from "./grant.ts";

const BLOCK_SIZE = 64;
const BLOCKS_AT_ONCE = 64;

const generators = /* @__PURE__ */ new WeakMap<Services, RandomGenerator>();
const repeatableSources = /* @__PURE__ */ new WeakMap<Services, RandomGenerator>();

function ciphers(): typeof import("@noble/ciphers/chacha.js") {
  return require("@noble/ciphers/chacha.js");
}

export class RandomGenerator {
  private readonly bytes = new Uint8Array(BLOCK_SIZE * BLOCKS_AT_ONCE);
  private readonly view = new DataView(this.bytes.buffer);
  private used = this.bytes.length;
  private blocks = 0;

  constructor(private readonly key: Uint8Array) {}

  /** From 0 up to but not including 1: the top 53 bits of a word. */
  fraction(): number {
    const at = this.advance();
    return (this.view.getUint32(at + 4, true) * 2 ** 21 + (this.view.getUint32(at, true) >>> 11)) / 2 ** 53;
  }

  /** From 0 up to but not including `count`, by a widening multiplication that rejects the words which would bias it. */
  below(count: bigint): bigint {
    const word = (): bigint => this.view.getBigUint64(this.advance(), true);
    if (count >> 64n) return word();
    const zone = count << BigInt(64 - count.toString(2).length);
    for (;;) {
      const product = word() * count;
      if (BigInt.asUintN(64, product) < zone) return product >> 64n;
    }
  }

  /** Of mean 0 and deviation 1: the cosine half of Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.fraction())) * Math.cos(2 * Math.PI * this.fraction());
  }

  /** Where the next word is. */
  private advance(): number {
    if (this.used === this.bytes.length) {
      // The library counts blocks in 32 bits, and the next word of the cipher's state is the first of its nonce.
      const nonce = new Uint8Array(12);
      new DataView(nonce.buffer).setUint32(0, this.blocks / 2 ** 32, true);
      ciphers().chacha8(this.key, nonce, this.bytes.fill(0), this.bytes, this.blocks >>> 0);
      this.blocks += BLOCKS_AT_ONCE;
      this.used = 0;
    }
    this.used += 8;
    return this.used - 8;
  }
}

/** Bytes that are fit for keys, unless the run is a repeatable one. No seed affects them. */
export function entropy(host: Host, count: number): Uint8Array {
  const services = granted(host, "random");
  if (!services.repeatable) return globalThis.crypto.getRandomValues(new Uint8Array(count));
  const source = repeatableSources.get(services) ?? new RandomGenerator(new Uint8Array(32));
  repeatableSources.set(services, source);
  return new Uint8Array(count).map(() => 256 * source.fraction());
}

export function generator(host: Host): RandomGenerator {
  const services = granted(host, "random");
  let found = generators.get(services);
  if (!found) {
    found = new RandomGenerator(entropy(host, 32));
    generators.set(services, found);
  }
  return found;
}

/** The key is eight outputs of PCG32 from the seed. */
export function seedGenerator(host: Host, seed: bigint): void {
  const key = new DataView(new ArrayBuffer(32));
  for (let at = 0, state = seed; at < key.byteLength; at += 4) {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 11634580027462260723n);
    const mixed = Number(BigInt.asUintN(32, ((state >> 18n) ^ state) >> 27n));
    const rotation = Number(state >> 59n);
    key.setUint32(at, (mixed >>> rotation) | (mixed << -rotation), true);
  }
  generators.set(granted(host, "random"), new RandomGenerator(new Uint8Array(key.buffer)));
}
