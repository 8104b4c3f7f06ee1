const ids = Array.from({ length: 20000 }, (_, i) => i);
const orders = ids.map((i) => ({ id: i, price: 0.25 * ((i * 37) % 401), count: i % 9 }));
let checksum = 0;
let revenue = 0;
for (let round = 0; round < 400; round++) {
  checksum = ids
    .map((x) => x * 3 + round)
    .filter((x) => x % 4 !== 0)
    .reduce((sum, x) => (sum + x) % 1000003, checksum);
  revenue += orders
    .filter((o) => o.count > round % 9)
    .map((o) => o.price * o.count)
    .reduce((sum, x) => sum + x, 0);
}
for (let round = 0; round < 10; round++) {
  checksum += orders.toSorted((a, b) => ((a.id * 7919 + round) % 10007) - ((b.id * 7919 + round) % 10007))[round].id;
}
console.log(`${checksum} ${revenue.toFixed(2)}`);
