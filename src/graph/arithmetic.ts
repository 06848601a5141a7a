// What each elementwise operation does to numbers.

/** Beyond this, erf differs from 1 by less than half a rounding. */
const ERF_SATURATION = 6;

/** erf x = (2/√π) e^(−x²) Σ 2ᵏ x²ᵏ⁺¹ / (1·3⋯(2k + 1)), whose terms share a sign (Abramowitz and Stegun, 7.1.6). */
function erf(x: number): number {
  if (!(Math.abs(x) < ERF_SATURATION)) return Math.sign(x);
  const square = x * x;
  let total = x;
  for (let term = x, odd = 3; Math.abs(term) > 1e-17 * Math.abs(total); odd += 2) {
    term *= (2 * square) / odd;
    total += term;
  }
  return Math.max(-1, Math.min(1, (2 / Math.sqrt(Math.PI)) * Math.exp(-square) * total));
}

/** What an `argmax` node computes. `out` may be `values` itself. */
export function markGreatest(values: Float64Array, width: number, out: Float64Array): void {
  for (let first = 0; first < values.length; first += width) {
    let best = first;
    for (let k = first; k < first + width; k++) if (values[k] > values[best]) best = k;
    for (let k = first; k < first + width; k++) out[k] = Number.isNaN(values[k]) ? NaN : Number(k === best);
  }
}

export const UNARY = {
  negate: (a: number): number => -a,
  nonnegative: (a: number): number => (a < 0 ? NaN : a),
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  abs: Math.abs,
  sin: Math.sin,
  cos: Math.cos,
  tanh: Math.tanh,
  tan: Math.tan,
  atan: Math.atan,
  erf,
};

/** A comparison is 1 where it holds and 0 elsewhere. `gate` is a product that is 0 where a is, even if b is NaN. */
export const BINARY = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  power: (a: number, b: number): number => a ** b,
  min: (a: number, b: number): number => Math.min(a, b),
  max: (a: number, b: number): number => Math.max(a, b),
  atLeast: (a: number, b: number): number => (a >= b ? 1 : 0),
  above: (a: number, b: number): number => (a > b ? 1 : 0),
  equal: (a: number, b: number): number => (a === b ? 1 : 0),
  gate: (a: number, b: number): number => (a === 0 ? 0 : a * b),
};
