// The two kinds of call that a pool serves, each as a source of tasks for its threads.
import type { Result } from "../../problem/result.js";
import { Call } from "../call.js";
import { unlessRefused } from "../chunk.js";
import { Pace } from "../pace.js";
import type { Request, Series } from "../request.js";
import type { Statement } from "../set-up.js";
import { SplitBatch } from "../split-batch.js";
import type { Thread } from "./thread.js";
import { type BestPoint, resultAt, type StopFlag } from "./watched-solve.js";

/** Longer chunks spend less on messages; shorter ones report progress sooner, and lose less to an abort. */
const CHUNK_MS = 100;
/** A solve that is asked to stop gets this long to finish its step, before its thread is ended. */
const GRACE_MS = 200;

/** A turn of one thread. It is run again if that thread dies. */
export interface Task {
  /** What it solves, for a message. */
  readonly subject: string;
  /** Resolves, once the thread is free, with what is left to do on this thread. */
  run(thread: Thread): Promise<() => void>;
}

export interface Work<Value = unknown> extends Pick<Call<Value>, "promise" | "begin" | "abort" | "fail"> {
  /** The instances that no task has yet. */
  readonly remaining: number;
  /** `share` is the most instances that keeps the threads' loads even. */
  nextTask(share: number): Task;
}

const paces = new WeakMap<Series, Pace>();

export class PooledBatch extends SplitBatch implements Work {
  private readonly pace: Pace;

  constructor(request: Request, onSettled: () => void) {
    super(request, onSettled);
    this.pace = paces.get(request.series) ?? new Pace(CHUNK_MS, this.instanceBytes);
    paces.set(request.series, this.pace);
  }

  nextTask(share: number): Task {
    const range = this.take(this.pace.size(share));
    return {
      subject: `instances ${range.first} to ${range.end - 1}`,
      run: async (thread) => {
        const { answer, elapsedMs } = await thread.solveChunk(this.chunk(range));
        this.pace.record(range.end - range.first, elapsedMs);
        return () => this.accept(range, answer);
      },
    };
  }
}

/** Only a page that is cross-origin isolated may share memory. Node has no such notion, and always may. */
const canShareMemory = (): boolean =>
  typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false;

export class PooledSolve extends Call<Result> implements Work {
  remaining = 1;
  private best?: BestPoint;
  private stop?: StopFlag;
  private graceTimer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly statement: Statement,
    signal: AbortSignal | undefined,
    onSettled: () => void,
  ) {
    super(signal, () => {
      clearTimeout(this.graceTimer);
      onSettled();
    });
  }

  nextTask(): Task {
    this.remaining = 0;
    if (canShareMemory()) this.stop = new Int32Array(new SharedArrayBuffer(4));
    const onBest = (best: BestPoint): void => {
      if (best.residual < (this.best?.residual ?? Infinity)) this.best = best;
    };
    return {
      subject: "this problem",
      run: async (thread) => {
        const answer = await thread.solve(this.statement, onBest, this.stop);
        return () => this.settle(() => unlessRefused(answer));
      },
    };
  }

  /** A solve that stops by itself keeps its thread, and gives its multipliers and selection too. */
  protected override onSignal(): void {
    if (this.stop) {
      Atomics.store(this.stop, 0, 1);
      this.graceTimer = setTimeout(() => this.abort(), GRACE_MS);
    } else this.abort();
  }

  protected soFar(): Result {
    return resultAt(this.statement, this.best);
  }
}
