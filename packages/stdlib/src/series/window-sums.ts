/**
 * The sum of each window, exact until it is rounded once. So it cannot depend on what came before the window.
 *
 * Each element is split at one binary place into a high and a low part, and each part has a running total. Where the
 * elements are of like size neither total ever rounds. Elsewhere a slower total keeps as many parts as it needs.
 */

/** Sums of elements below this cannot overflow. */
const TAME = 1e290;

/** Writes to `out` the sum of each window within `xs`, or with `isMean` its mean. */
export function windowSums(
  xs: Float64Array,
  width: number,
  out: Float64Array,
  scratch: Float64Array,
  isMean: boolean,
): void {
  const divisor = isMean ? width : 1;
  if (splitSums(xs, width, out, divisor)) return;
  const tame = scratch.subarray(0, xs.length);
  for (let i = 0; i < xs.length; i++) tame[i] = Math.abs(xs[i]) < TAME ? xs[i] : 0;
  if (!splitSums(tame, width, out, divisor)) exactSums(tame, width, out, divisor);
  mendWild(xs, width, out, divisor);
}

/** Returns false, with `out` spoiled, unless all elements are tame and of like size. */
function splitSums(xs: Float64Array, width: number, out: Float64Array, divisor: number): boolean {
  // The largest is guessed from a few, with room to spare, and checked on the way.
  let most = 0;
  for (let i = 0; i < xs.length; i += 16) most = Math.max(most, Math.abs(xs[i]));
  most = 2 ** Math.ceil(Math.log2(most || 1) + 8);
  if (!(most < TAME && most > 1 / TAME)) return false;
  const headroom = 2 ** (34 - Math.clz32(width));
  // Adding this rounds to the place of the split. The last digit of an element of `least` is the last that `low` holds.
  const splitter = 1.5 * most * headroom;
  const least = most * headroom * headroom * 2 ** -51;
  let high = 0;
  let low = 0;
  let previous = Number.NaN;
  let equal = 0;
  for (let i = 0, start = 1 - width; i < xs.length; i = (i + 1) | 0, start = (start + 1) | 0) {
    const x = xs[i];
    const size = Math.abs(x);
    if (!(size <= most && (size >= least || size === 0))) return false;
    const top = x + splitter - splitter;
    high += top;
    low += x - top;
    equal = x === previous ? (equal + 1) | 0 : 1;
    previous = x;
    if (start < 0) continue;
    // The mean of equal elements is that element, which a rounded sum need not give.
    out[start] = equal >= width && divisor > 1 ? x + 0 : (high + low) / divisor;
    const leaving = xs[start];
    const leavingTop = leaving + splitter - splitter;
    high -= leavingTop;
    low -= leaving - leavingTop;
  }
  return true;
}

function exactSums(xs: Float64Array, width: number, out: Float64Array, divisor: number): void {
  const parts: number[] = [];
  for (let i = 0, equal = 0; i < xs.length; i++) {
    addExactly(parts, xs[i]);
    equal = i > 0 && xs[i] === xs[i - 1] ? equal + 1 : 1;
    if (i < width - 1) continue;
    out[i - width + 1] = equal >= width && divisor > 1 ? xs[i] + 0 : roundedSum(parts) / divisor;
    addExactly(parts, -xs[i - width + 1]);
  }
}

/** The parts grow in size and share no binary place (Shewchuk, "Adaptive precision floating-point arithmetic"). */
function addExactly(parts: number[], added: number): void {
  let [x, kept] = [added, 0];
  for (let i = 0; i < parts.length; i++) {
    const sum = x + parts[i];
    const error = Math.abs(x) < Math.abs(parts[i]) ? x - (sum - parts[i]) : parts[i] - (sum - x);
    if (error !== 0) parts[kept++] = error;
    x = sum;
  }
  if (x !== 0) parts[kept++] = x;
  while (parts.length > kept) parts.pop();
}

function roundedSum(parts: readonly number[]): number {
  let [at, sum, error] = [parts.length, 0, 0];
  while (at > 0 && error === 0) {
    const before = sum;
    sum += parts[--at];
    error = parts[at] - (sum - before);
  }
  // What looked like a tie is none if smaller parts lean the same way.
  const leans = at > 0 && error < 0 === parts[at - 1] < 0;
  return leans && sum + 2 * error - sum === 2 * error ? sum + 2 * error : sum;
}

/** Gives the windows that hold a NaN, an infinity or a huge element their results. */
function mendWild(xs: Float64Array, width: number, out: Float64Array, divisor: number): void {
  let [nan, up, down, huge] = [-1, -1, -1, -1];
  for (let i = 0, start = 1 - width; i < xs.length; i++, start++) {
    if (Number.isNaN(xs[i])) nan = i;
    else if (xs[i] === Infinity) up = i;
    else if (xs[i] === -Infinity) down = i;
    else if (Math.abs(xs[i]) >= TAME) huge = i;
    if (start < 0) continue;
    if (nan >= start) out[start] = Number.NaN;
    else if (up >= start || down >= start) out[start] = (up >= start ? Infinity : 0) - (down >= start ? Infinity : 0);
    else if (huge >= start) out[start] = xs.subarray(start, i + 1).reduce((sum, x) => sum + x) / divisor;
  }
}
