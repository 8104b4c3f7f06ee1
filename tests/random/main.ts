/** The long run, which scripts/random.mjs starts. */
import { fork } from "node:child_process";
import { parseArgs } from "node:util";
import type { Verdict } from "./compare.ts";
import { shrink, trySeed } from "./search.ts";

const USAGE = `usage: npm run random -- [COUNT] [SEED] [--jobs N] [--seconds N] [--differences N]
Tries the COUNT seeds from SEED on, in N processes. Each stops early after so many seconds or differences.`;

/** One process's part: every `step`th seed from `first` up to `end`. */
interface Share {
  readonly first: number;
  readonly end: number;
  readonly step: number;
  readonly seconds: number;
  readonly differences: number;
}

type Tally = Record<Verdict["kind"] | "programs" | "cpuSeconds", number>;

const PROGRESS_EVERY = 10_000;

function search({ first, end, step, seconds, differences }: Share): Tally {
  const tally = { programs: 0, finished: 0, failed: 0, undecided: 0, slow: 0, different: 0, cpuSeconds: 0 };
  for (let seed = first; seed < end && process.uptime() < seconds && tally.different < differences; seed += step) {
    const verdict = trySeed(seed);
    tally.programs++;
    tally[verdict.kind]++;
    if (verdict.kind === "different") console.log(`=== seed ${seed}\n${shrink(seed, verdict)}\n`);
    if (seed % PROGRESS_EVERY === 0) console.error(`at seed ${seed}`);
  }
  const { user, system } = process.cpuUsage();
  return { ...tally, cpuSeconds: (user + system) / 1e6 };
}

function searchElsewhere(share: Share): Promise<Tally> {
  return new Promise((resolve, reject) => {
    const child = fork(process.argv[1], { serialization: "advanced" });
    child.on("message", resolve).on("close", () => reject(new Error(`the process for seed ${share.first} on died`)));
    child.send(share);
  });
}

function readArguments(): Share {
  try {
    const number = { type: "string" } as const;
    const options = { jobs: number, seconds: number, differences: number };
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const given = [...positionals, ...Object.values(values)].map(Number);
    const [count = 2000, first = 1, ...extra] = positionals.map(Number);
    const { jobs = 1, seconds = Infinity, differences = 1 } = values;
    const share = { first, end: first + count, step: +jobs, seconds: +seconds, differences: +differences };
    const isPositive = Math.min(count, share.step, share.seconds, share.differences) > 0;
    if (given.every(Number.isSafeInteger) && isPositive && extra.length === 0) return share;
  } catch (error) {
    console.error((error as Error).message);
  }
  console.error(USAGE);
  return process.exit(2);
}

async function main(): Promise<void> {
  const all = readArguments();
  const shares = Array.from({ length: all.step }, (_, job) => ({ ...all, first: all.first + job }));
  const tallies = await Promise.all(shares.map(searchElsewhere));
  const sum = (key: keyof Tally): number => Math.round(tallies.reduce((total, tally) => total + tally[key], 0));
  console.log(
    `${sum("programs")} programs from seed ${all.first}, ${sum("different")} different: ` +
      `${sum("finished")} ran to their end, ${sum("failed")} failed as they must, ` +
      `${sum("undecided")} were judged by the unoptimized module, ${sum("slow")} were too slow to judge ` +
      `(${sum("cpuSeconds")} s of CPU)`,
  );
  process.exitCode = sum("different") > 0 ? 1 : 0;
}

if (process.send) process.once("message", (share: Share) => process.send?.(search(share), () => process.disconnect()));
else main();
