// Watches for iterates that grow while the residual does not fall, and then looks for a certificate.

import type { Inequality, Iterate } from "../../inequality/inequality.js";
import type { Region } from "../../kernel/arena.js";
import type { Proof } from "./certificates.js";
import type { Prover } from "./prover.js";

/** A look is due each time the iterates have grown by this factor, so a solve has few of them. */
const GROWTH = 1.5;

/** On a problem of this size or more, a look is costly, and is due at this growth or after this many iterations. */
const LARGE_SIZE = 10_000;
const LARGE_GROWTH = 1e4;
const LARGE_INTERVAL = 500;

/** Iterates often grow at first, on their way to an answer. */
const FIRST_LOOK = 16;

export class DriftWatch {
  private readonly isActive: boolean;
  /** The point at the last look, its size and its residual. */
  private anchor?: Region;
  private size = 0;
  private residual = 0;
  private lookedAt = 0;

  constructor(
    private readonly vi: Inequality,
    private readonly prover: Prover,
  ) {
    this.isActive = vi.lifting.rows > 0 || vi.structure.isAffine;
  }

  reset(): void {
    this.size = this.lookedAt = 0;
    this.residual = Infinity;
  }

  /** `size` is the largest entry of `current`, which came after `previous`. */
  look(iteration: number, previous: Iterate, current: Iterate, size: number): Proof | undefined {
    if (!this.isActive || iteration < FIRST_LOOK) return undefined;
    const growth = this.vi.size >= LARGE_SIZE && iteration < this.lookedAt + LARGE_INTERVAL ? LARGE_GROWTH : GROWTH;
    // After a return from far away, growth is measured afresh.
    if (size < growth * this.size && GROWTH * size >= this.size) return undefined;
    this.lookedAt = iteration;
    const isSuspect = size > this.size && current.residual > this.residual / 2;
    this.anchor ??= this.vi.vector();
    const proof = isSuspect
      ? (this.along(previous.point, current.point) ?? this.along(this.anchor, current.point))
      : undefined;
    this.anchor.copyFrom(current.point);
    this.size = size;
    this.residual = current.residual;
    return proof;
  }

  private along(from: Region, to: Region): Proof | undefined {
    const { vi, prover } = this;
    const { dimension, selections, rows } = vi.lifting;
    const origin = from.values;
    const drift = to.values.map((entry, i) => entry - origin[i]);
    const multipliers = drift.subarray(dimension + selections, dimension + selections + rows);
    return prover.infeasibility(multipliers) ?? prover.noSolution(drift.subarray(0, dimension));
  }
}
