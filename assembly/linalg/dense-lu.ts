// LU factorisation, row after row in place. Nearly all of its work is done by one tile of 4 × 4 held in registers.
import { SUBSTITUTE_PIVOT, TINY_PIVOT } from "../../src/kernel/constants";
import { OVERHANG } from "../../src/kernel/records";
import { isPast } from "../host";
import { addProduct, wordAt } from "../memory";
import { clear, combine, dot } from "./vector";

/** Pivots between two updates of the whole remainder. More means fewer passes over it, but a wider strip in cache. */
const PANEL: usize = 48;
/** Up to this size, tiles do not pay. */
const SMALL: usize = 16;

function subtractRow(row: usize, left: v128, right: v128): void {
  v128.store(row, f64x2.sub(v128.load(row), left));
  v128.store(row, f64x2.sub(v128.load(row, 16), right), 16);
}

/** tile −= (4 × depth at `lower`) · (depth × 4 at `upper`) */
function updateTile(tile: usize, lower: usize, upper: usize, depth: usize, stride: usize): void {
  let left0 = f64x2.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  const twice = stride << 1;
  for (let column = lower, row = upper, end = lower + (depth << 3); column < end; column += 8, row += stride) {
    const left = v128.load(row);
    const right = v128.load(row, 16);
    let factor = v128.load64_splat(column);
    left0 = addProduct(left0, factor, left);
    right0 = addProduct(right0, factor, right);
    factor = v128.load64_splat(column + stride);
    left1 = addProduct(left1, factor, left);
    right1 = addProduct(right1, factor, right);
    factor = v128.load64_splat(column + twice);
    left2 = addProduct(left2, factor, left);
    right2 = addProduct(right2, factor, right);
    factor = v128.load64_splat(column + twice + stride);
    left3 = addProduct(left3, factor, left);
    right3 = addProduct(right3, factor, right);
  }
  inline.always(subtractRow(tile, left0, right0));
  inline.always(subtractRow(tile + stride, left1, right1));
  inline.always(subtractRow(tile + twice, left2, right2));
  inline.always(subtractRow(tile + twice + stride, left3, right3));
}

/** Applies the pivots from `first` up to `top` to the rows from `top` up to `bottom`, between two columns. */
function update(matrix: usize, stride: usize, first: usize, top: usize, bottom: usize, from: usize, to: usize): void {
  if (first === top) return;
  const upper = matrix + first * stride;
  for (let row = matrix + top * stride, end = matrix + bottom * stride; row < end; row += stride << 2) {
    for (let at = from << 3; at < to << 3; at += 32) {
      inline.always(updateTile(row + at, row + (first << 3), upper + at, top - first, stride));
    }
  }
}

/** Brings the largest entry of column k, from the diagonal down, onto the diagonal. Returns the row that it was in. */
function swapLargestUp(matrix: usize, stride: usize, size: usize, k: usize): usize {
  let best = k;
  let largest: f64 = 0;
  for (let row = k, entry = matrix + k * stride + (k << 3); row < size; row++, entry += stride) {
    if (abs(load<f64>(entry)) > largest) {
      largest = abs(load<f64>(entry));
      best = row;
    }
  }
  if (best === k) return k;
  for (let at: usize = 0, a = matrix + k * stride, b = matrix + best * stride; at < size << 3; at += 16) {
    const kept = v128.load(a + at);
    v128.store(a + at, v128.load(b + at));
    v128.store(b + at, kept);
  }
  return best;
}

/** Eliminates within the columns from `first` up to `last`, at most four. */
function factorColumns(matrix: usize, stride: usize, size: usize, first: usize, last: usize, swaps: usize): void {
  for (let k = first; k < last; k++) {
    store<u32>(swaps + (k << 2), swapLargestUp(matrix, stride, size, k));
    const diagonal = matrix + k * stride + (k << 3);
    if (abs(load<f64>(diagonal)) < TINY_PIVOT) store<f64>(diagonal, SUBSTITUTE_PIVOT);
    const inverse = 1 / load<f64>(diagonal);
    const further = last - k - 1;
    const pair = v128.load(diagonal, 8);
    const single = load<f64>(diagonal + (further << 3));
    for (let entry = diagonal + stride, end = matrix + size * stride; entry < end; entry += stride) {
      const multiplier = load<f64>(entry) * inverse;
      store<f64>(entry, multiplier);
      if (further & 2) v128.store(entry, f64x2.sub(v128.load(entry, 8), f64x2.mul(f64x2.splat(multiplier), pair)), 8);
      if (further & 1) store<f64>(entry + (further << 3), load<f64>(entry + (further << 3)) - multiplier * single);
    }
  }
}

/** Finishes the rows from `first` up to `last`, to the right of their diagonal block. */
function finishRows(matrix: usize, stride: usize, size: usize, first: usize, last: usize): void {
  for (let k = first + 1; k < last; k++) {
    const row = matrix + k * stride;
    for (let above = first; above < k; above++) {
      const source = matrix + above * stride + (last << 3);
      combine(size - last, 1, row + (last << 3), -load<f64>(row + (above << 3)), source, row + (last << 3));
    }
  }
}

