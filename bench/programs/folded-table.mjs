function primesBelow(limit) {
  let count = 0;
  for (let n = 2; n < limit; n++) {
    let divisor = 2;
    while (divisor * divisor <= n && n % divisor !== 0) divisor++;
    if (divisor * divisor > n) count++;
  }
  return count;
}

let total = 0;
for (let i = 0; i < 100000; i++) total = (total + i * primesBelow(200)) % 1000003;
console.log(`${total}`);
