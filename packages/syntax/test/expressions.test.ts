import { spanText } from "@shapec/ir";
import { describe, expect, test } from "vitest";
import { walk } from "../src/visit.ts";
import { items, outline } from "./outline.ts";

const cases = (rows: [string, string][]) => test.each(rows)("%s", (text, tree) => expect(outline(text)).toBe(tree));

describe("precedence", () =>
  cases([
    ["a - b - c * d", "(- (- a b) (* c d))"],
    ["a ** b ** c", "(** a (** b c))"],
    ["-a ** 2", "(** (- a) 2)"],
    ["a + b << c", "(+ a (<< b c))"],
    ["a & b == c", "(& a (== b c))"],
    ["a | b ^ c & d", "(| a (^ b (& c d)))"],
    ["a or b and !c", "(|| a (&& b (! c)))"],
    ["a ?? b !! c || d", "(?? a (!! b (|| c d)))"],
    ["0..n + 1 == r", "(== (.. 0 (+ n 1)) r)"],
    ["xs[..=2]; xs[1..]", "(index xs (..= 2)) (index xs (.. 1))"],
    ["a = b **= 2", "(= a (**= b 2))"],
    ["a.b >>= 1", "(>>= (.b a) 1)"],
    ["!!a", "(! (! a))"],
    ["-x as int", "(- (cast x int))"],
    ["x |> f(1) |> o.g() |> h", "(call h (.g o (call f x 1)))"],
    ["a !! b?", "(try (!! a b))"],
    ["a !! (b?)", "(!! a (try b))"],
  ]));

describe("a question mark", () =>
  cases([
    ["f()? + 1", "(+ (try (call f)) 1)"],
    ["f()? - 1", "(- (try (call f)) 1)"],
    ["c ? -1 : 2", "(if (ifArm c -1) 2)"],
    ["a ? 1 : b ? 2 : 3", "(if (ifArm a 1) (ifArm b 2) 3)"],
    ["a ? b ? 1 : 2 : 3", "(if (ifArm a (if (ifArm b 1) 2)) 3)"],
    ["f()? ? g()? : 0", "(if (ifArm (try (call f)) (try (call g))) 0)"],
    ["c\n  ? a\n  : b", "(if (ifArm c a) b)"],
    ["f()?\nlet n: int = 1", "(try (call f)) (let n int 1)"],
    ["g(a?, k: 1)", "(call g (try a) (argument:k 1))"],
    ["a?.b?.c()", "(?.c (?.b a))"],
    ["s as int? ?? 0", "(?? (cast s (Option int)) 0)"],
    ["s as bool ? 1 : 0", "(if (ifArm (cast s bool) 1) 0)"],
  ]));

describe("a brace", () =>
  cases([
    ["{}", "object"],
    ["{ type: 1, ...o, }", "(object (type: 1) (spread o))"],
    ["{ n: Map<a, b> = m, k: a < b }", "(object (n: (Map a b) m) (k: (< a b)))"],
    ["{ a }", "(block a)"],
    ["{ E::A }", "(block E::A)"],
    ["m::P { x: 1 }", "(structLiteral:m::P (x: 1))"],
    ["while i < N {}", "(while (< i N) block)"],
    ["if p == P { x: 1 } { y }", "(if (ifArm (== p (structLiteral:P (x: 1))) (block y)))"],
    ["if f(P {}) {}", "(if (ifArm (call f structLiteral:P) block))"],
    ["match a + b { n: int => n }", "(match (+ a b) (matchArm (typedPattern n int) n))"],
    ["let a = b\n{ x: 1 }", "(let a b) (object (x: 1))"],
    ["for i in 0.. {}", "(for i (.. 0) block)"],
  ]));

describe("a line break", () =>
  cases([
    ["a\n(b)", "a b"],
    ["a // note\n[b]", "a (array b)"],
    ["a /* one\n two */ (b)", "a b"],
    ["a\n- b\n.c", "(- a (.c b))"],
    ["return\nx", "return x"],
    ["loop { break\nx }", "(while (block break x))"],
    ["match x {\n1 => a\n-1 => b\n}", "(match x (matchArm 1 a) (matchArm -1 b))"],
  ]));

