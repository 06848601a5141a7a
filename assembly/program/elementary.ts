// exp, log and power on a pair of doubles, good to about one unit in the last place. Each reduces its argument by a
// table (Tang 1989, 1990), and ends with a short Taylor polynomial. An unusual argument goes to the host, and leaves
// the result for its neighbour as it would have been.
import { LANES } from "../../src/kernel/instructions";
import { exp, log, pow } from "../host";
import { addProduct } from "../memory";

/** The steps of a table in each doubling, 2⁷. */
const STEPS = 128;

/** Constants stand in memory, since V8 builds a vector literal anew at each use. */
const CONSTANTS = memory.data<f64>([
  // 0: adding 1.5 · 2⁵² rounds to an integer, and leaves it in the low bits.
  6755399441055744.0,
  // 1 to 3: 128 / ln 2, and ln 2 / 128 in two parts, of which the first has 24 bits, so that its multiples are exact.
  128.0 / Math.LN2,
  11629080.0 / 16777216.0 / 128,
  -1.904654299957768e-9 / 128,
  // 4 and 5: ln 2 in the same two parts.
  11629080.0 / 16777216.0,
  -1.904654299957768e-9,
  // 6 to 9: 1, where the logarithm's table begins, and the range of the normal numbers.
  1.0,
  0.705078125,
  f64.MIN_NORMAL_VALUE,
  f64.MAX_VALUE,
  // 10: exp neither overflows nor underflows within this.
  700.0,
  // 11 to 14: (eʳ − 1 − r) / r²
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  // 15 to 20: (log(1 + r) − r) / r²
  -1.0 / 2,
  1.0 / 3,
  -1.0 / 4,
  1.0 / 5,
  -1.0 / 6,
  1.0 / 7,
]);

/** The bits of a double's sign and exponent, and those together with its leading 26. */
const MASKS = memory.data<i64>([-0x10000000000000, -0x8000000]);

enum Constant {
  rounder,
  stepsPerUnit,
  stepHigh,
  stepLow,
  ln2High,
  ln2Low,
  one,
  tableStart,
  leastNormal,
  greatest,
  safeExponent,
  expSeries,
  logSeries = 15,
}

/** For each step j: 2^(j/128) less j in the place of an exponent's 128ths; and an inverse c of few bits, with −log c. */
const POWERS = memory.data(8 * STEPS, 16);
const INVERSES = memory.data(16 * STEPS, 16);

for (let j: usize = 0; j < usize(STEPS); j++) {
  store<i64>(POWERS + (j << 3), reinterpret<i64>(pow(2, f64(j) / STEPS)) - (i64(j) << 45));
  const start = reinterpret<i64>(load<f64>(CONSTANTS + (Constant.tableStart << 3)));
  const middle = reinterpret<f64>(start + (i64(2 * j + 1) << 44));
  const inverse = nearest(256 / middle) / 256;
  store<f64>(INVERSES + (j << 4), inverse);
  store<f64>(INVERSES + (j << 4), 0 - log(inverse), 8);
}

function constant(name: Constant): v128 {
  return v128.load64_splat(CONSTANTS + (name << 3));
}

/** c₀ + c₁x */
function linear(series: Constant, x: v128): v128 {
  return addProduct(constant(series), x, constant(series + 1));
}

function upperHalf(x: v128): v128 {
  return v128.and(x, v128.load64_splat(MASKS, 8));
}

function isPositiveNormal(x: v128): v128 {
  return v128.and(f64x2.ge(x, constant(Constant.leastNormal)), f64x2.le(x, constant(Constant.greatest)));
}

function isSafeExponent(x: v128): v128 {
  return f64x2.le(f64x2.abs(x), constant(Constant.safeExponent));
}

/** exp(high + low) = 2^(k/128) eʳ, with |r| ≤ ln 2 / 256. */
function expOfSum(high: v128, low: v128): v128 {
  const shifted = addProduct(constant(Constant.rounder), f64x2.add(high, low), constant(Constant.stepsPerUnit));
  const minusK = f64x2.sub(constant(Constant.rounder), shifted);
  const r = f64x2.add(
    addProduct(high, minusK, constant(Constant.stepHigh)),
    addProduct(low, minusK, constant(Constant.stepLow)),
  );
  const first = v128.load64_zero(POWERS + ((i32x4.extract_lane(shifted, 0) & (STEPS - 1)) << 3));
  const both = v128.load64_lane(POWERS + ((i32x4.extract_lane(shifted, 2) & (STEPS - 1)) << 3), first, 1);
  const power = i64x2.add(both, i64x2.shl(shifted, 45));
  const square = f64x2.mul(r, r);
  const series = addProduct(linear(Constant.expSeries, r), square, linear(Constant.expSeries + 2, r));
  return addProduct(power, power, addProduct(r, square, series));
}

/**
 * x = 2ᵏ (1 + r) / c, with |r| < 2⁻⁷ and r exact. Returns log x, or with `raises` xʸ = exp(y log x). The exponential
 * magnifies the error of its argument, so that is carried in two parts.
 */
