/**
 * Random programs in which loud and quiet values travel through calls, collections and callbacks before something is
 * done with them. Every function claims to be pure. A loud value prints "!", or changes state that the program shows.
 */
import { PURE } from "../outcomes.ts";

type Type = "int" | "thing" | "fn" | { of: Type; in: "list" | "map" | "pair" | "box" | "result" | "lazy" };

const COMMON = `${PURE}annotation cached() { metadata() { { pure: true, cacheable: true } } }
trait Thing { get(k: int): int }
type Quiet { n: int }
type Loud { n: int }
type Box<T> { held: T }
impl Thing for Quiet { method get(k: int) { self.n + k } }
impl Thing for Loud { method get(k: int) { print("!"); k } }
impl Add for Quiet { method add(o) { self } }
impl Add for Loud { method add(o) { print("!"); o } }
impl Display for Loud { method display() { print("!"); "loud" } }
var changes = 0
fn counter() { var n = 0; |x| { n = n + 1; n + x } }
let tick = counter()
fn same(v) { v }
fn through(f, v) { f(v) }
fn always(v) { |x| v }
fn put(&mut into, v) { into = v }
fn step(x, f = |v| v + 1) { f(x) }
fn noisy_step(x, f = |v| { print("!"); v }) { f(x) }
const TABLE = { quiet: |x| x * 2, loud: |x| { print("!"); x } }
`;

/** Namesakes of all that the programs use, passed through the same helpers, but never to a function with a claim. */
export const UNRELATED = `
type Other { get: (int) => int, held: int }
extend Other {
  method map(f) { print("?"); self }
  method len() { print("?"); 0 }
  method first() { print("?"); 0 }
  method set(k, v) { print("?"); self }
  method unwrap() { print("?"); 0 }
  method push(v) { print("?"); self }
  method add(o) { print("?"); self }
  method mul(o) { print("?"); self }
}
impl Display for Other { method display() { print("?"); "other" } }
impl Drop for Other { method drop() { print("?") } }
pub fn unrelated() {
  let other = same(Other { get: |k| { print("?"); k }, held: 1 })
  let fields = same({ filter: |f| print("?"), reduce: |f| print("?"), values: || print("?"), quiet: || print("?") })
  var slot = 0
  put(slot, other)
  for x in same([1].iter().map(|x| print("?"))) { through(|v| print(v), always(other)(x)) }
  step(1, |v| print("?"))
}
`;

export interface Generated {
  readonly text: string;
  readonly functions: readonly string[];
}

