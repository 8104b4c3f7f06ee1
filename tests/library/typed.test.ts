import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { folder } from "../cli/built-cli.ts";
import { prints } from "../language/programs.ts";
import { faults, PURE } from "../outcomes.ts";

const r = String.raw;
const FORMATS = "use std::core::json\nuse std::core::toml\nuse std::core::yaml\nuse std::core::msgpack\n";

prints(
  "each format gives back what it wrote",
  r`${FORMATS}
enum Kind { Market, Limit(decimal), Band(number, int), Stop { at: DateTime } }
type Pair<T> { left: T, right: T }
type Fill { sym: string, qty: int }
type All {
  kinds: Array<Kind>, wait: Duration, by_lot: HashMap<int, Kind>, tags: Set<char>, @alias("n") small: u8, big: int,
  note: string?, pair: Pair<decimal>, outcome: Result<int, string>, fills: Table<Fill>, either: Array<int | string>,
}
let fills: Table<Fill> = ["ES", 1], ["007", 2]
let sent = All {
  kinds: [Kind::Market, Kind::Limit(4815162342.108123456789D), Kind::Band(2.0, 3), Kind::Stop { at: @"2025-03-07T09:30:00.123456789+05:30" }],
  wait: 90m, by_lot: HashMap().set(-5, Kind::Market), tags: Set().add('x'), small: 255, big: 1767000000111222333,
  note: None, pair: Pair { left: 1.5D, right: 7D }, outcome: Err("no"), fills: fills, either: [1, "a"],
}
let back = [
  json::parse(json::stringify(sent)?, All), toml::parse(toml::stringify(sent)?, All),
  yaml::parse(yaml::stringify(sent)?, All), msgpack::decode(msgpack::encode(sent)?, All),
]
print(back.map(|got| if got == Ok(sent) { "same" } else { f"{got}" })) //= [same, same, same, same]`,
);

prints(
  "a misfit is named with its line, and a default is computed each time",
  r`${FORMATS}
var count = 0
fn next() -> int { count += 1; count }
type Leg { id: int = next(), size: i8, zip: string = "" }
type Legs { legs: Array<Leg> }
print(yaml::parse("legs:\n- size: 1\n  zip: 01230\n- size: 2\n", Legs).unwrap().legs) //= [{ id: 1, size: 1, zip: 01230 }, { id: 2, size: 2, zip:  }]
print(yaml::parse("legs:\n- size: 1\n- size: 128\n", Legs)) //= Err(the YAML field ${"`legs[1].size`"} should be of type i8, but is 128 (line 3, column 9))
print(toml::parse("[[legs]]\nsize = 1\n[[legs]] # 2\nsize = 'x'\n", Legs)) //= Err(the TOML field ${"`legs[1].size`"} should be of type i8, but is "x" (line 4, column 8))
print(json::parse("[1767000000111222333, 2]"), msgpack::decode("cfffffffffffffffff")) //= Ok([1767000000111222333, 2.0]) Ok(18446744073709551615)`,
);

test("purity sees the defaults and the methods that a typed read leads to", () => {
  const codes = (text: string): string[] => faults(`${FORMATS}${PURE}${text}`).map((fault) => fault.split(" ")[0]);
  const reader = (use: string): string => `\n@pure fn read(text: string) { json::parse(text, Row).map(|row| ${use}) }`;
  expect(codes(`type Row { at: DateTime, n: int = 1 }${reader("row.at.year()")}`)).toEqual([]);
  expect(codes(`type Row { at: DateTime = DateTime.now() }${reader("1")}`)).toEqual(["impure"]);
  expect(
    codes(`enum E { A }\nextend E { method go() { print(1) } }\ntype Row { e: E }${reader("row.e.go()")}`),
  ).toEqual(["impure"]);
});

test("exports and --call read by the same types", () => {
  const place = folder({
    "main.shape": `type Order { at: DateTime, wait: Duration = 1h, px: decimal, lots: u8 = 1 }
pub fn due(order: Order) -> DateTime { order.at + order.wait * order.lots }
pub fn price(order: Order) -> decimal { order.px }`,
  });
  const [at, px] = ["2025-03-07T09:00:00+01:00", "4815162342.10812345"];
  const call = (name: string, more = ""): string => {
    const { stdout, stderr } = place.shapec(`run main.shape --call ${name} -- {"at":"${at}","px":${px}${more}}`);
    return stdout + stderr;
  };
  expect([call("due"), call("price")]).toEqual(["2025-03-07T10:00:00+01:00\n", `${px}D\n`]);
  expect(call("due", ',"lots":256')).toContain("`lots` should be of type u8");
  place.shapec("build main.shape -o plain.mjs");
  place.shapec("build main.shape -o rich.mjs --rich-results");
  const script = `import * as plain from "./plain.mjs"; import * as rich from "./rich.mjs";
    const order = { at: new Date("${at}"), px: "${px}" };
    console.log(plain.due({ ...order, at: "${at}", wait: 60000 }), rich.due(order), rich.price(order));
    try { plain.due({ ...order, lots: -1 }) } catch (error) { console.log(error.message) }`;
  expect(
    spawnSync(process.execPath, ["--input-type=module", "-e", script], { cwd: place.path, encoding: "utf8" }).stdout,
  ).toBe(
    `2025-03-07T09:01:00+01:00 2025-03-07T09:00:00.000Z ${px}\ndue(order).lots: expected an integer that fits u8, got -1\n`,
  );
  expect(place.read("rich.d.mts")).toContain("due(order: OrderInput): Date");
});
