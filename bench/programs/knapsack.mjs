let seed = 7;
function nextInt(bound) {
  seed = (seed * 48271) % 2147483647;
  return seed % bound;
}

function bestValue(weights, values, room) {
  const best = new Array(room + 1).fill(0);
  for (let i = 0; i < weights.length; i++) {
    for (let w = room; w >= weights[i]; w--) best[w] = Math.max(best[w], best[w - weights[i]] + values[i]);
  }
  return best[room];
}

const weights = Array.from({ length: 600 }, () => 1 + nextInt(300));
const values = Array.from({ length: 600 }, () => 1 + nextInt(1000));
for (const room of [10000, 20000, 30000]) console.log(bestValue(weights, values, room));
