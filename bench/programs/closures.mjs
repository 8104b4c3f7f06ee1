const adder = (k) => (x) => x + k;
const scaler = (k) => (x) => x * k;
const compose = (f, g) => (x) => g(f(x));

function counter() {
  let count = 0;
  return (by) => {
    count = (count + by) % 1000;
    return count;
  };
}

function main() {
  const stages = [adder(1.5), scaler(0.5), compose(adder(-0.25), scaler(1.25)), (x) => Math.abs(x - 3)];
  const tick = counter();
  let value = 0.5;
  let ticks = 0;
  for (let i = 0; i < 6000000; i++) {
    for (const stage of stages) value = stage(value);
    ticks = (ticks + tick(i % 7)) % 1000003;
  }
  console.log(`${value.toFixed(6)} ${ticks}`);
}

main();
