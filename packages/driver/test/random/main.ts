/** The long run, which scripts/random.mjs starts. */
import { search, type Tally, total } from "./search.ts";

function summary(tally: Tally): string {
  const { finished, failed, skipped } = tally;
  return `${total(tally)} programs (${finished} ran to their end, ${failed} failed alike, ${skipped} were too slow)`;
}

const [count = 2000, seed = 1, ...extra] = process.argv.slice(2).map(Number);
if (!Number.isSafeInteger(count) || count < 1 || !Number.isSafeInteger(seed) || extra.length > 0) {
  console.error("usage: npm run random -- [COUNT] [SEED]");
  process.exit(2);
}
const { tally, difference } = search(count, seed, (sofar) => {
  if (total(sofar) % 1000 === 0 && total(sofar) < count) console.error(`${total(sofar)} of ${count}`);
});
if (difference === undefined) {
  console.log(`seed ${seed}: no difference in ${summary(tally)}`);
} else {
  console.log(`${difference}\n\nseed ${seed}: program ${total(tally) + 1} differs, after ${summary(tally)}`);
  process.exitCode = 1;
}