describe("casts", () =>
  cases([
    ["a as int + b", "(+ (cast a int) b)"],
    ["a as int < b", "(< (cast a int) b)"],
    ["a as Vec<Vec<int>>", "(cast a (Vec (Vec int)))"],
    ["a as A + B", "(cast a (intersectionType A B))"],
    ["a as Money { digits: 2 }", "(cast a Money (digits: 2))"],
    ["a instanceof int && b", "(&& (instanceOf a int) b)"],
  ]));

describe("closures, loops and patterns", () =>
  cases([
    ["|x: int, y = 1| x | y", "(lambda (param x int) (param y 1) (| x y))"],
    ["|a||b| a", "(lambda (param a) (lambda (param b) a))"],
    ["x\n|| { 1 }", "x (lambda (block 1))"],
    ["fn(a) -> int { a }", "(lambda (param a) int (block a))"],
    ["[x for x in xs if x for y in ys]", "(comprehension x (clause x xs x) (clause y ys))"],
    ["for let i = 0; i < 3; i += 1 {}", "(block (let i 0) (while (< i 3) (+= i 1) block))"],
    ["f(let x = 1 in x)", "(call f (block (let x 1) x))"],
    ["[a, ...b] = c", "(destructure (arrayPattern a (restPattern b)) c)"],
    ["let { a, b: [_], ...c } = o", "(let (objectPattern (a: a) (b: (arrayPattern wildcard)) (restPattern c)) o)"],
    [
      "let (a: A, b: { x }) = o",
      "(let (decomposePattern (typedPattern a A) (typedPattern b (objectType (fieldDecl:x any)))) o)",
    ],
    [
      "match v { Some(x) where x => 1, None => 2, E::R { w } => 3, Ok => 4, _y => 5 }",
      "(match v (matchArm (variantPattern:Some x) x 1) (matchArm none 2) (matchArm (variantPattern:E::R (w: w)) 3)" +
        " (matchArm variantPattern:Ok 4) (matchArm _y 5))",
    ],
  ]));

describe("queries", () =>
  cases([
    [
      "from x in xs where x && y order by x desc, y select x + 1",
      '(.map (.thenBy (.orderBy (.filter xs (lambda (param x) (&& x y))) (lambda (param x) x) "desc")' +
        ' (lambda (param x) y) "asc") (lambda (param x) (+ x 1)))',
    ],
    [
      "from x in xs let y = 1 select y",
      "(.map (.map xs (lambda (param x) (object (x: x) (y: 1)))) (lambda (param (objectPattern (x: x) (y: y))) y))",
    ],
    ["from x in xs group x by k into g select g", "(.map (.groupBy xs (lambda (param x) k)) (lambda (param g) g))"],
  ]));

describe("time, tasks, tables and streams", () =>
  cases([
    ["1h30m", "duration"],
    ['@"2031-05-06" UTC - 2d', "(- moment duration)"],
    ['c"{x:bold, fg(red)}"', "(template (interpolation x))"],
    ["await join all { a: f(), g() }", "(await (array (call f) (call g)))"],
    ["async let t = f()", "(let t (call f))"],
    ["let t = [1], [2]", "(let t (rows (array 1) (array 2)))"],
    ["back(3 days); back(3)", "<navigation in time> (call back 3)"],
    ["on(5m) { x }", "(<a timeframe block> (block x))"],
    ['with a as (alert when x) alert when y message "m"', "<a `with` query>"],
    ["stream S { config { buffer_size: 1; } on_event(e) { f(e) } }", "<a stream>"],
  ]));

test("words that are keywords only in some positions can name variables", () => {
  for (const word of "fn loop mod set remove query stream with alert order android data clone using".split(" ")) {
    expect(outline(`let ${word} = ${word}\n${word} = ${word}(1)`)).toBe(
      `(let ${word} ${word}) (= ${word} (call ${word} 1))`,
    );
  }
});

test("a fuzzy comparison keeps its tolerance", () => {
  expect(items("a ~= b; a ~< b within 5%; a ~> b within 3")).toMatchObject([
    { op: "~=", tolerance: 0.02, relative: true },
    { op: "~<", tolerance: 0.05, relative: true },
    { op: "~>", tolerance: 3, relative: false },
  ]);
});

test("spans cover what was written, parentheses included", () => {
  const texts: string[] = [];
  walk(items("(a + b) * o.f( -1 ) // c")[0], (node) => texts.push(spanText(node)));
  expect(texts).toEqual(["(a + b) * o.f( -1 )", "a + b", "a", "b", "o.f( -1 )", "o", "-1"]);
});
