function tribonacci(turns) {
  let [a, b, c] = [0, 0, 1];
  for (let i = 0; i < turns; i++) {
    const next = a + b + c;
    a = b;
    b = c;
    c = next;
  }
  return a;
}
console.log(tribonacci(100000000));
