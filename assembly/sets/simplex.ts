// The simplex x ≥ 0, Σx = total. P(z) = max(z − θ, 0), with the θ at which that sums to the total.
//
// θ is found by Newton's method on the sum, which is convex and piecewise linear (Michelot 1986): a few passes with no
// branch and no sorting. Entries are taken relative to the greatest, so that a large common part costs no digits.
import { laneMax, laneSum, readPair, writePair } from "../memory";

/** The greatest entry of sign · point. */
export function greatest(length: usize, sign: f64, point: usize): f64 {
  const signs = f64x2.splat(sign);
  let top = f64x2.splat(sign * load<f64>(point));
  // An odd length's first entry is in already, so the pairs are counted from the end.
  for (let at = (length & 1) << 3; at < length << 3; at += 16) {
    top = f64x2.pmax(top, f64x2.mul(signs, v128.load(point + at)));
  }
  return laneMax(top);
}

/** θ − top, for the entries or, if `ofSizes`, for their absolute values. */
export function threshold(length: usize, total: f64, point: usize, top: f64, ofSizes: bool): f64 {
  const end = length << 3;
  const tops = f64x2.splat(top);
  const zero = f64x2.splat(0);
  const keptBits = i64x2.splat(ofSizes ? i64.MAX_VALUE : -1);
  let level = -total;
  let previous = i64.MAX_VALUE;
  while (true) {
    const levels = f64x2.splat(level);
    let sums = zero;
    let counts = zero;
    let at: usize = 0;
    for (; at + 8 < end; at += 16) {
      const excess = f64x2.sub(f64x2.sub(v128.and(v128.load(point + at), keptBits), tops), levels);
      const above = f64x2.gt(excess, zero);
      sums = f64x2.add(sums, v128.and(excess, above));
      counts = i64x2.sub(counts, above);
    }
    let sum = laneSum(sums);
    let count = i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1);
    if (at < end) {
      const last = load<f64>(point + at);
      const excess = (ofSizes ? abs(last) : last) - top - level;
      sum += max(excess, 0);
      count += i64(excess > 0);
    }
    if (count === 0) return level;
    level += (sum - total) / f64(count);
    if (count >= previous) return level;
    previous = count;
  }
}

export function projectOntoSimplex(length: usize, total: f64, point: usize): void {
  const end = length << 3;
  const top = greatest(length, 1, point);
  const tops = f64x2.splat(top);
  const levels = f64x2.splat(threshold(length, total, point, top, false));
  for (let at: usize = 0; at < end; at += 16) {
    writePair(point, at, end, f64x2.pmax(f64x2.sub(f64x2.sub(readPair(point, at, end), tops), levels), f64x2.splat(0)));
  }
}
