let seed = 7;
function draw(n) {
  seed = (seed * 48271) % 2147483647;
  return seed % n;
}
const isDigit = (c) => c >= "0" && c <= "9";
function matches(text) {
  if (text.length < 6 || text[0] !== "l" || text[1] !== "o" || text[2] !== "g" || text[3] !== "-") return false;
  if (!isDigit(text[4]) || !isDigit(text[5])) return false;
  for (let at = 6; at < text.length; at++)
    if (text[at] === "." && text[at + 1] === "t" && text[at + 3] === "t" && at + 4 === text.length) return true;
  return false;
}
const pieces = ["log", "-", "20", "24", ".", "txt", "x", "7"];
const names = Array.from({ length: 500 }, () => `log-${pieces[draw(8)]}${pieces[draw(8)]}${pieces[draw(8)]}.txt`);
let found = 0;
for (let pass = 0; pass < 4000; pass++) for (const name of names) if (matches(name)) found++;
console.log(`${found}`);
