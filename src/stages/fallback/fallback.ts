// Contraction, with excursions where they should pay.
//
// After each window of steps, their rate says what finishing would cost. If a round of direct stages would cost less, or
// Anderson acceleration is worth a try, the iterates go on an excursion. When that gives up, contraction resumes where
// it left off, unless the excursion has halved the least residual kept so far. So either that residual halves again and
// again, or from some point on the contraction iterates are undisturbed, and converge.

import { COST } from "../../inequality/costs.js";
import type { Inequality, Iterate } from "../../inequality/inequality.js";
import { copyIterate, type Trajectory } from "../../inequality/trajectory.js";
import { Linearisation } from "../../linear/linearisation.js";
import { Contraction } from "../../methods/contraction.js";
import type { Outcome } from "../../methods/method.js";
import type { Checkpoints } from "../checkpoints.js";
import { JumpWatch } from "../jumps.js";
import { Rate } from "../rate.js";
import { Round } from "../round.js";
import type { Context, StageKind } from "../stage.js";
import { Anderson } from "./anderson.js";
import { Restarts } from "./restarts.js";

/** Steps between two looks at the rate. Anderson's residuals are erratic, so it gets longer. */
const CONTRACTION_WINDOW = 16;
const ANDERSON_WINDOW = 32;

/** Scaling is worth its cost when finishing without it would cost this many times as much. */
const SCALING_WORTH = 4;
/** A rate may improve, so a costly stage waits until cheap steps have had this share of its cost. */
const PATIENCE = 0.05;
/** Such a stage begins at the start, unless those steps have cut a curved map's residual to this share. */
const KEPT_SHARE = 0.1;
/** After a round fails, cheap steps get as much work as it took, but at most this many steps, doubled each time. */
const REST_STEPS = 1000;

/** With this many steps to go, contraction is slow enough to try averaging and Anderson acceleration. */
const SLOW_STEPS = 100;
/** Anderson acceleration is given up if it would need this many steps, or more memory than this. */
const HOPELESS_STEPS = 50_000;
const ANDERSON_BYTES = 2 ** 29;

/** It gives up after this share of `maxIterations`, and at least so many steps, in which the residual has not halved.
 * The iterates of an affine map get some times longer, since their drift may yet give a proof. A step at a jump takes
 * many evaluations, so there it gives up after this many looks that meet one. */
const GIVE_UP = { share: 0.05, steps: 1000, ifAffine: 5, jumps: 6 };

/** What one solve has spent so far, and from which level of that a round and Anderson are allowed again. */
class Ledger {
  spent = 0;
  roundFrom = 0;
  andersonFrom = 0;
  rounds = 0;
  spentInRounds = 0;
  /** What a tenfold fall of the residual cost in contraction's last rate. */
  contractionPrice = 0;
  /** The residual when it last halved, the size of the point when it last doubled, and the steps since either. */
  size = 0;
  milestone = Infinity;
  idleSteps = 0;
  hasCrossed = false;
  isScaled = false;
  isAveraging = false;
}

export class Fallback {
  private readonly vi: Inequality;
  private readonly trajectory: Trajectory;
  private readonly contraction: Contraction;
  private readonly rate: Rate;
  private readonly checkpoints: Checkpoints;
  private readonly start: Iterate;
  private restarts?: Restarts;
  private anderson?: Anderson;
  private ledger = new Ledger();
  /** What is left of the first round, which waits to begin at the start; and the excursion that is under way. */
  private waiting?: Round;
  private excursion?: Round | Anderson;

  /** The stages that contraction starts again from its own iterates, and those that it calls on at a jump. */
  private readonly retried: readonly StageKind[];
  private readonly crossing: readonly StageKind[];

  constructor(
    private readonly context: Context,
    stages: readonly StageKind[],
  ) {
    this.retried = stages.filter(({ isLocal }) => isLocal);
    this.crossing = stages.filter(({ crossesJumps }) => crossesJumps);
    ({ vi: this.vi, trajectory: this.trajectory } = context);
    this.rate = new Rate(context.options);
    this.contraction = new Contraction(context.vi, context.trajectory, context.options);
    this.checkpoints = context.checkpoints;
    this.start = context.vi.iterate();
  }

