let seed = 7;
function draw(n) {
  seed = (seed * 48271) % 2147483647;
  return seed % n;
}
const render = (row) => `Dear ${row.name}, you owe ${row.owed}${row.late ? " at once!!" : ""}`;
const rows = Array.from({ length: 500 }, () => ({
  name: ["Ada", "Grace", "Edsger"][draw(3)],
  owed: draw(1000),
  late: draw(4) === 0,
}));
let size = 0;
for (let pass = 0; pass < 6000; pass++) for (const row of rows) size += Buffer.byteLength(render(row));
console.log(`${size}`);
