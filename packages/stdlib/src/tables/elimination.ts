/** A pivot this much smaller than its row was at first is rounding error, left where exact arithmetic gives 0. */
const NEGLIGIBLE = 1e-14;

/**
 * Gauss-Jordan elimination with partial pivoting, in place, on `size` rows of `width` numbers.
 * Unless the leading square is singular, it becomes the identity.
 */
export function eliminate(
  cells: Float64Array,
  size: number,
  width: number,
): { determinant: number; isSingular: boolean } {
  const scales = Array.from({ length: size }, (_, row) =>
    cells.subarray(row * width, row * width + size).reduce((most, x) => Math.max(most, Math.abs(x)), 0),
  );
  let determinant = 1;
  let isSingular = false;
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let row = column + 1; row < size; row++) {
      if (Math.abs(cells[row * width + column]) > Math.abs(cells[best * width + column])) best = row;
    }
    const pivot = cells[best * width + column];
    if (pivot === 0) return { determinant: 0, isSingular: true };
    isSingular ||= Math.abs(pivot) < NEGLIGIBLE * scales[best];
    determinant *= best === column ? pivot : -pivot;
    const pivotRow = cells.slice(best * width, (best + 1) * width);
    cells.copyWithin(best * width, column * width, (column + 1) * width);
    scales[best] = scales[column];
    for (let row = 0; row < size; row++) {
      if (row === column) continue;
      const factor = cells[row * width + column] / pivot;
      for (let at = column; at < width; at++) cells[row * width + at] -= factor * pivotRow[at];
    }
    for (let at = 0; at < width; at++) cells[column * width + at] = pivotRow[at] / pivot;
  }
  return { determinant, isSingular };
}