function byLogarithm(x: v128, y: v128, raises: bool): v128 {
  const offset = i64x2.sub(x, constant(Constant.tableStart));
  const first = v128.load(INVERSES + ((i32x4.extract_lane(offset, 1) >> 9) & ((STEPS - 1) << 4)));
  const second = v128.load(INVERSES + ((i32x4.extract_lane(offset, 3) >> 9) & ((STEPS - 1) << 4)));
  const inverse = v128.shuffle<f64>(first, second, 0, 2);
  const tabled = v128.shuffle<f64>(first, second, 1, 3);
  const k = f64x2.convert_low_i32x4_s(i32x4.shr_s(v128.shuffle<i32>(offset, offset, 1, 3, 1, 3), 20));
  const reduced = i64x2.sub(x, v128.and(offset, v128.load64_splat(MASKS)));
  const leading = upperHalf(reduced);
  const r = addProduct(
    f64x2.sub(f64x2.mul(leading, inverse), constant(Constant.one)),
    f64x2.sub(reduced, leading),
    inverse,
  );

  const square = f64x2.mul(r, r);
  const tail = addProduct(linear(Constant.logSeries + 2, r), square, linear(Constant.logSeries + 4, r));
  const series = addProduct(linear(Constant.logSeries, r), square, tail);
  const whole = f64x2.mul(k, constant(Constant.ln2High));
  const small = addProduct(f64x2.mul(k, constant(Constant.ln2Low)), square, series);
  if (!raises) return f64x2.add(f64x2.add(whole, tabled), f64x2.add(r, small));

  const logHigh = upperHalf(f64x2.add(f64x2.add(whole, tabled), r));
  const logLow = f64x2.add(f64x2.add(f64x2.add(f64x2.sub(whole, logHigh), tabled), r), small);
  const yHigh = upperHalf(y);
  const high = f64x2.mul(yHigh, logHigh);
  const power = inline.always(expOfSum(high, addProduct(f64x2.mul(f64x2.sub(y, yHigh), logHigh), y, logLow)));
  // All ones are a NaN.
  return v128.or(power, v128.not(v128.and(isPositiveNormal(x), isSafeExponent(high))));
}

export function expPair(x: v128): v128 {
  const isUsual = isSafeExponent(x);
  const usual = inline.always(expOfSum(x, f64x2.splat(0)));
  if (i64x2.all_true(isUsual)) return usual;
  return v128.bitselect(usual, f64x2(exp(f64x2.extract_lane(x, 0)), exp(f64x2.extract_lane(x, 1))), isUsual);
}

export function logPair(x: v128): v128 {
  const isUsual = isPositiveNormal(x);
  const usual = inline.always(byLogarithm(x, x, false));
  if (i64x2.all_true(isUsual)) return usual;
  return v128.bitselect(usual, f64x2(log(f64x2.extract_lane(x, 0)), log(f64x2.extract_lane(x, 1))), isUsual);
}

/** For the lanes. Below 1/64, where 1 − e⁻²ˣ would lose more than five bits, it is the series up to x⁷. */
export function tanhPair(x: v128): v128 {
  const one = constant(Constant.one);
  const size = f64x2.abs(x);
  const fall = inline.always(
    expOfSum(f64x2.mul(f64x2.pmin(size, f64x2.splat(20)), f64x2.splat(-2)), f64x2.splat(-0.0)),
  );
  const square = f64x2.mul(x, x);
  const tail = addProduct(f64x2.splat(2.0 / 15), square, f64x2.splat(-17.0 / 315));
  const series = addProduct(size, f64x2.mul(size, square), addProduct(f64x2.splat(-1.0 / 3), square, tail));
  const quotient = f64x2.div(f64x2.sub(one, fall), f64x2.add(one, fall));
  return v128.or(v128.bitselect(quotient, series, f64x2.ge(size, f64x2.splat(1.0 / 64))), v128.xor(x, size));
}

const EXPONENTS = memory.data(8 * LANES, 16);

/** A register of the lanes. Two short loops overlap far better than one long one. The error is |y log x| roundings. */
export function raiseLanes(bases: usize, exponents: usize, target: usize): void {
  for (let at: usize = 0; at < usize(8 * LANES); at += 16) {
    const x = v128.load(bases + at);
    const exponent = f64x2.mul(v128.load(exponents + at), inline.always(byLogarithm(x, x, false)));
    v128.store(EXPONENTS + at, v128.or(exponent, v128.not(isPositiveNormal(x))));
  }
  for (let at: usize = 0; at < usize(8 * LANES); at += 16) {
    const exponent = v128.load(EXPONENTS + at);
    const isUsual = isSafeExponent(exponent);
    let power = inline.always(expOfSum(exponent, f64x2.splat(-0.0)));
    if (!i64x2.all_true(isUsual))
      power = v128.bitselect(power, powerPair(v128.load(bases + at), v128.load(exponents + at)), isUsual);
    v128.store(target + at, power);
  }
}

export function powerPair(x: v128, y: v128): v128 {
  // A zero under a positive exponent is common on an orthant, and is masked rather than sent the slow way.
  const zero = f64x2.splat(0);
  const vanishes = v128.and(i64x2.eq(x, zero), f64x2.gt(y, zero));
  if (i64x2.all_true(vanishes)) return zero;
  const power = v128.andnot(inline.always(byLogarithm(x, y, true)), vanishes);
  const isUsual = f64x2.eq(power, power);
  if (i64x2.all_true(isUsual)) return power;
  const first = pow(f64x2.extract_lane(x, 0), f64x2.extract_lane(y, 0));
  return v128.bitselect(power, f64x2(first, pow(f64x2.extract_lane(x, 1), f64x2.extract_lane(y, 1))), isUsual);
}
