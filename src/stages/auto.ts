// `auto`: a cascade of stages, whose points within the tolerance are answers only once they have settled.

import type { Inequality } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import type { Trajectory } from "../inequality/trajectory.js";
import { copyIterate } from "../inequality/trajectory.js";
import type { Outcome, StartKind, Stepper } from "../methods/method.js";
import type { CheckedOptions } from "../problem/options.js";
import { Cascade } from "./cascade.js";
import { Settler } from "./settler.js";
import type { Repertoire } from "./stage.js";
import { Context } from "./stage.js";
import { stagesFor } from "./table.js";

/** After a point that has not settled, the next one to be tested must have a residual smaller by this factor. */
const TIGHTENING = 1e-3;
/** The same after the start of an affine map whose units are small. */
const SMALL_UNITS = 1e-8;
/** Contraction is on a slope that fades for ever once so many of its points in a row have not settled. */
const MOST_UNSETTLED = 6;

export class Auto implements Stepper {
  private readonly cascade: Cascade;
  /** Of the current iterate. One that has settled nearby has its answer in the inequality's `work`. */
  private verdict?: "settled" | "settled nearby" | "unsettled";
  private unsettled = 0;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    private readonly options: CheckedOptions,
    private readonly repertoire: Repertoire,
  ) {
    this.cascade = new Cascade(new Context(vi, trajectory, options), stagesFor(vi, repertoire.stages));
  }

  reset(start: StartKind = "given"): void {
    const { vi } = this;
    if (!vi.structure.isAffine) vi.once(Settler.of).origin.copyFrom(this.trajectory.current.point);
    this.verdict = undefined;
    this.trustAgain();
    this.cascade.reset(start);
  }

  hasSettled(hasStopped: boolean): boolean {
    // Elements that cancel across a jump are not small because F fades.
    if (this.trajectory.current.spread !== undefined) return true;
    const meetsAim = this.trajectory.current.residual <= this.vi.shared.get("aim");
    if (!this.verdict && (meetsAim || hasStopped)) this.test();
    return this.verdict === "settled";
  }

  step(): Outcome {
    const { vi, trajectory } = this;
    const { current, next } = trajectory;
    if (this.verdict === "settled nearby") {
      copyIterate(vi.work, next);
      this.verdict = "settled";
      return "moved";
    }
    const isWithin = current.residual <= this.options.tolerance;
    if (!isWithin) this.trustAgain();
    if (this.unsettled >= MOST_UNSETTLED) return "fading";
    const outcome = this.cascade.step();
    if (outcome === "moved") this.verdict = undefined;
    if (outcome === "moved" || typeof outcome === "object" || !isWithin) return outcome;
    if (this.verdict === "unsettled") return outcome;
    // Rounding may keep a stage from its aim, so its last point is tested too.
    this.test();
    if (this.verdict === "settled") {
      copyIterate(current, vi.work);
      this.verdict = "settled nearby";
    }
    return this.step();
  }

  run(run: Run): void {
    this.trustAgain();
    if (this.repertoire.openRun?.(run) !== false) this.cascade.run(run);
  }

  private trustAgain(): void {
    this.vi.shared.set({ aim: this.options.tolerance });
    this.unsettled = 0;
  }

  private test(): void {
    const { vi } = this;
    const { kernel, shared, structure } = vi;
    const { current } = this.trajectory;
    const { point, value, residual } = current;
    if (structure.isAffine) {
      // An affine map cannot fade. Only a start may be within the tolerance just because the units of F are small.
      const stands =
        current.stage !== "start" || residual === 0 || kernel.isSteep(shared.handle, point.address, value.address);
      this.verdict = stands ? "settled" : "unsettled";
      if (!stands) shared.set({ aim: SMALL_UNITS * residual });
      return;
    }
    const settles = vi.once(Settler.of).settles(current);
    this.cascade.interrupt();
    if (settles) {
      this.verdict =
        kernel.distance(vi.size, vi.work.point.address, point.address) === 0 ? "settled" : "settled nearby";
      return;
    }
    this.verdict = "unsettled";
    // A residual of 0 may be all rounding.
    shared.set({ aim: residual > 0 ? TIGHTENING * residual : -1 });
    this.cascade.distrust();
    if (this.cascade.isContracting) this.unsettled++;
  }
}
