// The rule by which `auto` chooses its steps. It goes by counts and estimated costs, never by a clock.
//
// A small dense problem on a box is first given to pivoting. Otherwise contraction steps carry the guarantee, and
// after each window of them their rate says what finishing would cost. If Newton's method would cost less, or
// Anderson acceleration is worth a try, the iterates go on an excursion. When it gives up, contraction resumes where it
// left off, unless the excursion halved the residual. So either the residual halves again and again, or from some
// point on the contraction iterates are undisturbed, and converge.

import { COST } from "../../model/costs.js";
import type { Iterate, Model } from "../../model/model.js";
import { copyIterate, type Trajectory } from "../../model/trajectory.js";
import { Linearisation } from "../../newton/linearisation.js";
import type { CheckedOptions } from "../../problem/options.js";
import { Contraction } from "../contraction.js";
import type { Outcome, Stepper } from "../method.js";
import { Anderson } from "./anderson.js";
import { Newton } from "./newton.js";
import { Pivoting } from "./pivoting.js";
import { Restarts } from "./restarts.js";

/** Steps between two looks at the rate. */
const WINDOW = 16;
const ANDERSON_WINDOW = 32;

/** The Newton steps that a solve is expected to take. */
const NEWTON_STEPS = 8;
/** A rate may improve, so a costly stage waits until cheap steps have had this share of its cost. */
const PATIENCE = 0.05;
/** After Newton fails, cheap steps get as much work as it took, but at most this many steps, doubled each time. */
const REST_STEPS = 1000;

/** Anderson acceleration is tried if contraction has this many steps to go, and if it needs no more memory than this. */
const ANDERSON_WORTH = 100;
const ANDERSON_BYTES = 2 ** 29;

type Phase = "pivoting" | "contraction" | "anderson" | "newton";

export class Auto implements Stepper {
  readonly pivoting?: Pivoting;
  private readonly contraction: Contraction;
  private readonly tolerance: number;
  /** Each is made when it is first needed. Null means that the problem allows none. */
  private linearisation?: Linearisation | null;
  private restarts?: Restarts;
  private anderson?: Anderson;
  private newton?: Newton;
  /** Where contraction left off. */
  private home?: Iterate;

  private phase: Phase = "contraction";
  private stepsInWindow = 0;
  private residualAtWindow = 0;
  /** What contraction gained in its last window: the fall of log(residual), for each unit of cost. */
  private rate = 0;
  /** The cost of the cheap steps so far, and the levels of it from which Newton and Anderson are allowed again. */
  private spent = 0;
  private newtonFrom = 0;
  private andersonFrom = 0;
  private newtonAttempts = 0;
  private newtonSpent = 0;
  private isScaled = false;
  private isAveraging = false;

  constructor(
    private readonly model: Model,
    private readonly trajectory: Trajectory,
    options: CheckedOptions,
  ) {
    this.tolerance = options.tolerance;
    this.contraction = new Contraction(model, trajectory, options);
    this.pivoting = Pivoting.of(model);
  }

  reset(): void {
    this.contraction.reset();
    this.enter(this.pivoting ? "pivoting" : "contraction", this.trajectory.current.residual);
    this.spent = this.newtonFrom = this.andersonFrom = this.newtonAttempts = this.newtonSpent = 0;
    this.isScaled = this.isAveraging = false;
    this.lastKept = Infinity;
  }

  step(): Outcome {
    switch (this.phase) {
      case "pivoting":
        return this.stepByPivoting();
      case "contraction":
        return this.stepByContraction();
      case "anderson":
        return this.stepByAnderson();
      case "newton":
        return this.stepByNewton();
    }
  }

  private enter(phase: Phase, residual: number): void {
    this.phase = phase;
    this.stepsInWindow = 0;
    this.residualAtWindow = residual;
  }

  private stepByPivoting(): Outcome {
    const { current, next } = this.trajectory;
    const improves = (this.pivoting as Pivoting).improve(current, next, this.tolerance);
    this.enter("contraction", improves ? next.residual : current.residual);
    return improves ? "moved" : this.step();
  }

  private stepByContraction(): Outcome {
    const { current, next } = this.trajectory;
    if (this.stepsInWindow === WINDOW) {
      const stepsLeft = this.closeWindow(current.residual, this.model.stepCost);
      this.rate = Math.log(current.residual / this.tolerance) / (stepsLeft * this.model.stepCost);
      if (this.leavesForNewton(stepsLeft * this.model.stepCost) || this.leavesForAnderson(stepsLeft))
        return this.step();
      if (this.isAveraging && this.restarts?.propose(current, next)) return "moved";
      if (!this.isAveraging && stepsLeft > ANDERSON_WORTH) this.beginAveraging(current.residual);
    }
    const outcome = this.contraction.step();
    this.stepsInWindow++;
    this.spent += this.model.stepCost;
    if (outcome === "moved") {
      if (this.isAveraging) this.restarts?.add(this.contraction.length);
      return outcome;
    }
    // Before giving up, Newton gets its first turn at any price.
    return this.newtonAttempts === 0 && this.leavesForNewton(Infinity, Infinity) ? this.step() : outcome;
  }

