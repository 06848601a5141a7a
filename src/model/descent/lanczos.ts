// The least eigenvalue of a symmetric map, from its products alone (Lanczos 1950).

/** A new vector below this share of the map's size means that the space reached is invariant. */
const BREAKDOWN = 1e-11;
/** Up to this many multiply-adds, each vector is made orthogonal to all before it, and n steps are exact. */
const REORTHOGONALISATION_WORK = 3e7;
const BISECTIONS = 60;

export interface Eigenpair {
  readonly value: number;
  /** Of length 1. */
  readonly vector: Float64Array;
  /** About the greatest size of any eigenvalue. */
  readonly scale: number;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** into ← into + factor · vector */
export function addScaled(into: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] += factor * vector[i];
}

/** Returns the length that it had. */
export function normalise(vector: Float64Array): number {
  const length = Math.sqrt(dot(vector, vector));
  for (let i = 0; length > 0 && i < vector.length; i++) vector[i] /= length;
  return length;
}

/** The pivots of LDLᵀ of a tridiagonal matrix less shift · I. False if one is not positive. */
function factor(diagonal: readonly number[], beside: readonly number[], shift: number, pivots: number[]): boolean {
  for (let i = 0; i < diagonal.length; i++) {
    pivots[i] = diagonal[i] - shift - (i > 0 ? beside[i - 1] ** 2 / pivots[i - 1] : 0);
    if (!(pivots[i] > 0)) return false;
  }
  return true;
}

/** By bisection on definiteness, and inverse iteration from just below. The entries are at most 1 in size. */
function leastOfTridiagonal(diagonal: readonly number[], beside: readonly number[]): [number, Float64Array] {
  const pivots: number[] = [];
  let [below, above] = [-4, 1];
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = (below + above) / 2;
    if (factor(diagonal, beside, middle, pivots)) below = middle;
    else above = middle;
  }
  factor(diagonal, beside, below - Number.EPSILON, pivots);
  const vector = new Float64Array(diagonal.length).fill(1, 0, 1);
  for (let round = 0; round < 3; round++) {
    for (let i = 1; i < vector.length; i++) vector[i] -= (beside[i - 1] / pivots[i - 1]) * vector[i - 1];
    for (let i = vector.length - 1; i >= 0; i--)
      vector[i] = (vector[i] - (i + 1 < vector.length ? beside[i] * vector[i + 1] : 0)) / pivots[i];
    normalise(vector);
  }
  return [below, vector];
}

/** `start` has length 1. In a repeated eigenvalue, the vector found is the start's share of the eigenspace. */
export function leastEigenpair(
  times: (vector: Float64Array) => Float64Array,
  start: Float64Array,
  maxSteps: number,
): Eigenpair {
  const basis = [start];
  const diagonal: number[] = [];
  const beside: number[] = [];
  const isExact = start.length * Math.min(maxSteps, start.length) ** 2 <= REORTHOGONALISATION_WORK;
  let scale = 0;
  for (let k = 0; ; k++) {
    const next = times(basis[k]);
    diagonal.push(dot(next, basis[k]));
    addScaled(next, -diagonal[k], basis[k]);
    if (k > 0) addScaled(next, -beside[k - 1], basis[k - 1]);
    if (isExact) for (const earlier of basis) addScaled(next, -dot(next, earlier), earlier);
    const length = normalise(next);
    scale = Math.max(scale, Math.abs(diagonal[k]), length);
    if (!(length > BREAKDOWN * scale) || k + 1 >= maxSteps) break;
    beside.push(length);
    basis.push(next);
  }
  if (basis.length === 1 || !(scale < Infinity)) return { value: diagonal[0], vector: start, scale };
  const [value, weights] = leastOfTridiagonal(
    diagonal.map((entry) => entry / scale),
    beside.map((entry) => entry / scale),
  );
  const vector = new Float64Array(start.length);
  for (const [k, part] of basis.entries()) addScaled(vector, weights[k], part);
  normalise(vector);
  return { value: value * scale, vector, scale };
}
