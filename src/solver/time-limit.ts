// A time limit that is passed in the middle of a long formula.
import { inTime } from "../base/deadline.js";
import type { Inequality } from "../inequality/inequality.js";
import type { Trajectory } from "../inequality/trajectory.js";

/** A run that may be cut short. If that is before F is known anywhere, its best point is the projected start. */
export function runInTime<Ending>(
  vi: Inequality,
  trajectory: Trajectory,
  deadline: number,
  run: () => Ending,
): Ending | "time-limit" {
  trajectory.best.residual = Infinity;
  const ending = inTime(deadline, run);
  if (ending !== undefined) return ending;
  const { best } = trajectory;
  if (best.residual === Infinity) {
    best.point.values.fill(0).set(vi.problem.start);
    best.value.values.fill(NaN);
    vi.project(best.point);
  }
  return "time-limit";
}