  /** Takes the first step, which is back to `from` if the stages have left it. */
  begin(from: Iterate, first: Round): Outcome {
    const { current, next } = this.trajectory;
    this.ledger = new Ledger();
    this.waiting = first.isOver ? undefined : first;
    this.contraction.reset();
    copyIterate(from, this.start);
    copyIterate(from, next);
    this.enter(undefined, from);
    return from.residual === current.residual && this.trajectory.stepLength() === 0 ? this.step() : "moved";
  }

  /** The next step is back to contraction, or on to a round's next stage. */
  endExcursion(): void {
    if (this.excursion instanceof Round) this.excursion.endStage();
    else if (this.excursion) this.excursion = new Round(this.context);
  }

  step(): Outcome {
    const { excursion, ledger } = this;
    ledger.idleSteps++;
    this.trajectory.next.stage = excursion ? "Anderson" : "contraction";
    if (!excursion) return this.stepByContraction();
    return excursion instanceof Round ? this.stepByRound(excursion) : this.stepByAnderson(excursion);
  }

  private stepByContraction(): Outcome {
    const { vi, rate, ledger } = this;
    const { current, next } = this.trajectory;
    if (this.leavesAtJump(false)) return this.step();
    if (rate.steps === CONTRACTION_WINDOW) {
      if (this.isGoingNowhere()) return "stalled";
      const stepsLeft = rate.close(current.residual);
      ledger.contractionPrice = rate.stepsPerDecade * vi.stepCost;
      if (this.leavesForRound(stepsLeft * vi.stepCost, ledger.spent)) return this.step();
      if (stepsLeft > SLOW_STEPS && this.leavesForAnderson()) return this.step();
      if (ledger.isAveraging && this.restarts?.propose(current, next)) return "moved";
      if (!ledger.isAveraging && stepsLeft > SLOW_STEPS) this.beginAveraging(current);
    }
    rate.count(current.residual);
    ledger.spent += vi.stepCost;
    const outcome = this.contraction.step();
    if (outcome === "moved") {
      if (ledger.isAveraging) this.restarts?.add(this.contraction.length);
      return outcome;
    }
    if (this.leavesAtJump(true)) return this.step();
    // Before the solve is given up, there is one round at any price.
    return ledger.rounds === 0 && this.leavesForRound(Infinity, Infinity) ? this.step() : outcome;
  }

  /** Iterates that grow are on their way to a proof that there is no solution, or to divergence. */
  private isGoingNowhere(): boolean {
    const { ledger } = this;
    const { residual, point } = this.trajectory.current;
    const size = this.vi.largest(point);
    if (residual < ledger.milestone / 2 || size > 2 * ledger.size) {
      [ledger.milestone, ledger.size] = [Math.min(residual, ledger.milestone), Math.max(size, ledger.size)];
      ledger.idleSteps = 0;
    }
    if (this.ledger.hasCrossed && this.context.once(JumpWatch.of).jumps >= GIVE_UP.jumps) return true;
    const patience = Math.max(GIVE_UP.share * this.context.options.maxIterations, GIVE_UP.steps);
    return !this.waiting && ledger.idleSteps > patience * (this.vi.structure.isAffine ? GIVE_UP.ifAffine : 1);
  }

  private stepByAnderson(anderson: Anderson): Outcome {
    const { rate, ledger } = this;
    const { residual } = this.trajectory.current;
    const cost = Anderson.stepCost(this.vi);
    let isGaining = true;
    if (rate.steps === ANDERSON_WINDOW) {
      const stepsLeft = rate.close(Math.min(rate.least, residual));
      if (this.leavesForRound(stepsLeft * cost, ledger.spent)) return this.step();
      isGaining = stepsLeft < HOPELESS_STEPS && rate.stepsPerDecade * cost < ledger.contractionPrice;
    }
    rate.count(residual);
    ledger.spent += cost;
    if (isGaining && anderson.step() && this.checkpoints.pass(this.trajectory.next)) return "moved";
    // Each failure doubles the work that is done before the next try, so that tries stay a small share of it.
    ledger.andersonFrom = 2 * ledger.spent;
    return this.returnHome();
  }

