import { prints } from "./programs.ts";

prints(
  "struct fields convert, and run in the order of their declaration",
  `
type Reading { value: number, count: int, unit: string = "m" }
fn seen(x) { print(x); x }
var r = Reading { count: seen(2.9), value: seen(3) }
//= 3
//= 2.9
r.value = 4
print(r) //= { value: 4.0, count: 2, unit: m }
`,
);

prints(
  "methods dispatch on the run-time type, with a trait's defaults",
  `
trait Animal { name(): string; method greet() { "I am " + self.name() } }
type Cat { lives: int }
type Dog { tricks: int }
impl Animal for Cat { method name() { "a cat" } }
impl Animal for Dog { method name() { "a dog" } method greet() { "woof" } }
var pet = Cat { lives: 9 }
for i in 0..2 { print(pet.greet()); pet = Dog { tricks: 1 } }
//= I am a cat
//= woof
`,
);

prints(
  "a method call may mean a field, an extension or a free function",
  `
extend Number { method squared() { self * self } }
extend Vec { method second() { self[1] } }
fn shout(text) { text + "!" }
let tools = { shout: |text| text + "?" }
print(1.5.squared(), [4, 5].second(), "hey".shout(), tools.shout("hey")) //= 2.25 5 hey! hey?
`,
);

prints(
  "a type of the user's may have its own `push`",
  `
type Stack { items: int[] }
extend Stack { method push(x) { Stack { items: self.items.push(x) } } }
fn grow(s) { s.push(2) }
print(grow(Stack { items: [1] }), grow([1])) //= { items: [1, 2] } [1, 2]
`,
);

prints(
  "operators, printing and casts run the user's code",
  `
type Cents { n: int }
type Label { text: string }
impl Add for Cents { method add(other) { Cents { n: self.n + other.n } } }
impl Neg for Cents { method neg() { Cents { n: -self.n } } }
impl Display for Cents { method display() { f"{self.n}c" } }
impl Display for Cents as Long { method display() { f"{self.n} cents" } }
impl Into<Label> for Cents { method into() { Label { text: f"<{self}>" } } }
impl From<int> for Cents { method from(value: int) { Cents { n: value * 100 } } }
fn total(a, b) { a + b }
fn label(x) { x as Label }
let price = total(2 as Cents, -Cents { n: 1 })
print(price, price using Long, label(price).text) //= 199c 199 cents <199c>
`,
);

const GUARD = `
type Guard { name: string }
impl Drop for Guard { method drop() { print("drop " + self.name) } }
`;

prints(
  "drops run in reverse order on every way out",
  `${GUARD}
fn work(x) {
  let outer = Guard { name: "outer" }
  for i in 0..2 {
    let turn = Guard { name: f"turn {i}" }
    if i == 0 { continue }
    break
  }
  let last = Guard { name: "last" }
  x?
  print("not reached")
}
let whole = Guard { name: "program" }
work(Err(1))
//= drop turn 0
//= drop turn 1
//= drop last
//= drop outer
//= drop program
`,
);

prints(
  "a value that is returned or renamed is dropped once",
  `${GUARD}
fn open(name) { let guard = Guard { name: name }; Ok(guard) }
fn borrow() {
  let first = open("file")?
  let second = first
  print("using") //= using
}
borrow() //= drop file
`,
);

prints(
  "type parameters are erased, and comptime fields are constants",
  `
type Pair<T> { left: T, right: T }
fn swap<T>(p: Pair<T>) -> Pair<T> { Pair { left: p.right, right: p.left } }
type Money { comptime sign: string = "$", amount: int }
type Euro = Money { sign: "E" }
print(swap(Pair { left: 1, right: "b" })) //= { left: b, right: 1 }
print(Money.sign, Euro { amount: 1 }.sign, Money { amount: 2 }) //= $ E { amount: 2 }
`,
);

prints(
  "a float from most built-ins does not make later ints divide as floats",
  `var xs = [hypot(3, 4)]
  xs.push(3)
  var ys = [sqrt(4)]
  ys.push(3)
  print(xs[1] / 2, ys[1] / 2) //= 1 1.5`,
);
