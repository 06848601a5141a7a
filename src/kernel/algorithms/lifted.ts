// A lifted problem as the algorithms see it: its value, and its residual.

import { type Address, exists, type Flag, type Int, intAt, largest, project, residual, run } from "../algebra.js";
import type { MatrixRecord, SetRecord } from "../records.js";
import type { Family } from "./family.js";

export interface Lifted {
  /** The lengths of a point and of its parts, and of a value. src/inequality/lifting.ts explains them. */
  size: Int;
  dimension: Int;
  selections: Int;
  rows: Int;
  levelsStart: Int;
  ownValueStart: Int;
  valueSize: Int;
  /** The sets of the whole point, of (x, t), and of s. */
  set: SetRecord;
  primalSet: SetRecord;
  levelSet: SetRecord;
  /** If it exists, a box that holds x and has no multipliers. */
  confinement: SetRecord;
  /** If not 0, a word for each unknown: whether it is a multiplier or a selection. */
  multipliers: Address;
  /** The program of the map, and of what in it is constant. */
  body: Address;
  bodyCount: Int;
  setup: Address;
  setupCount: Int;

  start: Address;
  startMultipliers: Address;
  /** Whether to look inside the set for a start at which F is finite. */
  seeksInterior: Flag;
  /** Those of M, a subdifferential's B, and A that exist. */
  matrix: MatrixRecord;
  kinks: MatrixRecord;
  constraints: MatrixRecord;
  /** For a `family` or a formula with `over`, and the B of the first. */
  family: Family;
  familyMatrix: MatrixRecord;
  /** An oracle's callback for the element that is furthest along a direction. */
  support: Int;
  /** For a set-valued F: room for the shift from its own element of F(y) to another. */
  shift: Address;
  /** The diagonal D: a step is P(x − ηDu), points are measured by D⁻¹ and values by D. */
  metric: Address;
  inverseMetric: Address;
  /** Of a linesearch's last trial: y, v, ‖r‖², ⟨u − v, r⟩ and ‖u − v‖². Its r is in `gap`. */
  trialPoint: Address;
  trialValue: Address;
  gapSquared: number;
  alignment: number;
  changeSquared: number;
  /** It grows whenever a number changes that a matrix depends on. What was worked out at an earlier one is stale. */
  revision: Int;
  /** The parts of the last residual. */
  gap: Address;
  /** The final check's room and state. */
  sparePoint: Address;
  spareValue: Address;
  added: Address;
  /** Whether the rounding error depends only on the point, its value and the matrices. */
  hasPlainRounding: Flag;
  measuredAt: Int;
  matrixSize: number;
  firstResidual: number;
  tolerance: number;
  /** The residual that the stages go for. It is below the tolerance where a point within that has not settled. */
  aim: number;
  deadline: number;
  evaluations: number;
}

export function isMultiplier(vi: Lifted, i: Int): boolean {
  return vi.multipliers !== 0 && intAt(vi.multipliers, i) !== 0;
}

/** Brings a point into the set, and within its confinement. */
export function projectInside(vi: Lifted, point: Address): void {
  project(vi.set, point);
  if (exists(vi.confinement)) project(vi.confinement, point);
}

/** The natural residual. Its parts are left in `gap`. */
export function residualOf(vi: Lifted, point: Address, value: Address): number {
  let squares = residual(vi.primalSet, point, value, 1, vi.gap);
  if (vi.rows > 0) {
    // A x − clamp(A x + y, lower, upper) is the residual r₋₁ of the point A x and the value y.
    const y = 8 * (vi.size - 2 * vi.rows);
    squares += residual(vi.levelSet, value + 8 * vi.levelsStart, point + y, -1, vi.gap + y);
  }

  // Squares vanish below 1e-162.
  return squares === 0 ? largest(vi.size - vi.rows, vi.gap) : Math.sqrt(squares);
}

/** Fills in the value at a point of the set. Returns the residual, or NaN if the point or its value is not finite. */
export function evaluate(vi: Lifted, point: Address, value: Address): number {
  if (!(largest(vi.size, point) >= 0)) return NaN;
  run(vi.body, vi.bodyCount, point, value);
  vi.evaluations++;
  return largest(vi.size, value) >= 0 ? residualOf(vi, point, value) : NaN;
}
