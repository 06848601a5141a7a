// A batch in the kernel, a chunk at a time: its changes are copied in at once, and a stage solves it in one call.

import { ProblemError } from "../base/error.js";
import type { RunRecord } from "../kernel/algorithms/run.js";
import type { Region } from "../kernel/arena.js";
import { RUN_RECORD } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import type { ChangePlan, Column } from "../problem/changes/changes.js";
import type { CheckedOptions } from "../problem/options.js";
import type { BatchResult } from "../problem/result.js";
import type { Inequality, Iterate } from "./inequality.js";

/** A chunk's inputs and results stay in the second-level cache between the copy and the solve. */
const CHUNK_BYTES = 96 * 1024;

type Output = "x" | "value" | "selection" | "multipliers";

export class Run {
  readonly columns: readonly Column[];
  readonly changesMatrices: boolean;
  /** The most instances in a chunk, and those of the present one. */
  readonly capacity: number;
  first = 0;
  count = 0;
  /** A chunk's results. A residual is Infinity while its instance is open, and NaN if it is left to the outer loop. */
  readonly residuals: Region;
  readonly iterations: Region;
  readonly outputs: Partial<Record<Output, Region>> = {};
  #staged?: { record: Shared<RunRecord>; inputs: Region[] };
  #isLoaded = false;

  constructor(
    private readonly vi: Inequality,
    private readonly plan: ChangePlan,
    private readonly options: CheckedOptions,
    private readonly result: BatchResult,
  ) {
    this.columns = plan.columns;
    this.changesMatrices = plan.columns.some(({ target }) => vi.structure.changesMatrices(target));
    const numbers = plan.columns.reduce((sum, { target }) => sum + target.length, 2 * vi.size);
    this.capacity = Math.min(Math.ceil(CHUNK_BYTES / (8 * numbers)), plan.count);
    [this.residuals, this.iterations] = [0, 1].map(() => vi.arena.region(this.capacity));
  }

  /** Moves to the chunk that begins at `first`, and opens its instances. */
  open(first: number): void {
    this.first = first;
    this.count = Math.min(this.capacity, this.plan.count - first);
    this.#isLoaded = false;
    this.residuals.values.fill(NaN, this.count).fill(Infinity, 0, this.count);
    this.iterations.values.fill(0);
  }

  hasOpenInstances(): boolean {
    return this.residuals.values.includes(Infinity);
  }

  /** Room for one of a chunk's results. */
  output(name: Output): Region {
    this.outputs[name] ??= this.vi.arena.region((this.capacity * (this.result[name]?.length ?? 0)) / this.plan.count);
    return this.outputs[name];
  }

  /** Copies the chunk's changes in, for a stage that leaves each answer in `work`. */
  load(work: Iterate): RunRecord {
    this.#staged ??= this.#layOut(work);
    const { record, inputs } = this.#staged;
    if (this.#isLoaded) return record.handle;
    this.#isLoaded = true;
    const { first, count } = this;
    for (const [k, { target, values }] of this.columns.entries()) {
      inputs[k].values.set(values.subarray(first * target.length, (first + count) * target.length));
    }
    this.#checkBlocks();
    record.set({ count });
    return record.handle;
  }

  copyOut(): void {
    const { vi, result, first, count } = this;
    vi.heap.copyOut(this.residuals.address, result.residual, first, count);
    vi.heap.copyOut(this.iterations.address, result.iterations, first, count);
    for (const [name, { address, length }] of Object.entries(this.outputs)) {
      const width = length / this.capacity;
      vi.heap.copyOut(address, result[name as Output] as Float64Array, first * width, count * width);
    }
  }

  /** The kernel checks that numbers are finite and bounds in order. A block's other rules are checked here. */
  #checkBlocks(): void {
    const columns = this.columns.filter(
      ({ target }) => target.checksMore || (target.block && (target.checksBlock || !target.array)),
    );
    for (let k = 0; k < this.count && columns.length > 0; k++) {
      try {
        for (const { target, values } of columns) target.write(values, (this.first + k) * target.length);
        for (const { target } of columns) target.check();
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
        this.residuals.values[k] = NaN;
      }
    }
  }

  #layOut(work: Iterate): { record: Shared<RunRecord>; inputs: Region[] } {
    const { vi, columns, options } = this;
    const { arena, layout, problem } = vi;
    const inputs = columns.map(({ target }) => arena.region(this.capacity * target.length));
    const copies = columns.flatMap(({ target }, k) =>
      layout
        .addressesOf(target)
        .flatMap((address) => [inputs[k].address, address, target.length, Number(Number.isNaN(target.nullValue))]),
    );
    const changesBounds = problem.derived?.length || columns.some(({ target }) => !Number.isNaN(target.nullValue));
    const intervals = [
      ...vi.lifting.blocks.filter((block) => block.type === "box"),
      ...(problem.confinement ? [problem.confinement] : []),
    ].flatMap(({ lower, upper }) => (changesBounds ? [layout.vector(lower), layout.vector(upper), lower.length] : []));
    const outputs = vi.partsOf(work).flatMap(([name, address, length]) => [this.output(name).address, address, length]);
    const record = new Shared(arena, RUN_RECORD, {
      vi: vi.shared.handle,
      inputs: arena.store(Uint32Array.from(copies)),
      inputCount: copies.length / 4,
      changesMatrices: this.changesMatrices,
      changesBounds: intervals.length > 0,
      intervals: arena.store(Uint32Array.from(intervals)),
      intervalCount: intervals.length / 3,
      outputs: arena.store(Uint32Array.from(outputs)),
      outputCount: outputs.length / 3,
      point: work.point.address,
      value: work.value.address,
      residuals: this.residuals.address,
      iterations: this.iterations.address,
      maxIterations: options.maxIterations,
      timeoutMs: options.timeoutMs,
    });
    return { record, inputs };
  }
}
