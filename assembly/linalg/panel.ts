// Products with a panel of rows, `stride` bytes apart. They work four columns at a time, and may pass `length` by three.
import { addProduct } from "../memory";

export function weighRows(depth: usize, weights: usize, rows: usize, stride: usize, length: usize, out: usize): void {
  for (let at: usize = 0; at < length << 3; at += 32) {
    let left = f64x2.splat(0);
    let right = left;
    for (
      let weight = weights, row = rows + at, end = weights + (depth << 3);
      weight < end;
      weight += 8, row += stride
    ) {
      const factor = v128.load64_splat(weight);
      left = addProduct(left, factor, v128.load(row));
      right = addProduct(right, factor, v128.load(row, 16));
    }
    v128.store(out + at, left);
    v128.store(out + at, right, 16);
  }
}

/** A tile of 4 × 4 is held in registers. */
export function weighRowsFourWays(
  depth: usize,
  weights: usize,
  rows: usize,
  stride: usize,
  length: usize,
  out: usize,
): void {
  const apart = ((length + 3) & ~3) << 3;
  for (let at: usize = 0; at < apart; at += 32) {
    let left0 = f64x2.splat(0);
    let left1 = left0;
    let left2 = left0;
    let left3 = left0;
    let right0 = left0;
    let right1 = left0;
    let right2 = left0;
    let right3 = left0;
    for (
      let weight = weights, row = rows + at, end = weights + (depth << 5);
      weight < end;
      weight += 32, row += stride
    ) {
      const left = v128.load(row);
      const right = v128.load(row, 16);
      let factor = v128.load64_splat(weight);
      left0 = addProduct(left0, factor, left);
      right0 = addProduct(right0, factor, right);
      factor = v128.load64_splat(weight, 8);
      left1 = addProduct(left1, factor, left);
      right1 = addProduct(right1, factor, right);
      factor = v128.load64_splat(weight, 16);
      left2 = addProduct(left2, factor, left);
      right2 = addProduct(right2, factor, right);
      factor = v128.load64_splat(weight, 24);
      left3 = addProduct(left3, factor, left);
      right3 = addProduct(right3, factor, right);
    }
    storeQuad(out + at, left0, right0);
    storeQuad(out + at + apart, left1, right1);
    storeQuad(out + at + 2 * apart, left2, right2);
    storeQuad(out + at + 3 * apart, left3, right3);
  }
}

function storeQuad(out: usize, left: v128, right: v128): void {
  v128.store(out, left);
  v128.store(out, right, 16);
}

export function dampRows(depth: usize, weights: usize, share: f64, rows: usize, stride: usize, length: usize): void {
  const end = weights + (depth << 3);
  for (let at: usize = 0; at < length << 3; at += 16) {
    let along = f64x2.splat(0);
    for (let weight = weights, row = rows + at; weight < end; weight += 8, row += stride) {
      along = addProduct(along, v128.load64_splat(weight), v128.load(row));
    }
    along = f64x2.mul(along, f64x2.splat(-share));
    for (let weight = weights, row = rows + at; weight < end; weight += 8, row += stride) {
      v128.store(row, addProduct(v128.load(row), v128.load64_splat(weight), along));
    }
  }
}
