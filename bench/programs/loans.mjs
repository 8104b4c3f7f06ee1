// In whole cents, as bigints. The rate is in hundred-thousandths.
function interestPaid(amount, monthly, payment) {
  let owed = amount;
  let paid = 0n;
  while (owed > 0n) {
    const interest = (owed * monthly) / 100000n;
    paid += interest;
    owed = owed + interest - payment;
  }
  return paid;
}
let total = 0n;
for (let i = 0; i < 40000; i++) total += interestPaid(10000000n + BigInt(i * 100), 350n + BigInt(i % 50), 90000n);
console.log(`${total / 100n}.${String(total % 100n).padStart(2, "0")}`);
