// Principal pivoting for w = M x + q on a box: Newton's method that changes its active set one variable at a time.
//
// Place j of the basis holds either wⱼ, while xⱼ rests where it is, or xⱼ, while wⱼ = 0. Each pivot exchanges the two
// at the place that is furthest outside its interval. The inverse of the basis is kept as a product of Gauss-Jordan
// eliminations, so a pivot works out one column only: about n³/7 multiply-adds in all when half of x is positive.
// No row is normalised: a place holds its variable times a unit, the pivot that brought it in.
import type { Principal } from "../src/kernel/algorithms/pivoting/principal";
import { SINGULAR_PIVOT } from "../src/kernel/constants";
import { MAX_PIVOTING_SIZE, PIVOTING_PADDING, WORK_VECTORS, Work } from "../src/kernel/records";
import { eliminateColumn, gatherColumn } from "./linalg/elimination";
import { denseProduct } from "./linalg/product";
import { clear, scale } from "./linalg/vector";
import { addProduct, clampPair, laneMax, laneSum, readPair, writePair } from "./memory";
import { boxResidualPair } from "./sets/box";

const PLACE_BITS: i64 = MAX_PIVOTING_SIZE - 1;

/** How far a pair lies outside its intervals, with its places in the low bits: a maximum then finds both at once. */
function taggedViolation(basic: v128, low: v128, high: v128, places: v128, keptBits: v128): v128 {
  return v128.or(v128.and(f64x2.pmax(f64x2.sub(low, basic), f64x2.sub(basic, high)), keptBits), places);
}

/** basic −= amount · elimination. Returns the byte offset of the place that is then furthest outside its interval. */
function move(basic: usize, stride: usize, amount: f64, elimination: usize): usize {
  const amounts = f64x2.splat(-amount);
  const keptBits = i64x2.splat(~PLACE_BITS);
  const two = i64x2.splat(2);
  const low = basic + Work.low * stride;
  const high = basic + Work.high * stride;
  let places = i64x2(0, 1);
  let even = f64x2.splat(0);
  let odd = even;
  let at: usize = 0;
  do {
    const first = addProduct(v128.load(basic + at), amounts, v128.load(elimination + at));
    const second = addProduct(v128.load(basic + at, 16), amounts, v128.load(elimination + at, 16));
    v128.store(basic + at, first);
    v128.store(basic + at, second, 16);
    even = f64x2.pmax(even, taggedViolation(first, v128.load(low + at), v128.load(high + at), places, keptBits));
    places = i64x2.add(places, two);
    odd = f64x2.pmax(odd, taggedViolation(second, v128.load(low + at, 16), v128.load(high + at, 16), places, keptBits));
    places = i64x2.add(places, two);
    at += 32;
  } while (at < stride);
  return usize(reinterpret<i64>(laneMax(f64x2.pmax(even, odd))) & PLACE_BITS) << 3;
}

function violation(basic: usize, stride: usize, at: usize): f64 {
  const value = load<f64>(basic + at);
  const below = load<f64>(basic + Work.low * stride + at) - value;
  const above = value - load<f64>(basic + Work.high * stride + at);
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(below), f64x2.splat(above)), 0);
}

/** Puts a variable whose interval is [from, to] at a place, in the given unit. */
function occupy(place: usize, stride: usize, value: f64, from: f64, to: f64, unit: f64, rest: f64): void {
  store<f64>(place, value);
  store<f64>(place + (unit > 0 ? Work.low : Work.high) * stride, unit * from);
  store<f64>(place + (unit > 0 ? Work.high : Work.low) * stride, unit * to);
  store<f64>(place + Work.rest * stride, rest);
  store<f64>(place + Work.unit * stride, unit);
}

function nextFree(lower: usize, upper: usize, from: usize, end: usize): usize {
  let at = from;
  while (at < end && (load<f64>(lower + at) > -Infinity || load<f64>(upper + at) < Infinity)) at += 8;
  return at;
}

/**
 * Pivots until every place is within `slack` of its interval. Returns false if it cannot.
 *
 * An elimination depends only on the matrix and on the pivots before it, so those of the last instance serve for as
 * long as the same places come up. After any vertex, the variables with no bound come in, in order.
 */
