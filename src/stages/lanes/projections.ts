// The projections onto the blocks that are not boxes, with no branch, and their derivatives.

import type { Block, BlockOf } from "../../problem/checked.js";
import type { Circuit, Wire } from "./circuit.js";
import { negated, ONE, ZERO } from "./circuit.js";
import type { Expansion } from "./expansion.js";

/** P(z), and P′(z) = diag(diagonal) + Σ weight · vector vectorᵀ. */
export interface Projection {
  readonly point: readonly Wire[];
  readonly diagonal: readonly Wire[];
  readonly terms: readonly { readonly weight: Wire; readonly vector: readonly Wire[] }[];
}

/** The θ at which max(z − θ, 0) sums to the total: the greatest of (z₍₁₎ + … + z₍ₖ₎ − total) / k, with z sorted. */
function threshold(c: Circuit, z: readonly Wire[], total: Wire): Wire {
  const sorted: Wire[] = [];
  for (let entry of z) {
    for (const [k, other] of sorted.entries()) [sorted[k], entry] = [c.greater(other, entry), c.lesser(other, entry)];
    sorted.push(entry);
  }
  let sum = negated(total);
  const levels = sorted.map((entry, k) => {
    sum = c.add(sum, entry);
    return c.multiply(sum, c.constant(1 / (k + 1)));
  });
  return levels.reduce((a, b) => c.greater(a, b));
}

/** Where the free coordinates keep one level along a normal, if `binds`. */
function onFace(c: Circuit, point: Wire[], free: Wire[], normal: Wire[], binds: Wire): Projection {
  const squares = c.dot(normal, normal);
  const weight = c.binary("gate", c.multiply(binds, c.binary("above", squares, ZERO)), c.divide(negated(ONE), squares));
  return { point, diagonal: free, terms: [{ weight, vector: normal }] };
}

function ontoSimplex(c: Circuit, z: readonly Wire[], total: Wire): Projection {
  const level = threshold(c, z, total);
  const point = z.map((entry) => c.greater(c.subtract(entry, level), ZERO));
  const free = point.map((x) => c.binary("above", x, ZERO));
  return onFace(c, point, free, free, ONE);
}

function ontoL1Ball(c: Circuit, z: readonly Wire[], radius: Wire): Projection {
  const sizes = z.map((entry) => c.unary("abs", entry));
  const level = c.greater(threshold(c, sizes, radius), ZERO);
  const point = z.map((entry) => c.subtract(entry, c.clamp(entry, negated(level), level)));
  const free = sizes.map((size) => c.binary("atLeast", size, level));
  const signs = point.map((x) => c.subtract(c.binary("above", x, ZERO), c.binary("above", ZERO, x)));
  return onFace(c, point, free, signs, c.binary("above", level, ZERO));
}

/** The level of clamp(z − λw) falls with λ, and is linear between the λ at which a coordinate meets a bound. */
function ontoSection(e: Expansion, z: readonly Wire[], block: BlockOf<"boxSection">): Projection {
  const c = e.circuit;
  const [weights, lower, upper] = [block.weights, block.lower, block.upper].map((array) => e.numbers(array));
  const pointAt = (shift: Wire): Wire[] =>
    z.map((entry, j) => c.clamp(c.addProduct(entry, negated(shift), weights[j]), lower[j], upper[j]));
  const levelAt = (shift: Wire): Wire => c.dot(weights, pointAt(shift));
  const level = c.clamp(levelAt(ZERO), e.scalar(block), e.scalar(block, true));
  let [low, high] = [c.constant(-Infinity), c.constant(Infinity)];
  for (const [j, entry] of z.entries()) {
    for (const bound of [lower[j], upper[j]]) {
      if (Math.abs(c.valueOf(bound)) === Infinity || weights[j] === ZERO) continue;
      const corner = c.divide(c.subtract(entry, bound), weights[j]);
      low = c.select(c.binary("atLeast", levelAt(corner), level), c.greater(low, corner), low);
      high = c.select(c.binary("above", level, levelAt(corner)), c.lesser(high, corner), high);
    }
  }
  const binds = c.subtract(ONE, c.binary("equal", levelAt(ZERO), level));
  const margin = c.lesser(c.multiply(c.constant(0.5), c.subtract(high, low)), ONE);
  const inside = c.binary("gate", binds, c.clamp(ZERO, c.add(low, margin), c.subtract(high, margin)));
  const free = pointAt(inside).map((x, j) =>
    c.multiply(c.binary("above", x, lower[j]), c.binary("above", upper[j], x)),
  );
  const normal = free.map((isFree, j) => c.multiply(isFree, weights[j]));
  const face = onFace(c, [], free, normal, binds);
  return { ...face, point: pointAt(c.addProduct(inside, face.terms[0].weight, c.subtract(level, levelAt(inside)))) };
}

