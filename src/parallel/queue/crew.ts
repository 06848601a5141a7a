// The threads of a queue's worker. Solving on them leaves the main thread free to renew the jobs' locks.
import type { Answer, Chunk } from "../chunk.js";
import { spawn } from "../pool/node-spawn.js";
import { Thread } from "../pool/thread.js";

/** As many threads as there are jobs at once. */
export class Crew {
  private idle: Thread[] = [];
  /** How to fail the solve of each busy thread. */
  private readonly busy = new Map<Thread, (reason: unknown) => void>();

  /** Rejects if the thread dies, or if `signal` fires, which stops the solve. */
  async solve(chunk: Chunk, signal: AbortSignal): Promise<Answer> {
    signal.throwIfAborted();
    const thread = this.idle.pop() ?? new Thread(spawn, (dead, cause) => this.bury(dead, cause));
    const stop = () => this.bury(thread, signal.reason);
    signal.addEventListener("abort", stop);
    try {
      const answer = await new Promise<Answer>((resolve, reject) => {
        this.busy.set(thread, reject);
        thread.solveChunk(chunk).then((reply) => resolve(reply.answer), reject);
      });
      if (this.busy.has(thread)) this.idle.push(thread);
      return answer;
    } catch (error) {
      await thread.terminate();
      throw error;
    } finally {
      this.busy.delete(thread);
      signal.removeEventListener("abort", stop);
    }
  }

  /** Stops the idle threads. A busy one stops by its signal. */
  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((thread) => thread.terminate()));
  }

  private bury(thread: Thread, reason: unknown): void {
    this.idle = this.idle.filter((other) => other !== thread);
    this.busy.get(thread)?.(reason);
    this.busy.delete(thread);
  }
}
