function sift(xs, start, end) {
  let root = start;
  while (2 * root + 1 < end) {
    let child = 2 * root + 1;
    if (child + 1 < end && xs[child] < xs[child + 1]) child++;
    if (xs[root] >= xs[child]) return;
    const held = xs[root];
    xs[root] = xs[child];
    xs[child] = held;
    root = child;
  }
}

function heapsort(values) {
  const xs = values.slice();
  for (let start = (xs.length >> 1) - 1; start >= 0; start--) sift(xs, start, xs.length);
  for (let end = xs.length - 1; end > 0; end--) {
    const top = xs[0];
    xs[0] = xs[end];
    xs[end] = top;
    sift(xs, 0, end);
  }
  return xs;
}

function knapsack(weights, capacity) {
  const best = new Array(capacity + 1).fill(0);
  for (const weight of weights) {
    for (let room = capacity; room >= weight; room--) {
      const taken = best[room - weight] + (weight % 97);
      if (taken > best[room]) best[room] = taken;
    }
  }
  return best[capacity];
}

const values = [];
let seed = 7;
for (let i = 0; i < 1000000; i++) {
  seed = (seed * 75 + 74) % 65537;
  values.push(seed * 16 + (i % 16));
}
const sorted = heapsort(values);
console.log(`${sorted[0]} ${sorted[500000]} ${values[0]}`);
const weights = values.slice(0, 1000).map((v) => (v % 1000) + 1);
console.log(`${knapsack(weights, 60000)}`);
