// One call of a parallel `solveBatch`: it hands out chunks, and merges their answers in any order.
import type { BatchResult } from "../problem/result.js";
import { type Arrays, arraysOf, bytesIn, copyRange, mapValues, type Range, roomFor } from "./arrays.js";
import { Call } from "./call.js";
import { type Answer, type Chunk, type Solutions, solutionsOf, unlessRefused } from "./chunk.js";
import type { Request } from "./request.js";
import { SetUp } from "./set-up.js";

/** A batch whose chunks are solved elsewhere. */
export class SplitBatch extends Call<BatchResult> {
  readonly count: number;
  /** Of one instance's changes and results together. */
  readonly instanceBytes: number;
  private readonly arrays: Arrays;
  private readonly unsolved: Solutions["unsolved"] = [];
  /** The ranges handed out and not yet answered. */
  private readonly open = new Set<Range>();
  private taken = 0;
  private done = 0;

  constructor(
    private readonly request: Request,
    onSettled: () => void,
  ) {
    super(request.signal, onSettled);
    const { count, changes, series } = request;
    this.count = count;
    this.instanceBytes = bytesIn(changes) / (count || 1) + bytesIn(series.sample);
    this.arrays = roomFor(count, arraysOf(series.sample));
  }

  /** Instances not yet handed out. */
  get remaining(): number {
    return this.count - this.taken;
  }

  /** An empty batch settles here too. */
  override begin(): void {
    if (this.count === 0) this.settle(() => this.result());
    else super.begin();
  }

  /** Hands out the next `size` instances, or as many as are left. */
  take(size: number): Range {
    const range = { first: this.taken, end: Math.min(this.taken + size, this.count) };
    this.taken = range.end;
    this.open.add(range);
    return range;
  }

  /** The work for a range. Its `changes` are fresh arrays, which may be transferred. */
  chunk({ first, end }: Range): Chunk {
    const changes = mapValues(this.request.changes, (values) => {
      const width = values.length / this.count;
      return values.slice(first * width, end * width);
    });
    return { statement: this.request.series.statement, changes };
  }

  /** Takes in the answer for a range. A second answer for it, or one that comes too late, is dropped. */
  accept(range: Range, answer: Answer): void {
    if (this.isSettled || !this.open.delete(range)) return;
    try {
      this.merge(range, unlessRefused(answer));
      this.done += range.end - range.first;
      this.request.onProgress?.({ done: this.done, count: this.count });
      if (this.done === this.count) this.settle(() => this.result());
    } catch (error) {
      this.fail(error);
    }
  }

  /** What is unfinished is left at its projected start, just as by an aborted `solveBatch`. */
  protected soFar(): BatchResult {
    const { problem, options } = this.request.series.statement;
    const setUp = new SetUp({ problem, options: { ...options, signal: AbortSignal.abort() } });
    if (this.remaining > 0) this.take(this.remaining);
    for (const range of this.open) this.merge(range, solutionsOf(setUp.solveBatch(this.chunk(range).changes)));
    setUp.release();
    return this.result();
  }

  private merge(range: Range, solutions: Solutions): void {
    copyRange(range, solutions, this.arrays, this.count);
    for (const entry of solutions.unsolved) {
      const index = range.first + entry.index;
      if (index >= range.end) throw new Error("A worker answered for an instance that it was not given.");
      this.unsolved.push({ ...entry, index });
    }
  }

  private result(): BatchResult {
    const { count } = this;
    const statuses: BatchResult["status"] = new Array(count).fill("solved");
    for (const { index, status } of this.unsolved) statuses[index] = status;
    const unsolved = this.unsolved.map(({ status: _, ...entry }) => entry).sort((a, b) => a.index - b.index);
    return { ...this.request.series.sample, ...this.arrays, count, status: statuses, unsolved };
  }
}
