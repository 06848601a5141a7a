// The simplex x ≥ 0, Σx = total. P(z) = max(z − θ, 0), with the θ at which that sums to the total.
//
// θ is found by Newton's method on the sum, which is convex and piecewise linear (Michelot 1986): a few passes with no
// branch and no sorting. Far from the simplex, entries are taken relative to the greatest, so that a large common
// part costs no digits. Near it they are not, so that a tiny entry keeps its own.
import { EPSILON, FAR_TOTALS } from "../../src/kernel/constants";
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

/** What the entries are taken relative to, given the greatest. */
export function originOf(top: f64, total: f64): f64 {
  return abs(top) > FAR_TOTALS * total ? top : 0;
}

/** θ less the origin, for the entries or, if `ofSizes`, for their absolute values. */
export function threshold(length: usize, total: f64, point: usize, top: f64, ofSizes: bool): f64 {
  const end = length << 3;
  const origin = originOf(top, total);
  const origins = f64x2.splat(origin);
  const zero = f64x2.splat(0);
  const keptBits = i64x2.splat(ofSizes ? i64.MAX_VALUE : -1);
  let level = top - origin - total;
  let previous = i64.MAX_VALUE;
  while (true) {
    const levels = f64x2.splat(level);
    let sums = zero;
    let counts = zero;
    let at: usize = 0;
    for (; at + 8 < end; at += 16) {
      const excess = f64x2.sub(f64x2.sub(v128.and(v128.load(point + at), keptBits), origins), levels);
      const above = f64x2.gt(excess, zero);
      sums = f64x2.add(sums, v128.and(excess, above));
      counts = i64x2.sub(counts, above);
    }
    let sum = laneSum(sums);
    let count = i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1);
    if (at < end) {
      const last = load<f64>(point + at);
      const excess = (ofSizes ? abs(last) : last) - origin - level;
      sum += max(excess, 0);
      count += i64(excess > 0);
    }
    if (count === 0) return level;
    level += (sum - total) / f64(count);
    // A point whose sum is right to rounding stays where it is.
    if (count >= previous) return abs(level) * f64(count) > 2 * EPSILON * total ? level : 0;
    previous = count;
  }
}

export function projectOntoSimplex(length: usize, total: f64, point: usize): void {
  const end = length << 3;
  const top = greatest(length, 1, point);
  const origins = f64x2.splat(originOf(top, total));
  const levels = f64x2.splat(threshold(length, total, point, top, false));
  for (let at: usize = 0; at < end; at += 16) {
    writePair(
      point,
      at,
      end,
      f64x2.pmax(f64x2.sub(f64x2.sub(readPair(point, at, end), origins), levels), f64x2.splat(0)),
    );
  }
}
