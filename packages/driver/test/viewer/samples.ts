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
