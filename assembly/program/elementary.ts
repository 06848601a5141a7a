// exp, log and power on a pair of doubles. Each is a range reduction and a Taylor polynomial, good to about one unit in
// the last place. A pair with an unusual argument goes to the scalar routine.
import { addProduct } from "../memory";

/** Constants stand in memory, since V8 builds a vector literal anew at each use. */
const CONSTANTS = memory.data<f64>([
  // 0: adding 1.5 · 2⁵² rounds to an integer, and leaves it in the low bits.
  6755399441055744.0,
  // 1 to 3: 1 / ln 2, and ln 2 in two parts, of which the first has 24 bits, so that its multiples are exact.
  1.0 / Math.LN2,
  11629080.0 / 16777216.0,
  -1.904654299957768e-9,
  // 4: multiplying by 2²⁷ + 1 splits a double into two halves (Dekker 1971).
  134217729.0,
  // 5 to 9
  1.0,
  0.5,
  Math.SQRT1_2,
  f64.MIN_NORMAL_VALUE,
  f64.MAX_VALUE,
  // 10: exp neither overflows nor underflows within this.
  700.0,
]);

/** (eʳ − 1 − r) / r² = Σ rᵏ / (k + 2)! */
const EXP_SERIES = memory.data<f64>([
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
  1.0 / 6227020800.0,
]);

/** (2 atanh(s) − 2s) / s³ = Σ 2 s²ᵏ / (2k + 3) */
const LOG_SERIES = memory.data<f64>([
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
  2.0 / 21,
  2.0 / 23,
  2.0 / 25,
]);

enum Constant {
  rounder,
  inverseLn2,
  ln2High,
  ln2Low,
  splitter,
  one,
  half,
  rootHalf,
  leastNormal,
  greatest,
  safeExponent,
}

function constant(name: Constant): v128 {
  return v128.load64_splat(CONSTANTS + (name << 3));
}

/** c₀ + c₁x + c₂x² + c₃x³ */
function cubic(series: usize, x: v128, square: v128): v128 {
  const low = addProduct(v128.load64_splat(series), x, v128.load64_splat(series, 8));
  return addProduct(low, square, addProduct(v128.load64_splat(series, 16), x, v128.load64_splat(series, 24)));
}

/** Twelve terms by Estrin's scheme, whose chain of dependent operations is a third as long as Horner's. */
function polynomial(series: usize, x: v128): v128 {
  const square = f64x2.mul(x, x);
  const fourth = f64x2.mul(square, square);
  const high = addProduct(
    inline.always(cubic(series + 32, x, square)),
    fourth,
    inline.always(cubic(series + 64, x, square)),
  );
  return addProduct(inline.always(cubic(series, x, square)), fourth, high);
}

/** exp(high + low) = 2ᵏ eʳ, with |r| ≤ ½ ln 2. */
function expOfSum(high: v128, low: v128): v128 {
  const shifted = addProduct(constant(Constant.rounder), high, constant(Constant.inverseLn2));
  const minusK = f64x2.sub(constant(Constant.rounder), shifted);
  const r = f64x2.add(
    addProduct(high, minusK, constant(Constant.ln2High)),
    addProduct(low, minusK, constant(Constant.ln2Low)),
  );
  const growth = addProduct(r, f64x2.mul(r, r), inline.always(polynomial(EXP_SERIES, r)));
  return i64x2.add(f64x2.add(constant(Constant.one), growth), i64x2.shl(shifted, 52));
}

/** The k of x = 2ᵏ(1 + f) with √½ ≤ 1 + f < √2, in the place of a double's exponent. */
function exponentBits(x: v128): v128 {
  return i64x2.shl(i64x2.shr_u(i64x2.sub(x, constant(Constant.rootHalf)), 52), 52);
}

function exponentOf(bits: v128): v128 {
  // The high halves hold k · 2²⁰ as 32-bit integers.
  return f64x2.convert_low_i32x4_s(i32x4.shr_s(v128.shuffle<i32>(bits, bits, 1, 3, 1, 3), 20));
}

/** log(1 + f) − f, by log(1 + f) = 2 atanh(s) for s = f / (2 + f), and 2s = f − f²/2 + s·f²/2. */
function logRemainder(f: v128): v128 {
  const s = f64x2.div(f, f64x2.add(f, f64x2.add(constant(Constant.one), constant(Constant.one))));
  const square = f64x2.mul(s, s);
  const halfSquare = f64x2.mul(f64x2.mul(f, f), constant(Constant.half));
  return f64x2.sub(
    f64x2.mul(s, addProduct(halfSquare, square, inline.always(polynomial(LOG_SERIES, square)))),
    halfSquare,
  );
}

function isPositiveNormal(x: v128): v128 {
  return v128.and(f64x2.ge(x, constant(Constant.leastNormal)), f64x2.le(x, constant(Constant.greatest)));
}

function isSafeExponent(x: v128): v128 {
  return f64x2.le(f64x2.abs(x), constant(Constant.safeExponent));
}

/** The leading 26 bits. */
function upperHalf(x: v128): v128 {
  const spread = f64x2.mul(x, constant(Constant.splitter));
  return f64x2.sub(spread, f64x2.sub(spread, x));
}

export function expPair(x: v128): v128 {
  if (i64x2.all_true(isSafeExponent(x))) return inline.always(expOfSum(x, f64x2.splat(0)));
  return f64x2(Math.exp(f64x2.extract_lane(x, 0)), Math.exp(f64x2.extract_lane(x, 1)));
}

export function logPair(x: v128): v128 {
  if (!i64x2.all_true(isPositiveNormal(x))) {
    return f64x2(Math.log(f64x2.extract_lane(x, 0)), Math.log(f64x2.extract_lane(x, 1)));
  }
  const bits = exponentBits(x);
  const k = exponentOf(bits);
  const f = f64x2.sub(i64x2.sub(x, bits), constant(Constant.one));
  const small = addProduct(inline.always(logRemainder(f)), k, constant(Constant.ln2Low));
  return addProduct(f64x2.add(f, small), k, constant(Constant.ln2High));
}

/** xʸ = exp(y log x). The exponential magnifies the error of its argument, so that is carried in two parts. */
export function powerPair(x: v128, y: v128): v128 {
  const bits = exponentBits(x);
  const k = exponentOf(bits);
  const f = f64x2.sub(i64x2.sub(x, bits), constant(Constant.one));
  const whole = f64x2.mul(k, constant(Constant.ln2High));
  const small = addProduct(inline.always(logRemainder(f)), k, constant(Constant.ln2Low));
  const logHigh = upperHalf(f64x2.add(f64x2.add(whole, f), small));
  const logLow = f64x2.add(f64x2.add(f64x2.sub(whole, logHigh), f), small);

  const yHigh = upperHalf(y);
  const high = f64x2.mul(yHigh, logHigh);
  const low = addProduct(f64x2.mul(f64x2.sub(y, yHigh), logHigh), y, logLow);

  // A zero under a positive exponent is common on an orthant, and is masked rather than sent the slow way.
  const vanishes = v128.and(i64x2.eq(x, i64x2.splat(0)), f64x2.gt(y, f64x2.splat(0)));
  if (i64x2.all_true(v128.or(vanishes, v128.and(isPositiveNormal(x), isSafeExponent(high))))) {
    return v128.andnot(inline.always(expOfSum(high, low)), vanishes);
  }
  return f64x2(
    f64x2.extract_lane(x, 0) ** f64x2.extract_lane(y, 0),
    f64x2.extract_lane(x, 1) ** f64x2.extract_lane(y, 1),
  );
}