  private stepByAnderson(): Outcome {
    const cost = Anderson.stepCost(this.model);
    const { current } = this.trajectory;
    if (this.stepsInWindow === 0) this.leastInWindow = current.residual;
    this.leastInWindow = Math.min(this.leastInWindow, current.residual);
    if (this.stepsInWindow === ANDERSON_WINDOW) {
      const gain = Math.log(this.residualAtWindow / this.leastInWindow);
      const stepsLeft = this.closeWindow(this.leastInWindow, cost);
      if (this.leavesForNewton(stepsLeft * cost)) return this.step();
      if (!(gain > Math.max(this.rate * ANDERSON_WINDOW * cost, 0.01))) return this.returnFromAnderson();
    }
    this.stepsInWindow++;
    this.spent += cost;
    return (this.anderson as Anderson).step() ? "moved" : this.returnFromAnderson();
  }
  private leastInWindow = 0;

  private stepByNewton(): Outcome {
    const newton = this.newton as Newton;
    const linearisation = this.linearisation as Linearisation;
    const { best } = this.trajectory;
    this.newtonSpent += linearisation.stepCost();
    if (newton.step()) return "moved";
    if (this.newtonAttempts === 1) {
      newton.begin(best, linearisation.scaleAt(best), this.newtonAttempts++);
      return this.step();
    }
    this.newtonFrom =
      this.spent + Math.min(this.newtonSpent, REST_STEPS * 2 ** (this.newtonAttempts - 2) * this.model.stepCost);
    return this.returnHome();
  }

  /** Begins another window, and returns how many more steps the rate of the last would need. */
  private closeWindow(residual: number, _cost: number): number {
    const gain = Math.log(this.residualAtWindow / residual) / this.stepsInWindow;
    this.enter(this.phase, residual);
    return gain > 0 ? Math.log(residual / Math.max(this.tolerance, Number.MIN_VALUE)) / gain : Infinity;
  }

  /** Takes each stage toward Newton's method that is cheaper than `costLeft`. The first stage scales the problem. */
  private leavesForNewton(costLeft: number, spent = this.spent): boolean {
    const isWorth = (cost: number): boolean => cost < costLeft && PATIENCE * cost <= spent;
    if (spent < this.newtonFrom || !isWorth(COST.newtonSetup)) return false;
    if (this.linearisation === undefined) this.linearisation = Linearisation.of(this.model) ?? null;
    const { linearisation, model } = this;
    const { current } = this.trajectory;
    if (!linearisation || !isWorth(4 * linearisation.scalingCost)) return false;

    const setupCost = linearisation.scalingCost + linearisation.analysisCost;
    const leaves =
      !model.lifting.blocks.some(({ type }) => type === "custom") &&
      isWorth(setupCost + NEWTON_STEPS * linearisation.leastStepCost) &&
      isWorth(setupCost + NEWTON_STEPS * linearisation.stepCost());
    if (!leaves && (this.isScaled || this.phase !== "contraction")) return false;
    const units = linearisation.scaleAt(current);
    if (!this.isScaled) {
      this.isScaled = true;
      model.rescale(units);
      this.contraction.reset();
    }
    if (!leaves) return false;
    this.newton ??= new Newton(model, this.trajectory, linearisation, this.tolerance);
    this.newton.begin(current, units, this.newtonAttempts++);
    this.leave("newton");
    return true;
  }

  private leavesForAnderson(stepsLeft: number): boolean {
    const { model } = this;
    if (stepsLeft < ANDERSON_WORTH || this.spent < this.andersonFrom) return false;
    if (Anderson.bytes(model) > ANDERSON_BYTES || model.problem.operator.type === "oracle") return false;
    this.anderson ??= new Anderson(model, this.trajectory, this.contraction.search);
    this.anderson.reset();
    this.leave("anderson");
    return true;
  }

  private beginAveraging(residual: number): void {
    this.restarts ??= new Restarts(this.model);
    this.restarts.reset(residual);
    this.isAveraging = true;
  }

  private leave(phase: Phase): void {
    const { current } = this.trajectory;
    this.home ??= this.model.iterate();
    if (this.phase === "contraction") copyIterate(current, this.home);
    this.enter(phase, current.residual);
  }

  /** Each failure doubles the work that is done before the next try, so that tries stay a small share of it. */
  private returnFromAnderson(): Outcome {
    this.andersonFrom = 2 * this.spent;
    return this.returnHome();
  }

  private returnHome(): Outcome {
    const { best, next } = this.trajectory;
    const home = this.home as Iterate;
    const keepsBest = best.residual <= Math.min(home.residual, this.lastKept) / 2;
    if (keepsBest) {
      this.lastKept = best.residual;
      this.beginAveraging(best.residual);
    }
    copyIterate(keepsBest ? best : home, next);
    this.enter("contraction", next.residual);
    return "moved";
  }
  private lastKept = Infinity;
}
