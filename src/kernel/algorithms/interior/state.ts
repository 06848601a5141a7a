// The state of the interior-point method. interior-point.ts explains it.

import type { Address, Flag, Int } from "../../algebra.js";
import type { LinearSystem } from "../systems/system.js";
import type { AffineProgram } from "./program.js";

/** What an unknown is, after the presolve. */
export const enum Role {
  variable,
  extra,
  equation,
  inequality,
  /** A fixed variable, or a row that says nothing. */
  absent,
}

export interface InteriorPoint {
  program: AffineProgram;
  system: LinearSystem;

  /** By unknown: its role, (x, y), K (x, y), the step, the right side, and room for a number. */
  roles: Address;
  unknowns: Address;
  products: Address;
  step: Address;
  right: Address;

  correction: Address;
  /** By bound: its unknown, its sign, sign · bound, g, z, their steps, what g misses, 1 / (g + δz), and g·z's target. */
  boundCount: Int;
  owners: Address;
  signs: Address;
  bounds: Address;
  gaps: Address;
  duals: Address;
  gapSteps: Address;
  dualSteps: Address;
  misses: Address;
  inverses: Address;
  targets: Address;
  /** ρ and δ, the proximal weights of x and of y. */
  rho: number;
  delta: number;
  least: number;

  primalLength: number;
  dualLength: number;
  mu: number;
  /** μ and the residual when each last halved, and the steps since either did. */
  muMilestone: number;
  infeasibility: number;
  infeasibilityMilestone: number;
  milestone: number;
  idleSteps: Int;
  isWarm: Flag;
  isPadded: Flag;
  /** The start, and then the iterate that is shown. */
  point: Address;
  value: Address;
  residual: number;
}
