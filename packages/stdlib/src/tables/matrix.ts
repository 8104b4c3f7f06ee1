import { Float, type List, type Value } from "@shapec/ir";
import { define, Effect, type Group, Native, type NativeOperator, Series } from "@shapec/runtime";
import {
  arrayAverage,
  arraySum,
  type Doubles,
  doublesOf,
  elementwise,
  expectArray,
  expectCallback,
  fail,
  type Host,
  isList,
  isNumeric,
  mapDoubles,
  mathMax,
  mathMin,
  mismatch,
  newDoubles,
  reserveItems,
  toFloat,
  toWhole,
} from "@shapec/runtime/code";
import { eliminate } from "./elimination.ts";

export const matrixFunctions: Group = {
  title: "Matrices",
  table: () => ({
    /** A matrix of the numbers, row by row. They may also be given as one array. */
    mat: define(newMatrix, "(...rows_cols_and_numbers: number | Array<number>) -> Mat", Effect.MayFail),
    ".matrix": define(matrixOfRows, "(rows: any) -> Mat", Effect.MayFail),
    "__intrinsic_matmul_vec __intrinsic_matmul_mat": define(
      productOfRows,
      "(a: any, b: any) -> Series | Mat",
      Effect.MayFail,
    ),
  }),
};

/**
 * `let m: Mat<number> = [[1.0, 2.0], [3.0, 4.0]]` makes a matrix too. `m[i]` is a row, and `m.rows` and `m.cols` are its
 * sizes. `+` and `-` take two matrices; `*` takes a matrix, an array or a number.
 */
export const matrixMethods: Group = {
  receiver: "Mat",
  table: () => ({
    /** The number of rows. */
    "len length": define(matrixLen, "(self: Mat) -> int", Effect.None),
    /** The numbers of rows and of columns. */
    shape: define(matrixShape, "(self: Mat) -> [int, int]", Effect.None),
    /** The same numbers in other rows. */
    reshape: define(matrixReshape, "(self: Mat, rows: whole, cols: whole) -> Mat", Effect.MayFail),
    /** One row. A negative index counts from the end. */
    row: define(matrixRow, "(self: Mat, index: whole) -> Series<number>", Effect.MayFail),
    /** One column. A negative index counts from the end. */
    col: define(matrixColumn, "(self: Mat, index: whole) -> Series<number>", Effect.MayFail),
    /** The main diagonal. */
    diag: define(matrixDiagonal, "(self: Mat) -> Series<number>", Effect.None),
    /** All numbers, row by row. */
    flatten: define(matrixCells, "(self: Mat) -> Series<number>", Effect.None),
    /** The function's result for each number. */
    map: define(matrixMap, "(self: Mat, call f: (number) => number) -> Mat", Effect.MayFail),
    /** With rows as columns. */
    transpose: define(matrixTranspose, "(self: Mat) -> Mat", Effect.None),
    /** The inverse. It fails if the matrix is singular. */
    inverse: define(matrixInverse, "(self: Mat) -> Mat", Effect.MayFail),
    /** The determinant. */
    "det determinant": define(matrixDeterminant, "(self: Mat) -> number", Effect.MayFail),
    /** The sum of a square matrix's diagonal. */
    trace: define(matrixTrace, "(self: Mat) -> number", Effect.MayFail),
    /** The sum of all numbers. */
    sum: define(matrixSum, "(self: Mat) -> number", Effect.None),
    /** The least number, or None. */
    min: define(matrixMin, "(self: Mat) -> number?", Effect.None),
    /** The greatest number, or None. */
    max: define(matrixMax, "(self: Mat) -> number?", Effect.None),
    /** The mean of all numbers, or None. */
    mean: define(matrixMean, "(self: Mat) -> number?", Effect.None),
    /** The sum of each row. */
    rowSum: define(matrixRowSums, "(self: Mat) -> Series<number>", Effect.None),
    /** The sum of each column. */
    colSum: define(matrixColumnSums, "(self: Mat) -> Series<number>", Effect.None),
  }),
};

export class Matrix extends Native {
  constructor(
    readonly rows: number,
    readonly cols: number,
    /** Row by row. */
    readonly cells: Float64Array,
  ) {
    super();
  }

  get type(): string {
    return "Mat";
  }

  get methods(): Group {
    return matrixMethods;
  }

  get size(): string {
    return `${this.rows}x${this.cols}`;
  }

  text(): string {
    return `<Mat<number>:${this.size}>`;
  }