  private stepByRound(round: Round): Outcome {
    const { ledger, checkpoints } = this;
    if (!round.isBetweenStages || round.advance(checkpoints.found, Infinity)) {
      ledger.spentInRounds += round.price / COST.newtonSteps;
      return round.step();
    }
    const longestRest = REST_STEPS * 2 ** (ledger.rounds - 1) * this.vi.stepCost;
    ledger.roundFrom = ledger.spent + Math.min(ledger.spentInRounds, longestRest);
    return this.returnHome();
  }

  /** Scales the problem, and then begins a round, if each costs less than `costLeft`. */
  private leavesForRound(costLeft: number, spent: number): boolean {
    const { context, ledger, waiting } = this;
    const { current } = this.trajectory;
    const budget = Math.min(costLeft, spent / PATIENCE);
    if (spent < ledger.roundFrom || !(SCALING_WORTH * COST.newtonSetup < budget)) return false;
    const linearisation = this.vi.once(Linearisation.of);
    if (linearisation && !ledger.isScaled && !this.excursion && SCALING_WORTH * linearisation.scalingCost < budget) {
      ledger.isScaled = true;
      copyIterate(current, context.work);
      this.vi.rescale(linearisation.findUnits());
      this.contraction.reset();
    }
    const round = waiting ?? new Round(context).reset(this.retried);
    const hasGained = !this.vi.structure.isAffine && current.residual < KEPT_SHARE * this.start.residual;
    if (round.price > budget || !round.advance(waiting && !hasGained ? this.start : current, budget)) {
      this.waiting = waiting?.isOver ? undefined : waiting;
      // A round that has named its price is not asked again before the cheap steps have doubled.
      if (!waiting) ledger.roundFrom = 2 * ledger.spent;
      return false;
    }
    this.waiting = undefined;
    ledger.rounds++;
    this.leave(round);
    return true;
  }

  private leavesAtJump(isStuck: boolean): boolean {
    const { context, ledger, crossing } = this;
    const { current } = this.trajectory;
    if (crossing.length === 0 || !context.once(JumpWatch.of).seesJump(current, isStuck) || ledger.hasCrossed)
      return false;
    ledger.hasCrossed = true;
    const round = new Round(context).reset(crossing);
    if (!round.advance(current, Infinity)) return false;
    this.leave(round);
    return true;
  }

  private leavesForAnderson(): boolean {
    const { vi, ledger } = this;
    // An oracle's element may jump from point to point, and then differences mean nothing.
    if (vi.problem.operator.type === "oracle") return false;
    if (ledger.spent < ledger.andersonFrom || Anderson.bytes(vi) > ANDERSON_BYTES) return false;
    this.anderson ??= new Anderson(vi, this.trajectory, this.contraction.search);
    this.anderson.reset();
    this.leave(this.anderson);
    return true;
  }

  private beginAveraging({ residual }: Iterate): void {
    this.restarts ??= new Restarts(this.vi);
    this.restarts.reset(residual);
    this.ledger.isAveraging = true;
  }

  private enter(excursion: Round | Anderson | undefined, { residual }: Iterate): void {
    this.excursion = excursion;
    this.rate.open(residual);
  }

  private leave(excursion: Round | Anderson): void {
    const { current } = this.trajectory;
    if (!this.excursion) this.checkpoints.leave(current);
    this.enter(excursion, current);
  }

  private returnHome(): Outcome {
    const { next } = this.trajectory;
    if (this.checkpoints.comeBack(next) === "found") this.beginAveraging(next);
    this.enter(undefined, next);
    return "moved";
  }
}
