// A basis's inverse as a product of Gauss-Jordan eliminations, v ← v − v[place] · g, where g is 0 at its own place.
// Vectors are padded with zeros to `stride` bytes, a multiple of 32, and a place is a byte offset.
//
// Inner loops test at their end. V8 moves a computation into the first block that needs it, which for a loop that may
// be skipped is the body: the factors would be worked out again at every turn.
import { MAX_PLACES } from "../../src/kernel/records";
import { addProduct, laneMax } from "../memory";
import { weighRows } from "./panel";

/** Copies the column of a square matrix that begins at `top`, and pads it. */
export function gatherColumn(size: usize, top: usize, stride: usize, out: usize): void {
  const rowBytes = size << 3;
  let entry = top;
  let at: usize = 0;
  v128.store(out + stride - 16, f64x2.splat(0));
  for (; at + 8 < rowBytes; at += 16, entry += rowBytes << 1) {
    v128.store(out + at, v128.load64_lane(entry + rowBytes, v128.load64_zero(entry), 1));
  }
  if (at < rowBytes) v128.store(out + at, v128.load64_zero(entry));
}

function sumOfFour(first: usize, stride: usize, a: v128, b: v128, c: v128, d: v128, offset: usize): v128 {
  const second = first + stride;
  const third = second + stride;
  return f64x2.add(
    addProduct(f64x2.mul(a, v128.load(first + offset)), b, v128.load(second + offset)),
    addProduct(f64x2.mul(c, v128.load(third + offset)), d, v128.load(third + stride + offset)),
  );
}

/** Applies `count` eliminations. Four at a time: their factors come from a small triangle, then one pass does all. */
export function eliminateColumn(count: usize, places: usize, eliminations: usize, stride: usize, column: usize): void {
  let first = eliminations;
  let place = places;
  for (const end = places + ((count & ~3) << 2); place < end; place += 16, first += stride << 2) {
    const second = first + stride;
    const third = second + stride;
    const j: usize = load<u32>(place, 4);
    const k: usize = load<u32>(place, 8);
    const l: usize = load<u32>(place, 12);
    const a = load<f64>(column + load<u32>(place));
    const b = load<f64>(column + j) - a * load<f64>(first + j);
    const c = load<f64>(column + k) - a * load<f64>(first + k) - b * load<f64>(second + k);
    const d = load<f64>(column + l) - a * load<f64>(first + l) - b * load<f64>(second + l) - c * load<f64>(third + l);
    const aa = f64x2.splat(a);
    const bb = f64x2.splat(b);
    const cc = f64x2.splat(c);
    const dd = f64x2.splat(d);
    let at: usize = 0;
    do {
      const left = inline.always(sumOfFour(first + at, stride, aa, bb, cc, dd, 0));
      const right = inline.always(sumOfFour(first + at, stride, aa, bb, cc, dd, 16));
      v128.store(column + at, f64x2.sub(v128.load(column + at), left));
      v128.store(column + at, f64x2.sub(v128.load(column + at, 16), right), 16);
      at += 32;
    } while (at < stride);
  }
  for (const end = places + (count << 2); place < end; place += 4, first += stride) {
    const factor = v128.load64_splat(column + load<u32>(place));
    let at: usize = 0;
    do {
      v128.store(column + at, f64x2.sub(v128.load(column + at), f64x2.mul(factor, v128.load(first + at))));
      v128.store(column + at, f64x2.sub(v128.load(column + at, 16), f64x2.mul(factor, v128.load(first + at, 16))), 16);
      at += 32;
    } while (at < stride);
  }
}

/** out ← Σ factors[k] · rows[k], twelve columns at a time, whose sums stay in registers. */
export function combineRows(count: usize, factors: usize, rows: usize, stride: usize, out: usize): void {
  let at: usize = 0;
  for (const end = factors + (count << 3); at + 96 <= stride; at += 96) {
    let sum0 = f64x2.splat(0);
    let sum1 = f64x2.splat(0);
    let sum2 = f64x2.splat(0);
    let sum3 = f64x2.splat(0);
    let sum4 = f64x2.splat(0);
    let sum5 = f64x2.splat(0);
    for (let factor = factors, row = rows + at; factor < end; factor += 8, row += stride) {
      const a = v128.load64_splat(factor);
      sum0 = addProduct(sum0, a, v128.load(row));
      sum1 = addProduct(sum1, a, v128.load(row, 16));
      sum2 = addProduct(sum2, a, v128.load(row, 32));
      sum3 = addProduct(sum3, a, v128.load(row, 48));
      sum4 = addProduct(sum4, a, v128.load(row, 64));
      sum5 = addProduct(sum5, a, v128.load(row, 80));
    }
    v128.store(out + at, sum0);
    v128.store(out + at, sum1, 16);
    v128.store(out + at, sum2, 32);
    v128.store(out + at, sum3, 48);
    v128.store(out + at, sum4, 64);
    v128.store(out + at, sum5, 80);
  }
  inline.always(weighRows(count, factors, rows + at, stride, (stride - at) >> 3, out + at));
}

