import { expect, test } from "vitest";
import { errors, parse, show } from "./outline.ts";

test.each([
  ["let = 1", "1:5 expected a name or a pattern, found `=`"],
  ["let type = 1", "1:5 expected a name or a pattern, found the keyword `type`"],
  ["let x =\nlet y = 2", "1:8 expected an expression, found the keyword `let`"],
  ["let x = 1 +", "1:12 expected an expression, found the end of the file"],
  ["f(1 2)", "1:5 expected `,` or `)`, found `2`"],
  ["f(1]", "1:4 expected `)`, found `]`"],
  ["f(1))", "1:5 unexpected `)`"],
  ["a + b = c", "1:1 invalid assignment target"],
  ["fn f(): int { 1 }", "1:7 expected `{`, found `:`"],
  ["fn f() { enum E { A } }", "1:10 this item cannot stand inside a block"],
  ["struct P { x: int }", "1:1 `struct` is not a keyword, and is read as a variable"],
  ["let f = (a, b) => a", "1:9 a closure is not written with `=>`"],
  ["xs.map(x => x + 1)", "1:8 a closure is not written with `=>`"],
  ["let f = () -> 1", "1:9 a closure is not written with `->`"],
  ["P { x, y: 1 }", "1:6 expected `:`, found `,`"],
  ["@pure\n", "1:6 expected an item or an expression to annotate, found the end of the file"],
  ["pub mod m {}", "1:1 a module cannot be `pub`"],
  ["impl P { fn f() {} }", "1:8 expected `for`, found `{`"],
  ["match x { n if n > 0 => 1, _ => 2 }", "1:13 expected `=>`, found the keyword `if`"],
  ["let (a, b) = c", "1:7 expected `:`, found `,`"],
  ["annotation a() { during() {} }", "1:18 expected a handler or `targets`, found `during`"],
  ['let a = "one\nlet b = "two"', "1:9 unterminated string"],
  ["x /* open", "1:3 unterminated block comment"],
  ["let a =\u00a01", "1:8 unexpected character U+00A0"],
  ["---\nname = 1\n", "1:1 this front matter has no closing `---` line"],
])("%j earns one report", (text, message) => expect(errors(text)).toEqual([message]));

test("one run reports each broken statement, element and member", () => {
  const text = "fn f(a b, c:) {\n  let = 1\n  g(*, /)\n}\ntype P {\n  x int\n  y: ,\n}";
  expect(errors(text).map((line) => line.split(" ")[0])).toEqual(["1:8", "1:13", "2:7", "3:5", "3:8", "6:5", "7:6"]);
});

test("indentation tells which brace is unclosed", () => {
  const { diagnostics } = parse("fn f() {\n  if a {\n    b\n  c\n}\nfn g() {}");
  expect(diagnostics).toMatchObject([
    {
      code: "syntax",
      message: "unclosed `{`",
      line: 2,
      column: 8,
      notes: [{ kind: "note", line: 4 }, { kind: "help" }],
    },
  ]);
});

test("a function without a body is a warning only where it is bare", () => {
  expect(parse("fn f()\nlet x = 1").diagnostics).toMatchObject([{ severity: "warning", message: "`f` has no body" }]);
  expect(parse("fn f() -> int\nlet x = 1").diagnostics).toMatchObject([{ severity: "error" }]);
});

test("every prefix of a function leaves its neighbours whole", () => {
  const typed = `@tag("a", [1])
pub fn middle(xs: Array<int>, k = 2) -> int {
  let label = f"{xs[0]} and {k}" + "!"
  for x in xs.map(|v| { v * k }) {
    if x > 1 && ok(P { a: 'c' })? { return x as int } else { k = c ? 1 : 2 }
  }
  match k { Some(n) where n > 0 => n, _ => E::A }
}`;
  for (let length = 0; length <= typed.length; length++) {
    const text = `@one fn before() { "a" }\n${typed.slice(0, length)}\n@two fn after() { "b" }\nfn last() { 3 }`;
    const found = parse(text).tree.items.flatMap((item) =>
      item.kind === "function" ? [`${item.annotations.at(-1)?.path[0].name} ${item.name.name}`] : [],
    );
    expect(found, text).toEqual(expect.arrayContaining(["one before", "two after", "undefined last"]));
    if (length > typed.indexOf("(xs")) expect(found, text).toContain("tag middle");
  }
});

