import { expect, test } from "vitest";
import { faults } from "../outcomes.ts";
import { prints } from "./programs.ts";

const files = {
  "base.shape": 'print("base runs")\npub var hits = 0\npub fn hit() { hits += 1 }\nfn secret() { 1 }',
  "left.shape": 'from base use { hit }\nhit()\npub enum Side { Near }\npub fn name() { "left" }',
  "right.shape": 'use base\nbase::hit()\npub enum Side { Near }\nfn inner() { "right" }\npub { inner as name }',
  "ping.shape": "use pong",
  "pong.shape": "use ping",
};

prints(
  "each file runs once, dependencies first, and keeps its own names",
  `
from left use { name as leftName }
use left
use right as other
use base
//= base runs
print(leftName(), other::name(), base::hits) //= left right 2
print(left::Side::Near == other::Side::Near) //= false
`,
  files,
);

prints(
  "inline modules nest and see what encloses them",
  `
const UNIT = 10
mod outer {
  const TWICE = UNIT * 2
  mod inner { fn size() { TWICE + 1 } }
  type Point { x: int }
}
from outer::inner use { size }
print(size(), outer::inner::size(), outer::TWICE, outer::Point { x: 1 }) //= 21 21 20 { x: 1 }
`,
);

prints(
  "a `std::` name that we lack fails only when it runs",
  `
from std::core::http use { get }
fn fetch() { get("nowhere") }
print("started") //= started
fetch() //= failed: \`std::core::http::get\` is not supported by shapec
`,
);

test.each([
  ["from base use { secret }", "private at secret: `secret` is private to module `base`"],
  ["use base\nbase::secret()", "private at secret: `secret` is private to module `base`"],
  ["mod m { pub fn a() { b() } fn b() { 1 } }\nm::b()", "private at b: `b` is private to module `m`"],
  ["from base use { hot }\nhot()", "undefined-name at hot: module `base` has no member `hot`"],
  ["from nowhere use { f }\nf()", "import at nowhere: cannot find module `nowhere`"],
  ["use base\nbase.hit()", "undefined-name at base: `base` is a module, not a value"],
  ["use ping", "import-cycle at ping: import cycle: ping -> pong -> ping"],
])("%j is one error", (text, fault) => {
  expect(faults(text, { files })).toEqual([fault]);
});
