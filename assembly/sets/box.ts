// The box lower ≤ x ≤ upper, and the orthant x ≥ 0. P clamps each coordinate.
//
// Their residual is x − P(x − μξ) = clamp(μξ, x − upper, x − lower), in which a huge x cannot swallow ξ.
import { addProduct, clampPair, laneSum, readPair, writePair } from "../memory";

export function projectOntoBox(length: usize, lower: usize, upper: usize, point: usize): void {
  const end = length << 3;
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    v128.store(point + at, clampPair(v128.load(point + at), v128.load(lower + at), v128.load(upper + at)));
  }
  if (at < end) store<f64>(point + at, min(max(load<f64>(point + at), load<f64>(lower + at)), load<f64>(upper + at)));
}

export function projectOntoOrthant(length: usize, point: usize): void {
  const end = length << 3;
  for (let at: usize = 0; at < end; at += 16) {
    writePair(point, at, end, f64x2.pmax(readPair(point, at, end), f64x2.splat(0)));
  }
}

export function boxResidualPair(x: v128, field: v128, lower: v128, upper: v128): v128 {
  return clampPair(field, f64x2.sub(x, upper), f64x2.sub(x, lower));
}

export function boxResidual(
  length: usize,
  lower: usize,
  upper: usize,
  x: usize,
  value: usize,
  mu: f64,
  out: usize,
): f64 {
  const end = length << 3;
  const factor = f64x2.splat(mu);
  let squares = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    const field = f64x2.mul(factor, v128.load(value + at));
    const gap = boxResidualPair(v128.load(x + at), field, v128.load(lower + at), v128.load(upper + at));
    v128.store(out + at, gap);
    squares = addProduct(squares, gap, gap);
  }
  if (at === end) return laneSum(squares);
  const last = load<f64>(x + at);
  const gap = min(max(mu * load<f64>(value + at), last - load<f64>(upper + at)), last - load<f64>(lower + at));
  store<f64>(out + at, gap);
  return laneSum(squares) + gap * gap;
}

export function orthantResidual(length: usize, x: usize, value: usize, mu: f64, out: usize): f64 {
  const end = length << 3;
  const factor = f64x2.splat(mu);
  let squares = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const gap = f64x2.pmin(f64x2.mul(factor, readPair(value, at, end)), readPair(x, at, end));
    writePair(out, at, end, gap);
    squares = addProduct(squares, gap, gap);
  }
  return laneSum(squares);
}
