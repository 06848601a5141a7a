// The algebra of src/kernel/algorithms, in plain loops. Its twin is assembly/algebra.ts.
//
// A padded vector is filled up with zeros to `stride` bytes, a multiple of 32.
import type { Heap } from "../heap.js";
import { OVERHANG } from "../records.js";
import * as lu from "./linalg/dense-lu.js";
import * as products from "./linalg/product.js";
import * as vectors from "./linalg/vector.js";
import * as pivoting from "./pivoting.js";
import * as program from "./program.js";
import * as residuals from "./residual.js";
import * as sets from "./sets/project.js";

export { isPast } from "../../base/deadline.js";

/** A 32-bit integer, a byte offset, and a truth value that takes 32 bits in a record. */
export type Int = number;
export type Address = number;
export type Flag = boolean;
/** Records one after another. */
export type List<T> = readonly T[];

/** A backend's memory is replaced only when it is empty, so there is one at a time. */
let heap: Heap;

export function useHeap(present: Heap): void {
  heap = present;
}

/** Whether the driver has supplied a record. */
export const exists = (record: object): boolean => !!record;
export const itemOf = <T>(list: List<T>, index: Int): T => list[index];
/** The record that a word names. */
export const recordOf = <T>(word: Int): T => heap.registered.get(word) as T;

export const at = (vector: Address, index: Int): number => heap.numbers[(vector >>> 3) + index];
export const intAt = (list: Address, index: Int): Int => heap.words[(list >>> 2) + index] | 0;

export function put(vector: Address, index: Int, value: number): void {
  heap.numbers[(vector >>> 3) + index] = value;
}

export function add(vector: Address, index: Int, amount: number): void {
  heap.numbers[(vector >>> 3) + index] += amount;
}

export function putInt(list: Address, index: Int, value: Int): void {
  heap.words[(list >>> 2) + index] = value;
}

/** For numbers that are not NaN. In WebAssembly these take one instruction, and `Math.max` takes many. */
export const greater: (a: number, b: number) => number = Math.max;
export const lesser: (a: number, b: number) => number = Math.min;

export const toInt = (value: number): Int => value | 0;
export const exp = Math.exp;
export const log = Math.log;
export const pow = Math.pow;

export const now = (): number => performance.now();

export function callBack(handle: Int, point: Address, direction: Address, out: Address): void {
  heap.call(handle, point, direction, out);
}

/** A function of the reference kernel, on the present heap. src/kernel/kernel.ts says what each does. */
function onHeap<Rest extends unknown[], Value>(work: (heap: Heap, ...rest: Rest) => Value): (...rest: Rest) => Value {
  return (...rest) => work(heap, ...rest);
}

export const dot = /* @__PURE__ */ onHeap(vectors.dot);
export const largest = /* @__PURE__ */ onHeap(vectors.largest);
export const norm = /* @__PURE__ */ onHeap(vectors.norm);
export const distance = /* @__PURE__ */ onHeap(vectors.distance);
export const combine = /* @__PURE__ */ onHeap(vectors.combine);
export const multiply = /* @__PURE__ */ onHeap(vectors.multiply);
export const scale = /* @__PURE__ */ onHeap(vectors.scale);
export const product = /* @__PURE__ */ onHeap(products.product);
export const transposedProduct = /* @__PURE__ */ onHeap(products.transposedProduct);
export const denseProduct = /* @__PURE__ */ onHeap(products.denseProduct);
export const factorDense = /* @__PURE__ */ onHeap(lu.factorDense);
export const pivotOnBox = /* @__PURE__ */ onHeap(pivoting.pivotOnBox);
export const solveDense = /* @__PURE__ */ onHeap(lu.solveDense);
export const run = /* @__PURE__ */ onHeap(program.run);
export const sweep = /* @__PURE__ */ onHeap(program.sweep);
export const residual = /* @__PURE__ */ onHeap(residuals.residual);
export const project = /* @__PURE__ */ onHeap(sets.project);

