function gain(bars, floor) {
  let total = 0;
  for (const bar of bars) if (bar.close > bar.open * floor) total += (bar.close - bar.open) * bar.volume;
  return total;
}

const lines = Array.from({ length: 2000 }, (_, i) => `${(i * 37) % 101}.5,${(i * 41) % 103}.25,${i % 50}`);
const bars = lines.map((line) => {
  const [open, close, volume] = line.split(",").map(Number);
  return { open, close, volume };
});
let total = 0;
for (let round = 0; round < 60000; round++) total += gain(bars, round / 60000);
console.log(total.toFixed(2));
