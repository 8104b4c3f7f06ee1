const names = Array.from({ length: 500 }, (_, i) => `Account${(i * 7919) % 500}`);
const sums = new Map();
let capitals = 0;
for (let i = 0; i < 2000000; i++) {
  const [name, month] = [names[(i * 31) % 500], i % 12];
  const key = `${name},${month}`;
  const entry = sums.get(key);
  if (entry) entry.sum += i % 100;
  else sums.set(key, { name, month, sum: i % 100 });
  for (const c of name) if (c >= "A" && c <= "Z") capitals++;
}
const [first] = [...sums.values()].sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : b.month - a.month));
console.log(`${first.name} ${first.month} ${first.sum} ${capitals}`);
