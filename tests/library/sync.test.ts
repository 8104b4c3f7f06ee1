import { expect, test } from "vitest";
import { prints } from "../language/programs.ts";
import { faults, output, PURE } from "../outcomes.ts";

prints(
  "copies of a Mutex share it, and what it holds is still a value",
  `
let mut items = range(1)
let guard = Mutex(items)
let alias = [guard][0]
items.push(7)
let mut taken = guard.lock()
taken.push(8)
print(guard.lock(), items) //= [0] [0, 7]
let mut other = alias
other.set(taken)
taken.push(9)
print(guard.lock(), guard == alias, guard == Mutex(taken), guard) //= [0, 8] true false <Mutex>
`,
);

prints(
  "each call makes a new one, and reads are neither merged, moved nor cached",
  `
annotation cached() { metadata() { { pure: true, cacheable: true } } }
@cached fn fresh() { Atomic(0) }
let [a, b] = [fresh(), fresh()]
fn peek() { a.load() }
fn walk(n) { if n < 2 { return a.fetch_add(1) }; walk(n - 1); walk(n - 2) }
let mut seen = []
for i in 0..3 { seen.push(peek()); a.fetch_add(2) }
walk(5)
print(seen, a.load(), b.load()) //= [0, 2, 4] 14 0
print(b.compare_exchange(1, 5), b.compare_exchange(0, 6), b.load()) //= 0 0 6
`,
);

prints(
  "a Lazy runs its function once, when it is first asked",
  `
let mut log = [0]
fn note() { log.push(1); None }
let later = Lazy(|| note())
let before = log
print(later.is_initialized(), later.get(), later.get(), later.is_initialized()) //= false None None true
print(before, log) //= [0] [0, 1]
`,
);

prints(
  "a channel gives what was sent in order, even after it is closed",
  `
let [tx, rx] = Channel()
tx.send(1); tx.send(2)
print(rx.recv(), tx.send(3), rx.is_closed()) //= 1 true false
tx.close()
print(tx.send(4), rx.recv(), rx.try_recv(), rx.recv(), rx.is_closed()) //= false 2 3 None true
`,
);

test.each([
  ["Channel()[1].recv()", "would wait forever"],
  ["Channel()[1].send(1)", "cannot send on the receiver"],
  ['Atomic(1).fetch_add("2")', "expected an int, got string"],
  ["let m = Mutex(0); m.set(Lazy(|| m.lock().get())); m.lock().get()", "needs its own value"],
])("%s fails with its cause", (text, cause) => {
  expect(output(text)).toEqual([expect.stringContaining(cause)]);
});

test.each(["count.load()", "count.fetch_add(1)"])("%s refutes a claim of purity", (body) => {
  expect(faults(`${PURE}let count = Atomic(0)\n@pure fn f() { ${body} }`)).toEqual([expect.stringMatching(/^impure/)]);
});
