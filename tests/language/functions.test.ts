import { prints } from "./programs.ts";

prints(
  "defaults are evaluated at each call, and named arguments bind in the order written",
  `
var ticks = 0
fn tick() { ticks += 1; ticks }
fn box(width, height = width * 2, id = tick()) { [width, height, id] }
print(box(1), box(1, ()), box(1, id: 9)) //= [1, 2, 1] [1, 2, 2] [1, 2, 9]
print(box(height: tick(), width: tick(), id: 0)) //= [4, 3, 0]
fn through(f) { f(3) }
print(through(box)[1]) //= 6
`,
);

prints(
  "closures copy what they read and share what they change",
  `
var copied = 1
var shared = 1
let read = || copied + shared
let bump = || { let inner = || { shared += 10 }; inner() }
copied = 100
bump()
print(read(), shared) //= 12 11
`,
);

prints(
  "each call and each turn of a loop has its own shared variable",
  `
fn counter() { var n = 0; || { n += 1; n } }
let a = counter()
let b = counter()
print(a(), a(), b()) //= 1 2 1
var steps = []
for i in 0..2 { var own = i * 10; steps.push(|| { own += 1; own }) }
print(steps[0](), steps[0](), steps[1]()) //= 1 2 11
`,
);

prints(
  "functions see module variables live, and closures as they were",
  `
var mode = "early"
fn current() { mode }
let remembered = || mode
mode = "late"
print(current(), remembered()) //= late early
`,
);

prints(
  "a name means the built-in until its `let`",
  `
fn longest() { max(2, 3) }
let max = max(4, 5)
print(longest(), max) //= 3.0 5.0
`,
);

prints(
  "reference parameters write through to variables, fields and elements",
  `
fn bump(&x) { x += 1 }
fn twice(&x) { bump(x); bump(&x) }
var n = 0
var holder = { counts: [0, 0] }
for i in 0..3 { twice(&n); bump(&holder.counts[1]) }
print(n, holder.counts) //= 6 [0, 3]
`,
);

prints(
  "an unannotated parameter is a reference if a part of it changes",
  `
fn fill(xs) { xs.push(0) }
fn relay(xs) { fill(xs) }
fn declared(xs: int[]) { xs.push(0) }
fn scalar(n) { n = n + 1 }
let xs = [1]
let n = 1
for i in 0..2 { relay(xs); declared(xs); scalar(n) }
print(xs, n) //= [1, 0, 0] 1
print([[7]].map(fill)) //= [[7, 0]]
`,
);

prints(
  "references work through closures, aliases and methods",
  `
type Adder { by: int }
extend Adder { method onto(&target) { target += self.by } }
fn double(&x) { x *= 2 }
fn run() {
  var n = 1
  let add = |&x| { x += 1 }
  let alias = double
  for i in 0..2 { add(&n); alias(n); Adder { by: 100 }.onto(n) }
  let view = &mut n
  view += 1000
  n
}
print(run()) //= 1310
`,
);

prints(
  "built-ins and constructors are values",
  `
print([-1, 2].map(abs), [1].map(Ok)) //= [1, 2] [Ok(1)]
print(16 |> sqrt, 2.pow(3)) //= 4.0 8.0
`,
);

prints(
  "recursion through a callback goes 10,000 deep, and earlier output is not repeated",
  `fn depth(n: int) -> int { if n == 0 { 0 } else { [n].flatMap(|x| [depth(x - 1)])[0] + 1 } }
  print("once") //= once
  print(depth(10000)) //= 10000`,
);
