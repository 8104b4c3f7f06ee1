/** What the programs of wide.ts are made of. `<sort>` stands for an expression of that sort. */

export const EXPRESSIONS = {
  int: [
    "0",
    "1",
    "3",
    "depth(2)",
    "(<int> + <int>)",
    "depth(<int> % 4)",
    "<ints>.length",
    "len(<table>)",
    "<table>.count()",
    "<date>.day()",
    "<holder>.step(<int>)",
    "<holder>.get(<int>)",
    "<callable>(<int>)",
    "<result>.unwrapOr([]).length",
    "<lazy>.count()",
    "(<object>.b ?? 0)",
  ],
  number: [
    "2.0",
    "half(4)",
    "half(<int>)",
    "<rod>.length",
    "(<number> + 1.0)",
    "<table>.length.sum()",
    "(<span> / 1h)",
  ],
  ints: [
    "[1, 2]",
    "range(2)",
    "[<int>]",
    "<ints>.concat([<int>])",
    "[...<ints>, <int>]",
    "<ints>.map(<callable>)",
    "<lazy>.collect()",
    "<result>.unwrapOr(<ints>)",
    "<groups>.get(0).unwrapOr([])",
    "<groups>.values().last().unwrapOr([])",
    "<bag>.xs",
    "<table>.toArray().map(|r| r.id)",
  ],
  gappy: [
    "[1]",
    "[1.5, 2.5]",
    "[<any>]",
    "[<any>, <any>]",
    "<gappy>.reverse()",
    "<gappy>.zip(<ints>)",
    "<gappy>.enumerate()",
    "<gappy>.chunk(2).flatten()",
  ],
  object: [
    "({ a: 1, b: 2 })",
    "({ a: <any>, b: <int> })",
    "({ ...<object>, c: <any> })",
    "(<object> + { b: <int> })",
    "without(<object>)",
  ],
  rod: ["(Rod { id: 1, length: 2.0 })", "(Rod { id: <int>, length: <number> })"],
  table: [
    "rods()",
    "<table>.filter(|r| r.id != <int>)",
    "<table>.sort(|r| 0 - r.id)",
    "<table>.take(1)",
    "rods().innerJoin([1], |r| 0, |r| 0, |r, k| <rod>)",
  ],
  column: [
    "rods().length",
    "<table>.length",
    "<table>.id",
    '<table>["id"]',
    '<table>.column("length")',
    "(<table>.id * 2)",
  ],
  date: ["DateTime.from_epoch(0)", "DateTime.from_unix_secs(<int>)", "(<date> + <span>)", "<date>.add_days(<int>)"],
  span: [
    "(DateTime.from_epoch(5000) - DateTime.from_epoch(0))",
    "(<date> - <date>)",
    "(<span> * <int>)",
    "(<span> + 2d)",
  ],
  callable: ["(|x| x + 1)", "(|x| { print(x); x })", "depth", "(|x| x + <int>)"],
  holder: ["({ step: |x| x, get: |x| 0 })", "({ step: <callable>, get: <callable> })"],
  filled: ["({})", "({ id: <int> })"],
  result: [
    "Ok([1])",
    'Err("no")',
    "Ok(<ints>)",
    "Err(<any>)",
    "<result>.map(|x| x + [<int>])",
    "<result>.mapErr(|e| [e])",
  ],
  measure: ["checked(half(2))", "checked(<number>)"],
  groups: [
    "HashMap()",
    "<groups>.set(<int> % 2, <ints>)",
    "<groups>.filter(|k, x| k != <int>)",
    "<groups>.map(|k, x| x + [k])",
  ],
  lazy: [
    "(0..3).iter()",
    "<ints>.iter()",
    "<lazy>.map(<callable>)",
    "<lazy>.filter(|x| x != <int>)",
    "<lazy>.chain(<ints>)",
    "<lazy>.take(2)",
  ],
  bag: ["(Bag { xs: [] })", "(Bag { xs: <ints> })", "(<bag> + <int>)"],
  pair: ["[[0], 0]", "[<ints>, <int>]", "grown(<ints>, <int>)"],
} satisfies Record<string, readonly string[]>;

export type Sort = keyof typeof EXPRESSIONS;

export const SORTS = Object.keys(EXPRESSIONS) as Sort[];

const TURNS = "for # in 0..2";

