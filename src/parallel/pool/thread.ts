// A worker thread as the pool sees it, whatever the platform.
import { type Endpoint, type Remote, wrap } from "comlink";
import type { Result } from "../../problem/result.js";
import type { Chunk, Refusal } from "../chunk.js";
import type { Statement } from "../set-up.js";
import { moving, type Notice } from "./messages.js";
import type { Reply, Service } from "./service.js";
import type { BestPoint, StopFlag } from "./watched-solve.js";

/** What a platform gives the pool. */
export interface PlatformWorker {
  readonly endpoint: Endpoint;
  /** Says whether the worker should keep the process alive, where there is such a thing. */
  keepAlive?(isNeeded: boolean): void;
  /** Stops it even in the middle of a solve. */
  terminate(): unknown;
}

/** Starts a worker. `onDeath` is called, perhaps more than once, when it fails to load, crashes or exits. */
export type Spawn = (onDeath: (cause: Error) => void, workerUrl?: string | URL) => PlatformWorker;

/** A script that loads, but is not the worker's, shows in no other way than by its silence. */
const START_SECONDS = 30;

/** A worker that does one thing at a time. If it dies first, the promise of that thing never settles. */
export class Thread {
  hasStarted = false;
  private readonly worker: PlatformWorker;
  private readonly service: Remote<Service>;
  private readonly started: Promise<void>;
  private readonly startTimer: ReturnType<typeof setInterval>;
  /** The one that the worker has, which need not be sent again. */
  private statement?: WeakRef<Statement>;
  private onBest?: (best: BestPoint) => void;

  constructor(spawn: Spawn, onDeath: (thread: Thread, cause: Error) => void) {
    this.worker = spawn((cause) => onDeath(this, cause));
    const { endpoint } = this.worker;
    this.service = wrap<Service>(endpoint);
    // Counted in ticks, so that time in which this thread was too busy to listen is not held against the worker.
    let seconds = 0;
    this.startTimer = setInterval(() => {
      if (++seconds === START_SECONDS) onDeath(this, new Error(`the worker said nothing for ${seconds} seconds`));
    }, 1000);
    this.started = new Promise((resolve) => {
      endpoint.addEventListener("message", (event) => {
        const notice = (event as MessageEvent<Notice | null>).data;
        if (notice?.best) this.onBest?.(notice.best);
        if (!notice?.hasStarted) return;
        clearInterval(this.startTimer);
        this.hasStarted = true;
        resolve();
      });
    });
  }

  /** Takes the chunk's `changes` away. */
  solveChunk({ statement, changes }: Chunk): Promise<Reply> {
    const isKnown = this.statement?.deref() === statement;
    this.statement = new WeakRef(statement);
    return this.ask(() => this.service.solveChunk(moving(changes), isKnown ? undefined : statement));
  }

  solve(statement: Statement, onBest: (best: BestPoint) => void, stop?: StopFlag): Promise<Result | Refusal> {
    this.onBest = onBest;
    return this.ask<Result | Refusal>(() => this.service.solve(statement, stop));
  }

  /** Resolves once the worker has stopped. */
  async terminate(): Promise<void> {
    clearInterval(this.startTimer);
    await this.worker.terminate();
  }

  private async ask<Value>(send: () => Promise<Value>): Promise<Value> {
    this.worker.keepAlive?.(true);
    try {
      if (!this.hasStarted) await this.started;
      return await send();
    } finally {
      this.onBest = undefined;
      this.worker.keepAlive?.(false);
    }
  }
}
