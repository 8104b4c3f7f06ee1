/**
 * Delta debugging. A stage lists the cuts of one sort that a text allows. The search makes them all at once, then each
 * half, and so on down to single cuts, and keeps every shorter text that is still interesting. It ends, since the text
 * only gets shorter; and then no single cut of any stage is left to make.
 */

export interface Cuts {
  readonly count: number;
  /** The text with these cuts made, from the first up to the second. */
  make(from: number, to: number): string;
}

export type Stage = (text: string) => Cuts;

export async function shrink(
  original: string,
  stages: readonly Stage[],
  isInteresting: (text: string) => boolean | Promise<boolean>,
): Promise<string> {
  let best = original;
  let refused = new Set<string>();
  for (let before = Infinity; best.length < before; ) {
    before = best.length;
    for (const stage of stages) {
      let cuts = stage(best);
      for (let size = cuts.count; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
        // From the end, so that uses go before their definitions, and the cuts still to try keep their numbers.
        for (let to = cuts.count; to > 0; to = Math.min(to - size, cuts.count)) {
          const candidate = cuts.make(Math.max(0, to - size), to);
          if (candidate.length >= best.length || refused.has(candidate)) continue;
          if (await isInteresting(candidate)) {
            best = candidate;
            cuts = stage(best);
            refused = new Set();
          } else if (candidate.length < REMEMBERED_LENGTH) refused.add(candidate);
        }
      }
    }
  }
  return best;
}

const REMEMBERED_LENGTH = 10_000;

export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text?: string;
}

/** Each cut is one splice or several. Of two that overlap, the one that starts first is made. */
export function splicing(text: string, cuts: readonly (Splice | readonly Splice[])[]): Cuts {
  return {
    count: cuts.length,
    make(from, to): string {
      const splices = cuts.slice(from, to).flat();
      let result = "";
      let at = 0;
      for (const splice of splices.sort((a, b) => a.start - b.start || b.end - a.end)) {
        if (splice.start < at) continue;
        result += text.slice(at, splice.start) + (splice.text ?? "");
        at = splice.end;
      }
      return result + text.slice(at);
    },
  };
}

/** Removes each match. It works on any text, however damaged. */
export function removing(pattern: RegExp): Stage {
  return (text) =>
    splicing(
      text,
      Array.from(text.matchAll(pattern), ({ index, 0: { length } }) => ({ start: index, end: index + length })),
    );
}

export const LINES = /.*\n|.+/g;
