/** An editor lowers half-typed files, so whatever the text, lowering must end and give a module that verifies. */
import { SourceFile, verifyModule } from "@shapec/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lowerProgram } from "../../src/index.ts";
import { hostWith, lowered } from "./lowered.ts";

const SAMPLE = `
from lib use { helper , LIMIT }
mod m { pub const K = 2 ; pub fn inner ( x ) { x + K } }
type P { comptime tag : string = "p" , x : number , y : int = 1 }
type Q = P { tag : "q" }
enum E { A , B ( int ) , C { v : u8 } }
trait T { method show ( ) { f"{self}" } }
impl T for P { }
impl Drop for P { method drop ( ) { print ( self . x ) } }
impl Into < E > for P { method into ( ) { E :: B ( self . y ) } }
extend P { method add ( o , & n ) { n += 1 ; self . x = o . x ; self } }
var total = 0
let [ first , ... rest ] = [ 1 , 2 , LIMIT ]
pub fn grow ( xs , by = first ) { xs . push ( by ) ; total += 1 }
fn go ( e : E , & mut out ) -> int {
  let p = Q { x : 1 } ; var xs = [ ] ; var n = 0 ;
  let f = | k | { n = n + k ; grow ( xs , by : n ) } ;
  let r = & mut xs ;
  for i in 0 .. 3 { if i > n && ! out { continue } else { r [ i ] += helper ( i ) ? } ; f ( i ) }
  out = while n < 3 { p . add ( p , & n ) ; break n } ;
  match e { E :: A => return 1 , E :: B ( k ) where k > 0 => k , E :: C { v } => v as int , _ => [ x for x in rest ] . len ( ) }
}
go ( P { x : m :: inner ( 1 ) } as E , & total ) ?? { a : Q . tag , ... { b : total } } ?. a
`;
const WORDS = SAMPLE.replaceAll("\n", " \n ").split(" ");
const host = hostWith((name) => (name === "lib" ? "pub const LIMIT = 3\npub fn helper(x) { Ok(x) }" : undefined));

test("the sample is sound before it is damaged", () => {
  expect(lowered(WORDS.join(" "), host).functions.has("go")).toBe(true);
});

test("damaged programs lower to valid modules", () => {
  const position = fc.noBias(fc.nat(WORDS.length - 1));
  const edit = fc.tuple(fc.constantFrom("replace", "insert", "delete", "rename"), position, position);
  const names = [...WORDS.keys()].filter((at) => /^[A-Za-z]{1,2}$|^(total|rest|self|grow|out)$/.test(WORDS[at]));
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 5 }), (edits) => {
    const words = [...WORDS];
    for (const [how, at, from] of edits) {
      if (how === "rename") words[names[at % names.length]] = WORDS[names[from % names.length]];
      else words[at] = how === "delete" ? "" : how === "replace" ? WORDS[from] : `${WORDS[from]} ${words[at]}`;
    }
    const { module } = lowerProgram(new SourceFile("main.shape", words.join(" ")), { ...host, portable: true });
    expect(verifyModule(module).map((fault) => fault.message)).toEqual([]);
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
});
