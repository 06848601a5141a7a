// A batch in the kernel, a chunk at a time: its changes are copied in at once, and a stage solves it in one call.

import { ProblemError } from "../base/error.js";
import { Memo } from "../base/memo.js";
import type { Node } from "../graph/node.js";
import type { RunRecord } from "../kernel/algorithms/run.js";
import type { Arena, Region } from "../kernel/arena.js";
import { RUN_RECORD } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import type { Column } from "../problem/changes/changes.js";
import type { Target } from "../problem/changes/targets.js";
import type { CheckedOptions } from "../problem/options.js";
import type { Inequality } from "./inequality.js";
import { Meter } from "./meter.js";
import type { Readout, Vectors } from "./readout.js";
import { addressOf } from "./readout.js";

/** A chunk's inputs and results stay in the second-level cache between the copy and the solve. */
const CHUNK_BYTES = 96 * 1024;
/** Lanes idle at the end of each chunk, so a curved problem's has at least this many instances, if they fit these bytes. */
const CURVED_CHUNK = { instances: 512, bytes: 1024 * 1024 };

/** It serves every batch that changes the same paths. */
export class Run {
  readonly arena: Arena;
  readonly changesMatrices: boolean;
  readonly guard?: Node;
  /** The most instances in a chunk. */
  readonly capacity: number;
  /** A chunk's results. A residual is Infinity while its instance is open, and NaN if it is left to the outer loop. */
  readonly residuals: Region;
  readonly iterations: Region;
  /** For each target, and for each part of the readout: the chunk's instances, one after another. */
  readonly inputs: readonly Region[];
  readonly outputs: readonly Region[];
  readonly record: Shared<RunRecord>;
  private readonly memo = new Memo<Run>(this);

  constructor(
    readonly vi: Inequality,
    readonly readout: Readout,
    readonly targets: readonly Target[],
    options: CheckedOptions,
  ) {
    const arena = vi.arena.part();
    const lengths = [targets, readout.parts.map(([, part]) => part)].map((list) => list.map(({ length }) => length));
    this.arena = arena;
    this.guard = readout.guardOf();
    this.changesMatrices = targets.some((target) => vi.structure.changesMatrices(target));
    const bytes = 8 * lengths.flat().reduce((sum, length) => sum + length);
    const isCurved = !(vi.structure.isAffine && vi.structure.isPolyhedral);
    const least = isCurved ? Math.min(CURVED_CHUNK.instances, CURVED_CHUNK.bytes / bytes) : 0;
    this.capacity = Math.ceil(Math.max(CHUNK_BYTES / bytes, least));
    [this.residuals, this.iterations] = [0, 1].map(() => arena.region(this.capacity));
    [this.inputs, this.outputs] = lengths.map((list) => list.map((length) => arena.region(this.capacity * length)));
    this.record = this.layOut(options);
  }

  /** What `make` gives, for as long as this run lasts. */
  once<Part>(make: (run: Run) => Part): Part {
    return this.memo.of(make);
  }

  serves(columns: readonly Column[]): boolean {
    return (
      columns.length === this.targets.length && columns.every(({ target }, k) => target.path === this.targets[k].path)
    );
  }

  /** Copies the changes of a chunk in, and opens its instances. */
  load(columns: readonly Column[], first: number, count: number): void {
    this.residuals.values.fill(NaN, count).fill(Infinity, 0, count);
    this.iterations.values.fill(0);
    for (const [k, { target, values }] of columns.entries()) {
      this.inputs[k].values.set(values.subarray(first * target.length, (first + count) * target.length));
    }
    this.checkBlocks(columns, first, count);
    this.record.set({ count });
  }

  hasOpenInstances(): boolean {
    return this.residuals.values.includes(Infinity);
  }

  copyOut(into: Vectors, residuals: Float64Array, iterations: Float64Array, first: number): void {
    const { heap } = this.vi;
    const count = this.record.get("count");
    heap.copyOut(this.residuals.address, residuals, first, count);
    heap.copyOut(this.iterations.address, iterations, first, count);
    for (const [k, [name, { length }]] of this.readout.parts.entries())
      heap.copyOut(this.outputs[k].address, into[name], first * length, count * length);
  }

  /** The kernel checks that numbers are finite and bounds in order. A block's other rules are checked here. */
  private checkBlocks(all: readonly Column[], first: number, count: number): void {
    const columns = all.filter(
      ({ target }) => target.checksMore || (target.block && (target.checksBlock || !target.array)),
    );
    for (let k = 0; k < count && columns.length > 0; k++) {
      try {
        for (const { target, values } of columns) target.write(values, (first + k) * target.length);
        for (const { target } of columns) target.check();
      } catch (error) {
        if (!(error instanceof ProblemError)) throw error;
        this.residuals.values[k] = NaN;
      }
    }
  }

  /** The boxes whose bounds an instance may cross. */
  intervals(): readonly Record<"lower" | "upper", Float64Array>[] {
    const { problem, lifting } = this.vi;
    const changesBounds = problem.derived?.length || this.targets.some(({ nullValue }) => !Number.isNaN(nullValue));
    return changesBounds
      ? [...lifting.blocks.filter((block) => block.type === "box"), problem.confinement ?? []].flat()
      : [];
  }

  private layOut({ maxIterations, timeoutMs }: CheckedOptions): Shared<RunRecord> {
    const { vi, arena, readout } = this;
    const { layout, work } = vi;
    const { guard } = this;
    const nodes = readout.nodes.concat(guard ?? []);
    const meter = nodes.length > 0 ? new Meter(layout, vi.lifting.graph, nodes) : undefined;
    const copies = this.targets.flatMap((target, k) =>
      layout
        .addressesOf(target)
        .flatMap((address) => [this.inputs[k].address, address, target.length, Number(Number.isNaN(target.nullValue))]),
    );
    const intervals = this.intervals().flatMap(({ lower, upper }) => [
      layout.vector(lower),
      layout.vector(upper),
      lower.length,
    ]);
    const outputs = [false, true].flatMap((isNode) =>
      readout.parts.flatMap(([, part], k) =>
        (part.of === "node") === isNode ? [this.outputs[k].address, addressOf(part, work, meter), part.length] : [],
      ),
    );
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
      plainCount: readout.parts.length - readout.nodes.length,
      point: work.point.address,
      value: work.value.address,
      residuals: this.residuals.address,
      iterations: this.iterations.address,
      maxIterations,
      timeoutMs,
    });
    if (!meter) return record;
    const { setup, body } = meter.program;
    record.set({ setup: setup.address, setupCount: setup.count, body: body.address, bodyCount: body.count });
    if (guard) record.set({ guard: meter.addressOf(guard), guardLength: guard.length });
    return record;
  }
}