  row(index: number): Series {
    return new Series(this.cells.subarray(index * this.cols, (index + 1) * this.cols));
  }

  override parts(): Value[] {
    return [this.rows, this.cols, new Series(this.cells)];
  }

  override data(): Value[] {
    return Array.from({ length: this.rows }, (_, index) => this.row(index));
  }

  override elements(host: Host): Value[] {
    host.allocate(this.rows);
    return this.data();
  }

  override index(_: Host, key: Value): Value | undefined {
    if (!isNumeric(key)) return undefined;
    const at = toWhole(key);
    return at >= -this.rows && at < this.rows ? this.row(at < 0 ? at + this.rows : at) : null;
  }

  override field(_: Host, name: string): Value | undefined {
    return name === "rows" || name === "length" ? this.rows : name === "cols" ? this.cols : undefined;
  }

  override operate(
    host: Host,
    operator: NativeOperator,
    left: Value,
    right: Value,
  ): Native | Float | Series | undefined {
    if (operator === "neg") return this.operate(host, "*", left, -1);
    if (operator === "*" && left instanceof Matrix && !isNumeric(right)) return product(host, left, right);
    if (left instanceof Matrix && right instanceof Matrix) {
      if (operator === "/") return undefined;
      if (left.size !== right.size) fail(`cannot apply \`${operator}\` to a ${left.size} and a ${right.size} matrix`);
    } else if (!isNumeric(left) && !isNumeric(right)) return undefined;
    const [a, b] = [left, right].map((operand) => (operand instanceof Matrix ? new Series(operand.cells) : operand));
    return new Matrix(this.rows, this.cols, elementwise(host, operator, a, b).values);
  }
}

function expectSize(value: Value): number {
  const size = toWhole(value);
  return size >= 0 ? size : fail(`a matrix cannot have a size of ${size}`);
}

function shaped(host: Host, rows: Value, cols: Value, cells: Doubles): Matrix {
  const [height, width] = [expectSize(rows), expectSize(cols)];
  // A matrix without numbers may still be too long in one direction.
  reserveItems(host, Math.max(height, width, cells.length));
  if (height * width !== cells.length) {
    fail(`a ${height}x${width} matrix needs ${height * width} numbers, but got ${cells.length}`);
  }
  return new Matrix(height, width, Float64Array.from(cells));
}

export function newMatrix(host: Host, [rows, cols, ...cells]: Value[]): Matrix {
  if (cols === undefined) fail("`mat` needs the numbers of rows and of columns");
  return shaped(host, rows, cols, doublesOf(host, cells.length === 1 && isList(cells[0]) ? cells[0] : cells));
}

export function matrixOfRows(host: Host, value: Value): Matrix {
  if (value instanceof Matrix) return value;
  const rows = expectArray(value).map((row) => doublesOf(host, row));
  const cols = rows[0]?.length ?? 0;
  const uneven = rows.findIndex((row) => row.length !== cols);
  if (uneven >= 0) fail(`row ${uneven} of the matrix has ${rows[uneven].length} numbers, but row 0 has ${cols}`);
  reserveItems(host, rows.length * cols);
  const cells = new Float64Array(rows.length * cols);
  for (let row = 0; row < rows.length; row++) cells.set(rows[row], row * cols);
  return new Matrix(rows.length, cols, cells);
}

/** An array counts as one column, and gives a series. */
function product(host: Host, left: Matrix, right: Value): Matrix | Series | undefined {
  if (!(right instanceof Matrix) && !isList(right)) return undefined;
  const factors = right instanceof Matrix ? right.cells : doublesOf(host, right);
  const [inner, cols] = right instanceof Matrix ? [right.rows, right.cols] : [factors.length, 1];
  if (left.cols !== inner) {
    const other = right instanceof Matrix ? `a ${right.size} matrix` : `an array of length ${inner}`;
    fail(`cannot multiply a ${left.size} matrix by ${other}`);
  }
  reserveItems(host, left.rows * cols);
  host.work(left.rows * inner * cols);
  const out = new Float64Array(left.rows * cols);
  // In this order, the inner loop reads and writes consecutive cells.
  for (let i = 0; i < left.rows; i++) {
    for (let k = 0; k < inner; k++) {
      const factor = left.cells[i * inner + k];
      for (let j = 0; j < cols; j++) out[i * cols + j] += factor * factors[k * cols + j];
    }
  }
  return right instanceof Matrix ? new Matrix(left.rows, cols, out) : new Series(out);
}

