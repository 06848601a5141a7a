// One round of the methods that factor the Jacobian, sharp Newton first. Each takes over when the last gives up.
import type { Inequality } from "../../inequality/inequality.js";
import type { Trajectory } from "../../inequality/trajectory.js";
import type { Linearisation } from "../../newton/linearisation.js";
import type { Excursion } from "./excursion.js";
import { InteriorPoint } from "./interior-point.js";
import { SmoothingNewton } from "./smoothing-newton.js";
import type { Waypoints } from "./waypoints.js";

/** The multiples of the usual width with which the rounds smooth, in turn, so that a failure is not merely repeated. */
const SMOOTHINGS = [1, 0.01, 10];

export class NewtonRound implements Excursion {
  private readonly newton: SmoothingNewton;
  private interiorPoint?: InteriorPoint;
  private stage: Excursion;
  private stagesDone = 0;
  private round = 0;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    private readonly waypoints: Waypoints,
    private readonly linearisation: Linearisation,
    private readonly tolerance: number,
  ) {
    this.newton = new SmoothingNewton(vi, trajectory, linearisation, tolerance);
    this.stage = this.newton;
  }

  /** The linearisation has just been scaled at the current iterate. */
  begin(round: number): void {
    this.round = round;
    this.stagesDone = 0;
    this.stage = this.newton;
    this.newton.begin(this.waypoints.found, this.linearisation.units, 0);
  }

  step(): boolean {
    const { vi, trajectory, waypoints, linearisation, round } = this;
    if (this.stage.step() && waypoints.pass(trajectory.next)) return true;

    // The interior-point method has a start of its own, so a second try would be the first again.
    const hasInterior = round === 0 && InteriorPoint.suits(vi, linearisation);
    if (++this.stagesDone > (hasInterior ? 2 : 1)) return false;
    linearisation.scaleAt(waypoints.found);
    const { units } = linearisation;
    // It goes first on a program with constraints. Elsewhere smoothing does, which makes use of the best point so far.
    if (hasInterior && this.stagesDone === (vi.lifting.rows > 0 ? 1 : 2)) {
      this.interiorPoint ??= new InteriorPoint(vi, trajectory, linearisation, this.tolerance);
      this.interiorPoint.begin(units);
      this.stage = this.interiorPoint;
    } else {
      this.newton.begin(waypoints.found, units, SMOOTHINGS[round % SMOOTHINGS.length]);
      this.stage = this.newton;
    }
    return this.step();
  }
}
