/** Reports the built-ins that are slowest in a hot loop, and those that make a loop beside them work on boxes. */
import { compile, run } from "../../packages/driver/src/index.ts";
import { allCalls, type Call } from "./calls.ts";

const TURNS = 200_000;
const SHOWN = 25;

/** The optimizer cannot know `one`. */
const PRELUDE = `var hidden = [1]
fn reveal() { hidden = hidden.push(1); hidden.len() - 1 }
let one = reveal()
fn numbers(n) { [0.5 + i * 7 % 5 for i in n..(n + 8)] }
`;

function inLoop({ imports, args, write }: Call, turns: number): string {
  const names = args.map((_, i) => `a${i}`);
  const isCallback = (i: number): boolean => args[i].startsWith("|");
  const samples = args.map((arg, i) =>
    isCallback(i) ? "" : `let ${names[i]} = [one, one + 1].map(|n| { let xs = numbers(n); ${arg} })\n`,
  );
  const call = write(args.map((arg, i) => (isCallback(i) ? arg : `${names[i]}[turn & 1]`)));
  return `${imports}${PRELUDE}${samples.join("")}var last = None\nfor turn in 0..(${turns} * one) { last = ${call} }\nprint(last)`;
}

function beside({ name, imports, args, write }: Call): string {
  return `${imports}${PRELUDE}var xs = numbers(one)
let n = one
for turn in 0..(9 * one) { for i in 1..xs.len() { xs[i] = 0.5 * xs[i] + xs[i - 1] } }
let result = ${write(args.map((arg) => (arg.startsWith("|") ? arg : `(${arg})`)))}
${name.startsWith("Iterator") ? "print(result == None)" : "print(result)"}`;
}

function compiled(content: string, remarks = false): ReturnType<typeof compile> {
  return compile(content, { remarks });
}

/** Undefined if the sample arguments do not suit it. */
function nanosecondsOf(call: Call): number | undefined {
  const times = [2, TURNS].map((turns) => {
    const program = compiled(inLoop(call, turns));
    if (program._tag === "Left") return Number.NaN;
    const start = process.cpuUsage();
    const result = run(program.right, { print: () => {} });
    const { user, system } = process.cpuUsage(start);
    return result._tag === "Left" ? Number.NaN : user + system;
  });
  return Number.isNaN(times[0] + times[1]) ? undefined : (1000 * Math.max(0, times[1] - times[0])) / TURNS;
}

function boxesItsNeighbour(call: Call): boolean {
  const program = compiled(beside(call), true);
  return program._tag === "Right" && program.right.remarks.some(({ pass }) => pass === "explain-boxes");
}

const chosen = process.argv.slice(2);
const calls = allCalls().filter(({ name }) => chosen.length === 0 || chosen.some((part) => name.includes(part)));
const boxing = calls.filter((call) => call.args.some((arg) => arg.includes("xs")) && boxesItsNeighbour(call));
console.log(
  `Called once beside a hot loop, these box its numbers: ${boxing.map(({ name }) => name).join(", ") || "none"}\n`,
);

const timed = calls
  .flatMap((call) => {
    const time = nanosecondsOf(call);
    return time === undefined ? [] : [{ name: call.name, time }];
  })
  .sort((a, b) => b.time - a.time);
const median = timed[timed.length >> 1]?.time ?? 0;
console.log(
  `${timed.length} of ${calls.length} built-ins take the sample arguments. The median call takes ${median.toFixed(0)} ns.`,
);
for (const { name, time } of timed.slice(0, SHOWN)) console.log(name.padEnd(36) + `${time.toFixed(0)} ns`.padStart(10));
