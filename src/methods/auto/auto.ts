// The rule by which `auto` chooses its steps. It goes by counts and estimated costs, never by a clock.
//
// A small dense problem on a box is first given to pivoting. Otherwise contraction steps carry the guarantee, and
// after each window of them their rate says what finishing would cost. If Newton's method would cost less, or
// Anderson acceleration is worth a try, the iterates go on an excursion. When that gives up, contraction resumes where
// it left off, unless the excursion has halved the least residual kept so far. So either that residual halves again and
// again, or from some point on the contraction iterates are undisturbed, and converge.
import { COST } from "../../inequality/costs.js";
import type { Inequality, Iterate } from "../../inequality/inequality.js";
import type { Trajectory } from "../../inequality/trajectory.js";
import { Linearisation } from "../../newton/linearisation.js";
import type { CheckedOptions } from "../../problem/options.js";
import { Contraction } from "../contraction.js";
import type { Outcome, Stepper } from "../method.js";
import { Anderson } from "./anderson.js";
import { NewtonRound } from "./newton-round.js";
import { Pivoting } from "./pivoting.js";
import { Restarts } from "./restarts.js";
import { Waypoints } from "./waypoints.js";
import { Window } from "./window.js";

/** Steps between two looks at the rate. Anderson's residuals are erratic, so it gets longer. */
const CONTRACTION_WINDOW = 16;
const ANDERSON_WINDOW = 32;

/** The Newton steps that a solve is expected to take. */
const NEWTON_STEPS = 8;
/** Scaling is worth its cost when finishing without it would cost this many times as much. */
const SCALING_WORTH = 4;
/** A rate may improve, so a costly stage waits until cheap steps have had this share of its cost. */
const PATIENCE = 0.05;
/** After Newton fails, cheap steps get as much work as it took, but at most this many steps, doubled each time. */
const REST_STEPS = 1000;

/** With this many steps to go, contraction is slow enough to try averaging and Anderson acceleration. */
const SLOW_STEPS = 100;
/** Anderson acceleration is given up if it would need this many steps, or more memory than this. */
const HOPELESS_STEPS = 50_000;
const ANDERSON_BYTES = 2 ** 29;

type Phase = "pivoting" | "contraction" | "anderson" | "newton";

export class Auto implements Stepper {
  readonly pivoting?: Pivoting;
  private readonly contraction: Contraction;
  private readonly window: Window;
  private readonly tolerance: number;
  /** Each is made when it is first needed. Null means that the problem allows none. */
  private linearisation?: Linearisation | null;
  private restarts?: Restarts;
  private anderson?: Anderson;
  private newton?: NewtonRound;
  private waypoints?: Waypoints;