function pivotToSolution(p: Principal, matrix: usize, lower: usize, upper: usize, firstFree: usize, slack: f64): bool {
  const size: usize = p.size;
  const end = size << 3;
  const stride = paddedBytes(size);
  const basic: usize = p.work;
  const eliminations = basic + WORK_VECTORS * stride;
  const places: usize = p.places;
  const sizes: usize = p.sizes;
  let free = firstFree;
  let at = inline.always(move(basic, stride, 0, basic));
  for (let count: usize = 0; count < usize(p.maxPivots); count++) {
    if (count < usize(p.simplices)) at = load<u32>(p.vertex + (count << 2)) << 3;
    else if (free < end) {
      at = free;
      free = nextFree(lower, upper, free + 8, end);
    } else if (!(inline.always(violation(basic, stride, at)) > slack)) return true;

    const place = basic + at;
    const rest = load<f64>(place + Work.rest * stride);
    const entersX = abs(rest) < Infinity;
    const elimination = eliminations + count * stride;
    let unit = load<f64>(sizes + (count << 3));
    if (count >= usize(p.storedPivots) || load<u32>(places + (count << 2)) !== at) {
      p.storedPivots = count;
      // In w − M x = q, the column of xⱼ is −M eⱼ, and that of wⱼ is eⱼ.
      if (entersX) inline.always(gatherColumn(size, matrix + at, stride, elimination));
      else {
        clear(stride >> 3, elimination);
        store<f64>(elimination + at, -1);
      }
      const diagonal = load<f64>(elimination + at);
      inline.always(eliminateColumn(count, places, eliminations, stride, elimination));
      unit = -load<f64>(elimination + at);
      if (!(abs(unit) > SINGULAR_PIVOT * abs(diagonal))) return false;
      inline.always(scale(stride >> 3, -1 / unit, elimination, elimination));
      store<u32>(places + (count << 2), at);
      store<f64>(sizes + (count << 3), unit);
      p.storedPivots = count + 1;
    } else store<f64>(elimination + at, (1 / unit) * unit); // As `scale` left it, to the bit.

    const from = load<f64>(lower + at);
    const to = load<f64>(upper + at);
    const value = load<f64>(place);
    const oldUnit = load<f64>(place + Work.unit * stride);
    const bound = value < load<f64>(place + Work.low * stride) === oldUnit > 0 ? from : to;
    const amount = entersX ? value : value - oldUnit * bound;
    const worst = inline.always(move(basic, stride, amount, elimination));
    store<f64>(elimination + at, 0);
    if (entersX) inline.always(occupy(place, stride, amount + unit * rest, from, to, unit, NaN));
    else occupy(place, stride, amount, bound < to ? 0 : -Infinity, bound > from ? 0 : Infinity, unit, bound);
    // The newcomer may itself have overshot its other bound.
    if (!(to - from < Infinity && violation(basic, stride, at) > violation(basic, stride, worst))) at = worst;
  }
  return false;
}

function paddedBytes(size: usize): usize {
  return ((size + PIVOTING_PADDING - 1) & -PIVOTING_PADDING) << 3;
}

/** value ← value + q. Returns the norm of the residual, or NaN if the value is not finite. */
function residualOf(end: usize, lower: usize, upper: usize, x: usize, offset: usize, value: usize): f64 {
  let squares = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const field = f64x2.add(readPair(value, at, end), readPair(offset, at, end));
    writePair(value, at, end, field);
    const gap = boxResidualPair(readPair(x, at, end), field, readPair(lower, at, end), readPair(upper, at, end));
    squares = f64x2.add(squares, addProduct(f64x2.sub(field, field), gap, gap));
  }
  return sqrt(laneSum(squares));
}

export function pivotOnBox(p: Principal, x: usize, value: usize): f64 {
  const size: usize = p.size;
  const end = size << 3;
  const stride = paddedBytes(size);
  const tolerance = p.vi.aim;
  const matrix: usize = p.matrix;
  const offset: usize = p.offset;
  const lower: usize = p.lower;
  const upper: usize = p.upper;
  const start: usize = p.start;
  const basic: usize = p.work;
  const rest = basic + Work.rest * stride;
  const zero = f64x2.splat(0);
  const above = f64x2.splat(Infinity);
  const below = f64x2.splat(-Infinity);

  let offOrigin = zero;
  let unbounded = zero;
  for (let at: usize = 0; at < end; at += 16) {
    const from = readPair(lower, at, end);
    const to = readPair(upper, at, end);
    const x = clampPair(readPair(start, at, end), from, to);
    offOrigin = v128.or(offOrigin, x);
    unbounded = v128.or(unbounded, v128.and(f64x2.eq(from, below), f64x2.eq(to, above)));
    v128.store(basic + at, zero);
    v128.store(basic + Work.low * stride + at, v128.and(below, f64x2.ge(x, to)));
    v128.store(basic + Work.high * stride + at, v128.and(above, f64x2.le(x, from)));
    v128.store(rest + at, x);
  }

  // A failed instance may have left NaN in the padding.
  if (end + 8 < stride) v128.store(basic + stride - 16, zero);
  if (v128.any_true(offOrigin)) denseProduct(size, size, matrix, rest, basic);
  p.hasMoved = !(inline.always(residualOf(end, lower, upper, rest, offset, basic)) <= tolerance);
  const firstFree = v128.any_true(unbounded) ? nextFree(lower, upper, 0, end) : end;
  if (p.hasMoved && !pivotToSolution(p, matrix, lower, upper, firstFree, tolerance / f64(4 * size))) return Infinity;

  for (let at: usize = 0; at < end; at += 16) {
    const resting = v128.load(rest + at);
    const solved = f64x2.div(v128.load(basic + at), v128.load(basic + Work.unit * stride + at));
    const inside = clampPair(f64x2.add(solved, zero), readPair(lower, at, end), readPair(upper, at, end));
    writePair(x, at, end, v128.bitselect(resting, inside, f64x2.eq(resting, resting)));
  }
  denseProduct(size, size, matrix, x, value);
  return inline.always(residualOf(end, lower, upper, x, offset, value));
}
