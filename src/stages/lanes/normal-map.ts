// The lifted map at x = P(z), and its Jacobian, as wires.

import type { Inequality } from "../../inequality/inequality.js";
import type { Block } from "../../problem/checked.js";
import type { Circuit, Wire } from "./circuit.js";
import { ONE, TooManyGates, ZERO } from "./circuit.js";
import type { Expansion } from "./expansion.js";
import { jacobianOf } from "./jacobian.js";
import { projectionOf, slopeTimes } from "./projections.js";

/** A row counts as no flatter than this share of its value. */
const FLATTEST_ROW = 1e-2;
/** A step goes at most this share of the way to a bound that only confines. */
const TO_CONFINEMENT = 0.99;

/** Where a lane is: the z that it last accepted, and the trial z that it makes of a start. */
export interface Search {
  readonly accepted: readonly Wire[];
  /** 1 until it has accepted a point. */
  readonly isFresh: Wire;
  /** Not 0 once the start has failed. */
  readonly isRetry: Wire;
  trialOf(index: number): Wire;
}

export interface Coordinate {
  readonly z: Wire;
  readonly x: Wire;
  /** In a box: its bounds, whether it is strictly between them, and whether it is kept positive. */
  readonly box?: { readonly lower: Wire; readonly upper: Wire; readonly moves: Wire; readonly isPositive: boolean };
}

export interface Linearised {
  readonly coordinates: readonly Coordinate[];
  /** The blocks that are not boxes. */
  readonly blocks: readonly { first: number; length: number; slopeTimes(vector: readonly Wire[]): Wire[] }[];
  /** A whole value of the lifted map, with its ξ and its A x. */
  readonly values: readonly Wire[];
  readonly jacobian: readonly Wire[][];
  /** 1 / max(|x|, 1), and each row's slope in its own unknown, or where it has none its steepest in those units. */
  readonly inverseSizes: readonly Wire[];
  readonly slopes: readonly Wire[];
}

/** Formulas most often break down on a bound, or at 0. */
function awayFromBounds(c: Circuit, x: Wire, lower: Wire, upper: Wire): Wire {
  const half = (wire: Wire): Wire => c.lesser(c.multiply(c.constant(0.5), wire), ONE);
  const margin = half(c.subtract(upper, lower));
  const inside = c.clamp(x, c.add(lower, margin), c.subtract(upper, margin));
  return c.select(inside, inside, half(upper));
}

function boundsOf(e: Expansion, block: Block, k: number): [Wire, Wire] {
  if (block.type === "box") return [e.numbers(block.lower)[k], e.numbers(block.upper)[k]];
  return [block.type === "orthant" ? ZERO : e.circuit.constant(-Infinity), e.circuit.constant(Infinity)];
}

function startOf(e: Expansion, { problem, lifting }: Inequality, index: number): Wire {
  const { dimension, selections, rows, levels } = lifting;
  const row = index - dimension - selections;
  if (index < dimension) return e.numbers(problem.start)[index];
  if (levels && row >= rows) return e.of(levels)[row - rows];
  return row >= 0 && problem.startMultipliers ? e.numbers(problem.startMultipliers)[row] : ZERO;
}

function inBox(e: Expansion, vi: Inequality, search: Search, index: number, [lower, upper]: [Wire, Wire]): Coordinate {
  const c = e.circuit;
  const { confinement } = vi.problem;
  const isOwn = index < vi.lifting.dimension;
  let [start, trial, floor, ceiling] = [startOf(e, vi, index), search.trialOf(index), lower, upper];
  if (confinement && isOwn) {
    const [low, high] = [confinement.lower, confinement.upper].map((array) => e.numbers(array)[index]);
    const [least, most] = [low, high].map((bound) =>
      Math.abs(c.valueOf(bound)) === Infinity
        ? bound
        : c.addProduct(
            c.multiply(c.constant(TO_CONFINEMENT), bound),
            c.constant(1 - TO_CONFINEMENT),
            search.accepted[index],
          ),
    );
    trial = c.clamp(c.clamp(trial, least, most), low, high);
    [floor, ceiling] = [c.greater(lower, low), c.lesser(upper, high)];
  }
  if (isOwn) start = c.select(search.isRetry, awayFromBounds(c, start, floor, ceiling), c.clamp(start, floor, ceiling));
  const z = c.select(search.isFresh, start, trial);
  const isBeyond = (a: Wire, b: Wire): Wire =>
    c.valueOf(a) === Infinity || c.valueOf(b) === -Infinity ? ONE : c.binary("above", a, b);
  const moves = lower === upper ? ZERO : c.multiply(isBeyond(z, lower), isBeyond(upper, z));
  return { z, x: c.clamp(z, lower, upper), box: { lower, upper, moves, isPositive: floor === ZERO } };
}

export function linearised(e: Expansion, vi: Inequality, search: Search): Linearised {
  const c = e.circuit;
  const { size, dimension, ownValueStart, levelsStart, valueSize, levels, ...lifting } = vi.lifting;
  const coordinates: Coordinate[] = [];
  const blocks: Linearised["blocks"][number][] = [];
  const firstGate = c.count;
  for (const block of lifting.blocks) {
    const [first, length] = [coordinates.length, block.dimension];
    if (block.type === "custom") throw new TooManyGates();
    if (block.type === "reals" || block.type === "orthant" || block.type === "box") {
      for (let k = 0; k < length; k++) coordinates.push(inBox(e, vi, search, first + k, boundsOf(e, block, k)));
    } else {
      const z = Array.from({ length }, (_, k) => {
        const start = startOf(e, vi, first + k);
        const inward = block.type === "secondOrderCone" && k > 0 ? ZERO : c.constant(1 / (k + 1));
        return c.select(
          search.isFresh,
          c.select(search.isRetry, c.add(start, inward), start),
          search.trialOf(first + k),
        );
      });
      const projection = projectionOf(e, block, z);
      coordinates.push(...projection.point.map((x, k) => ({ z: z[k], x })));
      blocks.push({ first, length, slopeTimes: slopeTimes(c, projection) });
    }
    e.point.push(...coordinates.slice(first).map(({ x }) => (c.isConstant(x) ? x : c.alias(x))));
  }
  const own = e.addTo(new Array<Wire>(valueSize).fill(ZERO), lifting.operatorPieces);
  const values = e.addTo(own, lifting.constraintPieces);
  if (levels) {
    values.splice(ownValueStart, dimension, ...own.slice(0, dimension));
    values.splice(levelsStart, lifting.rows, ...e.of(levels));
  }
  const jacobian = jacobianOf(c, values.slice(0, size), e.point, firstGate);

  // One number for a whole block keeps its projection what it was.
  const shared = (entries: Wire[]): Wire[] => {
    for (const { first, length } of blocks)
      entries.fill(
        entries.slice(first, first + length).reduce((a, b) => c.greater(a, b)),
        first,
        first + length,
      );
    return entries;
  };
  const inverseSizes = shared(coordinates.map(({ x }) => c.widen(ONE, x))).map((size) => c.divide(ONE, size));
  const slopes = jacobian.map((row, i) => {
    const flattest = c.widen(ZERO, values[i], c.multiply(c.constant(FLATTEST_ROW), inverseSizes[i]));
    if (row[i] !== ZERO) return c.widen(flattest, row[i]);
    return row.reduce(
      (most, entry, j) => (entry === ZERO ? most : c.widen(most, entry, c.divide(inverseSizes[i], inverseSizes[j]))),
      flattest,
    );
  });
  return { coordinates, blocks, values, jacobian, inverseSizes, slopes: shared(slopes) };
}
