import { spanText } from "@shapec/ir";
import { expect, test } from "vitest";
import type { FunctionDecl } from "../src/ast.ts";
import { items, outline, parse } from "./outline.ts";

test.each([
  [
    "fn f<T: A, const N: int = 2>(a: T[], b = 1,) -> T? where T: B { a }",
    "(function:f (typeParam:T A B) (typeParam:N int 2) (param a (Array T)) (param b 1) (Option T) (block a))",
  ],
  ["let m: Map<a, Vec<b>>= x", "(let m (Map a (Vec b)) x)"],
  [
    "type F = (n: int, [a, b]) => dyn A + B | ()",
    "(alias:F (functionType int (tupleType a b) (unionType (dynType A B) void)))",
  ],
  ["type P { @k x: int = 1\n type: m::T }", "(struct:P (fieldDecl:x annotation:k int 1) (fieldDecl:type m::T))"],
  [
    'enum E { A = "a"; B(int, int), C { w: int }, }',
    '(enum:E (variant:A "a") (variant:B int int) (variant:C (fieldDecl:w int)))',
  ],
  [
    "trait T: U { type Item; size: int, get(i: int): int; method m(self) -> int; fn d() { 1 } }",
    "(trait:T U alias:Item (fieldDecl:size int) (function:get (param i int) int) (function:m (param self) int)" +
      " (function:d (block 1)))",
  ],
  [
    "impl From<int> for P as Exact { type Item = int; method from(n) when n { n } }",
    "(impl:Exact (From int) P (alias:Item int) (function:from (param n) n (block n)))",
  ],
  ["@a::b(1) mod m { pub const K = 1 }", "(module:m (annotation:a::b 1) (let K 1))"],
  ["@trace f()", "(annotated annotation:trace (call f))"],
  ["use my-lib::3d as d; from a::type use { f }", "use:my-lib::3d import:a::type"],
  ["datasource d: Feed = open()", "(let d Feed (<a `datasource` declaration> (call open)))"],
  ["/* a /* nested */ b */ x", "x"],
  ["", ""],
])("%s", (text, tree) => expect(outline(text)).toBe(tree));

test("a function keeps its doc comment, modifiers and the place of its name", () => {
  const [first, second] = items(
    "/// Adds.\n///\n///   indented\n@pure pub async fn add(&a, &mut b, const c, out d, out) {}\npub @pure fn g() {}",
  ) as FunctionDecl[];
  expect(first).toMatchObject({ doc: "Adds.\n\n  indented", isPublic: true, isAsync: true });
  expect(first.params.map(({ passing }) => passing)).toEqual(["&", "&mut", "value", "out", "value"]);
  expect(first.params[2].isConst).toBe(true);
  expect(spanText(first.name)).toBe("add");
  expect(spanText(second)).toBe("pub @pure fn g() {}");
  expect(second).toMatchObject({ doc: undefined, isPublic: true, annotations: [{ path: [{ name: "pure" }] }] });
});

test("a foreign body is not read as Shape", () => {
  const text = `fn python f(x) -> { a: int } {\n  # it's "}" (\n  return {'a': x}\n}
    extern "C" fn cos(x: number) -> number from "libm" as "cos";
    builtin fn len<T>(x: T) -> int;
    builtin type Span;`;
  expect(items(text)).toMatchObject([
    { name: { name: "f" }, external: "python", body: undefined, returnType: { kind: "objectType" } },
    { name: { name: "cos" }, external: "C" },
    { name: { name: "len" }, external: "builtin" },
    { kind: "struct", external: "builtin" },
  ]);
});

test("an annotation has targets, handlers and directives", () => {
  const text = `annotation a(n) {
    targets: [function, type]
    metadata() { { n: n } }
    comptime post(target, ctx, ...rest) {
      set param x: int; set param x = 1; set return (t); set return int
      replace body { 1 }
      replace module (s)
      remove target
      extend target { method m() { 1 } }
    }
  }`;
  const statements = [
    { action: "set param", name: { name: "x" }, type: { name: "int" }, value: undefined },
    { action: "set param", type: undefined, value: { value: 1 } },
    { action: "set return", value: { name: "t" } },
    { action: "set return", type: { name: "int" } },
    { action: "replace body", body: { kind: "block" } },
    { action: "replace module", value: { name: "s" } },
    { action: "remove target" },
    { kind: "extend", target: { name: "target" } },
  ];
  expect(items(text)).toMatchObject([
    {
      targets: ["function", "type"],
      handlers: [{ phase: "metadata" }, { phase: "comptime post", body: { statements } }],
    },
  ]);
});

test("imports and exports list their names", () => {
  expect(items("from m use { a as b, @c, }\npub { d }")).toMatchObject([
    {
      names: [
        { alias: { name: "b" }, isAnnotation: false },
        { name: { name: "c" }, isAnnotation: true },
      ],
    },
    { kind: "export", names: [{ name: { name: "d" } }] },
  ]);
});

test("a block knows whether a semicolon ends it", () => {
  expect(items("{ 1; }; { 1; 2 }")).toMatchObject([{ endsWithSemicolon: true }, { endsWithSemicolon: false }]);
});

test("code follows a byte-order mark, a shebang, front matter and the module's comment", () => {
  const { tree, diagnostics } = parse(
    "\uFEFF#!/usr/bin/env shape\n---\nname = 'x'\n---\n/// @module m\n/// About.\n\n/// Item.\nfn f() {}",
  );
  expect(diagnostics).toEqual([]);
  expect(tree).toMatchObject({
    frontMatter: { text: "name = 'x'\n" },
    doc: "@module m\nAbout.",
    items: [{ doc: "Item." }],
  });
});