function ontoBall(c: Circuit, z: readonly Wire[], center: readonly Wire[], radius: Wire): Projection {
  const offset = z.map((entry, j) => c.subtract(entry, center[j]));
  const squares = c.dot(offset, offset);
  const reach = c.unary("sqrt", squares);
  const isOutside = c.binary("above", reach, radius);
  // Rounding must not leave it outside, where an F such as √(1 − ‖x‖²) is not defined.
  const share = c.select(isOutside, c.divide(c.multiply(radius, c.constant(1 - 2 * Number.EPSILON)), reach), ONE);
  return {
    point: offset.map((entry, j) => c.addProduct(center[j], share, entry)),
    diagonal: z.map(() => share),
    terms: [{ weight: negated(c.binary("gate", isOutside, c.divide(share, squares))), vector: offset }],
  };
}

/** Between the cone and its polar, P is the projection onto the ray (1, slope · e), where e is the tail's direction. */
function ontoCone(c: Circuit, [head, ...tail]: readonly Wire[], slope: Wire): Projection {
  const width = c.unary("sqrt", c.dot(tail, tail));
  const isInside = c.binary("above", c.multiply(slope, head), width);
  const squeeze = c.divide(ONE, c.addProduct(ONE, slope, slope));
  const height = c.greater(c.multiply(squeeze, c.addProduct(head, slope, width)), ZERO);
  const isOnRay = c.select(isInside, ZERO, c.binary("above", height, ZERO));
  const inverse = c.select(width, c.divide(ONE, width), ZERO);
  const share = c.select(isInside, ONE, c.multiply(c.multiply(slope, height), inverse));
  const direction = tail.map((entry) => c.multiply(entry, inverse));
  return {
    point: [c.select(isInside, head, height), ...tail.map((entry) => c.multiply(share, entry))],
    diagonal: [isInside, ...tail.map(() => share)],
    terms: [
      { weight: c.multiply(isOnRay, squeeze), vector: [ONE, ...direction.map((entry) => c.multiply(slope, entry))] },
      { weight: negated(c.multiply(isOnRay, share)), vector: [ZERO, ...direction] },
    ],
  };
}

const BY_SCALAR = { simplex: ontoSimplex, l1Ball: ontoL1Ball, secondOrderCone: ontoCone };

/** A new kind of set fails to compile here until it has its projection. */
export function projectionOf(
  e: Expansion,
  block: Exclude<Block, { type: "reals" | "orthant" | "box" | "custom" }>,
  z: readonly Wire[],
): Projection {
  const c = e.circuit;
  if (block.type === "boxSection") return ontoSection(e, z, block);
  if (block.type === "ball") return ontoBall(c, z, e.numbers(block.center), e.scalar(block));
  return BY_SCALAR[block.type](c, z, e.scalar(block));
}

/** v ↦ P′v. For a small block, P′ is cheaper written out. */
export function slopeTimes(c: Circuit, { diagonal, terms }: Projection): (vector: readonly Wire[]) => Wire[] {
  const apply = (vector: readonly Wire[]): Wire[] => {
    let image = vector.map((entry, j) => c.multiply(diagonal[j], entry));
    for (const term of terms) {
      const along = c.multiply(term.weight, c.dot(term.vector, vector));
      image = image.map((entry, j) => c.addProduct(entry, along, term.vector[j]));
    }
    return image;
  };
  if (diagonal.length > 2 * terms.length + 1) return apply;
  const columns = diagonal.map((_, j) => apply(diagonal.map((_, k) => (k === j ? ONE : ZERO))));
  const rows = columns.map((column, i) => column.map((entry, j) => (j < i ? columns[j][i] : entry)));
  return (vector) => rows.map((row) => c.dot(row, vector));
}
