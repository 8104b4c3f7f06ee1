/** Whatever is done to a program, lowering and the required passes end with diagnostics or a module that verifies. */
import { verifyModule } from "@shapec/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../packages/driver/src/index.ts";

const SAMPLE = `
const BASE = 4
annotation window ( n ) { metadata ( ) { if n < 0 { error ( "negative" ) } ; { bars : n * 2 , pure : true } } }
annotation traced ( tag ) {
  before ( args , ctx ) { print ( tag ) ; args }
  after ( args , result , ctx ) { result }
}
annotation sized ( ) {
  targets : [ type ]
  comptime post ( target , ctx ) { extend target { method size ( ) { 2 } } }
}
@sized ( ) type P { x : int , y : int }
impl Add for P { method add ( o : P ) -> P { P { x : self . x + o . x , y : 0 } } }
comptime fn cube ( n ) { if n < 1 { 0 } else { n * n * n } }
let scale = comptime { cube ( 3 ) }
var count = 0
@window ( span + BASE ) fn smooth ( x : int , span : int ) -> int { x / span + scale }
@traced ( "t" ) @window ( 1 ) fn total ( xs , by = 1 ) {
  var sum = 0 ; for x in xs { sum += smooth ( x , 2 ) % by } ; sum
}
fn note ( p ) { count += 1 ; match p . size ( ) { 0 => [ p ] , n => [ p + p ] . map ( | q | q . x * n ) } }
print ( total ( note ( P { x : 1 , y : BASE } ) ) , smooth ( 1 , 14 ) )
`;
const WORDS = SAMPLE.replaceAll("\n", " \n ").split(" ");
const OPTIONS = { optLevel: 0, verifyEach: true, budgets: { steps: 10_000, depth: 100, size: 10_000 } };

test("the sample is sound before it is damaged", () => {
  const { warnings, facts } = compile(WORDS.join(" "), OPTIONS).right;
  expect(warnings).toEqual([]);
  expect([...facts.purity.values()].map(({ verdict }) => verdict)).toEqual(["verified", "verified"]);
});

test("damaged programs give located diagnostics or valid modules", () => {
  const position = fc.noBias(fc.nat(WORDS.length - 1));
  // Most edits swap one operand for another, which the parser lets through to the later phases.
  const edit = fc.tuple(fc.constantFrom("operand", "operand", "operand", "replace", "delete"), position, position);
  const operands = [...WORDS.keys()].filter((at) => /^(\d+|"\w+"|[npx]|BASE|span|scale|count|note)$/.test(WORDS[at]));
  const seen = new Set();
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
    const words = [...WORDS];
    for (const [how, at, from] of edits) {
      if (how === "operand") words[operands[at % operands.length]] = WORDS[operands[from % operands.length]];
      else words[at] = how === "delete" ? "" : WORDS[from];
    }
    const { left, right } = compile(words.join(" "), OPTIONS);
    if (right) expect(verifyModule(right.module)).toEqual([]);
    else expect(left.some(({ severity }) => severity === "error")).toBe(true);
    for (const { code, file } of left ?? right.warnings) {
      expect(file).toBe("<input>");
      seen.add(code);
    }
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
  // The damage has reached each phase.
  expect([...seen]).toEqual(expect.arrayContaining(["syntax", "undefined-name", "const-eval", "will-fail"]));
});
