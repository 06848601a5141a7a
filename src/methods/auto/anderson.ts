// Anderson acceleration (type II; Walker and Ni 2011) of the extragradient map T(x) = P(x − ηF(P(x − ηF(x)))).
//
// With g = T(x) − x, and the last few differences of g and of T as the columns of ΔG and ΔT, the next point is
// P(T(x) − ΔT c), where c minimises ‖g − ΔG c‖. For an affine map and a fixed active set, this is close to GMRES.
import type { Region } from "../../kernel/arena.js";
import type { Address } from "../../kernel/kernel.js";
import { OVERHANG } from "../../kernel/records.js";
import { COST } from "../../model/costs.js";
import type { Model } from "../../model/model.js";
import type { Trajectory } from "../../model/trajectory.js";
import type { StepSearch } from "../step-search.js";
import type { Excursion } from "./excursion.js";

/** Differences kept. More converge in fewer steps, each of which costs more. */
const MEMORY = 10;
const VECTORS = 2 * MEMORY + 5;

/** Added to the unit diagonal of the normal equations. It bounds c where the differences are nearly dependent. */
const RIDGE = 1e-10;

export class Anderson implements Excursion {
  private readonly gapChanges: Region[];
  private readonly imageChanges: Region[];
  private readonly gap: Region;
  private readonly lastGap: Region;
  private readonly lastImage: Region;
  private readonly weighted: Region;
  /** ΔGᵀΔG, and the normal equations made from it. */
  private readonly gram = new Float64Array(MEMORY * MEMORY);
  private readonly equations: Region;
  private readonly coefficients: Region;
  private readonly swaps: Address;
  /** The steps taken with the present η. */
  private steps = 0;
  private stepSize = 0;

  constructor(
    private readonly model: Model,
    private readonly trajectory: Trajectory,
    private readonly search: StepSearch,
  ) {
    const vectors = (): Region[] => Array.from({ length: MEMORY }, () => model.vector());
    this.gapChanges = vectors();
    this.imageChanges = vectors();
    this.gap = model.vector();
    this.lastGap = model.vector();
    this.lastImage = model.vector();
    this.weighted = model.vector();
    this.equations = model.arena.region((MEMORY + OVERHANG) ** 2);
    this.coefficients = model.arena.region(MEMORY);
    this.swaps = model.arena.reserve(4 * MEMORY);
  }

  static bytes(model: Model): number {
    return 8 * VECTORS * model.size;
  }

  static stepCost(model: Model): number {
    return model.stepCost + 3 * MEMORY * (COST.entry * model.size + 10 * COST.instruction);
  }

  reset(): void {
    this.steps = 0;
  }

  step(): boolean {
    const { model } = this;
    const { current, next } = this.trajectory;
    const eta = this.search.run(current, false);
    if (eta <= 0) return false;
    // Another η is another map.
    if (eta !== this.stepSize) this.steps = 0;
    this.stepSize = eta;

    model.projectStep(current.point, eta, model.trialValue, next.point);
    model.combine(1, next.point, -1, current.point, this.gap);
    const count = Math.min(this.steps, MEMORY);
    if (count > 0) this.remember((this.steps - 1) % MEMORY, count, next.point);
    this.steps++;
    this.lastGap.copyFrom(this.gap);
    this.lastImage.copyFrom(next.point);
    if (count > 0) this.extrapolate(count, next.point);
    return model.evaluate(next);
  }

  private weigh(vector: Region): Region {
    const { kernel, size, inverseMetric } = this.model;
    kernel.multiply(size, inverseMetric.address, vector.address, this.weighted.address);
    return this.weighted;
  }

  private remember(slot: number, count: number, image: Region): void {
    const { model, gapChanges, gram } = this;
    model.combine(1, this.gap, -1, this.lastGap, gapChanges[slot]);
    model.combine(1, image, -1, this.lastImage, this.imageChanges[slot]);
    const weighted = this.weigh(gapChanges[slot]);
    for (let k = 0; k < count; k++) {
      gram[slot * MEMORY + k] = model.dot(weighted, gapChanges[k]);
      gram[k * MEMORY + slot] = gram[slot * MEMORY + k];
    }
  }

  private extrapolate(count: number, image: Region): void {
    const { model, gram } = this;
    const weighted = this.weigh(this.gap);
    const equations = this.equations.values.fill(0);
    const coefficients = this.coefficients.values;
    // Each equation is divided by its diagonal entry.
    for (let i = 0; i < count; i++) {
      const unit = 1 / (gram[i * MEMORY + i] || 1);
      for (let j = 0; j < count; j++)
        equations[i * (count + OVERHANG) + j] = i === j ? 1 + RIDGE : unit * gram[i * MEMORY + j];
      coefficients[i] = unit * model.dot(weighted, this.gapChanges[i]);
    }
    model.kernel.factorDense(count, this.equations.address, this.swaps, Infinity);
    model.kernel.solveDense(count, this.equations.address, this.swaps, this.coefficients.address);
    for (let k = 0; k < count; k++) model.combine(1, image, -coefficients[k], this.imageChanges[k], image);
    model.project(image);
  }
}
