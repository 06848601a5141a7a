// What a worker thread offers, in Node and in a page alike.
import { type Answer, type Chunk, refusalOf, solutionsOf } from "../chunk.js";
import { SetUp, type Statement } from "../set-up.js";
import { moving } from "./messages.js";

/** An idle thread gives a set-up's memory back after this long. */
const KEEP_MS = 5000;

/** An answer, and the time that the worker spent on it. */
export interface Reply {
  readonly answer: Answer;
  readonly elapsedMs: number;
}

export class Service {
  #setUp?: SetUp;
  #idleTimer?: ReturnType<typeof setTimeout>;

  /** Without a `statement`, the chunk has that of the last one. */
  solveChunk(changes: Chunk["changes"], statement?: Statement): Reply {
    const start = performance.now();
    if (statement) {
      this.#setUp?.release();
      this.#setUp = new SetUp(statement);
    }
    const setUp = this.#setUp as SetUp;
    let answer: Answer;
    try {
      answer = solutionsOf(setUp.solveBatch(changes));
    } catch (error) {
      answer = refusalOf(error);
    }
    clearTimeout(this.#idleTimer);
    this.#idleTimer = setTimeout(() => setUp.release(), KEEP_MS);
    return moving({ answer, elapsedMs: performance.now() - start });
  }
}
