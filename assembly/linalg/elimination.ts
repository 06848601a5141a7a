// A basis's inverse as a product of Gauss-Jordan eliminations, v ← v − v[place] · g, where g is 0 at its own place.
// Vectors are padded with zeros to `stride` bytes, a multiple of 32, and a place is a byte offset.
//
// Inner loops test at their end. V8 moves a computation into the first block that needs it, which for a loop that may
// be skipped is the body: the factors would be worked out again at every turn.
import { addProduct } from "../memory";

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
