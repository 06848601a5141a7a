// One round of the methods that factor the Jacobian. Each takes over, from the best point met, when the last gives up.
import type { Model } from "../../model/model.js";
import type { Trajectory } from "../../model/trajectory.js";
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
  private stage: "sharp" | "interior" | "smoothed" = "sharp";
  private round = 0;

  constructor(
    private readonly model: Model,
    private readonly trajectory: Trajectory,
    private readonly waypoints: Waypoints,
    private readonly linearisation: Linearisation,
    private readonly tolerance: number,
  ) {
    this.newton = new SmoothingNewton(model, trajectory, linearisation, tolerance);
  }

  /** The linearisation has just been scaled at the current iterate. */
  begin(round: number): void {
    this.round = round;
    this.stage = "sharp";
    this.newton.begin(this.waypoints.found, this.linearisation.units, 0);
  }

  step(): boolean {
    const { model, trajectory, waypoints, linearisation } = this;
    const moved = this.stage === "interior" ? this.interiorPoint?.step() : this.newton.step();
    if (moved && waypoints.pass(trajectory.next)) return true;
    if (this.stage === "smoothed") return false;

    const units = linearisation.scaleAt(waypoints.found);
    // The interior-point method has a start of its own, so a second try would be the first again.
    if (this.stage === "sharp" && this.round === 0 && InteriorPoint.suits(model, linearisation)) {
      this.stage = "interior";
      this.interiorPoint ??= new InteriorPoint(model, trajectory, linearisation, this.tolerance);
      this.interiorPoint.begin(units);
    } else {
      this.stage = "smoothed";
      this.newton.begin(waypoints.found, units, SMOOTHINGS[this.round % SMOOTHINGS.length]);
    }
    return this.step();
  }
}
