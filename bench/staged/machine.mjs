function run(n) {
  let total = 0;
  for (let i = 0; i < n; i++) total = (total + i * i) % 1000003;
  return total;
}
let sum = 0;
for (let k = 0; k < 6000; k++) sum += run(5000 + k);
console.log(`${sum}`);