/** Four rows at a time, so that each column of the result is written in whole pairs. */
export function transpose(rows: usize, columns: usize, matrix: usize, stride: usize, out: usize): void {
  const width = columns << 3;
  let row: usize = 0;
  for (; row + 4 <= rows && columns > 1; row += 4) {
    for (let next: usize = 0; next < columns; next += 2) {
      // The last pair of an odd width overlaps the one before it.
      const column = min(next, columns - 2);
      const source = matrix + row * width + (column << 3);
      const target = out + column * stride + (row << 3);
      const a = v128.load(source);
      const b = v128.load(source + width);
      const c = v128.load(source + 2 * width);
      const d = v128.load(source + 3 * width);
      v128.store(target, v128.shuffle<f64>(a, b, 0, 2));
      v128.store(target, v128.shuffle<f64>(c, d, 0, 2), 16);
      v128.store(target + stride, v128.shuffle<f64>(a, b, 1, 3));
      v128.store(target + stride, v128.shuffle<f64>(c, d, 1, 3), 16);
    }
  }
  for (; row < rows; row++) {
    for (let column: usize = 0; column < columns; column++) {
      store<f64>(out + column * stride + (row << 3), load<f64>(matrix + row * width + (column << 3)));
    }
  }
}

/** One pair of `moveAndFindWorst`. Its places go into the low bits: a maximum then finds size and place at once. */
function movePair(basic: usize, stride: usize, amounts: v128, column: usize, places: v128, keptBits: v128): v128 {
  const moved = addProduct(v128.load(basic), amounts, v128.load(column));
  v128.store(basic, moved);
  const excess = f64x2.pmax(
    f64x2.sub(v128.load(basic + stride), moved),
    f64x2.sub(moved, v128.load(basic + 2 * stride)),
  );
  return v128.or(v128.and(f64x2.mul(excess, v128.load(basic + 3 * stride)), keptBits), places);
}

export function moveAndFindWorst(basic: usize, stride: usize, amount: f64, column: usize): i32 {
  const amounts = f64x2.splat(-amount);
  const keptBits = i64x2.splat(-i64(MAX_PLACES));
  const two = i64x2.splat(2);
  let places = i64x2(0, 1);
  let even = f64x2.splat(0);
  let odd = even;
  let at: usize = 0;
  do {
    even = f64x2.pmax(even, inline.always(movePair(basic + at, stride, amounts, column + at, places, keptBits)));
    places = i64x2.add(places, two);
    odd = f64x2.pmax(
      odd,
      inline.always(movePair(basic + at + 16, stride, amounts, column + at + 16, places, keptBits)),
    );
    places = i64x2.add(places, two);
    at += 32;
  } while (at < stride);
  return i32(reinterpret<i64>(laneMax(f64x2.pmax(even, odd)))) & (MAX_PLACES - 1);
}

export function sumSquares(count: usize, rows: usize, stride: usize, out: usize): void {
  for (let at: usize = 0; at < stride; at += 32) {
    let left = f64x2.splat(0);
    let right = left;
    for (let row = rows + at, end = row + count * stride; row < end; row += stride) {
      left = addProduct(left, v128.load(row), v128.load(row));
      right = addProduct(right, v128.load(row, 16), v128.load(row, 16));
    }
    v128.store(out + at, left);
    v128.store(out + at, right, 16);
  }
}

export function widenBounds(length: usize, lower: usize, upper: usize, slack: f64, share: f64, out: usize): void {
  const slacks = f64x2.splat(slack);
  const shares = f64x2.splat(share);
  for (let at: usize = 0, end = length << 3; at < end; at += 16) {
    const low = v128.load(lower + at);
    const high = v128.load(upper + at);
    v128.store(out + at, f64x2.sub(low, addProduct(slacks, shares, f64x2.abs(low))));
    v128.store(out + end + at, f64x2.add(high, addProduct(slacks, shares, f64x2.abs(high))));
  }
}
