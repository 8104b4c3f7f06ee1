/** All that can be seen of one run of a program, and how two runs differ. */
import type { Diagnostic, Value } from "@shapec/ir";
import { exactText } from "./exact-text.ts";

export type Ending =
  | { readonly kind: "gives"; readonly value: Value }
  | { readonly kind: "fails"; readonly failure: Diagnostic }
  | { readonly kind: "exits"; readonly status: number }
  | { readonly kind: "overruns"; readonly limit: string }
  /** It never ran: a pass or the back end threw, or a pass left invalid IR. */
  | { readonly kind: "crashes"; readonly message: string; readonly pass: string | undefined };

export interface Behaviour {
  /** What each `print` showed. If that was very much, the last entry is a digest of the rest. */
  readonly output: readonly string[];
  readonly ending: Ending;
  readonly milliseconds?: number;
}

/** The first point at which two runs part. Each side completes "it ...". */
export interface Difference {
  readonly expected: string;
  readonly actual: string;
  /** How many lines both had printed by then. */
  readonly agreed: number;
}

const MAX_SHOWN = 160;

export function differenceOf(expected: Behaviour, actual: Behaviour): Difference | undefined {
  const { output } = expected;
  let agreed = 0;
  while (agreed < output.length && output[agreed] === actual.output[agreed]) agreed++;
  const [wanted, got] = [expected, actual].map(({ output, ending }) =>
    agreed < output.length ? `prints: ${visibly(output[agreed])}` : describeEnding(ending),
  );
  if (wanted === got) return undefined;
  let same = 0;
  while (wanted[same] === got[same]) same++;
  return { expected: around(wanted, same), actual: actual.ending.kind === "crashes" ? got : around(got, same), agreed };
}

/** A failure's place and call stack are part of it. */
export function describeEnding(ending: Ending): string {
  switch (ending.kind) {
    case "gives":
      return `gives: ${exactText(ending.value)}`;
    case "exits":
      return `exits with status ${ending.status}`;
    case "overruns":
      return `does not end within ${ending.limit}`;
    case "crashes":
      return `does not compile: ${ending.message}`;
    case "fails": {
      const steps = [ending.failure, ...ending.failure.notes];
      return `fails: ${steps.map(({ message, line }) => (line ? `${message} (line ${line})` : message)).join(", ")}`;
    }
  }
}

/** Running out of stack, memory or time is the one thing that optimization may change, so such a run proves nothing. */
export function isConclusive({ ending }: Behaviour): boolean {
  return ending.kind === "fails" ? ending.failure.code !== "limit" : ending.kind === "gives" || ending.kind === "exits";
}

/** Quoted only where a reader could not see all of it otherwise. */
function visibly(line: string): string {
  return /^$|^["\s]|\s$|\p{C}/u.test(line) ? JSON.stringify(line) : line;
}

/** The beginning of a long text, and the part where it differs from the other. */
function around(text: string, at: number): string {
  const from = at - MAX_SHOWN / 4;
  const near = from > MAX_SHOWN / 2 ? `${text.slice(0, MAX_SHOWN / 4)}...${text.slice(from)}` : text;
  return near.length > MAX_SHOWN ? `${near.slice(0, MAX_SHOWN)}...` : near;
}
