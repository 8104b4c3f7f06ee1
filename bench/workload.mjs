// One large program in Shape, C or JavaScript. All three print the same number.

const PURE = { shape: "@pure ", c: "__attribute__((const)) static ", mjs: "/* @__NO_SIDE_EFFECTS__ */ " };
const PUBLIC = { shape: "pub ", c: "", mjs: "export " };
const FIXED = { shape: "const", c: "static const long", mjs: "const" };
const VARIABLE = { shape: "let mut", c: "long", mjs: "let" };

function header(language, name, ...params) {
  if (language === "shape") return `fn ${name}(${params.map((param) => `${param}: int`).join(", ")}) -> int`;
  if (language === "c") return `long ${name}(${params.map((param) => `long ${param}`).join(", ")})`;
  return `function ${name}(${params.join(", ")})`;
}

/** A constant, two pure functions and an exported one: work for folding, evaluation, merging and inlining. */
function unit(language, i, random) {
  const variable = VARIABLE[language];
  const other = random(i + 1);
  return `${FIXED[language]} LIMIT${i} = ${10 + random(50)} * ${3 + random(30)} - ${random(20)};
${PURE[language]}${header(language, `clip${i}`, "value", "bound")} {
  if (value > bound) {
    return bound + value % ${2 + random(7)};
  }
  return value + ${random(5)};
}
${PURE[language]}${header(language, `digest${i}`, "rounds", "state")} {
  ${variable} hash = state;
  ${variable} left = rounds;
  while (left > 0) {
    hash = (hash * ${17 + random(80)} + clip${i}(left * 97, LIMIT${i})) % 65521;
    left = left - 1;
  }
  return hash;
}
${PUBLIC[language]}${header(language, `stage${i}`, "input")} {
  ${variable} salt = digest${i}(${1 + random(8)}, ${random(500)});
  ${variable} result = input;
  if (LIMIT${i} % 2 == 0) {
    result = clip${other}(input, salt) * clip${other}(input, salt);
  } else if (LIMIT${i} > 600) {
    result = digest${i}(input % 4, salt);
  } else {
    result = input + salt;
  }
  while (result > ${40_000 + random(9000)}) {
    result = result % 32749 + ${random(100)};
  }
  return result;
}
`;
}

export function generate(language, units) {
  let seed = 1;
  const random = (below) => {
    seed = (seed * 16807) % 2147483647;
    return seed % below;
  };
  const body = Array.from({ length: units }, (_, i) => unit(language, i, random)).join("");
  const calls = Array.from({ length: 16 }, () => `value = stage${random(units)}(value);\n`).join("");
  const main = `${VARIABLE[language]} value = 11;\n${calls}`;
  if (language === "shape") return `annotation pure() { metadata() { { pure: true } } }\n${body}${main}print(value)\n`;
  if (language === "mjs") return `${body}${main}console.log(value);\n`;
  return `int printf(const char *, ...);\n${body}int main(void) {\n${main}printf("%ld\\n", value);\n}\n`;
}
