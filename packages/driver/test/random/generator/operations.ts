/** The literals and operations that give each type, as templates in which `$type` stands for an expression. */
import { expression, lambda } from "./expressions.ts";
import { probe } from "./probes.ts";
import type { Scope } from "./scope.ts";
import type { Type } from "./types.ts";

const SMALL = ["0", "1", "2", "3", "4", "5", "7", "10", "(-1)", "(-2)", "(-7)", "33", "40"];
const LARGE = ["255", "65536", "2147483647", "(-2147483648)", "4294967296", "140737488355327", "(-140737488355327)"];

const LITERALS: Record<Type, readonly string[]> = {
  int: [...SMALL, ...SMALL, ...SMALL, ...SMALL, ...SMALL, ...LARGE],
  small: ["0", "1", "3", "8", "31", "33", "40", "47"],
  number: ["0.0", "1.0", "(-0.0)", "0.5", "2.0", "(-1.5)", "0.1", "3.0", "1e16", "1e308", "sqrt(-1.0)"],
  bool: ["false", "true"],
  string: ['"a"', '""', '"b"', '"1"', '"né"'],
  mixed: ["1", "1.0", '"1"', "0", "0.0", "(-0.0)", "true", "None", "$int", "$number", "$string"],
  ints: ["[0]", "[1, 2, 3]", "[$int]", "[$int, $int]", "[$int, 4, $int]"],
  stack: ["[]", "range(0)", "range(0)", "range(2)", "[$int]"],
  grid: ["[[0]]", "[[1, 2], [3]]", "[$ints]", "[$ints, $ints]", "[$ints, $ints]"],
  point: ["(Point { x: $int, y: $number })"],
  bag: ["(Bag { n: $int, items: $ints, at: $point })"],
  bags: ["[$bag]", "[$bag, $bag]"],
  object: ["({ a: $int, xs: $ints, rows: $grid })"],
  figure: ["Figure::Dot", "Figure::Line($int)", "Figure::Box($int, $ints)"],
  option: ["None", "Some($int)", "Some($int)"],
  result: ["Ok($int)", "Ok($int)", "Err($string)"],
  counts: ["HashMap()", 'HashMap().set("a", $int)'],
  groups: ["HashMap().set(0, $ints)", "HashMap().set(0, $ints).set(1, $ints)"],
  closure: ["double", "($(int:int))", "($(int:int))", "($(int:int))"],
};

function binary(type: Type, operators: string, right: Type = type): string[] {
  return operators.split(" ").map((operator) => `($${type} ${operator} $${right})`);
}

