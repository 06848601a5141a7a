// Anderson acceleration (type II; Walker and Ni 2011) of the extragradient map T(x) = P(x − ηF(P(x − ηF(x)))).
//
// With g = T(x) − x, and the last few differences of g and of T as the columns of ΔG and ΔT, the next point is
// P(T(x) − ΔT c), where c minimises ‖g − ΔG c‖. For an affine map and a fixed active set, this is close to GMRES.

import { COST } from "../../inequality/costs.js";
import type { Inequality } from "../../inequality/inequality.js";
import type { Trajectory } from "../../inequality/trajectory.js";
import type { LinearSystem } from "../../kernel/algorithms/systems/system.js";
import type { Region } from "../../kernel/arena.js";
import { OVERHANG } from "../../kernel/records.js";
import type { Shared } from "../../kernel/shared.js";
import { layOutDense } from "../../linear/dense.js";
import type { StepSearch } from "../../methods/step-search.js";

/** Differences kept. More converge in fewer steps, each of which costs more. */
const MEMORY = 10;
const VECTORS = 2 * MEMORY + 5;

/** Added to the unit diagonal of the normal equations. It bounds c where the differences are nearly dependent. */
const RIDGE = 1e-10;

export class Anderson {
  private readonly gapChanges: Region[];
  private readonly imageChanges: Region[];
  private readonly gap: Region;
  private readonly lastGap: Region;
  private readonly lastImage: Region;
  private readonly weighted: Region;
  /** ΔGᵀΔG, and the normal equations made from it. */
  private readonly gram = new Float64Array(MEMORY * MEMORY);
  private readonly equations: Shared<LinearSystem>;
  private readonly coefficients: Region;
  /** The steps taken with the present η. */
  private steps = 0;
  private stepSize = 0;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    private readonly search: StepSearch,
  ) {
    const vectors = (): Region[] => Array.from({ length: MEMORY }, () => vi.vector());
    this.gapChanges = vectors();
    this.imageChanges = vectors();
    this.gap = vi.vector();
    this.lastGap = vi.vector();
    this.lastImage = vi.vector();
    this.weighted = vi.vector();
    this.equations = layOutDense(vi.arena, MEMORY);
    this.coefficients = vi.arena.region(MEMORY);
  }

  static bytes(vi: Inequality): number {
    return 8 * VECTORS * vi.size;
  }

  static stepCost(vi: Inequality): number {
    return vi.stepCost + 3 * MEMORY * (COST.entry * vi.size + 10 * COST.instruction);
  }

  reset(): void {
    this.steps = 0;
  }

  step(): boolean {
    const { vi } = this;
    const { current, next } = this.trajectory;
    const eta = this.search.run(current, false);
    if (eta <= 0) return false;
    // Another η is another map.
    if (eta !== this.stepSize) this.steps = 0;
    this.stepSize = eta;

    vi.projectStep(current.point, eta, vi.trialValue, next.point);
    vi.combine(1, next.point, -1, current.point, this.gap);
    const count = Math.min(this.steps, MEMORY);
    if (count > 0) this.remember((this.steps - 1) % MEMORY, count, next.point);
    this.steps++;
    this.lastGap.copyFrom(this.gap);
    this.lastImage.copyFrom(next.point);
    if (count > 0) this.extrapolate(count, next.point);
    return vi.evaluate(next);
  }

  private weigh(vector: Region): Region {
    const { kernel, size, inverseMetric } = this.vi;
    kernel.multiply(size, inverseMetric.address, vector.address, this.weighted.address);
    return this.weighted;
  }

  private remember(slot: number, count: number, image: Region): void {
    const { vi, gapChanges, gram } = this;
    vi.combine(1, this.gap, -1, this.lastGap, gapChanges[slot]);
    vi.combine(1, image, -1, this.lastImage, this.imageChanges[slot]);
    const weighted = this.weigh(gapChanges[slot]);
    for (let k = 0; k < count; k++) {
      gram[slot * MEMORY + k] = vi.dot(weighted, gapChanges[k]);
      gram[k * MEMORY + slot] = gram[slot * MEMORY + k];
    }
  }

  private extrapolate(count: number, image: Region): void {
    const { vi, gram } = this;
    const weighted = this.weigh(this.gap);
    const first = this.equations.get("matrix") / 8;
    const equations = vi.heap.numbers.subarray(first, first + (MEMORY + OVERHANG) ** 2).fill(0);
    const coefficients = this.coefficients.values;
    // Each equation is divided by its diagonal entry.
    for (let i = 0; i < count; i++) {
      const unit = 1 / (gram[i * MEMORY + i] || 1);
      for (let j = 0; j < count; j++)
        equations[i * (count + OVERHANG) + j] = i === j ? 1 + RIDGE : unit * gram[i * MEMORY + j];
      coefficients[i] = unit * vi.dot(weighted, this.gapChanges[i]);
    }
    this.equations.set({ size: count });
    vi.kernel.factor(this.equations.handle, Infinity);
    vi.kernel.solve(this.equations.handle, this.coefficients.address, this.coefficients.address);
    for (let k = 0; k < count; k++) vi.combine(1, image, -coefficients[k], this.imageChanges[k], image);
    vi.project(image);
  }
}
