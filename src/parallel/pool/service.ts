// What a worker thread offers, in Node and in a page alike.
import { type Endpoint, expose } from "comlink";
import type { Result } from "../../problem/result.js";
import { type Answer, type Chunk, type Refusal, refusalOf, solutionsOf } from "../chunk.js";
import { SetUp, type Statement } from "../set-up.js";
import { moving, type Notice } from "./messages.js";
import { type StopFlag, solveWatched } from "./watched-solve.js";

/** An idle thread gives a set-up's memory back after this long. */
const KEEP_MS = 5000;

/** An answer, and the time that the worker spent on it. */
export interface Reply {
  readonly answer: Answer;
  readonly elapsedMs: number;
}

function orRefusal<Value>(work: () => Value): Value | Refusal {
  try {
    return work();
  } catch (error) {
    return refusalOf(error);
  }
}

export class Service {
  private setUp?: SetUp;
  private idleTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly tell: (notice: Notice) => void) {}

  /** Without a `statement`, the chunk has that of the last one. */
  solveChunk(changes: Chunk["changes"], statement?: Statement): Reply {
    const start = performance.now();
    if (statement) {
      this.setUp?.release();
      this.setUp = new SetUp(statement);
    }
    const setUp = this.setUp as SetUp;
    const answer = orRefusal(() => solutionsOf(setUp.solveBatch(changes)));
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => setUp.release(), KEEP_MS);
    return moving({ answer, elapsedMs: performance.now() - start });
  }

  solve(statement: Statement, stop?: StopFlag): Result | Refusal {
    return moving(orRefusal(() => solveWatched(statement, (best) => this.tell({ best }), stop)));
  }
}

/** Makes this thread a worker of the pool at the other end. */
export function serve(endpoint: Endpoint): void {
  const tell = (notice: Notice): void => endpoint.postMessage(notice);
  expose(new Service(tell), endpoint);
  tell({ hasStarted: true });
}
