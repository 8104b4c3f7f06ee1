function weighted(xs, weights, shift) {
  let total = 0;
  for (let i = 0; i < xs.length; i++) total += (xs[i] + shift) * weights[i];
  for (let i = 0; i < xs.length; i++) total -= xs[i] / (i + 1);
  let sum = 0;
  for (let i = 0; i < xs.length; i++) if (xs[i] - shift > 0) sum += xs[i] - shift;
  return total + sum;
}

const xs = Array.from({ length: 500 }, (_, i) => 0.5 * ((i * 13) % 97));
const weights = Array.from({ length: 500 }, (_, i) => 0.25 * (i % 7));
let total = 0;
for (let round = 0; round < 100000; round++) total += weighted(xs, weights, round * 0.0005);
console.log(`${total.toFixed(0)} ${new Set(xs).size}`);
