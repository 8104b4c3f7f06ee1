function build(depth, seed) {
  if (depth === 0) return seed % 3 === 0 ? { kind: "var" } : { kind: "num", value: seed % 10 };
  const left = build(depth - 1, (seed * 31 + 7) % 1009);
  switch (seed % 5) {
    case 0:
      return { kind: "neg", left };
    case 1:
      return { kind: "div", left, right: { kind: "num", value: (seed % 7) + 1 } };
    case 2:
      return { kind: "mul", left, right: build(depth - 1, (seed * 17 + 3) % 1009) };
    default:
      return { kind: "add", left, right: build(depth - 1, (seed * 13 + 5) % 1009) };
  }
}

function evaluate(e, x) {
  switch (e.kind) {
    case "num":
      return e.value;
    case "var":
      return x;
    case "add":
      return (evaluate(e.left, x) + evaluate(e.right, x)) % 10007;
    case "mul":
      return (evaluate(e.left, x) * evaluate(e.right, x)) % 10007;
    case "div":
      return Math.trunc(evaluate(e.left, x) / evaluate(e.right, x));
    default:
      return 10007 - evaluate(e.left, x);
  }
}

function ratio(a, b) {
  return b === 0 ? { ok: false, error: "division by zero" } : { ok: true, value: Math.trunc(a / b) };
}

function mixed(a, b) {
  const first = ratio(a, b % 11);
  if (!first.ok) return first;
  const second = ratio(b, a % 13);
  return second.ok ? { ok: true, value: first.value + second.value } : second;
}

const tree = build(22, 3);
let total = 0;
for (let x = 0; x < 400; x++) total = (total + evaluate(tree, x)) % 1000003;
let failures = 0;
for (let i = 0; i < 10000000; i++) {
  const result = mixed(i, i + total);
  if (result.ok) total = (total + result.value) % 1000003;
  else failures++;
}
console.log(`${total} ${failures}`);
