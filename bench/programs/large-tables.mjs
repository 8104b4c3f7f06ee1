function squareFree(n) {
  const spoilt = new Array(n).fill(false);
  for (let root = 2; root * root < n; root++) {
    for (let multiple = root * root; multiple < n; multiple += root * root) spoilt[multiple] = true;
  }
  let count = 0;
  for (let i = 1; i < n; i++) if (!spoilt[i]) count += 1;
  return count;
}

function partitions(n, largest) {
  const ways = new Array(n + 1).fill(0);
  ways[0] = 1;
  for (let part = 1; part <= largest; part++) {
    for (let total = part; total <= n; total++) ways[total] = (ways[total] + ways[total - part]) % 1000003;
  }
  return ways[n];
}

console.log(`${squareFree(20000000)} ${partitions(2000000, 30)}`);