test.each([
  ["p.", "(. p)"],
  ["p?.", "(?. p)"],
  ["f(a, ", "(call f a)"],
  ["f(a, p.", "(call f a (. p))"],
  ["let x = ", "(let x invalid)"],
  ["Color::", "Color::"],
  ["if p {", "(if (ifArm p block))"],
  ['f"a {p.', '(template "a " (interpolation (. p)))'],
  ['print(f"{n} {p.x")', '(call print (template (interpolation n) " " (interpolation (.x p))))'],
  ['f"{g(1, ', "(template (interpolation (call g 1)))"],
  ['f"{n} and', '(template (interpolation n) " and")'],
])("half-typed %j has a node that reaches the cursor, and one error", (line, expected) => {
  const before = `fn f(p) {\n  let a = "x"\n  ${line}`;
  const { tree, diagnostics } = parse(`${before}\n  let b = "y"\n  b\n}\nfn g() {}`);
  const { statements } = tree.items[0].body;
  expect(statements.map(show)).toEqual(['(let a "x")', expected, '(let b "y")', "b"]);
  expect(statements[1].end).toBeGreaterThanOrEqual(before.length);
  expect([tree.items.length, diagnostics.length]).toEqual([2, 1]);
});

test.each(["for i in p { i }", "if p { 1 }", "while !p { 1 }", "return p", "match p { _ => 1 }", "fn h() { 1 }"])(
  "%j is not taken for the name that the line before lacks",
  (next) => {
    for (const line of ["p.", "Color::"]) {
      const { statements } = parse(`fn f(p) {\n  ${line}\n  ${next}\n}`).tree.items[0].body;
      expect(statements.slice(1).map(show)).toEqual(parse(next).tree.items.map(show));
    }
  },
);

test.each([
  'let label = f"{xs[0].name} and {g(k, "s")}" + "!"',
  "let t: Map<string, int[]> = xs.map(|v| { v * k }).sum() as int",
  "if x > 1 && ok(P { a: 'c', b: [1, 2] })? { return x } else { k = c ? 1 : 2 }",
  "match k { Some(n) where n > 0 => n, Color::Red => 1, _ => E::A }",
  "for { a, b } in [y for y in 0..n if y > 1] { print(a) }",
  "@tag(1) fn inner<T: A + B>(a: T, b = 2) -> T { a }",
  "let q = from t in ts where t.n > 1 order by t.n desc select t.id",
])("every prefix of %j leaves the rest of its function whole", (line) => {
  for (let length = 0; length <= line.length; length++) {
    const text = `fn f() {\n  let a = "x"\n  ${line.slice(0, length)}\n  let b = "y"\n  g(b)\n}\nfn g() {}`;
    const { items } = parse(text).tree;
    const shown = items[0].body.statements.map(show);
    expect([shown[0], shown.at(-1), items.length], text).toEqual(['(let a "x")', "(call g b)", 2]);
    expect(shown.at(-2), text).toMatch(/^\(let .*b "y"\)$/);
  }
});

test("comments are in a table beside the tree", () => {
  const text = '/// doc\r\nlet a = ((1) + 2) /* one /* two */ */ // end\nf"{a /* in */}" + "// no"';
  const { comments } = parse(text).tree;
  expect(comments.map(({ style, start, end }) => [style, text.slice(start, end)])).toEqual([
    ["doc", "/// doc"],
    ["block", "/* one /* two */ */"],
    ["line", "// end"],
  ]);
});

test("a flood of errors is cut short", () => {
  const { diagnostics } = parse("let = 1\n".repeat(500));
  expect(diagnostics).toHaveLength(100);
  expect(diagnostics[99].notes.at(-1)?.message).toBe("only 100 syntax errors are shown for a file");
});