/** One pivot at a time, with no call: below a few tiles, that is faster. Pairs stay aligned from step to step. */
function factorSmall(size: usize, matrix: usize, swaps: usize): void {
  const stride = (size + OVERHANG) << 3;
  const end = size << 3;
  for (let k: usize = 0, top = matrix, bottom = matrix + size * stride; k < size; k++, top += stride) {
    store<u32>(swaps + (k << 2), inline.always(swapLargestUp(matrix, stride, size, k)));
    const column = k << 3;
    if (abs(load<f64>(top + column)) < TINY_PIVOT) store<f64>(top + column, SUBSTITUTE_PIVOT);
    const inverse = 1 / load<f64>(top + column);
    for (let row = top + stride; row < bottom; row += stride) {
      const multiplier = load<f64>(row + column) * inverse;
      const multipliers = f64x2.splat(multiplier);
      store<f64>(row + column, multiplier);
      if (!(k & 1)) store<f64>(row + column, load<f64>(row + column, 8) - multiplier * load<f64>(top + column, 8), 8);
      for (let at = (column + 16) & ~15; at < end; at += 16) {
        v128.store(row + at, f64x2.sub(v128.load(row + at), f64x2.mul(multipliers, v128.load(top + at))));
      }
    }
  }
}

/** Within a panel the order is Crout's: four columns, then four rows, each brought up to date at once. */
export function factorDense(size: usize, matrix: usize, swaps: usize, deadline: f64): bool {
  const stride = (size + OVERHANG) << 3;
  if (size <= SMALL) factorSmall(size, matrix, swaps);
  for (let panel: usize = 0; panel < size && size > SMALL; ) {
    const left = size - panel;
    const panelEnd = panel + (left < 4 ? left : min(left & ~3, PANEL));
    for (let first = panel; first < panelEnd; first += 4) {
      const last = min(first + 4, panelEnd);
      update(matrix, stride, panel, first, size, first, last);
      factorColumns(matrix, stride, size, first, last, swaps);
      update(matrix, stride, panel, first, last, last, size);
      finishRows(matrix, stride, size, first, last);
    }
    update(matrix, stride, panel, panelEnd, size, panelEnd, size);
    panel = panelEnd;
    if (size > 2 * PANEL && isPast(deadline)) return false;
  }
  return true;
}

/** A short one is scalar, since it reads entries that were just written one at a time. The newest comes last. */
function dotOfRow(length: usize, row: usize, vector: usize, isBackward: bool): f64 {
  if (length > SMALL) return dot(length, row, vector);
  let total: f64 = 0;
  for (let k: usize = 0; k < length; k++) {
    const at = (isBackward ? length - 1 - k : k) << 3;
    total += load<f64>(row + at) * load<f64>(vector + at);
  }
  return total;
}

export function solveDense(size: usize, matrix: usize, swaps: usize, vector: usize): void {
  const stride = (size + OVERHANG) << 3;
  for (let k: usize = 0; k < size; k++) {
    const other = vector + (wordAt(swaps, k) << 3);
    const entry = load<f64>(other);
    store<f64>(other, load<f64>(vector + (k << 3)));
    store<f64>(vector + (k << 3), entry - inline.always(dotOfRow(k, matrix + k * stride, vector, false)));
  }
  for (let k = size; k-- > 0; ) {
    const diagonal = matrix + k * stride + (k << 3);
    const entry = vector + (k << 3);
    store<f64>(
      entry,
      (load<f64>(entry) - inline.always(dotOfRow(size - k - 1, diagonal + 8, entry + 8, true))) *
        (1 / load<f64>(diagonal)),
    );
  }
}

/** It writes whole pairs, which the LU can then read back at once. */
export function scaleSubmatrix(
  size: usize,
  matrix: usize,
  count: usize,
  kept: usize,
  left: usize,
  right: usize,
  diagonal: usize,
  out: usize,
): void {
  const stride = (count + OVERHANG) << 3;
  if (count > SMALL) clear((count + OVERHANG) * (count + OVERHANG), out);
  for (let a: usize = 0; a < count; a++) {
    const i = wordAt(kept, a) << 3;
    const source = matrix + i * size;
    const factor = v128.load64_splat(left + i);
    const corner = v128.load64_zero(diagonal + i);
    const row = out + a * stride;
    for (let b: usize = 0; b < count; b += 2) {
      const first = wordAt(kept, b) << 3;
      let entries = v128.load64_zero(source + first);
      let units = v128.load64_zero(right + first);
      if (b + 1 < count) {
        entries = v128.load64_lane(source + (wordAt(kept, b + 1) << 3), entries, 1);
        units = v128.load64_lane(right + (wordAt(kept, b + 1) << 3), units, 1);
      }
      v128.store(row + (b << 3), f64x2.mul(f64x2.mul(factor, entries), units));
    }
    const pair = row + ((a & ~1) << 3);
    v128.store(pair, f64x2.add(v128.load(pair), a & 1 ? v128.shuffle<f64>(corner, corner, 1, 0) : corner));
  }
}