/** `$` is a variable of the sort, and `#` a fresh name. */
export const STATEMENTS: Partial<Record<Sort, readonly string[]>> = {
  int: [`${TURNS} { $ += depth(#) }`, `${TURNS} { print(<any>) }`],
  ints: ["$.push(<int>)", "let [#, ...#r] = [0, ...$]; print(#r)", `${TURNS} { let #o = $; $ = $ + [#]; print(#o) }`],
  gappy: [
    "$[$.length + <int>] = <any>",
    '$[<int> + 1] = <any>; for # in $ { match # { None => print("gap"), _ => 0 } }',
    "for # in $ { print(inspect(#)) }",
  ],
  object: [
    'let { a: #a, ...# } = { ...$, a: 0 }; match # { { a } => 0, _ => print("gone") }',
    "$.c = <any>",
    '$["b"] = <int>',
  ],
  table: ["for # in $ { print(#) }", "$.length.forEach(|x| print(x))", "print($[0], $.first())"],
  column: ["for # in $ { print(#) }", "$[0] = <number>", "print($.map(|x| [x]))"],
  holder: ["$.step = <callable>", '$["get"] = <callable>'],
  filled: [
    '$["run"] = <callable>; print($.run(<int>))',
    '$[shown("ru") + "n"] = <callable>; print($.run(<int>))',
    '$["len"] = || <int>; print($.len())',
  ],
  result: [`${TURNS} { $ = Ok($.unwrapOr([]).push(#)) }`, `let # = $; let #x = $.unwrapOr([]).push(1); print(#, #x)`],
  measure: ["print($.unwrap())", "print($.unwrapOr(<number>))"],
  groups: [
    `${TURNS} { $ = $.set(0, $.get(0).unwrapOr([]).push(#)) }`,
    "for [#, #x] in $ { print(#x) }",
    "let #o = $; let #f = || { $ = $.set(0, ($.get(0) ?? []).push(<int>)) }; #f(); let #p = $; #f(); print(#o, #p)",
    "$ = $.set(<int>, ($.get(<int>) ?? []).push(1)); print($)",
  ],
  lazy: ["for # in $ { print(#); if # > <int> { break } }", "for # in $ { print(#) }"],
  bag: [
    `${TURNS} { $ = $ + # }`,
    `${TURNS} { let #o = $; $ = $ + #; print(#o, #o.xs) }`,
    "print($); $.xs = $.xs.push(1)",
  ],
  pair: [`${TURNS} { let [#a, #b] = $; $ = grown(#a, #b) }`, "let # = $[0]; $[0] = $[0].push(<int>); print(#)"],
};

/** The parameter of an export, an argument in both languages, and a value of some sort that it holds. */
interface Parameter {
  readonly type: string;
  readonly inShape: string;
  readonly inJavaScript: string;
  readonly sort: Sort;
  readonly read: string;
}

const ROD = ["Rod { id: 7, length: 3.0 }", "{ id: 7, length: 3 }"];

export const PARAMETERS: readonly Parameter[] = (
  [
    ["int", "2", "2", "int", "given"],
    ["", "[1, 2]", "[1, 2]", "ints", "given"],
    ["Rod", ROD[0], ROD[1], "rod", "given"],
    ["HashMap<string, Rod>", `HashMap().set("k", ${ROD[0]})`, `{ k: ${ROD[1]} }`, "rod", 'given.get("k")'],
    ["Array<Option<Rod>>", `[${ROD[0]}]`, `[${ROD[1]}]`, "rod", "given[0]"],
    ["Result<Array<int>>", "Ok([4])", "{ Ok: [4] }", "result", "given"],
    ["(int) => int", "|x| x * 2", "(x) => x * 2", "callable", "given"],
    ["", "{ begin: |x| x * 2 }", "{ begin: (x) => x * 2 }", "int", "given.begin(2)"],
  ] as const
).map(([type, inShape, inJavaScript, sort, read]) => ({ type, inShape, inJavaScript, sort, read }));

const DISPLAYS: Partial<Record<Sort, readonly [mention: RegExp, type: string, text: string]>> = {
  rod: [/Rod/, "Rod", 'f"rod {self.id}"'],
  bag: [/Bag/, "Bag", 'f"bag {self.xs.push(9)}"'],
  span: [/DateTime/, "Duration", 'f"{self.total_milliseconds()} ms"'],
  date: [/DateTime/, "DateTime", 'f"day {self.day()}"'],
};

/** Each with the text that calls for it, and after those that it needs. */
const DECLARATIONS: readonly (readonly [RegExp, string])[] = [
  [/@cached/, "annotation cached() { metadata() { { pure: true, cacheable: true } } }"],
  [/@outlined/, "annotation outlined() { metadata() { { inline: false } } }"],
  [/Rod/, "type Rod { id: int, length: number }"],
  [/Bag/, "type Bag { xs: Array<int> }"],
  [/Bag/, "impl Add for Bag { method add(x) -> Bag { Bag { xs: self.xs.push(x) } } }"],
  [/rods\(/, "fn rods() { let t: Table<Rod> = [1, 2.5], [2, 4.0]; t }"],
  [/depth\b/, "fn depth(n) { if n <= 0 { 0 } else { 1 + depth(n - 1) } }"],
  [/half\(/, "fn half(n) { var x = 0.0; for i in 0..n { x += 0.5 }; x }"],
  [/checked\(/, "fn checked(x) { if x < 2.0 { Err(x) } else { Ok(x) } }"],
  [/without\(/, "fn without(o) { let { a, ...others } = o; others }"],
  [/grown\(/, "fn grown(xs: Array<int>, k: int) { if k < 0 { grown(xs, 0) } else { [xs.push(k), k + 1] } }"],
  [/shown\(/, 'fn shown(v) -> string { if v.type() == "function" { "f" } else { f"{v}" } }'],
  [/inspect\(/, 'fn inspect(v) { match v { None => "none", Ok(x) => x, { a } => a, [x, y] => y, _ => v.type() } }'],
];

/** Adds what the program mentions, and `Display` for the sorts in `shows`. The names of types get the suffix. */
export function withWideDeclarations(program: string, shows: readonly Sort[], suffix = ""): string {
  let text = program;
  for (const [mention, declaration] of DECLARATIONS.toReversed())
    if (mention.test(text)) text = `${declaration}\n${text}`;
  for (const [mention, type, result] of shows.flatMap((sort) => (DISPLAYS[sort] ? [DISPLAYS[sort]] : [])))
    if (mention.test(text)) text = `impl Display for ${type} { method display() -> string { ${result} } }\n${text}`;
  return text.replace(/\b(Rod|Bag)\b/g, `$1${suffix}`);
}
