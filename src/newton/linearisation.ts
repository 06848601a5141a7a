// All that Newton's method needs of an inequality, built a stage at a time, since a cheaper method may finish first:
// the Jacobian's shape, then its entries and the scaling, then an ordering, then room for the factors.

import { COST } from "../inequality/costs.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { isPast } from "../kernel/clock.js";
import { type Analysis, analyse } from "../sparse/analysis.js";
import { DenseFactorisation } from "./dense-factorisation.js";
import type { Factorisation } from "./factorisation.js";
import { Jacobian } from "./jacobian.js";
import { Scaling } from "./scaling.js";
import { SparseFactorisation } from "./sparse-factorisation.js";
import { NewtonSystem } from "./system.js";

/** Beyond these there is no Newton: about 1 GB for the Jacobian, 1 GB for its factors, and half a minute for one LU. */
const MAX_ENTRIES = 3e7;
const MAX_FACTOR_ENTRIES = 1.2e8;
const MAX_WORK = 3e11;

/** A system this small, or this full, is factored as a dense one, with pivoting and with no analysis. */
const SMALL_SIZE = 60;
const DENSE_SHARE = 0.25;

export class Linearisation {
  /** The estimated costs of the entries with their scaling, and of the ordering. */
  readonly scalingCost: number;
  readonly analysisCost: number;
  private readonly isDense: boolean;
  /** Its projection has no known derivative. The Jacobian then serves only to scale. */
  private readonly hasCustomSet: boolean;
  private readonly size: number;
  private readonly entries: number;
  private built?: { system: NewtonSystem; scaling: Scaling };
  /** Null if the factors would be too large. */
  private analysis?: Analysis | null;
  private factors?: Factorisation;

  private constructor(
    private readonly vi: Inequality,
    readonly jacobian: Jacobian,
  ) {
    const { size, entries } = NewtonSystem.shapeOf(vi, jacobian);
    this.hasCustomSet = vi.lifting.blocks.some(({ type }) => type === "custom");
    this.size = size;
    this.entries = entries;
    this.isDense = size <= SMALL_SIZE || entries >= DENSE_SHARE * size * size;
    this.scalingCost = COST.newtonSetup + 2 * COST.newtonEntry * (entries + size) + jacobian.updateCost;
    this.analysisCost = this.isDense ? 0 : COST.analysisEntry * (entries + size);
  }

  static of(vi: Inequality): Linearisation | undefined {
    const jacobian = Jacobian.of(vi);
    const linearisation = jacobian && new Linearisation(vi, jacobian);
    return linearisation && linearisation.entries + 4 * linearisation.size <= MAX_ENTRIES ? linearisation : undefined;
  }

  get system(): NewtonSystem {
    return this.build().system;
  }

  /** A step's estimated cost apart from its LU. */
  get leastStepCost(): number {
    const { vi, jacobian } = this;
    return (
      COST.newton +
      COST.newtonUnknown * this.size +
      COST.newtonEntry * this.entries +
      jacobian.updateCost +
      vi.evaluationCost
    );
  }

  /** A step's estimated cost, for which a sparse system is analysed. Infinity if there is to be no Newton. */
  stepCost(): number {
    if (this.hasCustomSet) return Infinity;
    if (this.isDense) {
      const fits = this.size ** 3 / 3 <= MAX_WORK && this.hasRoomFor(this.size ** 2);
      return fits ? this.leastStepCost + DenseFactorisation.cost(this.size) : Infinity;
    }
    if (this.analysis === undefined) {
      const { size, rows, columns } = this.system.matrix;
      const expired = (): boolean => isPast(this.vi.deadline);
      const analysis = analyse(size, rows, columns, { work: MAX_WORK, entries: MAX_FACTOR_ENTRIES, expired });
      // Running out of time says nothing about the next solve.
      this.analysis = analysis ?? (expired() ? undefined : null);
    }
    const { analysis } = this;
    return analysis && this.hasRoomFor(2 * (analysis.entries + this.entries))
      ? this.leastStepCost + SparseFactorisation.cost(analysis)
      : Infinity;
  }

  /** Only after `stepCost` has been finite. */
  factorisation(): Factorisation {
    const { vi, analysis, system } = this;
    this.factors ??= analysis
      ? new SparseFactorisation(vi, system.matrix, analysis)
      : new DenseFactorisation(vi, system.matrix);
    return this.factors;
  }

  /** Takes the Jacobian at an iterate, and finds the units that balance it. */
  scaleAt(iterate: Iterate): void {
    const { system, scaling } = this.build();
    this.jacobian.writeValues(iterate, system.matrix, true);
    scaling.update();
  }

  /** The units of the last `scaleAt`. */
  get units(): Float64Array {
    return this.build().scaling.scale;
  }

  /** Takes the Jacobian again, after `scaleAt`. */
  moveTo(iterate: Iterate): void {
    if (!this.jacobian.isConstant) this.jacobian.writeValues(iterate, this.system.matrix, false);
  }

  private hasRoomFor(numbers: number): boolean {
    return this.factors !== undefined || 8 * numbers < this.vi.heap.available;
  }

  private build(): { system: NewtonSystem; scaling: Scaling } {
    if (!this.built) {
      const { vi, jacobian } = this;
      const system = new NewtonSystem(vi, jacobian);
      this.built = { system, scaling: new Scaling(vi, system.matrix, jacobian.entries, jacobian.size) };
    }
    return this.built;
  }
}
