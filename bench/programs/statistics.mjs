let seed = 7;
function nextInt(bound) {
  seed = (seed * 48271) % 2147483647;
  return seed % bound;
}

function quantile(xs, share) {
  const sorted = xs.toSorted((a, b) => a - b);
  return sorted[Math.floor(share * (sorted.length - 1))];
}

const returns = (prices) => prices.slice(1).map((price, i) => price / prices[i] - 1);

const names = ["oak", "elm", "fir", "ash"];
const totals = new Map();
for (let round = 0; round < 120; round++) {
  const prices = [100];
  for (let i = 0; i < 4000; i++) prices.push(prices.at(-1) * (1 + (nextInt(2001) - 1000) / 100000));
  const changes = returns(prices);
  const squares = changes.map((x) => x ** 2).reduce((a, b) => a + b, 0);
  const risk = quantile(changes, 0.95) - quantile(changes, 0.05) + squares + Math.abs(Math.min(...changes));
  const name = names[round % 4];
  totals.set(name, (totals.get(name) ?? 0) + risk);
}
for (const [name, total] of totals) console.log(name, Math.round(total * 1000));
