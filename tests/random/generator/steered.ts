/** Interpreters of constant programs, and code that reads only constants, on inputs that the compiler cannot see. */
import type { Choices } from "./choices.ts";
import type { Scope } from "./scope.ts";

export function steeredCode({ choose }: Pick<Scope, "choose">): string[] {
  const lines = choose.of([formula, stages, machine, matcher, counted, region, collection])(choose);
  const hint = choose.weighted([
    [8, () => ""],
    [1, () => "@outlined "],
    [1, () => "@eager "],
  ]);
  return [
    "annotation eager() { metadata() { { specialize: true } } }",
    ...lines.map((line) => line.replace("fn steered(", `${hint}fn steered(`)),
    // Calls in a loop are worth specializing even at the top level.
    `for fed in 0..opaque(${choose.of([1, 2, 4])}) { print(entered(fed + ${small(choose)})); }`,
  ];
}

function small(choose: Choices): string {
  return choose.of(["0", "1", "1", "2", "3", "5", "(-1)"]);
}

/** A tree, walked by recursion. A leaf of it may be unknown. */
function formula(choose: Choices): string[] {
  const term = (depth: number, leaf: string): string =>
    choose.part("term", () => {
      if (depth === 0 || choose.chance(20)) return choose.of(["Term::Input", `Term::Lit(${small(choose)})`, leaf]);
      const inner = (): string => term(depth - 1, leaf);
      const name = choose.of(["Plus", "Plus", "Over", "Both", "Pick", "Shown", "All", "Again", "Bind"]);
      if (name === "Shown") return `Term::Shown(${inner()})`;
      if (name === "All") return `Term::All([${choose.list("part", 0, 3, inner).join(", ")}])`;
      return `Term::${name}(${name === "Again" ? choose.of([0, 2, 3, 40]) : inner()}, ${inner()})`;
    });
  return [
    "enum Term { Input, Lit(int), Plus(Term, Term), Over(Term, Term), Both(Term, Term), Pick(Term, Term), Bind(Term, Term), Shown(Term), All(Array<Term>), Again(int, Term) }",
    `fn steered(term, x) {
  match term {
    Term::Input => x,
    Term::Lit(k) => k,
    Term::Plus(a, b) => steered(a, x) + steered(b, x),
    Term::Over(a, b) => steered(a, x) / steered(b, x),
    Term::Both(a, b) => if steered(a, x) > 1 { steered(b, x) } else { 0 },
    Term::Pick(a, b) => steered(if x % 2 == 0 { a } else { b }, x),
    Term::Bind(a, b) => steered(b, steered(a, x)),
    Term::Shown(a) => { let shown = steered(a, x); print(shown); shown },
    Term::All(parts) => ${choose.of([
      "parts.reduce(|sum, part| sum + steered(part, x), 0)",
      "{ let mut sum = 0; for part in parts { sum += steered(part, x); if sum > 6 { return sum } }; sum }",
    ])},
    Term::Again(n, a) => { let mut y = x; for turn in 0..n { y = steered(a, y) % 7 }; y },
  }
}`,
    `let FORMULA = ${term(3, "Term::Input")};`,
    `fn entered(x) { [steered(FORMULA, x), steered(${term(2, "Term::Lit(x)")}, x + 1)] }`,
  ];
}

const STAGES = [
  "x = x * stage.by",
  "x = x / stage.by",
  "if x > stage.by { continue }; x += 1",
  "if x == stage.by { break }",
  "if x > 4 { return [x, stage.by] }",
  "seen.push(x + stage.by)",
  "if x % 2 == 0 { seen.push(stage.by) } else { seen = [x] }",
  "if x > 1 { count += 1 }; if count == 2 { break }",
  "let kept = seen; seen.push(x); print(kept)",
  "x = stage.with(x)",
  'text += f"{x}"; text += "a"; if x == 1 { print(text) }; text += f"{stage.by}"',
  'text += "b"',
  "for k in 0..stage.by { x += k }",
  "while x > stage.by && x > 0 { x -= 2 }",
];

/** A list of records and closures, walked by a loop. */
function stages(choose: Choices): string[] {
  const arms = choose.list("arm", 1, 4, () => choose.of(STAGES));
  const stage = (): string =>
    `{ kind: ${choose.below(4)}, by: ${small(choose)}, with: ${choose.of(["|v| v + 1", "|v| 6 / v", "|v| v * v % 11"])} }`;
  const chain = (): string => `[${choose.list("stage", 0, 5, stage).join(", ")}]`;
  return [
    `fn steered(chain, start) {
  let mut x = start; let mut seen = []; let mut count = 0; let mut text = "";
  for stage in chain {
${arms.map((arm, i) => `    if stage.kind == ${i} { ${arm}; }`).join("\n")}
  }
  [x, seen, count, text]
}`,
    `fn entered(x) { [steered(${chain()}, x)${choose.chance(60) ? `, steered(${chain()}, x)` : ""}] }`,
  ];
}

