function smooth(xs, keep) {
  for (let i = 1; i < xs.length; i++) xs[i] = keep * xs[i] + (1 - keep) * xs[i - 1] + 0.125;
}

const levels = Array.from({ length: 2000 }, (_, i) => `${(i * 37) % 101}.5`).join(", ");
const settings = JSON.parse(`{"keep": 0.75, "rounds": 40000, "levels": [${levels}]}`);
const xs = settings.levels;
for (let round = 0; round < settings.rounds; round++) smooth(xs, settings.keep);
console.log(xs[1999].toFixed(4));
