function paths(right, down) {
  return right === 0 || down === 0 ? 1 : paths(right - 1, down) + paths(right, down - 1);
}

let total = 0;
for (let size = 1; size < 15; size++) total += paths(size, size);
console.log(`${total}`);