/** `$(a,b:c)` is a closure from `a` and `b` to `c`. `$$type` repeats the last expression of that type, and `$probe` is a small int with an effect. */
const OPERATIONS: Record<Type, readonly string[]> = {
  int: [
    ...binary("int", "+ + + + - - * *"),
    "$small",
    "($int / ($int % 5 + 7))",
    "($int % 3)",
    "($int / 2)",
    "(-$int)",
    "($int + 0)",
    "($int * 1)",
    "($int * 0)",
    "($int - $$int)",
    "($int + $$int)",
    "(($int % 3) ** 2)",
    "(bits($int) & bits($int))",
    "(bits($int) ^ 5 | 8)",
    "(bits($int) << 3)",
    "(bits($int) >> 1)",
    "(bits($int) << $small)",
    "(bits($int) >> $small)",
    "($small << $small)",
    "($small << $probe)",
    "(bits($int) >> $probe)",
    "($small & $small)",
    "($int % ($small + 1))",
    "($int / ($small + 1))",
    "(~$small)",
    "$stack.length",
    "($stack[$int] ?? $int)",
    "($stack.last() ?? $int)",
    "abs($int)",
    "$ints.length",
    "$ints.len()",
    "$grid.length",
    "$string.length",
    "$ints.first()",
    "$ints.last()",
    "$ints.indexOf($int)",
    "$ints.reduce($(int,int:int), $int)",
    "($option ?? $int)",
    "($counts.get($string) ?? $int)",
    "$counts.len()",
    "$point.norm()",
    "$bag.total()",
    "invoke($closure, $int)",
    "invoke($closure, $int)",
    "twice($closure, $int)",
    "invoke(table[$int % 2], $int)",
    "({ run: $closure }).run($int)",
  ],
  small: ["($small % 7)", "($small & 15)", "($small >> 1)"],
  number: [
    ...binary("number", "+ + - * *"),
    ...binary("number", "+ *", "int"),
    "($number / 2.0)",
    "($number / (abs($number) + 1.0))",
    "($number % 2.0)",
    "($number ** -1.0)",
    "(-$number)",
    "($number + 0.0)",
    "($number * 0.0)",
    "($number * 1.0)",
    "($number - $$number)",
    "($int * 1.0)",
    "sqrt($number)",
    "floor($number)",
    "max($number, $number)",
    "min($int, $int)",
  ],
  bool: [
    ...binary("int", "< <= > >= == != < =="),
    ...binary("bool", "&& || == && ||"),
    ...binary("number", "== !="),
    ...binary("mixed", "== !="),
    ...binary("string", "== <"),
    ...binary("ints", "=="),
    ...binary("figure", "=="),
    "less($number, $number)",
    "(!less($number, $number))",
    "($number == $$number)",
    "($mixed == $$mixed)",
    "($option == None)",
    "(!$bool)",
    "(!$mixed)",
    "(!$int)",
    "(!$stack)",
    "$stack.isEmpty()",
    "$stack.every($(int:bool))",
    "$ints.includes($int)",
    "$ints.some($(int:bool))",
    "$counts.has($string)",
  ],
  string: [
    "($string + $string)",
    "($string + $int)",
    "text($mixed)",
    "text($number)",
    "text($point)",
    "text($figure)",
    "text($ints)",
    '$ints.join("-")',
    "$string.toUpperCase()",
    "$string.substring(0, 2)",
  ],
  mixed: [
    "$int",
    "$number",
    "$string",
    "$bool",
    "$option",
    "($mixed ?? $mixed)",
    "plus($int, $number)",
    "plus($int, $int)",
    "mapped($option, $closure)",
  ],
  ints: [
    "($ints + $ints)",
    "[...$ints, $int]",
    "same($ints).push($int)",
    "$ints.map($(int:int))",
    "$ints.map($closure)",
    "$ints.filter($(int:bool)).concat([$int])",
    "$ints.filter($(int:bool)).map($(int:int)).push(1)",
    "$ints.iter().map($(int:int)).take(2).collect()",
    "$ints.reduce($(ints,int:ints), $ints)",
    "$ints.flatMap($(int:ints))",
    "mapped($ints, $closure)",
    "$ints.reverse()",
    "$ints.clone()",
    "$ints.slice(0, 2)",
    "$grid.first()",
    "$grid.last()",
    "$grid.flatten()",
    "($grid.find($(ints:bool)) ?? $ints)",
    "$groups.get(0)",
    "($groups.get($int % 2) ?? $ints)",
    "$groups.getOrDefault(1, $ints)",
  ],
  stack: ["$ints", "$stack.pop()", "$stack.filter($(int:bool))", "$stack.map($(int:int))", "($stack + $stack)"],
  grid: [
    "[$ints, $$ints]",
    "[...$grid, $ints]",
    "($grid + $grid)",
    "$grid.map($(ints:ints))",
    "$ints.map($(int:ints))",
    "$grid.filter($(ints:bool)).push($ints)",
    "$grid.reverse()",
    "$grid.clone()",
    "$grid.slice(0, 2)",
    "$groups.values()",
    "$bags.map($(bag:ints))",
  ],
  point: ["($point + $point)", "($point + $$point)", "(-$point)"],
  bag: ["$bag.grown($int)", "$bags.last()"],
  bags: ["[$bag, $$bag]", "$bags.map($(bag:bag))", "$bags.reverse()"],
  object: ["({ ...$object, a: $int })", "({ ...$object, xs: $ints })"],
  figure: ["Figure::Line($int)", "Figure::Box($int, $ints)"],
  option: ["$counts.get($string)", "$ints[$int % 5]", "$ints.find($(int:bool))", "$option.map($closure)"],
  result: ["checked($int)", "doubled($result)", "$result.map($(int:int))", "mapped($result, $closure)"],
  counts: [
    "$counts.set($string, $int)",
    "$counts.delete($string)",
    "$counts.merge($counts)",
    "$counts.map($(string,int:int))",
    "$counts.filter($(string,int:bool))",
  ],
  groups: ["$groups.set($int % 2, $ints)", "$groups.merge($groups)"],
  closure: ["adder($int)", "counter($int)"],
};

const RISKY: Partial<Record<Type, readonly string[]>> = {
  int: ["($int / $int)", "($int % $int)", "($number as int)", "($int & $int)", "plus($mixed, 1)", "$option"],
  number: ["($number / $number)"],
  bool: ["below($mixed, $mixed)", "($number < $number)", "($number >= $number)"],
};

export function literal(scope: Scope, type: Type): string {
  const isLoose = scope.choose.chance(20) && scope.program.loose && type === "number";
  return fill(scope, isLoose ? "$int" : scope.choose.of(LITERALS[type]));
}

export function operation(scope: Scope, type: Type): string {
  const risky = scope.choose.chance(6) && scope.risky ? RISKY[type] : undefined;
  return fill(scope, scope.choose.of(risky ?? OPERATIONS[type]));
}

export function fill(scope: Scope, template: string): string {
  let last = "";
  return template.replace(/\$(\$)?(?:\(([a-z,]+):([a-z]+)\)|([a-z]+))/g, (_, again, params, result, type) => {
    if (type === "probe") return scope.pure ? "33" : probe(scope, "small");
    if (!again) last = type ? expression(scope, type) : lambda(scope, params.split(","), result);
    return last;
  });
}
