function matrix(n, scale) {
  const rows = [];
  for (let i = 0; i < n; i++) {
    const row = [];
    for (let j = 0; j < n; j++) row.push((i - j) * scale);
    rows.push(row);
  }
  return rows;
}

function multiply(a, b, n) {
  const c = matrix(n, 0);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += a[i][k] * b[k][j];
      c[i][j] = sum;
    }
  }
  return c;
}

function distance(a, b) {
  const table = [];
  for (let i = 0; i <= a.length; i++) {
    const row = [];
    for (let j = 0; j <= b.length; j++) row.push(i + j);
    table.push(row);
  }
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const replaced = table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      table[i][j] = Math.min(replaced, table[i - 1][j] + 1, table[i][j - 1] + 1);
    }
  }
  return table[a.length][b.length];
}

console.log(multiply(matrix(420, 0.5), matrix(420, 0.25), 420)[17][33].toFixed(2));
const first = Array.from({ length: 2500 }, (_, i) => (i * i) % 7);
const second = Array.from({ length: 2500 }, (_, i) => (i * 3) % 5);
console.log(`${distance(first, second)}`);