export function clear(length: Int, vector: Address): void {
  for (let i = 0; i < length; i++) put(vector, i, 0);
}

export function copy(length: Int, vector: Address, out: Address): void {
  for (let i = 0; i < length; i++) put(out, i, at(vector, i));
}

/** Copies, and tells whether every entry is finite. */
export function copyFinite(length: Int, vector: Address, out: Address): boolean {
  copy(length, vector, out);
  return largest(length, vector) >= 0;
}

/** out ← out + factor · vector */
export function addScaled(length: Int, factor: number, vector: Address, out: Address): void {
  for (let i = 0; i < length; i++) add(out, i, factor * at(vector, i));
}

/** out ← Σ factors[k] · rows[k], for padded rows. */
export function combineRows(count: Int, factors: Address, rows: Address, stride: Int, out: Address): void {
  clear(stride / 8, out);
  for (let k = 0; k < count; k++) addScaled(stride / 8, at(factors, k), rows + k * stride, out);
}

/** Writes the columns of a dense matrix `stride` bytes apart. */
export function transpose(rows: Int, columns: Int, matrix: Address, stride: Int, out: Address): void {
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) put(out + j * stride, i, at(matrix, i * columns + j));
}

/** Copies the column of a square matrix that begins at `top`, and pads it. */
export function gatherColumn(size: Int, top: Address, stride: Int, out: Address): void {
  for (let i = 0; i < stride / 8; i++) put(out, i, i < size ? at(top, i * size) : 0);
}

/** For each elimination g in turn, column ← column − column[place] · g. A place is a byte offset, at which g is 0. */
export function eliminateColumn(
  count: Int,
  places: Address,
  eliminations: Address,
  stride: Int,
  column: Address,
): void {
  for (let k = 0; k < count; k++) {
    addScaled(stride / 8, -at(column + intAt(places, k), 0), eliminations + k * stride, column);
  }
}

/**
 * basic ← basic − amount · column. Three padded vectors follow `basic`: lower limits, upper limits and weights. Returns
 * the place that is then furthest outside its limits, by weight, or any place if none is.
 */
export function moveAndFindWorst(basic: Address, stride: Int, amount: number, column: Address): Int {
  addScaled(stride / 8, -amount, column, basic);
  let [worst, greatest] = [0, 0];
  for (let i = 0; i < stride / 8; i++) {
    const excess = Math.max(at(basic + stride, i) - at(basic, i), at(basic, i) - at(basic + 2 * stride, i));
    const weighted = excess * at(basic + 3 * stride, i);
    if (weighted > greatest) [worst, greatest] = [i, weighted];
  }
  return worst;
}

/** Exchanges the variable of a row with that of a column, in a tableau of padded columns. */
export function exchange(columns: Int, stride: Int, tableau: Address, row: Int, column: Int): void {
  const source = tableau + column * stride;
  const inverse = 1 / at(source, row);
  for (let j = 0; j < columns; j++) {
    const factor = -inverse * at(tableau + j * stride, row);
    if (factor === 0 || j === column) continue;
    addScaled(stride / 8, factor, source, tableau + j * stride);
    put(tableau + j * stride, row, factor);
  }
  scale(stride / 8, inverse, source, source);
  put(source, row, inverse);
}

export function fill(length: Int, value: number, out: Address): void {
  for (let i = 0; i < length; i++) put(out, i, value);
}

export function divide(length: Int, left: Address, right: Address, out: Address): void {
  for (let i = 0; i < length; i++) put(out, i, at(left, i) / at(right, i));
}

/** out ← Σ rows[k]², entry by entry, for padded rows. */
export function sumSquares(count: Int, rows: Address, stride: Int, out: Address): void {
  clear(stride / 8, out);
  for (let k = 0; k < count; k++) for (let i = 0; i < stride / 8; i++) add(out, i, at(rows + k * stride, i) ** 2);
}