/** A stack machine, whose jumps may make any graph at all. */
function machine(choose: Choices): string[] {
  const step = (): string => {
    const op = choose.of(["push", "push", "load", "load", "store", "add", "add", "test", "test", "jump", "show"]);
    return `["${op}", ${choose.below(op === "test" || op === "jump" ? 9 : 3)}]`;
  };
  return [
    `fn steered(code, x) {
  let mut slots = [x, 0, 1]; let mut stack = ${choose.of(["[]", "[x]", "[x, 2, x]"])}; let mut pc = 0; let mut gas = opaque(25);
  while pc < code.length {
    let op = code[pc][0]; let n = code[pc][1];
    pc += 1;
    if op == "push" { stack.push(n); }
    else if op == "load" { stack.push(slots[n]); }
    else if op == "show" { print(stack); }
    else if op == "jump" { gas -= 1; if gas < 0 { break }; pc = n; }
    else if stack.length > 0 {
      let top = stack.last();
      stack = stack.pop();
      if op == "store" { slots[n] = top; }
      else if op == "add" { stack.push((top + slots[n]) % 5); }
      else { gas -= 1; if gas < 0 { return slots }; if top % 2 == 0 { pc = n; } }
    }
  }
  [slots, stack]
}`,
    `fn entered(x) { steered([${choose.list("step", 2, 9, step).join(", ")}], x) }`,
  ];
}

/** Recursion that comes back to the same constants. */
function matcher(choose: Choices): string[] {
  const pattern = choose.list("piece", 0, 5, () => choose.of(["0", "1", "2", '"any"', '"run"', '"maybe"']));
  return [
    `fn steered(pattern, at, xs, i) {
  if at == pattern.length { return ${choose.of(["i == xs.length", "6 / (xs.length - i) > 1"])} }
  let piece = pattern[at];
  if piece == "run" { return steered(pattern, at + 1, xs, i) || (i < xs.length && steered(pattern, at, xs, i + 1)) }
  if piece == "maybe" { return (i < xs.length && steered(pattern, at + 1, xs, i + 1)) || steered(pattern, at + 1, xs, i) }
  i < xs.length && (piece == "any" || piece == xs[i]) && steered(pattern, at + 1, xs, i + 1)
}`,
    `fn entered(x) { steered([${pattern.join(", ")}], 0, range(opaque(4)).map(|k| (x + k * k) % 3), 0) }`,
  ];
}

const RECURSIONS = [
  "x * steered(x, n - 1) % 1009",
  "steered(x + 1, n - 1) + steered(x * 2, n / 3)",
  "if x % 2 == 0 { steered(x / 2, n - 1) } else { print(n); steered(x + 1, n - 2) }",
  "if x <= 0 { n } else { steered(x - 1, n + 1) }",
  "if x <= 0 { n } else { steered(x - 1, n) + 1 }",
  "steered(x, n - 1) / (x - n)",
];

function counted(choose: Choices): string[] {
  return [
    `fn steered(x, n) { if n <= 0 { return x }; ${choose.of(RECURSIONS)} }`,
    `fn entered(x) { steered(x, ${choose.of([1, 3, 6, 14])}) }`,
  ];
}

const TURNS = [
  "sum += i * K",
  "sum += 12 / (i - K)",
  "row.push(i + K)",
  "row = [sum, ...row]",
  "if i == K { continue }",
  "if sum > 9 { last = i; break }",
  "if i == K + 2 { return [x, sum] }",
  "for j in 0..i { sum += j; if j == K { break } }",
  "let kept = row; row.push(i); last = kept.length",
  "sum += row.map(|v| v + i).reduce(|a, b| a + b, 0) % 5",
];

function region(choose: Choices): string[] {
  const turn = (): string => `${choose.of(TURNS).replace("K", small(choose))};`;
  const loop = (): string => `for i in 0..${choose.of([0, 3, 20])} { ${choose.list("turn", 1, 3, turn).join(" ")} }`;
  const between = (): string => choose.of(["", "", "sum += x;", "row.push(x);", "print(row);"]);
  return [
    `fn steered(x) {
  let mut sum = 0; let mut row = ${choose.of(["[]", "[1, 2]"])}; let mut last = 0;
  ${choose.list("loop", 1, 3, () => `${loop()} ${between()}`).join("\n  ")}
  [${choose.of(["sum + x", "row", "last"])}, ${choose.of(["sum", "row.length", "last + x"])}]
}`,
    "fn entered(x) { [steered(x), steered(x)] }",
  ];
}

const COLLECTIONS = [
  ['HashMap().set("a", [1]).set(2, [3.0])', "#.set(x, [x])", '#.set("a", #.get("a").push(x))', "#.delete(x)"],
  ["Set().add(1).add(2.0).add([3])", "#.add(x)", "#.delete(x)"],
  ["Deque().pushBack(1).pushBack([2])", "#.pushFront(x)", "#.pushBack(x)"],
  ["PriorityQueue().push(3).push(1)", "#.push(x)"],
  ["[1.0, 2.0] * 2.0", "# + x", "# * #"],
  ["[1, 2, 3].iter().map(|v| v * 2).filter(|v| v > 2).collect()", "#.push(x)"],
];

/** A change to a constant must show in no other use of it. */
function collection(choose: Choices): string[] {
  const [made, ...changes] = choose.of(COLLECTIONS);
  const isShared = choose.chance(50);
  const change = (): string => `mine = ${choose.of(changes).replaceAll("#", "mine")};`;
  return [
    `let TABLE = ${made};`,
    `fn steered(x) { let mut mine = ${isShared ? "TABLE" : made}; ${choose.list("change", 1, 2, change).join(" ")} mine }`,
    "fn entered(x) { [steered(x), steered(x + 1), TABLE] }",
  ];
}
