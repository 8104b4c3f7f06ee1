const rotated = (x, by) => (x << by) | (x >>> (32 - by));
function crc(bytes, start) {
  let sum = start;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = sum & 1 ? (sum >>> 1) ^ 0xedb88320 : sum >>> 1;
  }
  return sum;
}
function mixed(bytes, start) {
  let hash = start;
  for (const byte of bytes) hash = (Math.imul(rotated(~hash ^ byte, 13), 5) + 0xe6546b64) | 0;
  return hash;
}
function fnv(bytes, start) {
  let hash = start;
  for (const byte of bytes) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash;
}
const bytes = Array.from({ length: 10000 }, (_, i) => (i * 131) % 256);
let [a, b, c] = [1, 1, 1n];
for (let round = 0; round < 500; round++) {
  a = crc(bytes, a);
  b = mixed(bytes, b);
  c = fnv(bytes, c);
}
console.log(`${a >>> 0} ${b >>> 0} ${c}`);
