function place(n, row, columns, left, right) {
  if (row === n) return 1;
  let count = 0;
  for (let column = 0; column < n; column++) {
    const bit = 1 << column;
    if (((columns | left | right) & bit) === 0) {
      count += place(n, row + 1, columns | bit, (left | bit) << 1, (right | bit) >> 1);
    }
  }
  return count;
}

function tak(x, y, z) {
  return y < x ? tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) : z;
}

console.log(`${place(12, 0, 0, 0, 0)}`);
console.log(`${tak(32, 22, 12)}`);
