// Watches for iterates that grow while the residual does not fall, and then looks for a certificate.
import type { Region } from "../../kernel/arena.js";
import { baseOf } from "../../model/lifting.js";
import type { Iterate, Model } from "../../model/model.js";
import { findInfeasibility, findNoSolution, type Proof } from "./certificates.js";

/** A look is due each time the iterates have grown by this factor, so a solve has few of them. */
const GROWTH = 1.5;

/** Iterates often grow at first, on their way to an answer. A look costs more than this many cheap steps would. */
const FIRST_LOOK = 16;

export class DriftWatch {
  private readonly isActive: boolean;
  /** The point at the last look, its size and its residual. */
  private anchor?: Region;
  private size = 0;
  private residual = 0;

  constructor(
    private readonly model: Model,
    private readonly tolerance: number,
  ) {
    this.isActive = model.lifting.rows > 0 || baseOf(model.problem.operator).type === "affine";
  }

  reset(): void {
    this.size = 0;
    this.residual = Infinity;
  }

  /** `size` is the largest entry of `current`, which came after `previous`. */
  look(iteration: number, previous: Iterate, current: Iterate, size: number): Proof | undefined {
    if (!this.isActive || iteration < FIRST_LOOK) return undefined;
    // After a return from far away, growth is measured afresh.
    if (size < GROWTH * this.size && GROWTH * size >= this.size) return undefined;
    const isSuspect = size > this.size && current.residual > this.residual / 2;
    this.anchor ??= this.model.vector();
    const proof = isSuspect
      ? (this.along(previous.point, current.point) ?? this.along(this.anchor, current.point))
      : undefined;
    this.anchor.copyFrom(current.point);
    this.size = size;
    this.residual = current.residual;
    return proof;
  }

  private along(from: Region, to: Region): Proof | undefined {
    const { model, tolerance } = this;
    const { dimension, selections, rows } = model.lifting;
    const origin = from.values;
    const drift = to.values.map((entry, i) => entry - origin[i]);
    const multipliers = drift.subarray(dimension + selections, dimension + selections + rows);
    return (
      findInfeasibility(model.problem, multipliers, tolerance) ??
      findNoSolution(model, drift.subarray(0, dimension), tolerance)
    );
  }
}
