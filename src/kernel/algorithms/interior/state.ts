// The state of the interior-point method. interior-point.ts explains it.
import { type Address, type Flag, type Int, unset } from "../../algebra.js";
import type { Factors } from "../sparse/factors.js";
import type { Program } from "./program.js";

/** What an unknown is, after the presolve. */
export const enum Role {
  variable,
  extra,
  equation,
  inequality,
  /** A fixed variable, or a row that says nothing. */
  absent,
}

export class InteriorPoint {
  program: Program = unset<Program>();
  factors: Factors = unset<Factors>();
  /** In the factors: each entry of K, and then each of the diagonal. */
  slots: Address = 0;
  isSymmetric: Flag = false;
  /** By unknown: its role, (x, y), K (x, y), the step, the right side, the diagonal, and room for refinement. */
  roles: Address = 0;
  unknowns: Address = 0;
  products: Address = 0;
  step: Address = 0;
  right: Address = 0;
  diagonal: Address = 0;
  remainder: Address = 0;
  correction: Address = 0;
  /** By bound: its unknown, its sign, sign · bound, g, z, their steps, what g misses, 1 / (g + δz), and g·z's target. */
  boundCount: Int = 0;
  owners: Address = 0;
  signs: Address = 0;
  bounds: Address = 0;
  gaps: Address = 0;
  duals: Address = 0;
  gapSteps: Address = 0;
  dualSteps: Address = 0;
  misses: Address = 0;
  inverses: Address = 0;
  targets: Address = 0;
  /** ρ and δ, the proximal weights of x and of y. */
  rho: number = NaN;
  delta: number = NaN;
  least: number = NaN;
  error: number = NaN;
  primalLength: number = NaN;
  dualLength: number = NaN;
  mu: number = NaN;
  /** μ and the residual when each last halved, and the steps since either did. */
  muMilestone: number = NaN;
  infeasibility: number = NaN;
  infeasibilityMilestone: number = NaN;
  milestone: number = NaN;
  idleSteps: Int = 0;
  isWarm: Flag = false;
  isPadded: Flag = false;
  /** The start, and then the iterate that is shown. */
  point: Address = 0;
  value: Address = 0;
  residual: number = NaN;
}
