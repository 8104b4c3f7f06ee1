/** The fixed declarations that generated code mentions. A program gets only those that it needs. */

/** Each with the text that calls for it, and after those that it needs. */
function declarations(noisy: boolean): (readonly [RegExp, string])[] {
  const say = (text: string): string => (noisy ? `print("${text}"); ` : "");
  const metadata = (name: string, fields: string): readonly [RegExp, string] => [
    new RegExp(`@${name}\\b`),
    `annotation ${name}() { metadata() { { ${fields} } } }`,
  ];
  return [
    metadata("pure", "pure: true"),
    metadata("cached", "pure: true, cacheable: true"),
    metadata("uncached", "pure: true, cacheable: false"),
    metadata("inlined", "inline: true"),
    metadata("outlined", "inline: false"),
    [
      /@traced/,
      'annotation traced() {\n  before(args, ctx) { print("in"); args }\n  after(args, result, ctx) { print("out"); result }\n}',
    ],
    [/@relayed/, "annotation relayed() { after(args, result, ctx) { result } }"],
    [/seeds/, "let mut seeds = [];\nseeds.push(0);"],
    [/opaque\(/, "fn opaque(n: int) -> int { n + seeds[0] }"],
    [/fuel3\(/, "fn fuel3() -> int { opaque(3) }"],
    [/Point/, "type Point { x: int, y: number }"],
    [
      /Point/,
      `impl Add for Point { method add(other: Point) -> Point { ${say("add")}Point { x: self.x + other.x, y: self.y + other.y } } }`,
    ],
    [/Point/, "impl Neg for Point { method neg() -> Point { Point { x: -self.x, y: -self.y } } }"],
    [/Point/, `impl Display for Point { method display() -> string { ${say("show")}f"<{self.x} {self.y}>" } }`],
    [/\.norm\(/, "extend Point { method norm() -> int { abs(self.x) + 1 } }"],
    [/Bag/, "type Bag { n: int, items: Array<int>, at: Point }"],
    [/\.total\(/, "extend Bag { method total() -> int { self.n + self.items.length } }"],
    [/\.grown\(/, "extend Bag { method grown(v: int) -> Bag { self.items = self.items.push(v); self } }"],
    [/Ring/, "type Ring { slots: Array<int> }"],
    [/Ring/, `impl Ord for Ring { method cmp(other: Ring) -> int { ${say("cmp")}self.slots[0] - other.slots[0] } }`],
    [
      /Ring/,
      `impl Index for Ring { method index(at: int) -> int { ${say("index")}self.slots[at % self.slots.length] } }`,
    ],
    [/Ring/, "impl Len for Ring { method len() -> int { self.slots.length + 1 } }"],
    [/Ring/, `impl Mod for Ring { method mod(by: int) -> int { ${say("mod")}self.slots.length + by } }`],
    [/Ring/, "impl Shl for Ring { method shl(item: int) -> Ring { Ring { slots: self.slots.push(item) } } }"],
    [/Ring/, "impl BitAnd for Ring { method bitand(other: Ring) -> Ring { other } }"],
    [/Figure/, "enum Figure { Dot, Line(int), Box(int, Array<int>) }"],
    [/dropped/, "let mut dropped = [0];"],
    [/Guard/, "type Guard { id: int }"],
    [
      /Guard/,
      "impl Drop for Guard { method drop() { print(dropped); dropped = dropped.push(self.id).push(6 / self.id) } }",
    ],
    [/kept\(/, "@cached @outlined fn kept(a, b) { [a, b, b ** -1.0] }"],
    [/same\(/, "fn same(v) { v }"],
    [/mapped\(/, "fn mapped(v, f) { v.map(f) }"],
    [/below\(/, "fn below(a, b) { a < b }"],
    [/advance\(/, 'fn advance(s, n: int) { if n < 0 { return Err("back") }; Ok({ ...s, xs: s.xs.push(n) }) }'],
    [/text\(/, 'fn text(v) -> string { f"{v}" }'],
    [/plus\(/, "fn plus(a, b) { a + b }"],
    [/times\(/, "fn times(a, b) { a * b }"],
    [/rest\(/, "fn rest(a, b) { a % b }"],
    [/less\(/, "fn less(a: number, b: number) -> bool { a < b }"],
    [/bits\(/, "fn bits(n: int) -> int { if n > -4294967297 && n < 4294967297 { n.toInt() } else { 1 } }"],
    [/double\b/, "fn double(n: int) -> int { n * 2 }"],
    [/table\[/, "let table = [double, |n| n - 1];"],
    [/invoke\(/, "fn invoke(f, n: int) -> int { f(n) }"],
    [/twice\(/, "fn twice(f, n: int) -> int { f(f(n)) }"],
    [/holder\(/, "fn holder(xs: Array<int>) { || xs }"],
    [/adder\(/, "fn adder(k: int) { |n| n + k }"],
    [/counter\(/, "fn counter(start: int) { let mut at = start; |n| { at = at + n; at } }"],
    [/grow\(/, "fn grow(xs: Array<int>, v: int) -> Array<int> { if v % 2 == 0 { xs.push(v) }; xs }"],
    [/checked\(/, 'fn checked(n: int) -> Result<int> { if n < 0 { Err("negative") } else { Ok(n) } }'],
    [/doubled\(/, "fn doubled(r: Result<int>) -> Result<int> { Ok(r? * 2) }"],
  ];
}

/** With `noisy`, operator overloads and `Display` print, which makes every operator and `print` suspect. */
export function withDeclarations(program: string, noisy: boolean): string {
  let text = program;
  for (const [mention, declaration] of declarations(noisy).reverse()) {
    if (mention.test(text)) text = `${declaration}\n${text}`;
  }
  return text;
}
