// A worker thread as the pool sees it, whatever the platform.
import { type Endpoint, transfer, wrap } from "comlink";
import type { Chunk } from "../chunk.js";
import type { Reply, serveChunk } from "./service.js";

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
  readonly #serve: (chunk: Chunk) => Promise<Reply>;

  constructor(spawn: Spawn, onDeath: (thread: Thread, cause: Error) => void) {
    this.#worker = spawn((cause) => onDeath(this, cause));
    this.#serve = wrap<typeof serveChunk>(this.#worker.endpoint);
  }

  /** Takes the chunk's `changes` away. If the worker dies first, the promise never settles. */
  async solve(chunk: Chunk): Promise<Reply> {
    const buffers = Object.values(chunk.changes).map(({ buffer }) => buffer);
    this.#worker.keepAlive?.(true);
    try {
      return await this.#serve(transfer(chunk, buffers));
    } finally {
      this.#worker.keepAlive?.(false);
    }
  }

  /** Resolves once the worker has stopped. */
  async terminate(): Promise<void> {
    await this.#worker.terminate();
  }
}
