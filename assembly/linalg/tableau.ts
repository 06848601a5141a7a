// A pivot on a tableau whose columns are `stride` bytes apart, a multiple of 32.
import { addProduct, laneMax } from "../memory";
import { scale } from "./vector";

export function exchange(columns: usize, stride: usize, tableau: usize, row: usize, column: usize): void {
  const source = tableau + column * stride;
  const place = row << 3;
  const inverse = 1 / load<f64>(source + place);
  // The columns that change are first marked in a word, since a branch on each would often be guessed wrong.
  for (let first: usize = 0; first < columns; first += 32) {
    let marks: u32 = 0;
    for (let k = min(columns, first + 32), entry = tableau + k * stride + place; k > first; k--) {
      entry -= stride;
      marks = (marks << 1) | u32(load<u64>(entry) << 1 !== 0);
    }
    if (column - first < 32) marks &= ~(1 << u32(column - first));
    for (; marks; marks &= marks - 1) {
      const target = tableau + (first + ctz(marks)) * stride;
      const factor = -inverse * load<f64>(target + place);
      const factors = f64x2.splat(factor);
      let at: usize = 0;
      do {
        v128.store(target + at, addProduct(v128.load(target + at), factors, v128.load(source + at)));
        v128.store(target + at, addProduct(v128.load(target + at, 16), factors, v128.load(source + at, 16)), 16);
        at += 32;
      } while (at < stride);
      store<f64>(target + place, factor);
    }
  }
  scale(stride >> 3, inverse, source, source);
  store<f64>(source + place, inverse);
}

export function moveAndMeasure(stride: usize, amount: f64, column: usize, basic: usize, sizes: usize): void {
  const amounts = f64x2.splat(amount);
  for (let at: usize = 0; at < stride; at += 16) {
    const change = f64x2.mul(amounts, v128.load(column + at));
    v128.store(basic + at, f64x2.add(v128.load(basic + at), change));
    v128.store(sizes + at, f64x2.pmax(v128.load(sizes + at), f64x2.abs(change)));
  }
}

export function reachOfColumn(
  stride: usize,
  direction: f64,
  rates: usize,
  leastRate: f64,
  basic: usize,
  low: usize,
  high: usize,
  sizes: usize,
  noise: f64,
  lengths: usize,
): f64 {
  const zero = f64x2.splat(0);
  const endless = f64x2.splat(Infinity);
  const directions = f64x2.splat(direction);
  let reach = endless;
  for (let at: usize = 0; at < stride; at += 16) {
    const rate = f64x2.mul(directions, v128.load(rates + at));
    const inverse = f64x2.div(directions, v128.load(rates + at));
    const bound = v128.bitselect(v128.load(high + at), v128.load(low + at), f64x2.gt(rate, zero));
    const room = f64x2.pmax(f64x2.mul(f64x2.sub(bound, v128.load(basic + at)), inverse), zero);
    const length = v128.bitselect(room, endless, f64x2.gt(f64x2.abs(rate), f64x2.splat(leastRate)));
    v128.store(lengths + at, length);
    reach = f64x2.pmin(
      reach,
      addProduct(length, f64x2.mul(f64x2.splat(noise), v128.load(sizes + at)), f64x2.abs(inverse)),
    );
  }
  return -laneMax(f64x2.neg(reach));
}
