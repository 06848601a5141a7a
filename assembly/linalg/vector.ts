import { addProduct, laneMax, laneSum, readPair, writePair } from "../memory";

export function dot(length: usize, left: usize, right: usize): f64 {
  const end = length << 3;
  let even = f64x2.splat(0);
  let odd = even;
  let at: usize = 0;
  for (; at + 32 <= end; at += 32) {
    even = addProduct(even, v128.load(left + at), v128.load(right + at));
    odd = addProduct(odd, v128.load(left + at, 16), v128.load(right + at, 16));
  }
  for (; at < end; at += 16) even = addProduct(even, readPair(left, at, end), readPair(right, at, end));
  return laneSum(f64x2.add(even, odd));
}

export function sum(length: usize, vector: usize): f64 {
  const end = length << 3;
  let total = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) total = f64x2.add(total, readPair(vector, at, end));
  return laneSum(total);
}

export function distance(length: usize, left: usize, right: usize): f64 {
  const end = length << 3;
  let total = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const difference = f64x2.sub(readPair(left, at, end), readPair(right, at, end));
    total = addProduct(total, difference, difference);
  }
  return sqrt(laneSum(total));
}

/** The bits of sizes are ordered as the sizes are, with infinity and NaN above all. The high words tell if one is there. */
export function largest(length: usize, vector: usize): f64 {
  const end = length << 3;
  let even = f64x2.splat(0);
  let odd = even;
  let bits = even;
  const sizeBits = i64x2.splat(i64.MAX_VALUE);
  let at: usize = 0;
  for (; at + 32 <= end; at += 32) {
    const first = v128.and(v128.load(vector + at), sizeBits);
    const second = v128.and(v128.load(vector + at, 16), sizeBits);
    even = f64x2.pmax(even, first);
    odd = f64x2.pmax(odd, second);
    bits = i32x4.max_u(bits, i32x4.max_u(first, second));
  }
  for (; at < end; at += 16) {
    const last = v128.and(readPair(vector, at, end), sizeBits);
    even = f64x2.pmax(even, last);
    bits = i32x4.max_u(bits, last);
  }
  return max(i32x4.extract_lane(bits, 1), i32x4.extract_lane(bits, 3)) < 0x7ff00000
    ? laneMax(f64x2.pmax(even, odd))
    : NaN;
}

/** ‖vector‖, also where its square overflows. */
export function norm(length: usize, vector: usize): f64 {
  const squared = dot(length, vector, vector);
  if (squared < Infinity) return sqrt(squared);
  const unit = largest(length, vector);
  let total: f64 = 0;
  for (let at: usize = 0; at < length << 3; at += 8) {
    const entry = load<f64>(vector + at) / unit;
    total += entry * entry;
  }
  return unit * sqrt(total);
}

export function combine(length: usize, a: f64, left: usize, b: f64, right: usize, out: usize): void {
  const end = length << 3;
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) {
    v128.store(out + at, addProduct(f64x2.mul(first, v128.load(left + at)), second, v128.load(right + at)));
  }
  if (at < end) store<f64>(out + at, a * load<f64>(left + at) + b * load<f64>(right + at));
}

export function multiply(length: usize, left: usize, right: usize, out: usize): void {
  const end = length << 3;
  for (let at: usize = 0; at < end; at += 16) {
    writePair(out, at, end, f64x2.mul(readPair(left, at, end), readPair(right, at, end)));
  }
}

/** out ← factor · vector. For the short vectors that are most common, it copies faster than `memory.copy`. */
export function scale(length: usize, factor: f64, vector: usize, out: usize): void {
  const end = length << 3;
  const factors = f64x2.splat(factor);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) v128.store(out + at, f64x2.mul(factors, v128.load(vector + at)));
  if (at < end) store<f64>(out + at, factor * load<f64>(vector + at));
}

export function clear(length: usize, vector: usize): void {
  inline.always(fill(length, 0, vector));
}

export function copy(length: usize, vector: usize, out: usize): void {
  const end = length << 3;
  let at: usize = 0;
  for (; at + 8 < end; at += 16) v128.store(out + at, v128.load(vector + at));
  if (at < end) store<f64>(out + at, load<f64>(vector + at));
}

/** As in `largest`, the greatest of the high words tells whether all are finite. */
export function copyFinite(length: usize, vector: usize, out: usize): bool {
  const end = length << 3;
  let bits = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 32 <= end; at += 32) {
    const first = v128.load(vector + at);
    const second = v128.load(vector + at, 16);
    v128.store(out + at, first);
    v128.store(out + at, second, 16);
    bits = i32x4.max_u(bits, i32x4.max_u(i32x4.add(first, first), i32x4.add(second, second)));
  }
  for (; at < end; at += 8) {
    const last = v128.load64_zero(vector + at);
    v128.store64_lane(out + at, last, 0);
    bits = i32x4.max_u(bits, i32x4.add(last, last));
  }
  return max(u32(i32x4.extract_lane(bits, 1)), u32(i32x4.extract_lane(bits, 3))) < 0xffe00000;
}

export function addScaled(length: usize, factor: f64, vector: usize, out: usize): void {
  const end = length << 3;
  const factors = f64x2.splat(factor);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) v128.store(out + at, addProduct(v128.load(out + at), factors, v128.load(vector + at)));
  if (at < end) store<f64>(out + at, load<f64>(out + at) + factor * load<f64>(vector + at));
}

export function fill(length: usize, value: f64, out: usize): void {
  const end = length << 3;
  const pair = f64x2.splat(value);
  let at: usize = 0;
  for (; at + 8 < end; at += 16) v128.store(out + at, pair);
  if (at < end) store<f64>(out + at, value);
}

export function divide(length: usize, left: usize, right: usize, out: usize): void {
  const end = length << 3;
  for (let at: usize = 0; at < end; at += 16) {
    writePair(out, at, end, f64x2.div(readPair(left, at, end), readPair(right, at, end)));
  }
}
