// Which bounds hold an answer u, and which only just do.
//
// The answer is P(z) for z = u − D F(u). Where P is smooth at z, its second difference P(z + δ) − 2 P(z) + P(z − δ)
// vanishes beside δ. At a corner of P it does not, and points to the side on which u is the more free to move. That
// serves every kind of set alike, with δ as large as the error of the answer may be.

import type { Inequality } from "../inequality/inequality.js";
import { isBox } from "../problem/checked.js";

/** An answer's error may be this many times its residual, in balanced units. Above the second size, a bound is taken as found. */
const ERROR_PER_RESIDUAL = 100;
const WIDEST_MARGIN = 1e-6;
/** The least δ, as a share of its own part of z, and of the largest entry anywhere. */
const OWN_ROUNDING = 1e-11;
const SHARED_ROUNDING = 16 * Number.EPSILON;
/** A second difference above this share of δ is a corner. */
const BENT = 0.02;
/** z is moved off a corner by this many times the least δ, which is more than any δ that has met it. */
const RELEASE = 3;

/** A coordinate of a box, or the whole of another block. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Face {
  /** A point and a value that solve the problem exactly, within the margin of the given ones. */
  readonly point: Float64Array;
  readonly value: Float64Array;
  /** Where a condition is only just active. The face has it inactive: `release` is the way that z was moved to make it so. */
  readonly corners: readonly Span[];
  readonly release: Float64Array;
}

/** Numbers of a size from 1 to 2, with no simple relation between them or their signs. */
export function generic(index: number): number {
  const mixed = Math.imul(index + 1, 0x9e3779b1);
  const share = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) / 2 ** 31;
  return share < 0 ? share - 1 : share + 1;
}

/** The greatest size of an entry, or NaN. */
export function largest(vector: Float64Array, start = 0, end = vector.length): number {
  let size = 0;
  for (let i = start; i < end; i++) size = Math.max(size, Math.abs(vector[i]));
  return size;
}

/** How far a quantity of an answer may be from its true value. */
export function marginFor(residual: number): number {
  return Math.min(ERROR_PER_RESIDUAL * residual, WIDEST_MARGIN);
}

/** `spans` has where each span of the lifted set begins, and where the last one ends. */
function workspaceOf({
  lifting,
  size,
}: Inequality): Record<"z" | "reach" | "bend" | "move", Float64Array> & { spans: Int32Array } {
  const starts = new Int32Array(size + 1);
  let count = 0;
  for (const block of lifting.blocks) {
    const step = isBox(block) ? 1 : block.dimension;
    for (let left = block.dimension; left > 0; left -= step, count++) starts[count + 1] = starts[count] + step;
  }
  const [z, reach, bend, move] = [0, 1, 2, 3].map(() => new Float64Array(size));
  return { z, reach, bend, move, spans: starts.slice(0, count + 1) };
}

/** P(z + factor · move), as a view that lasts until the next call. */
function projected(vi: Inequality, z: Float64Array, factor = 0, move = z): Float64Array {
  const { values, address } = vi.trialPoint;
  for (let i = 0; i < z.length; i++) values[i] = z[i] + factor * move[i];
  vi.kernel.project(vi.shared.record("set"), address);
  return values;
}

/** Of the inequality's `work`. D is the product of the two units, each the same throughout a block that is not a box. */
export function faceOf(vi: Inequality, units: Float64Array, rowUnits: Float64Array): Face {
  const { size } = vi;
  const [u, f] = [vi.work.point.values, vi.work.value.values];
  const { z, reach, bend, move, spans } = vi.once(workspaceOf);
  for (let i = 0; i < size; i++) z[i] = u[i] - units[i] * rowUnits[i] * f[i];
  const centre = projected(vi, z).slice();
  let residual = 0;
  let greatest = 0;
  for (let i = 0; i < size; i++) {
    residual = Math.max(residual, Math.abs(u[i] - centre[i]) / units[i]);
    greatest = Math.max(greatest, Math.abs(u[i]) / units[i]);
  }
  const margin = marginFor(residual) + SHARED_ROUNDING * (greatest || 1);
  for (let k = 1; k < spans.length; k++) {
    const own = margin * units[spans[k - 1]] + OWN_ROUNDING * largest(z, spans[k - 1], spans[k]);
    for (let i = spans[k - 1]; i < spans[k]; i++) reach[i] = own;
  }

  const release = new Float64Array(size);
  const corners: Span[] = [];
  let isMultiplier: Uint8Array | undefined;
  // One δ may happen to run along a corner of a block, but hardly two.
  for (let trial = vi.structure.isBox ? 1 : 0; trial < 2; trial++) {
    for (let i = 0; i < size; i++) move[i] = reach[i] * generic(2 * i + trial);
    bend.set(projected(vi, z, 1, move));
    const behind = projected(vi, z, -1, move);
    for (let i = 0; i < size; i++) bend[i] = bend[i] - centre[i] + (behind[i] - centre[i]);
    for (let k = 1; k < spans.length; k++) {
      const start = spans[k - 1];
      const end = spans[k];
      const depth = largest(bend, start, end);
      if (depth === 0 || depth * Math.sqrt(end - start) <= BENT * reach[start] || largest(release, start, end) > 0)
        continue;
      corners.push({ start, end });
      // An inactive constraint holds its multiplier at 0.
      isMultiplier ??= vi.multiplierMask();
      const factor = ((isMultiplier[start] ? -RELEASE : RELEASE) * reach[start]) / depth;
      for (let i = start; i < end; i++) release[i] = factor * bend[i];
    }
  }

  const point = corners.length > 0 ? projected(vi, z, 1, release).slice() : centre;
  const value = new Float64Array(size);
  for (let i = 0; i < size; i++) value[i] = (point[i] - (z[i] + release[i])) / (units[i] * rowUnits[i]);
  return { point, value, corners, release };
}
