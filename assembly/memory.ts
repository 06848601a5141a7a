// Reading and writing memory. Loops count in bytes: `at` runs up to `end`, 16 bytes for each pair of doubles.

export function wordAt(array: usize, index: usize): usize {
  return load<u32>(array + (index << 2));
}

/** The pair at `at`, or at the end of an odd length the last entry beside a 0. */
export function readPair(vector: usize, at: usize, end: usize): v128 {
  return at + 8 < end ? v128.load(vector + at) : v128.load64_zero(vector + at);
}

export function writePair(vector: usize, at: usize, end: usize, pair: v128): void {
  if (at + 8 < end) v128.store(vector + at, pair);
  else v128.store64_lane(vector + at, pair, 0);
}

export function laneSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function laneMax(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(pair, v128.shuffle<f64>(pair, pair, 1, 0)), 0);
}

/** sum + left ∘ right, rounded twice: a fused operation would make results depend on the processor. */
export function addProduct(sum: v128, left: v128, right: v128): v128 {
  return f64x2.add(sum, f64x2.mul(left, right));
}

/** `pmin` and `pmax` are one instruction each, and pass on a NaN in their first argument. */
export function clampPair(pair: v128, lower: v128, upper: v128): v128 {
  return f64x2.pmin(f64x2.pmax(pair, lower), upper);
}
