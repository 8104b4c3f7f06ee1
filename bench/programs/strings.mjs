function table(rows, round) {
  let text = "";
  for (let i = 0; i < rows; i++) text += `${i},item-${(i + round) % 100},${i % 2 === 0 ? "even" : "odd"}\n`;
  return text;
}

function vowels(text) {
  let count = 0;
  for (let i = 0; i < text.length; i++) {
    const c = text[i];
    if (c === "e" || c === "i" || c === "o") count++;
  }
  return count;
}

let total = 0;
for (let round = 0; round < 300; round++) {
  const text = table(2000, round);
  const names = [];
  for (const line of text.split("\n")) if (line.endsWith("odd")) names.push(line.split(",")[1].toUpperCase());
  total += vowels(text) + names.join(";").length;
}
console.log(`${total}`);
