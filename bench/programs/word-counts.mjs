let seed = 7;
function nextInt(bound) {
  seed = (seed * 48271) % 2147483647;
  return seed % bound;
}

function makeLine() {
  const syllables = ["ka", "Lo", "mi", "ne", "Ru", "sa", "ti", "vo"];
  const words = [];
  for (let w = 0; w < 12; w++) {
    const parts = [];
    for (let s = 1 + nextInt(4); s > 0; s--) parts.push(syllables[nextInt(8)]);
    words.push(parts.join(""));
  }
  return words.join(" ");
}

function countWords(lines) {
  const counts = new Map();
  for (const line of lines) {
    for (const word of line.toLowerCase().split(" ")) {
      if (word.length > 2 && !word.startsWith("ka")) counts.set(word, (counts.get(word) ?? 0) + 1);
    }
  }
  return counts;
}

const lines = Array.from({ length: 30000 }, makeLine);
for (let round = 0; round < 3; round++) {
  const ranked = [...countWords(lines.slice(round * 1000))].sort((a, b) => b[1] - a[1]);
  let letters = 0;
  for (const [word, count] of ranked) letters += word.length * count;
  console.log(
    ranked
      .slice(0, 3)
      .map(([word, count]) => `${word}=${count}`)
      .join(" "),
    letters,
  );
}
