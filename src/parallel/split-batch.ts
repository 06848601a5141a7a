// One call of a parallel `solveBatch`: it hands out chunks, merges their answers in any order, and settles once.
import { ProblemError } from "../base/error.js";
import type { BatchResult } from "../problem/result.js";
import { type Answer, arraysOf, type Chunk, solveChunk } from "./chunk.js";
import type { Request } from "./request.js";

/** The instances from `first` up to, and not including, `end`. */
export interface Range {
  readonly first: number;
  readonly end: number;
}

/** A batch whose chunks are solved elsewhere. */
export class SplitBatch {
  readonly count: number;
  /** Of one instance's changes and results together. */
  readonly instanceBytes: number;
  readonly promise: Promise<BatchResult>;
  isSettled = false;
  #resolve!: (result: BatchResult) => void;
  #reject!: (error: unknown) => void;
  /** The ranges handed out and not yet answered. */
  readonly #open = new Set<Range>();
  #taken = 0;
  #done = 0;

  /** `onSettled` runs as soon as the batch ends, for whatever reason, so that its owner stops the work on it. */
  constructor(
    private readonly request: Request,
    private readonly onSettled: (batch: SplitBatch) => void,
  ) {
    const { changes, result } = request;
    const arrays = [...Object.values(changes), ...arraysOf(result).values()];
    this.count = result.count;
    this.instanceBytes = arrays.reduce((sum, array) => sum + array.byteLength, 0) / (this.count || 1);
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  /** Instances not yet handed out. */
  get remaining(): number {
    return this.count - this.#taken;
  }

  /** Starts to follow the signal. A batch that is empty, or aborted already, settles here. */
  begin(): void {
    const { signal } = this.request;
    if (this.count === 0) this.#finish();
    else if (signal?.aborted) this.abort();
    else signal?.addEventListener("abort", this.abort);
  }

  /** Hands out the next `size` instances, or as many as are left. */
  take(size: number): Range {
    const range = { first: this.#taken, end: Math.min(this.#taken + size, this.count) };
    this.#taken = range.end;
    this.#open.add(range);
    return range;
  }

  /** The work for a range. Its `changes` are fresh arrays, which may be transferred. */
  chunk({ first, end }: Range): Chunk {
    const { problem, options, changes } = this.request;
    const slices = Object.entries(changes).map(([path, values]) => {
      const width = values.length / this.count;
      return [path, values.slice(first * width, end * width)];
    });
    return { problem, options, changes: Object.fromEntries(slices) };
  }

  /** Takes in the answer for a range. A second answer for it, or one that comes too late, is dropped. */
  accept(range: Range, answer: Answer): void {
    if (this.isSettled || !this.#open.delete(range)) return;
    try {
      this.#merge(range, answer);
      this.#done += range.end - range.first;
      this.request.onProgress?.({ done: this.#done, count: this.count });
      if (this.#done === this.count) this.#finish();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Resolves now. What is unfinished is left at its projected start, just as by an aborted `solveBatch`. */
  readonly abort = (): void => {
    if (!this.#settle()) return;
    try {
      if (this.remaining > 0) this.take(this.remaining);
      for (const range of this.#open) this.#merge(range, solveChunk(this.chunk(range), AbortSignal.abort()));
      this.#resolve(this.#sortedResult());
    } catch (error) {
      this.#reject(error);
    }
  };

  /** Rejects, unless the batch has ended already. */
  fail(error: unknown): void {
    if (this.#settle()) this.#reject(error);
  }

  #finish(): void {
    if (this.#settle()) this.#resolve(this.#sortedResult());
  }

  /** Whether this call is the one that ends the batch. */
  #settle(): boolean {
    if (this.isSettled) return false;
    this.isSettled = true;
    this.request.signal?.removeEventListener("abort", this.abort);
    this.onSettled(this);
    return true;
  }

  #sortedResult(): BatchResult {
    const { result } = this.request;
    result.unsolved.sort((a, b) => a.index - b.index);
    return result;
  }

  #merge({ first, end }: Range, answer: Answer): void {
    if ("detail" in answer) throw new ProblemError(answer.path, answer.detail);
    const { result } = this.request;
    const answered = arraysOf(answer);
    for (const [field, array] of arraysOf(result)) {
      const width = array.length / this.count;
      const values = answered.get(field) ?? [];
      if (values.length !== (end - first) * width) throw new Error(`A worker's ${field} has the wrong length.`);
      array.set(values, first * width);
    }
    for (const { status, ...entry } of answer.unsolved) {
      if (entry.index >= end - first) throw new Error("A worker answered for an instance that it was not given.");
      result.status[first + entry.index] = status;
      result.unsolved.push({ ...entry, index: first + entry.index });
    }
  }
}
