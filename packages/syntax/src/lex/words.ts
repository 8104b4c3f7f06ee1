import { isWord, SPELLINGS, T } from "./tokens.ts";

const KEYWORDS = new Map<string, T>([["null", T.None]]);
for (let kind = T.Underscore; isWord(kind); kind++) KEYWORDS.set(SPELLINGS[kind], kind);

/** Past this many collisions a word goes through a `Map`, so that no choice of names makes lexing quadratic. */
const MAX_PROBES = 16;

/** A process that lives long, such as the language server, starts afresh once it has seen so many words. */
const MAX_SHARED = 1 << 16;

let shared: Words | undefined;

/** Files have most of their words in common. */
export function sharedWords(): Words {
  if (!shared || shared.texts.length > MAX_SHARED) shared = new Words();
  return shared;
}

/** Numbers the distinct words, so that a word is cut from the text and classified only once. */
export class Words {
  readonly texts: string[] = [];
  readonly kinds: T[] = [];
  private readonly hashes: number[] = [];
  private readonly crowded = new Map<string, number>();
  /** Open addressing; a slot holds a word's number plus one. */
  private slots = new Int32Array(1024);

  intern(source: string, start: number, end: number, hash: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = spread(hash) & mask;
    for (let probes = 0; slots[slot] !== 0; probes++) {
      const id = slots[slot] - 1;
      if (this.hashes[id] === hash) {
        const text = this.texts[id];
        let same = text.length === end - start;
        for (let at = start; same && at < end; at++) same = source.charCodeAt(at) === text.charCodeAt(at - start);
        if (same) return id;
      }
      if (probes === MAX_PROBES) return this.internCrowded(source.slice(start, end), hash);
      slot = (slot + 1) & mask;
    }
    const id = this.add(source.slice(start, end), hash);
    slots[slot] = id + 1;
    if (id * 2 > mask) this.grow();
    return id;
  }

  private internCrowded(text: string, hash: number): number {
    const id = this.crowded.get(text) ?? this.add(text, hash);
    this.crowded.set(text, id);
    return id;
  }

  private add(text: string, hash: number): number {
    this.kinds.push(KEYWORDS.get(text) ?? T.Name);
    this.hashes.push(hash);
    return this.texts.push(asKey(text)) - 1;
  }

  private grow(): void {
    const slots = new Int32Array(this.slots.length * 4);
    const mask = slots.length - 1;
    for (let id = 0; id < this.hashes.length; id++) {
      let slot = spread(this.hashes[id]) & mask;
      for (let probes = 0; slots[slot] !== 0 && probes < MAX_PROBES; probes++) slot = (slot + 1) & mask;
      if (slots[slot] === 0) slots[slot] = id + 1;
    }
    this.slots = slots;
  }
}

function spread(hash: number): number {
  return Math.imul(hash, 0x2c1b3c6d) >>> 9;
}

/** The engine keeps one copy of each property key. Two of those compare by address, and neither keeps its file's text alive. */
function asKey(text: string): string {
  const holder: Record<string, boolean> = Object.create(null);
  holder[text] = true;
  return Object.keys(holder)[0];
}
