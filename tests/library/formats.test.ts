import { prints } from "../language/programs.ts";

const r = String.raw;

prints(
  "CSV as people save it",
  r`use std::core::csv
let clean = csv::parse("a,b\n1,\"x\ny\"\n")
print(clean[1][1].split("\n")) //= [x, y]
for saved in ["${"\ufeff"}a,b\r\n1,\"x\r\ny\"\r\n", "\na,b\n\n  \n1,\"x\ny\"\n\n", "a;b\n1;\"x\ny\"\n;\n;\n", "a\tb\r1\t\"x\ry\"", "sep=|\na|b\n1|\"x\ny\""] {
  if csv::parse(saved) != clean { print(saved) }
}
print(csv::parse("a;b\n1;2", ",")[1].length, csv::parse("px;n\n1,5;2")[1][0]) //= 1 1,5
print(csv::parse("name\n\"\"\n\nz\n").length, csv::parse("")) //= 3 []
print(csv::parse_records("__proto__,b\n1,2")) //= [HashMap{__proto__: 1, b: 2}]
let rows = csv::parse_records("a,b\n1,2\n3,4")
print(rows[0].set("c", 5).set("a", 6), rows[1].delete("a"), rows, rows[0].values()) //= HashMap{a: 6, b: 2, c: 5} HashMap{b: 4} [HashMap{a: 1, b: 2}, HashMap{a: 3, b: 4}] [1, 2]
print(csv::is_valid("a,\"b"), csv::is_valid("a,\"b\"c\n1,2")) //= false false
let odd = [["a;b", "say \"hi\""], ["", "x\ny"]]
print(csv::parse(csv::stringify(odd, ";"), ";") == odd) //= true
print(csv::stringify([[None, 1.50D, "None"]]).trim()) //= ,1.50,None
print(csv::stringify_records([{ b: 1, a: 2.5 }, { a: 3 }]).split("\n")) //= [b,a, 1,2.5, ,3, ]
csv::parse("a,b\n\"1\n\",2\n\n3") //= failed: the CSV text, line 5: the row has 1 field, but the first has 2`,
);

prints(
  "JSON",
  r`from std::core::json use { parse, stringify, is_valid }
print(parse("{\"b\": [1, null], \"__proto__\": {\"z\": true}, \"10\": 0, \"9\": \"\\ud800\"}")) //= Ok(HashMap{10: 0.0, 9: ${"\ufffd"}, __proto__: HashMap{z: true}, b: [1.0, None]})
print(parse("[{\"b\": 1, \"a\": 2}, {\"b\": 3, \"c\": 4}]")) //= Ok([HashMap{a: 2.0, b: 1.0}, HashMap{b: 3.0, c: 4.0}])
print(parse("{\n  \"é\": 1 \"b\": 2}")) //= Err(malformed JSON at line 2, column 10: comma expected)
var doc = parse("{\"a\": {\"xs\": [1]}, \"b\": {\"xs\": [2]}}").unwrap()
let before = doc
doc["a"]["xs"][0] = 7
print(doc, before == parse("{\"b\": {\"xs\": [2]}, \"a\": {\"xs\": [1]}}").unwrap()) //= HashMap{a: HashMap{xs: [7]}, b: HashMap{xs: [2.0]}} true
print(parse("")) //= Err(malformed JSON at line 1, column 1: value expected)
print(parse("[".repeat(100000))) //= Err(the data is nested more than 256 deep)
print(is_valid("[".repeat(256) + "]".repeat(256)), is_valid("[".repeat(257) + "]".repeat(257))) //= true false
enum Side { Buy, Limit(number) }
print(stringify({ z: 2.0, a: [1, 1e21, 0.0000001, None], s: [Side::Buy, Side::Limit(1.5)] })) //= Ok({"z":2.0,"a":[1,1e21,1e-7,null],"s":["Buy",{"Limit":1.5}]})
print(stringify({ a: [1], b: [] }, true).unwrap().replace("\n", "|")) //= {|  "a": [|    1|  ],|  "b": []|}
print(stringify([|x| x])) //= Err(a value of type function is not data)`,
);

