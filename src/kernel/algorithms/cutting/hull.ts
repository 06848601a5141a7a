// The shortest vector in the convex hull of some samples' normals, kept as they come, by the method of Wolfe (1976).
//
// Each normal gets one more entry, `height`, and (0, height) is fitted to these columns with weights that are not negative
// (Lawson and Hanson 1974). The weights are then those of the shortest vector, but for a factor. It may be shorter than
// the normals by twelve orders of magnitude, which their inner products would lose, so the columns are kept as Q R.

import type { Address, Int } from "../../algebra.js";
import { add, addScaled, at, clear, copy, dot, put, scale } from "../../algebra.js";
import { EPSILON } from "../../constants.js";
import { lengthOf, type Sampler, sampleAt } from "./samples.js";

export interface Hull {
  sampler: Sampler;
  /** The length of a column, n + 1. There is room for one sample more than that. */
  size: Int;
  count: Int;
  height: number;
  samples: Address;
  weights: Address;
  /** The columns of Q, and those of R. */
  basis: Address;
  triangle: Address;
  /** What the columns leave of (0, height). Its first n entries point against the shortest vector. */
  remainder: Address;
  /** The weights of the fit if they may be negative. */
  freeWeights: Address;
}

function columnOf(h: Hull, matrix: Address, index: Int): Address {
  return matrix + 8 * index * h.size;
}

/** Where the next sample is to be put. */
export function newestOf(h: Hull): Address {
  return sampleAt(h.sampler, h.samples, h.count);
}

/** Takes from a vector its parts along Q. Twice, so that what is left is orthogonal to Q however short it is. */
function orthogonalise(h: Hull, vector: Address, parts: Address): void {
  clear(h.size, parts);
  for (let pass = 0; pass < 2; pass++) {
    for (let j = 0; j < h.count; j++) {
      const part = dot(h.size, columnOf(h, h.basis, j), vector);
      add(parts, j, part);
      addScaled(h.size, -part, columnOf(h, h.basis, j), vector);
    }
  }
}

function fitFreely(h: Hull): void {
  clear(h.size, h.remainder);
  put(h.remainder, h.size - 1, h.height);
  orthogonalise(h, h.remainder, h.freeWeights);
  for (let j = h.count - 1; j >= 0; j--) {
    const column = columnOf(h, h.triangle, j);
    put(h.freeWeights, j, at(h.freeWeights, j) / at(column, j));
    addScaled(j, -at(h.freeWeights, j), column, h.freeWeights);
  }
}

function rotate(first: Address, second: Address, cosine: number, sine: number): void {
  const upper = at(first, 0);
  put(first, 0, cosine * upper + sine * at(second, 0));
  put(second, 0, cosine * at(second, 0) - sine * upper);
}

/** The later columns move up, and rotations of Givens make R a triangle again. */
function remove(h: Hull, index: Int): void {
  const s = h.sampler;
  h.count--;
  for (let j = index; j < h.count; j++) {
    copy(s.sampleBytes >> 3, sampleAt(s, h.samples, j + 1), sampleAt(s, h.samples, j));
    copy(h.size, columnOf(h, h.triangle, j + 1), columnOf(h, h.triangle, j));
    put(h.weights, j, at(h.weights, j + 1));
  }
  for (let j = index; j < h.count; j++) {
    const diagonal = columnOf(h, h.triangle, j) + 8 * j;
    const length = lengthOf(2, diagonal);
    const cosine = at(diagonal, 0) / length;
    const sine = at(diagonal, 1) / length;
    for (let k = 0; k < h.count - j; k++) rotate(columnOf(h, diagonal, k), columnOf(h, diagonal, k) + 8, cosine, sine);
    const column = columnOf(h, h.basis, j);
    for (let i = 0; i < h.size; i++) rotate(column + 8 * i, column + 8 * (h.size + i), cosine, sine);
  }
}

/** Moves the weights towards those of a free fit. Returns the first that reaches 0 on the way, or −1. */
function moveWeights(h: Hull): Int {
  fitFreely(h);
  let share = 1.0;
  let blocking = -1;
  for (let j = 0; j < h.count; j++) {
    const free = at(h.freeWeights, j);
    const reach = at(h.weights, j) > 0 ? at(h.weights, j) / (at(h.weights, j) - free) : 0.0;
    if (free > 0 || reach > share) continue;
    share = reach;
    blocking = j;
  }
  for (let j = 0; j < h.count; j++) add(h.weights, j, share * (at(h.freeWeights, j) - at(h.weights, j)));
  return blocking;
}

/** How much of the shortest vector the newest normal takes back along it: 0 for one on its face, and 1 for one across 0. */
export function gainOfNewest(h: Hull): number {
  const n = h.size - 1;
  return (dot(n, newestOf(h), h.remainder) + h.height * at(h.remainder, n)) / dot(h.size, h.remainder, h.remainder);
}

/** Takes the newest sample in, and lets go of those that are no longer needed. False if it adds no dimension. */
export function admitNewest(h: Hull): boolean {
  const n = h.size - 1;
  if (h.count === h.size) return false;
  const column = columnOf(h, h.basis, h.count);
  copy(n, newestOf(h), column);
  if (h.count === 0) h.height = lengthOf(n, column) > 0 ? lengthOf(n, column) : 1.0;
  put(column, n, h.height);
  const whole = lengthOf(h.size, column);
  orthogonalise(h, column, columnOf(h, h.triangle, h.count));
  const length = lengthOf(h.size, column);
  if (!(length > 4 * EPSILON * whole)) return false;
  scale(h.size, 1 / length, column, column);
  put(columnOf(h, h.triangle, h.count), h.count, length);
  put(h.weights, h.count++, 0);
  for (let blocking = moveWeights(h); blocking >= 0; blocking = moveWeights(h)) remove(h, blocking);
  return true;
}
