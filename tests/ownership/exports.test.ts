/** A built module outlives its calls, so an update in place must never leave a module variable half done. */
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { folder } from "../cli/built-cli.ts";

const SOURCE = `
var rows = [range(1), range(1)]
var log = range(0)
fn grown(xs, divisor: int) { if divisor < 0 { return grown(xs, 1) }; var longer = xs; longer.push(7); longer.push(1 / divisor); longer }
pub fn grow_row(divisor: int) { rows[0] = grown(rows[0], divisor) }
pub fn grow_log(divisor: int) { log = grown(log, divisor) }
pub fn note(n: int) { log.push(n); rows[1][0] = n }
pub fn around(call: () => int) { let before = [log.length, 0]; let [seen, row] = [log, rows[1]]; call(); [seen.length - before[0], row[0]] }
pub fn during(call: () => int) { log = grown(log, 1).push(call()) }
pub fn state() { [rows[0], log] }
`;

const SCRIPT = `
import * as m from "./out.mjs";
for (const grow of [m.grow_row, m.grow_log]) try { grow(1); grow(0) } catch {}
const afterFailures = m.state();
const unchanged = m.around(() => { m.note(5); return 0 });
m.during(() => m.state()[1].length);
console.log(JSON.stringify([afterFailures, unchanged, m.state()[1]]));`;

test("a failure changes nothing that was not assigned, and a callback that calls in sees only whole values", () => {
  const place = folder({ "main.shape": SOURCE, "use.mjs": SCRIPT });
  expect(place.shapec("build main.shape -o out.mjs").status).toBe(0);
  const { stdout } = spawnSync(process.execPath, ["use.mjs"], { cwd: place.path, encoding: "utf8" });
  expect(JSON.parse(stdout)).toEqual([
    [
      [0, 7, 1],
      [7, 1],
    ],
    [0, 0],
    [7, 1, 5, 7, 1, 3],
  ]);
});
