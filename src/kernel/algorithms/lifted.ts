// A lifted problem as the algorithms see it: its value, and the contract's residual.
import { type Address, add, at, type Flag, type Int, largest, residual, run } from "../algebra.js";
import { InequalityField } from "../records.js";
import { clamp } from "./blocks.js";

export class Lifted {
  /** The lengths of a point and of its parts, and of a value. src/inequality/lifting.ts explains them. */
  size: Int = 0;
  dimension: Int = 0;
  selections: Int = 0;
  rows: Int = 0;
  levelsStart: Int = 0;
  valueSize: Int = 0;
  /** The sets of the whole point, of (x, t), and of s. */
  set: Address = 0;
  primalSet: Address = 0;
  levelSet: Address = 0;
  /** The program of the map, and of what in it is constant. */
  body: Address = 0;
  bodyCount: Int = 0;
  setup: Address = 0;
  setupCount: Int = 0;
  /** The linesearch's record, which holds the deadline and counts evaluations. */
  tally: Address = 0;
  start: Address = 0;
  startMultipliers: Address = 0;
  /** Whether to look inside the set for a start at which F is finite. */
  seeksInterior: Flag = false;
  /** Each of these is 0 if the problem has none: M, a subdifferential's B, A, and the bounds that confine x. */
  matrix: Address = 0;
  kinks: Address = 0;
  constraints: Address = 0;
  confinedLower: Address = 0;
  confinedUpper: Address = 0;
  /** A family's B, its set, and its pick as given and as projected. */
  family: Address = 0;
  over: Address = 0;
  givenPick: Address = 0;
  pick: Address = 0;
  /** It grows whenever a number changes that a matrix depends on. What was worked out at an earlier one is stale. */
  revision: Int = 0;
  /** The parts of the last residual. */
  gap: Address = 0;
  /** The final check's room and state. */
  sparePoint: Address = 0;
  spareValue: Address = 0;
  added: Address = 0;
  /** Whether the rounding error depends only on the point, its value and the matrices. */
  hasPlainRounding: Flag = false;
  measuredAt: Int = 0;
  matrixSize: number = NaN;
  firstResidual: number = NaN;
  tolerance: number = NaN;
}

export function deadlineOf(vi: Lifted): number {
  return at(vi.tally + InequalityField.deadline, 0);
}

export function countEvaluation(vi: Lifted): void {
  add(vi.tally + InequalityField.evaluations, 0, 1);
}

function squaredEscape(vi: Lifted, point: Address): number {
  let squares = 0.0;
  for (let i = 0; i < vi.dimension; i++) {
    const excess = at(point, i) - clamp(at(point, i), at(vi.confinedLower, i), at(vi.confinedUpper, i));
    squares += excess * excess;
  }
  return squares;
}

/** The contract's residual. Its parts are left in `gap`. A point outside its confinement is no answer at all. */
export function residualOf(vi: Lifted, point: Address, value: Address): number {
  let squares = residual(vi.primalSet, point, value, 1, vi.gap);
  if (vi.rows > 0) {
    // A x − clamp(A x + y, lower, upper) is the residual r₋₁ of the point A x and the value y.
    const y = 8 * (vi.size - 2 * vi.rows);
    squares += residual(vi.levelSet, value + 8 * vi.levelsStart, point + y, -1, vi.gap + y);
  }
  if (vi.confinedLower !== 0) squares += squaredEscape(vi, point);
  // Squares vanish below 1e-162.
  return squares === 0 ? largest(vi.size - vi.rows, vi.gap) : Math.sqrt(squares);
}

/** Fills in the value at a point of the set. Returns the residual, or NaN if the point or its value is not finite. */
export function evaluate(vi: Lifted, point: Address, value: Address): number {
  if (!(largest(vi.size, point) >= 0)) return NaN;
  run(vi.body, vi.bodyCount, point, value);
  countEvaluation(vi);
  return largest(vi.size, value) >= 0 ? residualOf(vi, point, value) : NaN;
}
