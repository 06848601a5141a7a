// What one owner of an objective gains by leaving an answer along a line, while all else stays.

import { tick } from "../../base/deadline.js";
import { largestSize } from "../../base/sums.js";
import type { Inequality, Iterate } from "../../inequality/inequality.js";
import type { Levels } from "./levels.js";

/** The relative rounding error allowed for in an objective, and how many times a residual or a measured noise. */
const ROUNDING = 1e-12;
const CERTAINTY = 10;
/** Steps are shares of the sizes of the coordinates, or of 1: those that measure noise, and those that measure a slope. */
const NOISE_STEP = 1e-12;
const SLOPE_STEP = 1e-6;
const FIRST_STEP = 2 ** -24;
/** Beyond this step, the room that it takes from a constraint is no longer traded for the objective. */
const SMALL_STEP = 0.1;
const LAST_STEP = 2 ** 12;
const BISECTIONS = 20;

const OUTWARD = Array.from({ length: Math.log2(LAST_STEP / FIRST_STEP) + 1 }, (_, k) => FIRST_STEP * 2 ** k);
/** For a line that ends at a point of its own, which may be far smaller than the answer. */
export const APPROACHING = Array.from({ length: 53 }, (_, k) => 1 - 2 ** -(k + 1));

export interface Gain {
  readonly x: Float64Array;
  readonly amount: number;
  /** Whether x meets the constraints and has a lower objective. Otherwise only the Lagrangian is lower. */
  readonly isCertain: boolean;
}

/** An answer, as its levels were measured. */
export interface Standing {
  readonly answer: Iterate;
  readonly x: Float64Array;
  readonly heights: Float64Array;
  readonly values: Float64Array;
  readonly prices: Float64Array;
  readonly excesses: Float64Array;
}

export class Deviation {
  /** The error of a gain that the residual explains, since bounds, constraints and kinks may be off by as much. */
  readonly slack: number;
  private readonly rounding: number;

  /** `binding` are the entries of the constraints that bind the owner. */
  constructor(
    private readonly vi: Inequality,
    private readonly levels: Levels,
    private readonly at: Standing,
    private readonly owner: number,
    private readonly binding: Int32Array,
  ) {
    let [prices, terms] = [0, 0];
    for (const k of binding) {
      prices += Math.abs(at.prices[k]);
      terms += Math.abs(at.prices[k] * at.values[k]);
    }
    this.rounding = ROUNDING * (Math.abs(at.heights[owner]) + terms + prices * largestSize(at.x));
    const pressure = largestSize(at.answer.value.values.subarray(0, at.x.length));
    this.slack = this.rounding + CERTAINTY * at.answer.residual * (prices + pressure + Number(vi.size > at.x.length));
  }

  /** Whether the Lagrangian falls at the first order, as it cannot at a minimum. */
  slopesDown(direction: Float64Array): boolean {
    const near = this.trial(direction, SLOPE_STEP);
    if (!(near.gain > this.rounding + near.drift)) return false;
    return Math.abs(this.trial(direction, 2 * SLOPE_STEP).gain - 2 * near.gain) < 0.2 * near.gain;
  }

  /** Longer and longer steps, for as long as they lose nothing. */
  scan(direction: Float64Array, steps = OUTWARD): Gain | undefined {
    const noise =
      this.slack + CERTAINTY * Math.max(...[1, 2, 3].map((k) => Math.abs(this.trial(direction, k * NOISE_STEP).fall)));
    let [best, most, bestStep]: [Gain | undefined, number, number] = [undefined, 0, 0];
    /** False if the step loses. */
    const goesOn = (step: number): boolean => {
      const { fall, gain, drift, isFeasible } = this.trial(direction, step);
      const isCertain = isFeasible && fall > noise + drift;
      const amount = isCertain || step > SMALL_STEP ? fall : gain;
      if (!(amount >= most - noise - drift) || (step > SMALL_STEP && !isFeasible) || (best?.isCertain && !isCertain))
        return false;
      if (!(amount > Math.max(most, noise + drift))) return true;
      best = { x: this.vi.trialPoint.values.slice(0, direction.length), amount, isCertain };
      [most, bestStep] = [amount, step];
      return true;
    };
    const last = steps.findIndex((step) => !goesOn(step));
    // A long level stretch ends somewhere before the step that loses, and may end in a dip.
    let [level, losing] = [steps[last - 1], steps[last]];
    for (let k = 0; k < BISECTIONS && !best && level >= SMALL_STEP / 8; k++) {
      const middle = (level + losing) / 2;
      if (goesOn(middle)) level = middle;
      else losing = middle;
    }
    // The best step lies between its neighbours. Short of it, Newton's method may only return to where it was.
    for (let k = 0, low = steps[last - 2] ?? 0; k < BISECTIONS && best && last > 0 && low < bestStep; k++) {
      const before = bestStep;
      const trial = (before + (losing - before > before - low ? losing : low)) / 2;
      goesOn(trial);
      const worse = bestStep === before ? trial : before;
      if (worse < bestStep) low = worse;
      else losing = worse;
    }
    return best;
  }

  /** `drift` is what a slope within the residual gains over this distance. */
  private trial(
    direction: Float64Array,
    step: number,
  ): { fall: number; gain: number; drift: number; isFeasible: boolean } {
    const { vi, levels, at, owner } = this;
    const { trialPoint } = vi;
    tick(direction.length);
    trialPoint.copyFrom(at.answer.point);
    const point = trialPoint.values;
    for (let i = 0; i < direction.length; i++) point[i] += step * direction[i];
    vi.project(trialPoint);
    levels.measure(trialPoint);
    const fall = at.heights[owner] - levels.heights()[owner];
    const [values, lower, upper] = [levels.of("values"), levels.of("lower"), levels.of("upper")];
    let [gain, isFeasible] = [fall, true];
    for (const k of this.binding) {
      gain += at.prices[k] * (at.values[k] - values[k]);
      isFeasible &&=
        Math.max(values[k] - upper[k], lower[k] - values[k]) <= at.excesses[k] + at.answer.residual + ROUNDING * step;
    }
    const distance = vi.kernel.distance(direction.length, trialPoint.address, at.answer.point.address);
    return { fall, gain, drift: CERTAINTY * at.answer.residual * distance, isFeasible };
  }
}
