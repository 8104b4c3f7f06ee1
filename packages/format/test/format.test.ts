import { expect, test } from "vitest";
import { format } from "../src/index.ts";

test.each([
  ["operators", "let x=-a*(b- -1)>=c&&!d??e?.f", "let x = -a * (b - -1) >= c && !d ?? e?.f"],
  [
    "angles and bars",
    "let f:Array<Array<int|string>> =xs.map(|a,b|a<b|c)",
    "let f: Array<Array<int | string>> = xs.map(|a, b| a < b | c)",
  ],
  ["the three question marks", "let v:int? =c?f()? :0", "let v: int? = c ? f()? : 0"],
  [
    "a body joins its head",
    "fn f()\n{\nif a{1}\nelse{\n2}\n}",
    "fn f() {\n    if a {\n        1\n    } else {\n        2\n    }\n}",
  ],
  ["blank lines", "\n\nfn f() {\n\n  a\n\n\n\n  b\n\n}\n\n\n", "fn f() {\n    a\n\n    b\n}"],
  [
    "comments",
    "f( // one\na, /* two */ b\n// three\n)   // four  ",
    "f( // one\n    a, /* two */ b\n    // three\n) // four",
  ],
  ["a closure's block", "xs.reduce(|a,x|{\na+x\n},0)", "xs.reduce(|a, x| {\n    a + x\n}, 0)"],
  ["continued lines", "let n = xs\n.map(f)\n        .sum() +\n1", "let n = xs\n    .map(f)\n    .sum() +\n    1"],
  ["strings", 'let  s=f"{ a+b }  "+"""\n  kept  \n"""', 'let s = f"{ a+b }  " + """\n  kept  \n"""'],
  ["foreign code", "fn python  f(x:int)->int {\n  return  x+1\n}", "fn python f(x: int) -> int {\n  return  x+1\n}"],
  ["front matter and a mark", '\ufeff---\nname  = "a"\n---\nlet  a=1', '\ufeff---\nname  = "a"\n---\nlet a = 1'],
  [
    "a long call",
    `print(${"first".repeat(6)}, ${"second".repeat(5)})`,
    `print(\n    ${"first".repeat(6)},\n    ${"second".repeat(5)}\n)`,
  ],
  [
    "a long chain",
    "let n = orders.filter(is_settled).map(amount_in_euros).take(10).sum()",
    "let n = orders.filter(is_settled)\n    .map(amount_in_euros)\n    .take(10)\n    .sum()",
  ],
])("%s", (name, before, after) => {
  const width = name.startsWith("a long") ? 60 : 100;
  expect(format("a.shape", before, width)).toEqual({ text: `${after}\n` });
  expect(format("a.shape", after, width)).toEqual({ text: `${after}\n` });
});

test("a syntax error is given instead", () => {
  expect(format("a.shape", "let = 1").diagnostics).toMatchObject([{ code: "syntax", line: 1 }]);
});
