export const SAMPLE = `annotation pure() { metadata() { { pure: true } } }
annotation fee(bps) { metadata() { { pure: true, bps: bps } } }

@pure
fn clamp(x: int, top: int) -> int {
    if x > top { top } else { x }
}

@fee(lots * 5)
pub fn cost(price: int, lots: int) -> int {
    let size = clamp(250, 100)
    let gross = price * size
    gross * clamp(lots, 10)
}

print(cost(12, 3))
`;

export const TRICKY = "</script><!-- <script> <b>`x` | $& %0 &amp;";

export const MARKUP = `annotation says(text) { metadata() { { text: text } } }
@says("${TRICKY}")
pub fn quoted(x) { [x, "${TRICKY}"] }
`;

/** `tier` is inlined twice, and folds differently each time. */
export const TIERS = `fn tier(level: int, n: int) -> int {
    let rate = level * 4
    if rate > 5 { n * rate } else { n + rate }
}
pub fn low(n: int) -> int { tier(1, n) }
pub fn high(n: int) -> int { tier(3, n) }
`;

/** Eight calls deep, below enough other rows to need scrolling. Each step adds its own number. */
export const NESTED = `fn step0(n: int) -> int { n * 7 }
${Array.from({ length: 8 }, (_, i) => `fn step${i + 1}(n: int) -> int { step${i}(n) + ${101 + i} }\n`).join("")}pub fn outer(n: int) -> int {
${"    print(n)\n".repeat(60)}    step8(n)
}
`;
