function common(a, b) {
  while (b !== 0) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

function digitSum(n) {
  let sum = 0;
  for (let rest = n; rest > 0; rest = Math.trunc(rest / 10)) sum += rest % 10;
  return sum;
}

function main() {
  let seed = 42;
  let total = 0;
  for (let i = 1; i < 3000000; i++) {
    seed = (seed * 16807) % 2147483647;
    total = (total + common(seed, i) + digitSum(seed)) % 1000000007;
  }
  return total;
}

console.log(`${main()}`);
