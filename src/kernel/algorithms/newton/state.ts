// What Newton's method keeps from step to step.
import { type Address, type Flag, type Int, unset } from "../../algebra.js";
import type { System } from "./system.js";

export const enum Stepped {
  failed,
  moved,
  /** The sparse order does not suit the system as it stands. With a new one, the step can be tried again. */
  needsOrder,
}

export class Newton {
  system: System = unset<System>();
  /** Plain Newton has no ρ and no w, and gives each row its own unit. */
  isPlain: Flag = false;
  /** Whether the Jacobian is the same everywhere. */
  isAffine: Flag = false;
  /** Whether F is the gradient of an objective, so that a step along which it curves downward leads to no minimum. */
  isGradient: Flag = false;
  /** Whether rounding can leave the smoothed projection outside the set, as it cannot for boxes and cones. */
  needsProjection: Flag = false;
  /** The multiple of the usual width with which to smooth. */
  smoothing: number = NaN;
  /** The last point tried, which after a step is the iterate. */
  point: Address = 0;
  value: Address = 0;
  residual: number = NaN;
  /** z, and the iterate that belongs to it. */
  z: Address = 0;
  centre: Address = 0;
  centreValue: Address = 0;
  trial: Address = 0;
  direction: Address = 0;
  force: Address = 0;
  width: number = NaN;
  cut: number = NaN;
  regularisation: number = NaN;
  leastRegularisation: number = NaN;
  /** ‖G‖ at the iterate, if that is known already and `force` is −G. */
  distance: number = NaN;
  /** The merit one step ago, and when it last halved, and the steps since. */
  lastMerit: number = NaN;
  milestone: number = NaN;
  idleSteps: Int = 0;
  sizeLimit: number = NaN;
  /** Whether the iterate is the smoothed projection of z, and whether the Jacobian is that of the iterate. */
  isInPlace: Flag = false;
  isLinearised: Flag = false;
  /** Whether the sparse order was chosen for this very system, and whether it holds only while the same bounds do. */
  isOrdered: Flag = false;
  isMatched: Flag = false;
}