/** With `lies`, parameters are declared with types that their arguments do not have. */
export function generate(seed: number, { lies = false } = {}): Generated {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  const below = (n: number): number => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % n;
  };
  const pick = <T>(options: readonly T[]): T => options[below(options.length)];
  const key = (type: Type): string => JSON.stringify(type);
  const functions: { name: string; params: Type[]; result: Type }[] = [];
  let names = 0;

  const anyType = (depth = 2): Type =>
    depth === 0 || below(2) === 0
      ? pick(["int", "thing", "thing", "fn"] as const)
      : { of: anyType(depth - 1), in: pick(["list", "list", "map", "pair", "box", "result", "lazy"] as const) };

  function written(type: Type): string {
    if (type === "thing") return lies ? "HashMap<int, int>" : pick(["Thing", "any"]);
    if (typeof type === "string") return type === "int" ? "int" : "(int) => int";
    const inner = written(type.of);
    const forms = { list: "Array", map: "HashMap", box: "Box", result: "Result", lazy: "Iterator" };
    if (type.in === "pair") return `{ a: ${inner}, b: any }`;
    return `${forms[type.in]}<${type.in === "map" ? "int, " : ""}${inner}>`;
  }

  function make(type: Type, scope: readonly [string, Type][], depth: number): string {
    const sub = (wanted: Type, inner = scope): string => make(wanted, inner, depth - 1);
    const within = (kind: Exclude<Type, string>["in"], of = type): string => sub({ of, in: kind });
    const bound = (of: Type, body: (name: string, inner: [string, Type][]) => string): string => {
      const name = `v${names++}`;
      return body(name, [...scope, [name, of], [name, of]]);
    };
    const lambda = (from: Type, to: Type): string => bound(from, (name, inner) => `|${name}| (${sub(to, inner)})`);
    const loud = (noisy: string[], quiet: string[]): string => pick(below(4) === 0 ? noisy : quiet);
    const other = anyType(1);
    const known = scope.filter(([, each]) => key(each) === key(type));
    if (known.length > 0 && (depth <= 0 || below(3) === 0)) return pick(known)[0];
    if (depth > 0 && below(3) > 0) {
      const callee = functions.filter(({ result }) => key(result) === key(type));
      const part = scope.filter(([, each]) => typeof each !== "string");
      const moves = [
        () => `same(${sub(type)})`,
        () => `through(${lambda(other, type)}, ${sub(other)})`,
        () => `always(${sub(type)})(0)`,
        () => `(if ${sub("int")} > 1 { (${sub(type)}) } else { (${sub(type)}) })`,
        () => `(${within("list")}.${pick(["first()", "last()", "find(|e| true)", "reverse()[0]", "zip([1])[0][0]"])})`,
        () => `${within("list")}${pick(["[0]", "[-1]", ".enumerate()[0].value", ".groupBy(|e| 1)[0][1][0]"])}`,
        () => `${within("map")}.${pick(["get(1)", "values()[0]", "entries()[0][1]"])}`,
        () => `${within("pair")}.a`,
        () => `${within("box")}.held`,
        () => `${within("result")}.unwrap()`,
        () => `${within("lazy")}.collect()[0]`,
        () => `[${sub(other)}, ${sub(type)}][1]`,
        () => `${within("list")}.reduce(|sofar, e| e, ${sub(type)})`,
        () => `(match ${within("result")} { Ok(v) => v, Err(e) => (${sub(type)}) })`,
        () => bound(type, (v) => `same({ var ${v} = ${sub(type)}; put(${v}, ${sub(type)}); ${v} })`),
        () =>
          bound(type, (v) => `same({ var ${v} = ${sub(type)}; ${within("list")}.forEach(|e| { ${v} = e }); ${v} })`),
        () => bound(type, (v) => `same({ var ${v} = ${sub(type)}; for e in (${within("lazy")}) { ${v} = e }; ${v} })`),
        ...[0, 1, 2].flatMap(() =>
          callee.map(
            ({ name, params }) =>
              () =>
                `${name}(${params.map((each) => sub(each)).join(", ")})`,
          ),
        ),
        ...[...part, ...part, ...part].map(([name, whole]) => () => {
          const { of, in: kind } = whole as Exclude<Type, string>;
          const reads = { list: "[0]", map: ".get(1)", pair: ".a", box: ".held", result: ".unwrap()" };
          const read = kind === "lazy" ? ".collect()[0]" : reads[kind];
          return bound(of, (v, inner) => `same({ let ${v} = ${name}${read}; (${sub(type, inner)}) })`);
        }),
      ];
      return pick(moves)();
    }
    if (type === "int") {
      if (depth <= 0) return `${below(4)}`;
      return pick([
        () => `${sub("thing")}.get(1)`,
        () => `${sub("thing")}.get(1)`,
        () => `(${sub("fn")})(${sub("int")})`,
        () => bound("thing", (v) => `same({ let ${v} = ${sub("thing")}; f"{${v}}".len() % 1 })`),
        () => `same(${loud(["Loud"], ["Quiet"])} { n: 1 } + ${sub("thing")}).get(1)`,
        () => `${within("list", other)}.map(${lambda(other, "int")}).len()`,
        () => loud(["noisy_step(1)"], ["step(1)", `noisy_step(1, ${sub("fn")})`]),
      ])();
    }
    if (type === "fn") {
      const noisy = ["TABLE.loud", "tick", "(|x| { changes = changes + 1; x })"];
      return loud(noisy, ["TABLE.quiet", "counter()", "same", `(${lambda("int", "int")})`]);
    }
    if (type === "thing") {
      const fielded = depth > 0 ? [`same({ get: ${sub("fn")} })`] : [];
      const duck = lies || scope.length > 0 ? ["HashMap().set(1, 2)", ...fielded] : [];
      return loud(["same(Loud { n: 1 })"], ["same(Quiet { n: 2 })", "same(Quiet { n: 3 })", ...duck]);
    }
    const { of } = type;
    const forms = {
      list: [
        () => `${within("list", other)}.map(${lambda(other, of)})`,
        () => `[...${sub(type)}, ${sub(of)}]`,
        () => `${sub(type)}.${pick([`push(${sub(of)})`, "filter(|e| true)", "take(2)", "sort(|a, b| 0)"])}`,
        () => `(${sub(type)} + ${sub(type)})`,
        () => `${sub(type)}.${pick(["flatMap(|e| [e])", "chunk(1).flatten()", "crossJoin([1], |a, b| a)"])}`,
      ],
      map: [() => `${within("map", other)}.map(|k, e| (${sub(of)}))`, () => `${sub(type)}.merge(${sub(type)})`],
      pair: [() => `same({ ...${sub(type)}, a: ${sub(of)} })`, () => `same({ a: ${sub(of)}, ...${sub(type)} })`],
      box: [],
      result: [() => `${within("result", other)}.map(${lambda(other, of)})`],
      lazy: [() => `${within("lazy", other)}.map(${lambda(other, of)})`, () => `${sub(type)}.chain(${sub(type)})`],
    };
    const plain = {
      list: () => `[${sub(of)}, ${sub(of)}]`,
      map: () => `HashMap().set(1, ${sub(of)})`,
      pair: () => `same({ a: ${sub(of)}, b: ${sub(pick(["thing", "fn"] as const))} })`,
      box: () => `same(Box { held: ${sub(of)} })`,
      result: () => `Ok(${sub(of)})`,
      lazy: () => `[${sub(of)}].iter()`,
    };
    return pick([plain[type.in], ...(depth > 0 ? forms[type.in] : [])])();
  }

  const lines = [COMMON];
  for (let i = 0; i < 6; i++) {
    const params = Array.from({ length: below(3) }, () => anyType());
    const scope = params.map((type, at): [string, Type] => [`p${at}`, type]);
    const result = below(2) === 0 ? "int" : anyType(1);
    const declares = below(2) === 0;
    const list = scope.map(([name, type]) => (declares ? `${name}: ${written(type)}` : name)).join(", ");
    const used = scope.map(([name, type]) => (type === "thing" ? `${name}.get(1)` : "0"));
    const body = [...used.map((use, at) => `let u${at} = ${use}`), `(${make(result, [...scope, ["0", "int"]], 3)})`];
    lines.push(`@${lies ? "cached" : "pure"} fn f${i}(${list}) { ${body.join("; ")} }`);
    const fn = { name: `f${i}`, params, result };
    const calls = [0, 1].map(() => {
      const args = params.map((type) => [`a${names++}`, make(type, [], 1)]);
      const call = `${fn.name}(${args.map(([name]) => name).join(", ")})`;
      const show = (mark: string): string => `print("${mark}", "${fn.name}", changes, tick(0))`;
      const lets = args.map(([name, value]) => `let ${name} = ${value}\n`).join("");
      return `${lets}${show("<")}\nlet r${names++} = [${call}, ${call}]\n${show(">")}`;
    });
    lines.push(...calls);
    functions.push(fn);
  }
  return { text: `${lines.join("\n")}\n`, functions: functions.map(({ name }) => name) };
}
