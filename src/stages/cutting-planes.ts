// The stage for a black box that jumps. src/kernel/algorithms/cutting has the method.

import { eachStored } from "../base/matrix.js";
import { withoutRepeats } from "../base/sums.js";
import { COST } from "../inequality/costs.js";
import type { Inequality } from "../inequality/inequality.js";
import { Cut, type Cutting } from "../kernel/algorithms/cutting/cutting.js";
import type { Region } from "../kernel/arena.js";
import { CUTTING, HULL, POLYTOPE, SAMPLER } from "../kernel/layouts.js";

import { Shared } from "../kernel/shared.js";
import { JumpWatch } from "./jumps.js";
import type { Context, Progress, Stage } from "./stage.js";

/** The time grows as n³, and is some twenty seconds at this size. */
export const MAX_CUT_VARIABLES = 500;
/** Each cut keeps a weight for each row of the constraints. */
export const MAX_CUT_ROWS = 10_000;

/** For each variable: the cuts that are kept, and those that a solve takes. Keeping more saves no evaluations. */
const KEPT_CUTS = 3;
const EXPECTED_CUTS = 30;
/** The passes over the kept cuts that a new one takes. */
const PASSES = 12;

/** An `oracle` or a `custom` operator, and nothing else in F. */
export function isBlackBox({ problem: { operator } }: Inequality): boolean {
  return operator.type === "oracle" || operator.type === "custom";
}

export function isTooLargeToCut({ lifting }: Inequality): boolean {
  return lifting.dimension > MAX_CUT_VARIABLES || lifting.rows > MAX_CUT_ROWS;
}

const padded = (length: number): number => 4 * Math.ceil(length / 4);

export class CuttingPlanesStage implements Stage {
  private made?: { record: Shared<Cutting>; rowLengths: Region };
  /** Before F has been seen to jump, it only asks `support` whether the start is an answer. */
  private task: "recognise" | "cut" | "none" = "none";

  constructor(private readonly context: Context) {}

  begin(budget: number): number {
    const { vi, work, options } = this.context;
    const hasJump = this.context.once(JumpWatch.of).jumps > 0;
    // A start within the tolerance is here because it has not settled.
    const mayBeAnswer = vi.shared.get("support") !== 0 && work.residual > options.tolerance;
    if (isTooLargeToCut(vi) || !(hasJump || mayBeAnswer)) return Infinity;
    const n = vi.lifting.dimension;
    const cost = hasJump ? EXPECTED_CUTS * n * (vi.evaluationCost + PASSES * KEPT_CUTS * n * n * COST.denseEntry) : 0;
    if (cost > budget) return cost;
    this.made ??= this.layOut();
    this.measureRows(this.made.rowLengths.values);
    vi.kernel.beginCutting(this.made.record.handle);
    this.task = hasJump ? "cut" : "recognise";
    return cost;
  }

  step(): Progress {
    const { vi, work } = this.context;
    const { task, made } = this;
    if (!made || task === "none") return "ended";
    if (task === "recognise") this.task = "none";
    const { record } = made;
    if (task === "recognise" && !vi.kernel.recognise(record.handle)) return "ended";
    const outcome = task === "cut" ? vi.kernel.stepCutting(record.handle) : Cut.moved;
    if (outcome !== Cut.moved) return outcome === Cut.fading ? "fading" : "ended";
    work.residual = record.get("error");
    if (record.get("isMean")) work.spread = record.get("spread");
    return "moved";
  }

  private measureRows(lengths: Float64Array): void {
    const { constraints } = this.context.vi.problem;
    if (!constraints) return;
    const matrix = withoutRepeats(constraints.matrix);
    lengths.fill(0);
    eachStored(matrix, false, (i, _, entry) => {
      lengths[i] = Math.hypot(lengths[i], matrix.data[entry]);
    });
  }

  private layOut(): { record: Shared<Cutting>; rowLengths: Region } {
    const { arena, shared, lifting, work } = this.context.vi;
    const { dimension: n, rows } = lifting;
    const width = padded(n);
    const sampleLength = 3 * width + padded(2 + rows);
    const capacity = KEPT_CUTS * (n + 2);
    const rowLengths = arena.region(rows);
    const sampler = new Shared(arena, SAMPLER, {
      vi: shared.handle,
      stride: 8 * width,
      sampleBytes: 8 * sampleLength,
      rowLengths: rowLengths.address,
      ...arena.vectors(width, "anchor", "outward"),
      ...arena.vectors(rows, "levels", "clamped"),
    }).handle;
    const polytope = new Shared(arena, POLYTOPE, {
      size: n,
      stride: 8 * width,
      capacity,
      axes: arena.reserve(8 * n * width),
      normals: arena.reserve(8 * capacity * width),
      ...arena.vectors(capacity, "slacks", "weights", "rates"),
      ...arena.vectors(width, "centre", "direction", "move", "spare"),
    }).handle;
    const hull = new Shared(arena, HULL, {
      sampler,
      size: n + 1,
      samples: arena.reserve(8 * (n + 2) * sampleLength),
      ...arena.vectors((n + 1) ** 2, "basis", "triangle"),
      ...arena.vectors(n + 1, "weights", "remainder", "freeWeights"),
    }).handle;
    const record = new Shared(arena, CUTTING, {
      sampler,
      polytope,
      hull,
      samples: arena.reserve(8 * capacity * sampleLength),
      ...arena.vectors(sampleLength, "newest", "mean"),
      probe: arena.reserve(8 * width),
      point: work.point.address,
      value: work.value.address,
    });
    return { record, rowLengths };
  }
}
