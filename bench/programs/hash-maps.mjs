function main() {
  const words = [];
  for (let i = 0; i < 5000; i++) words.push(`word${(i * 7919) % 4001}`);

  const counts = new Map();
  let seed = 1;
  for (let i = 0; i < 5000000; i++) {
    seed = (seed * 75 + 74) % 65537;
    const word = words[seed % 5000];
    counts.set(word, (counts.get(word) ?? 0) + 1);
  }

  let found = 0;
  for (let i = 0; i < 1500000; i++) {
    const key = `word${i % 6000}`;
    if (counts.has(key)) found += counts.get(key);
  }

  let most = 0;
  for (const count of counts.values()) if (count > most) most = count;
  console.log(`${counts.size} ${found} ${most}`);
}

main();
