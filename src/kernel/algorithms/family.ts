// The element of a family F(y) = { base(y) + B(y) t : t in over } that is furthest along a direction.

import { type Address, combine, copy, distance, type Int, norm, project, run } from "../algebra.js";
import { FAMILY_REACH } from "../constants.js";
import type { SetRecord } from "../records.js";

export interface Family {
  dimension: Int;
  over: SetRecord;
  /** Its pick as given, and as projected. */
  givenPick: Address;
  pick: Address;
  /** What the programs take as their point. It holds y, the direction r and a change δ of t. */
  point: Address;
  direction: Address;
  change: Address;
  /** The programs of B(y)ᵀr, then of B(y) δ, and of what in them is constant. */
  slopeBody: Address;
  slopeCount: Int;
  shiftBody: Address;
  shiftCount: Int;
  setup: Address;
  setupCount: Int;
  slope: Address;
}

export function takeUpFamily(f: Family): void {
  copy(f.over.dimension, f.givenPick, f.pick);
  project(f.over, f.pick);
  if (f.setupCount > 0) run(f.setup, f.setupCount, 0, 0);
}

/** out ← B (t − pick), for the t that maximises ⟨Bᵀr, t⟩: the projection of a point far off along Bᵀr. */
export function shiftFurthest(f: Family, y: Address, direction: Address, out: Address): void {
  const length = f.over.dimension;
  const t = f.change;
  copy(f.dimension, y, f.point);
  copy(f.dimension, direction, f.direction);
  run(f.slopeBody, f.slopeCount, f.point, f.slope);
  const steepness = norm(length, f.slope);
  // The first projection, from very far, only measures the set.
  let reach = steepness > 0 ? 1e30 / steepness : 0.0;
  for (let round = 0; round < 2; round++) {
    combine(length, 1, f.pick, reach, f.slope, t);
    project(f.over, t);
    if (reach > 0) reach = (FAMILY_REACH * distance(length, t, f.pick)) / steepness;
  }
  combine(length, 1, t, -1, f.pick, f.change);
  run(f.shiftBody, f.shiftCount, f.point, out);
}
