// Where a solve begins.
import {
  type Address,
  at,
  clear,
  copy,
  exists,
  greater,
  type Int,
  largest,
  lesser,
  product,
  project,
  put,
  run,
} from "../algebra.js";
import { EPSILON } from "../constants.js";
import type { BlockRecord } from "../records.js";
import { BlockKind } from "../records.js";
import { blockAt, clamp, lowerOf, scalarOf, upperOf, weightOf } from "./blocks.js";
import { takeUpFamily } from "./family.js";
import { evaluate, type Lifted, residualOf } from "./lifted.js";

/** Where F is not finite at the start, this many points inside the set are tried. */
const INTERIOR_TRIES = 4;

/** Works out what depends only on the problem's numbers. */
export function takeUpNumbers(vi: Lifted): void {
  if (exists(vi.family)) takeUpFamily(vi.family);
  if (vi.setupCount > 0) run(vi.setup, vi.setupCount, 0, 0);
}

/** Projects (x, t), and gives s the levels nearest A x. */
export function completePoint(vi: Lifted, point: Address): void {
  if (exists(vi.confinement)) project(vi.confinement, point);
  project(vi.primalSet, point);
  if (vi.rows === 0) return;
  const levels = point + 8 * (vi.size - vi.rows);
  product(vi.constraints, point, levels);
  project(vi.levelSet, levels);
}

function awayFromBounds(x: number, lower: number, upper: number, depth: number): number {
  const margin = lesser(depth, (lesser(depth, 1) * (upper - lower)) / 2);
  const inside = clamp(x, lower + margin, upper - margin);
  // Formulas most often break down at 0, which is also the start that nobody chose.
  return inside === 0 ? lesser(depth, upper / 2) : inside;
}

/** Moves a block's coordinates inward: to the middle of a bounded block at a depth of 1. */
function moveInward(block: BlockRecord, point: Address, depth: number, unevenness: number): void {
  const kind = block.kind;
  const length = block.length;
  for (let k = 0; k < length; k++) {
    const x = at(point, k);
    const reach = depth / (1 + (unevenness * k) / length);
    const share = lesser(reach, 1);
    if (kind === BlockKind.simplex) put(point, k, x + share * (scalarOf(block) / length - x));
    else if (kind === BlockKind.l1Ball) put(point, k, x + share * (scalarOf(block) / (2 * length) - x));
    else if (kind === BlockKind.ball)
      put(point, k, x + share * (weightOf(block, k) + scalarOf(block) / (2 * length) - x));
    else if (kind === BlockKind.secondOrderCone)
      put(point, k, x + (k === 0 ? reach : (reach * scalarOf(block)) / (4 * length)));
    else if (kind === BlockKind.custom) put(point, k, x + reach);
    else put(point, k, awayFromBounds(x, lowerOf(block, k), upperOf(block, k), reach));
  }
}

function placeStart(vi: Lifted, point: Address): void {
  copy(vi.dimension, vi.start, point);
  clear(vi.selections + vi.rows, point + 8 * vi.dimension);
  completePoint(vi, point);
}

function placeInside(vi: Lifted, point: Address, attempt: Int): void {
  const depth: number = attempt < 2 ? 1.0 : attempt === 2 ? 0.01 : 100.0;
  placeStart(vi, point);
  for (let k = 0, first = 0; first < vi.dimension && k < vi.primalSet.count; k++) {
    const block = blockAt(vi.primalSet, k);
    moveInward(block, point + 8 * first, depth, attempt === 0 ? 0.0 : 1.0);
    first += block.length;
  }
  for (let i = 0; i < vi.dimension && exists(vi.confinement); i++) {
    const lower = lowerOf(blockAt(vi.confinement, 0), i);
    const upper = upperOf(blockAt(vi.confinement, 0), i);
    if (greater(lower, -upper) > -Infinity) put(point, i, awayFromBounds(at(point, i), lower, upper, depth));
  }
  completePoint(vi, point);
}

/** Takes up the guess at y, unless it is worse than none. */
function tryMultipliers(vi: Lifted, point: Address, value: Address): void {
  if (!(largest(vi.rows, vi.startMultipliers) > 0)) return;
  const y = point + 8 * (vi.dimension + vi.selections);
  copy(vi.rows, vi.startMultipliers, y);
  const residual = evaluate(vi, point, value) + EPSILON * largest(vi.rows, y);
  if (!(residual <= vi.firstResidual)) clear(vi.rows, y);
  vi.firstResidual = residual <= vi.firstResidual ? residualOf(vi, point, value) : evaluate(vi, point, value);
}

/** Puts the start into `point`, evaluated. Returns its residual, or NaN as `evaluate` does. */
export function begin(vi: Lifted, point: Address, value: Address): number {
  placeStart(vi, point);
  vi.firstResidual = evaluate(vi, point, value);
  tryMultipliers(vi, point, value);
  if (vi.firstResidual >= 0 || !vi.seeksInterior || !(largest(vi.size, point) >= 0)) return vi.firstResidual;
  for (let attempt = 0; attempt < INTERIOR_TRIES; attempt++) {
    placeInside(vi, point, attempt);
    vi.firstResidual = evaluate(vi, point, value);
    if (vi.firstResidual >= 0) return vi.firstResidual;
  }
  placeStart(vi, point);
  return evaluate(vi, point, value);
}