/** Writes padded lower bounds and then upper ones, each moved outward by `slack` and by a share of its size. */
export function widenBounds(
  length: Int,
  lower: Address,
  upper: Address,
  slack: number,
  share: number,
  out: Address,
): void {
  for (let i = 0; i < length; i++) {
    put(out, i, at(lower, i) - (slack + share * Math.abs(at(lower, i))));
    put(out, length + i, at(upper, i) + (slack + share * Math.abs(at(upper, i))));
  }
}

/** out ← Σ weights[k] · rows[k], for rows that are not padded. There is room in `out` for a multiple of four. */
export function weighRows(depth: Int, weights: Address, rows: Address, stride: Int, length: Int, out: Address): void {
  clear(length, out);
  for (let k = 0; k < depth; k++) addScaled(length, at(weights, k), rows + k * stride, out);
}

/** The same for four weights to a row. The four results are padded. */
export function weighRowsFourWays(
  depth: Int,
  weights: Address,
  rows: Address,
  stride: Int,
  length: Int,
  out: Address,
): void {
  const apart = 8 * ((length + 3) & ~3);
  clear(apart / 2, out);
  for (let k = 0; k < 4 * depth; k++)
    addScaled(length, at(weights, k), rows + (k >> 2) * stride, out + (k & 3) * apart);
}

/** rows ← (I − share · w wᵀ) rows. A row of odd length is followed by a 0. */
export function dampRows(depth: Int, weights: Address, share: number, rows: Address, stride: Int, length: Int): void {
  for (let j = 0; j < length; j++) {
    let along = 0;
    for (let k = 0; k < depth; k++) along += at(weights, k) * at(rows + k * stride, j);
    for (let k = 0; k < depth; k++) add(rows + k * stride, j, -share * along * at(weights, k));
  }
}

/** basic ← basic + amount · column, for padded vectors. `sizes` keeps the largest change of each entry. */
export function moveAndMeasure(stride: Int, amount: number, column: Address, basic: Address, sizes: Address): void {
  addScaled(stride / 8, amount, column, basic);
  for (let i = 0; i < stride / 8; i++) put(sizes, i, Math.max(at(sizes, i), Math.abs(amount * at(column, i))));
}

/**
 * Writes how far each value can go at its rate, in a direction of ±1, before it meets a limit. Returns the least such
 * length if each value may pass its limit by `noise` times its size. A rate of at most `leastRate` counts as 0.
 */
export function reachOfColumn(
  stride: Int,
  direction: number,
  rates: Address,
  leastRate: number,
  basic: Address,
  low: Address,
  high: Address,
  sizes: Address,
  noise: number,
  lengths: Address,
): number {
  let reach = Infinity;
  for (let i = 0; i < stride / 8; i++) {
    const rate = direction * at(rates, i);
    const moves = Math.abs(rate) > leastRate;
    put(lengths, i, moves ? Math.max((at(rate > 0 ? high : low, i) - at(basic, i)) / rate, 0) : Infinity);
    if (moves) reach = Math.min(reach, at(lengths, i) + (noise * at(sizes, i)) / Math.abs(rate));
  }
  return reach;
}

/** out ← the `kept` rows and columns of diag(left) · matrix · diag(right) + diag(diagonal), as a dense LU takes them. */
export function scaleSubmatrix(
  size: Int,
  matrix: Address,
  count: Int,
  kept: Address,
  left: Address,
  right: Address,
  diagonal: Address,
  out: Address,
): void {
  for (let a = 0; a < count; a++) {
    for (let b = 0, i = intAt(kept, a); b < count; b++) {
      const j = intAt(kept, b);
      put(
        out,
        a * (count + OVERHANG) + b,
        at(left, i) * at(matrix, i * size + j) * at(right, j) + (a === b ? at(diagonal, i) : 0),
      );
    }
  }
}