prints(
  "JSON into a struct",
  r`use std::core::json
type Leg { qty: int, px: decimal }
type Order { id: string, legs: Array<Leg>, note: string?, limit: number }
fn read(legs) { json::parse("{\"id\": \"A\", \"limit\": 2, \"extra\": 1, \"legs\": " + legs + "}", Order) }
print(read("[{\"qty\": 3, \"px\": 1.25}]")) //= Ok({ id: A, legs: [{ qty: 3, px: 1.25D }], note: None, limit: 2.0 })
print(read("[{\"qty\": 3.5, \"px\": 1}]")) //= Err(the JSON field ${"`legs[0].qty`"} should be of type int, but is 3.5 (line 1, column 54))
print(read("[{\"qty\": 3}]")) //= Err(the JSON field ${"`legs[0].px`"} is missing (line 1, column 46))
print(json::parse("[]", Leg)) //= Err(the JSON value should be an object, but is an array of 0)`,
);

prints(
  "the enum Json",
  r`from std::core::json_value use { Json }
from std::core::json use { parse, stringify }
let doc = parse("{\"name\": \"x\", \"sizes\": [4, true]}").unwrap()
print(doc.keys(), doc.get("sizes").len(), doc.get("sizes").at(0), doc.get("no").at(3).is_null()) //= [name, sizes] 2 Number(4.0) true
print(doc.get("name") as string?, (doc.get("name") as number?).isErr()) //= Ok(x) true
print(stringify(doc)) //= Ok({"name":"x","sizes":[4.0,true]})`,
);

prints(
  "TOML",
  r`from std::core::toml use { parse, stringify }
print(parse("z = 2.0\nbig = 9007199254740993\n__proto__ = 1\nat = 1979-05-27T07:32:00-08:00\non = 1979-05-27")) //= Ok(HashMap{__proto__: 1, at: 1979-05-27T07:32:00-08:00, big: 9007199254740993, on: 1979-05-27, z: 2.0})
print(parse("a = 1\nb = ")) //= Err(malformed TOML at line 2, column 5: invalid value)
let text = stringify({ risk: { caps: { n: 1 } }, xs: [1, 2.0], none: None, legs: [HashMap().set("a b", "q"), {}] }).unwrap()
print(text.replace("\n", "|")) //= xs = [1, 2.0]||[risk.caps]|n = 1||[[legs]]|"a b" = "q"||[[legs]]|
print(parse(text)) //= Ok(HashMap{legs: [HashMap{a b: q}, HashMap{}], risk: HashMap{caps: HashMap{n: 1}}, xs: [1, 2.0]})
print(stringify([1]).isErr()) //= true`,
);

prints(
  "YAML",
  r`from std::core::yaml use { parse, parse_all, stringify }
print(parse("base: &b {n: 1, m: 2.0}\nnight: {n: 5, <<: *b}\n7: no\n__proto__: ~")) //= Ok(HashMap{base: HashMap{n: 1, m: 2.0}, night: HashMap{n: 5, m: 2.0}, 7: no, __proto__: None})
print(parse("a: 1\na: 2")) //= Err(malformed YAML at line 2, column 1: the key ${"`a`"} is repeated)
print(parse("&a [*a]")) //= Err(the data is nested more than 256 deep)
print(parse(""), parse_all("1\n---\n2"), parse("1\n---\n2").isErr(), parse("a: *b").isErr()) //= Ok(None) Ok([1, 2]) true true
let mut bomb = "a0: &a0 [x, x]\n"
for i in 1..40 { bomb = bomb + f"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n" }
print(parse(bomb)) //= Err(the aliases of the YAML text expand to too much data)
print(stringify({ n: 2.0, s: ["true", "a"], z: None }).unwrap().replace("\n", "|")) //= n: 2.0|s:|- 'true'|- a|z: null|`,
);

prints(
  "MessagePack",
  r`from std::core::msgpack use { encode, decode, encode_bytes, decode_bytes }
print(encode([2, 2.0, -1, None])) //= Ok(9402cb4000000000000000ffc0)
let value = HashMap().set("__proto__", [2, 2.0, 9007199254740993, -5000000000]).set("xs", range(70000))
print(f"{decode_bytes(encode_bytes(value).unwrap())}" == f"{Ok(value)}") //= true
print(decode("92c0"), decode("zz").isErr(), decode("c0c0").isErr(), decode("8101c0").isErr()) //= Err(malformed MessagePack: it ends too soon) true true true
print(decode("91".repeat(300) + "c0")) //= Err(the data is nested more than 256 deep)`,
);
