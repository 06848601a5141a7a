// A worker thread as the pool sees it, whatever the platform.
import { type Endpoint, type Remote, wrap } from "comlink";
import type { Chunk } from "../chunk.js";
import type { Statement } from "../set-up.js";
import { moving } from "./messages.js";
import type { Reply, Service } from "./service.js";

/** What a platform gives the pool. */
export interface PlatformWorker {
  readonly endpoint: Endpoint;
  /** Says whether the worker should keep the process alive, where there is such a thing. */
  keepAlive?(isNeeded: boolean): void;
  /** Stops it even in the middle of a solve. */
  terminate(): unknown;
}

/** Starts a worker. `onDeath` is called, perhaps more than once, when it fails to load, crashes or exits. */
export type Spawn = (onDeath: (cause: Error) => void) => PlatformWorker;

/** A worker that solves one chunk at a time. */
export class Thread {
  readonly #worker: PlatformWorker;
  readonly #service: Remote<Service>;
  /** The one that the worker has, which need not be sent again. */
  #statement?: WeakRef<Statement>;

  constructor(spawn: Spawn, onDeath: (thread: Thread, cause: Error) => void) {
    this.#worker = spawn((cause) => onDeath(this, cause));
    this.#service = wrap<Service>(this.#worker.endpoint);
  }

  /** Takes the chunk's `changes` away. If the worker dies first, the promise never settles. */
  async solveChunk({ statement, changes }: Chunk): Promise<Reply> {
    const isKnown = this.#statement?.deref() === statement;
    this.#statement = undefined;
    this.#worker.keepAlive?.(true);
    try {
      const reply = await this.#service.solveChunk(moving(changes), isKnown ? undefined : statement);
      this.#statement = new WeakRef(statement);
      return reply;
    } finally {
      this.#worker.keepAlive?.(false);
    }
  }

  /** Resolves once the worker has stopped. */
  async terminate(): Promise<void> {
    await this.#worker.terminate();
  }
}