  private phase: Phase = "contraction";
  /** What a tenfold fall of the residual cost in contraction's last window. */
  private contractionPrice = 0;
  /** The cost of the cheap steps so far, and the levels of it from which Newton and Anderson are allowed again. */
  private spent = 0;
  private newtonFrom = 0;
  private andersonFrom = 0;
  private newtonRounds = 0;
  private newtonSpent = 0;
  private isScaled = false;
  private isAveraging = false;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    options: CheckedOptions,
  ) {
    this.tolerance = options.tolerance;
    this.window = new Window(options.tolerance);
    this.contraction = new Contraction(vi, trajectory, options);
    this.pivoting = Pivoting.of(vi);
  }

  reset(): void {
    this.contraction.reset();
    this.enter(this.pivoting ? "pivoting" : "contraction", this.trajectory.current);
    this.spent = this.newtonFrom = this.andersonFrom = this.newtonRounds = this.newtonSpent = 0;
    this.waypoints?.reset();
    this.isScaled = this.isAveraging = false;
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

  private stepByPivoting(): Outcome {
    const { current, next } = this.trajectory;
    const improves = (this.pivoting as Pivoting).improve(current, next, this.tolerance);
    this.enter("contraction", improves ? next : current);
    return improves ? "moved" : this.step();
  }

  private stepByContraction(): Outcome {
    const { vi, window } = this;
    const { current, next } = this.trajectory;
    if (window.steps === CONTRACTION_WINDOW) {
      const stepsLeft = window.close(current.residual);
      this.contractionPrice = window.stepsPerDecade * vi.stepCost;
      if (this.leavesForNewton(stepsLeft * vi.stepCost, this.spent)) return this.step();
      if (stepsLeft > SLOW_STEPS && this.leavesForAnderson()) return this.step();
      if (this.isAveraging && this.restarts?.propose(current, next)) return "moved";
      if (!this.isAveraging && stepsLeft > SLOW_STEPS) this.beginAveraging(current);
    }
    window.count(current.residual);
    this.spent += vi.stepCost;
    const outcome = this.contraction.step();
    if (outcome === "moved") {
      if (this.isAveraging) this.restarts?.add(this.contraction.length);
      return outcome;
    }
    // Before the solve is given up, Newton gets its first round at any price.
    return this.newtonRounds === 0 && this.leavesForNewton(Infinity, Infinity) ? this.step() : outcome;
  }

  private stepByAnderson(): Outcome {
    const { window } = this;
    const { residual } = this.trajectory.current;
    const cost = Anderson.stepCost(this.vi);
    let isGaining = true;
    if (window.steps === ANDERSON_WINDOW) {
      const stepsLeft = window.close(Math.min(window.least, residual));
      if (this.leavesForNewton(stepsLeft * cost, this.spent)) return this.step();
      isGaining = stepsLeft < HOPELESS_STEPS && window.stepsPerDecade * cost < this.contractionPrice;
    }
    window.count(residual);
    this.spent += cost;
    if (isGaining && this.anderson?.step() && this.waypoints?.pass(this.trajectory.next)) return "moved";
    // Each failure doubles the work that is done before the next try, so that tries stay a small share of it.
    this.andersonFrom = 2 * this.spent;
    return this.returnHome();
  }

  private stepByNewton(): Outcome {
    this.newtonSpent += (this.linearisation as Linearisation).stepCost();
    if (this.newton?.step()) return "moved";
    const longestRest = REST_STEPS * 2 ** (this.newtonRounds - 1) * this.vi.stepCost;
    this.newtonFrom = this.spent + Math.min(this.newtonSpent, longestRest);
    return this.returnHome();
  }

  /** Takes each stage toward Newton's method that costs less than `costLeft`. The first stage scales the problem. */
  private leavesForNewton(costLeft: number, spent: number): boolean {
    if (spent < this.newtonFrom) return false;
    const { vi, trajectory } = this;
    const affordable = Math.min(costLeft, spent / PATIENCE);
    if (!(SCALING_WORTH * COST.newtonSetup < affordable)) return false;
    if (this.linearisation === undefined) this.linearisation = Linearisation.of(vi) ?? null;
    const { linearisation } = this;
    if (!linearisation || !(SCALING_WORTH * linearisation.scalingCost < affordable)) return false;

    const stepBudget = (affordable - linearisation.scalingCost - linearisation.analysisCost) / NEWTON_STEPS;
    const leaves = linearisation.leastStepCost < stepBudget && linearisation.stepCost() < stepBudget;
    const rescales = !this.isScaled && (leaves || this.phase === "contraction");
    if (leaves || rescales) linearisation.scaleAt(trajectory.current);
    if (rescales) {
      this.isScaled = true;
      vi.rescale(linearisation.units);
      this.contraction.reset();
    }
    if (!leaves) return false;
    const waypoints = this.leave("newton");
    this.newton ??= new NewtonRound(vi, trajectory, waypoints, linearisation, this.tolerance);
    this.newton.begin(this.newtonRounds++);
    return true;
  }

  private leavesForAnderson(): boolean {
    const { vi } = this;
    // An oracle's element may jump from point to point, and then differences mean nothing.
    if (vi.problem.operator.type === "oracle") return false;
    if (this.spent < this.andersonFrom || Anderson.bytes(vi) > ANDERSON_BYTES) return false;
    this.anderson ??= new Anderson(vi, this.trajectory, this.contraction.search);
    this.anderson.reset();
    this.leave("anderson");
    return true;
  }

  private beginAveraging({ residual }: Iterate): void {
    this.restarts ??= new Restarts(this.vi);
    this.restarts.reset(residual);
    this.isAveraging = true;
  }

  private enter(phase: Phase, { residual }: Iterate): void {
    this.phase = phase;
    this.window.open(residual);
  }

  private leave(phase: Phase): Waypoints {
    const { current } = this.trajectory;
    this.waypoints ??= new Waypoints(this.vi);
    if (this.phase === "contraction") this.waypoints.leave(current);
    this.enter(phase, current);
    return this.waypoints;
  }

  private returnHome(): Outcome {
    const { next } = this.trajectory;
    if (this.waypoints?.comeBack(next) === "found") this.beginAveraging(next);
    this.enter("contraction", next);
    return "moved";
  }
}
