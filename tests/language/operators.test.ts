import { prints } from "./programs.ts";

prints(
  "a declared `number` selects float operators and converts nothing",
  `
fn declared(x: number) { x / 4 }
fn bare(x) { x / 4 }
fn same(x: number) { x }
fn first(xs: number[]) { xs[0] / 4 }
print(declared(6)) //= 1.5
print(bare(6)) //= 1
print(same(6)) //= 6
print(first([6])) //= 1.5
print((6 as number) / 4) //= 1.5
`,
);

prints(
  "an inferred kind does not outlast an assignment of another",
  `
let mut level = 0.5
level = 9
print(level / 2) //= 4
level = "high"
print(level + "er") //= higher
`,
);

prints(
  "sized ints wrap among themselves and widen with int",
  `
let byte: u8 = 250
let step: u8 = 10
print(byte + step) //= 4
print(byte + 10) //= 260
let mut small: i8 = 127
small += 1
print(small) //= -128
print(2000000000i32 * 2000000000i32) //= -1651507200
print(200u8 + 100i8) //= 300
print((-1) as u16) //= 65535
`,
);

prints(
  "logic is lazy and gives bools",
  `
fn seen(x) { print(x); x }
print(seen(0) && seen(1))
//= 0
//= false
print(seen("") || seen("b") || seen("c"))
//= 
//= b
//= true
print(0 ?? seen(7), None ?? 8) //= 0 8
if !(seen(1) && !seen(2)) || seen(3) { print("taken") }
//= 1
//= 2
//= taken
`,
);

prints(
  "`?` returns Err and None early, and passes on the rest",
  `
fn twice(x) { Ok(x? * 2) }
print(twice(Ok(2)), twice(3), twice(Err("no"))) //= Ok(4) Ok(6) Err(no)
print(match twice(None) { Ok(_) => "value", Err(_) => "failed" }) //= failed
print(None !! "absent", 5 !! "absent") //= Err(absent) Ok(5)
`,
);

prints(
  "`?.` skips what follows it, arguments too",
  `
fn loud() { print("evaluated"); 1 }
fn look(x) { x?.slice(loud()) }
print(look(None)) //= None
print(look([4, 5]))
//= evaluated
//= [5]
`,
);

prints(
  "strings interpolate, in `print` even without the prefix",
  `
var count = 3
fn report() { print("{count} left") }
report() //= 3 left
print(f"{count * 2} and {2.0 / 3.0:.2f}") //= 6 and 0.67
`,
);

prints(
  "literals spread and slice",
  `
let middle = [2, 3]
print([1, ...middle, 4, ...middle]) //= [1, 2, 3, 4, 2, 3]
let base = { a: 1, b: 2 }
print({ z: 0, ...base, b: 5 }) //= { z: 0, a: 1, b: 5 }
print([1, 2, 3, 4][1..3], "shape"[..2]) //= [2, 3] sh
`,
);