export function productOfRows(host: Host, a: Value, b: Value): Value {
  const right = Array.isArray(b) && isList(b[0]) ? matrixOfRows(host, b) : b;
  return product(host, matrixOfRows(host, a), right) ?? mismatch("a matrix or an array", b);
}

export function matrixLen(_: Host, matrix: Matrix): number {
  return matrix.rows;
}

export function matrixShape(_: Host, { rows, cols }: Matrix): List {
  return [rows, cols];
}

export function matrixReshape(host: Host, matrix: Matrix, rows: Value, cols: Value): Matrix {
  return shaped(host, rows, cols, matrix.cells);
}

function expectWithin(matrix: Matrix, what: "row" | "column", index: Value): number {
  const [at, count] = [toWhole(index), what === "row" ? matrix.rows : matrix.cols];
  if (at < -count || at >= count) fail(`${what} ${at} is out of bounds for a ${matrix.size} matrix`);
  return at < 0 ? at + count : at;
}

function strided(host: Host, { cells }: Matrix, start: number, step: number, count: number): Series {
  return new Series(newDoubles(host, count).map((_, i) => cells[start + i * step]));
}

export function matrixRow(_: Host, matrix: Matrix, index: Value): Series {
  return matrix.row(expectWithin(matrix, "row", index));
}

export function matrixColumn(host: Host, matrix: Matrix, index: Value): Series {
  return strided(host, matrix, expectWithin(matrix, "column", index), matrix.cols, matrix.rows);
}

export function matrixDiagonal(host: Host, matrix: Matrix): Series {
  return strided(host, matrix, 0, matrix.cols + 1, Math.min(matrix.rows, matrix.cols));
}

export function matrixCells(_: Host, matrix: Matrix): Series {
  return new Series(matrix.cells);
}

export function matrixMap(host: Host, { rows, cols, cells }: Matrix, fn: Value): Matrix {
  const call = expectCallback(host, fn);
  const mapped = mapDoubles(host, new Series(cells), (x) => toFloat(call(new Float(x), null)));
  return new Matrix(rows, cols, mapped);
}

export function matrixTranspose(host: Host, { rows, cols, cells }: Matrix): Matrix {
  const out = newDoubles(host, cells.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) out[j * rows + i] = cells[i * cols + j];
  return new Matrix(cols, rows, out);
}

function expectSquare(matrix: Matrix, what: string): number {
  return matrix.rows === matrix.cols
    ? matrix.rows
    : fail(`a ${matrix.size} matrix is not square, so it has no ${what}`);
}

export function matrixInverse(host: Host, matrix: Matrix): Matrix {
  const size = expectSquare(matrix, "inverse");
  host.work(size ** 3);
  const both = newDoubles(host, 2 * size * size);
  for (let row = 0; row < size; row++) {
    both.set(matrix.row(row).values, 2 * size * row);
    both[2 * size * row + size + row] = 1;
  }
  if (eliminate(both, size, 2 * size).isSingular) fail("the matrix is singular, so it has no inverse");
  const cells = matrix.cells.map((_, at) => both[at + size * (Math.floor(at / size) + 1)]);
  return new Matrix(size, size, cells);
}

export function matrixDeterminant(host: Host, matrix: Matrix): Float {
  const size = expectSquare(matrix, "determinant");
  host.work(size ** 3);
  return new Float(eliminate(matrix.cells.slice(), size, size).determinant);
}

export function matrixTrace(host: Host, matrix: Matrix): Value {
  expectSquare(matrix, "trace");
  return arraySum(host, matrixDiagonal(host, matrix));
}

export function matrixSum(host: Host, matrix: Matrix): Value {
  return arraySum(host, new Series(matrix.cells));
}

export function matrixMin(host: Host, matrix: Matrix): Value {
  return mathMin(host, new Series(matrix.cells));
}

export function matrixMax(host: Host, matrix: Matrix): Value {
  return mathMax(host, new Series(matrix.cells));
}

export function matrixMean(host: Host, matrix: Matrix): Value {
  return matrix.cells.length === 0 ? null : arrayAverage(host, new Series(matrix.cells));
}

export function matrixRowSums(host: Host, matrix: Matrix): Series {
  return new Series(newDoubles(host, matrix.rows).map((_, row) => toFloat(arraySum(host, matrix.row(row)))));
}

export function matrixColumnSums(host: Host, matrix: Matrix): Series {
  return matrixRowSums(host, matrixTranspose(host, matrix));
}
