function escapeTime(x, y) {
  let steps = 0;
  while (steps < 200 && x * x + y * y < 4) {
    const next = x * x - y * y - 0.8;
    y = 2 * x * y + 0.156;
    x = next;
    steps++;
  }
  return steps;
}

function integrate(start, end, slices) {
  const width = (end - start) / slices;
  let area = 0;
  for (let i = 0; i < slices; i++) {
    const x = start + (i + 0.5) * width;
    area += Math.sqrt(1 - x * x) * width;
  }
  return area;
}

let total = 0;
for (let row = 0; row < 1200; row++) {
  for (let column = 0; column < 1200; column++) total += escapeTime(column / 400 - 1.5, row / 600 - 1);
}
console.log(`${total}`);
console.log(integrate(-1, 1, 40000000).toFixed(8));
