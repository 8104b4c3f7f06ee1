// A project of many modules as people write them, with floats, strings, structs, enums, closures and annotations, in
// Shape and in JavaScript. Each module reports on the trades of one desk. Both versions print the same line.

const MARKS = `pub annotation indicator(window) {
    metadata() { { pure: true, warmup: window } }
}
pub annotation audited(label) {
    before(args, ctx) { args }
    metadata() { { audit: label } }
}
`;

function shapeModule(i, { window, fee, limit, other }) {
  return `from marks use { indicator, audited }
${other === undefined ? "" : `from desk${other} use { label${other} }`}
const FEE = ${fee}

enum Side { Buy, Sell }
type Trade { symbol: string, side: Side, quantity: int, price: number }
type Book { cash: number, position: int, refused: int }

@indicator(period - 1)
fn average(prices: Array<number>, period: int) -> Array<number> {
    let mut out = []
    let mut total = 0.0
    for k in 0..prices.length {
        total += prices[k]
        if k >= period { total -= prices[k - period] }
        if k + 1 >= period { out.push(total / period) }
    }
    out
}

fn trades(count: int, seed: int) -> Array<Trade> {
    let mut made = []
    let mut state = seed
    for k in 0..count {
        state = (state * 75 + 74) % 65537
        let side = if state % 3 == 0 { Side::Sell } else { Side::Buy }
        made.push(Trade { symbol: f"S{state % 7}", side: side, quantity: 1 + state % 9, price: 50.0 + (state % 400) * 0.25 })
    }
    made
}

@audited("desk ${i}")
fn settle(book: Book, trade: Trade) -> Result<Book, string> {
    let signed = match trade.side {
        Side::Buy => trade.quantity,
        Side::Sell => -trade.quantity
    }
    if book.position + signed > ${limit} { return Err(f"{trade.symbol} is over the limit") }
    Ok(Book { cash: book.cash - signed * trade.price - FEE, position: book.position + signed, refused: book.refused })
}

pub fn label${i}(name: string, value: int) -> string { name.toUpperCase() + ":" + f"{value}" }

pub fn report${i}(seed: int) -> string {
    let all = trades(40, seed)
    let mut book = Book { cash: 0.0, position: 0, refused: 0 }
    for trade in all {
        match settle(book, trade) {
            Ok(next) => { book = next },
            Err(reason) => { book.refused += 1 }
        }
    }
    let smooth = average(all.map(|t| t.price), ${window})
    let level = smooth[smooth.length - 1]
    let above = all.filter(|t| t.price > level).map(|t| t.quantity).reduce(|sum, q| sum + q, 0)
    let parts = [label${other ?? i}("cash", floor(book.cash) as int), label${i}("above", above), label${i}("refused", book.refused)]
    parts.join(" ")
}
`;
}

function javaScriptModule(i, { window, fee, limit, other }) {
  return `${other === undefined ? "" : `import { label${other} } from "./desk${other}.mjs";`}
const FEE = ${fee};

function average(prices, period) {
  const out = [];
  let total = 0;
  for (let k = 0; k < prices.length; k++) {
    total += prices[k];
    if (k >= period) total -= prices[k - period];
    if (k + 1 >= period) out.push(total / period);
  }
  return out;
}

function trades(count, seed) {
  const made = [];
  let state = seed;
  for (let k = 0; k < count; k++) {
    state = (state * 75 + 74) % 65537;
    const side = state % 3 === 0 ? "sell" : "buy";
    made.push({ symbol: \`S\${state % 7}\`, side, quantity: 1 + (state % 9), price: 50 + (state % 400) * 0.25 });
  }
  return made;
}

function settle(book, trade) {
  const signed = trade.side === "buy" ? trade.quantity : -trade.quantity;
  if (book.position + signed > ${limit}) return { error: \`\${trade.symbol} is over the limit\` };
  return { value: { cash: book.cash - signed * trade.price - FEE, position: book.position + signed, refused: book.refused } };
}

export const label${i} = (name, value) => \`\${name.toUpperCase()}:\${value}\`;

export function report${i}(seed) {
  const all = trades(40, seed);
  let book = { cash: 0, position: 0, refused: 0 };
  for (const trade of all) {
    const { value } = settle(book, trade);
    if (value) book = value;
    else book.refused += 1;
  }
  const level = average(all.map((t) => t.price), ${window}).at(-1);
  const above = all.filter((t) => t.price > level).map((t) => t.quantity).reduce((sum, q) => sum + q, 0);
  return [label${other ?? i}("cash", Math.floor(book.cash)), label${i}("above", above), label${i}("refused", book.refused)].join(" ");
}
`;
}

/** The text of each file, by its name. The entry files are main.shape and main.mjs. */
export function generateProject(modules) {
  const files = { "marks.shape": MARKS };
  const indices = Array.from({ length: modules }, (_, i) => i);
  for (const i of indices) {
    const settings = {
      window: 3 + (i % 11),
      fee: `${i % 4}.25`,
      limit: 20 + (i % 37),
      other: i > 0 ? i >> 1 : undefined,
    };
    files[`desk${i}.shape`] = shapeModule(i, settings);
    files[`desk${i}.mjs`] = javaScriptModule(i, settings);
  }
  const each = (line) => indices.map(line).join("");
  // Each report's seed comes from the one before, through a module variable, so that no report is folded away.
  files["main.shape"] = `${each((i) => `from desk${i} use { report${i} }\n`)}let mut last = ""
fn seed() -> int { last.length + 1 }
${each((i) => `last = report${i}(seed())\n`)}print(last)\n`;
  files["main.mjs"] = `${each((i) => `import { report${i} } from "./desk${i}.mjs";\n`)}let last = "";
${each((i) => `last = report${i}(last.length + 1);\n`)}console.log(last);\n`;
  return files;
}
