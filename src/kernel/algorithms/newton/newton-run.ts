// Newton's method for a run of small dense instances. The run's point and value are Newton's own.
import { add, at, isPast } from "../../algebra.js";
import { deadlineOf } from "../lifted.js";
import { beginInstance, close, load, pass, type Run } from "../run.js";
import { stepNewton } from "./newton.js";
import { beginNewton, linearise } from "./start.js";
import { type Newton, Stepped } from "./state.js";

/** Beyond this the outer loop begins to look for a proof that there is no answer, so an instance is left to it. */
const MAX_STEPS = 100.0;

export function newtonRun(n: Newton, run: Run): void {
  for (let instance = 0; instance < run.count; instance++) {
    if (!(load(run, instance) && beginInstance(run, instance))) continue;
    linearise(n, true);
    beginNewton(n);
    while (at(run.iterations, instance) < MAX_STEPS && !isPast(deadlineOf(run.vi))) {
      if (stepNewton(n) !== Stepped.moved) {
        // The next stage would take an affine map on from its best point, which only the outer loop keeps.
        if (!n.isAffine) pass(run, instance);
        break;
      }
      add(run.iterations, instance, 1);
      if (n.residual > run.vi.tolerance) continue;
      close(run, instance, n.residual);
      break;
    }
  }
}
