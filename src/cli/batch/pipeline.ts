// Moves chunks of rows from the reader through the solver to the writer: a bounded number at a time, and in order.
import type { CheckedProblem } from "../../problem/checked.js";

/** The numbers of one chunk, in and out: fewer hand-overs against memory. */
const CHUNK_BYTES = 2 ** 23;
/** Beyond this, the rows of a small problem only live long enough to burden the garbage collector. */
const MOST_ROWS = 2 ** 12;
/** Chunks grow until one takes this long, so that progress shows while the rows are slow. */
const CHUNK_MS = 250;
/** Or until one takes this many times the quickest, whose time bounds that of handing a chunk to workers. */
const OVERHEAD_MULTIPLE = 16;
const GROWTH = 4;

/** `columns` counts those of the table and of the outputs. */
export function mostRowsFor({ set, operator, constraints }: CheckedProblem, columns: number): number {
  const selections = "over" in operator ? operator.over.dimension : 0;
  const numbers = columns + 2 * set.dimension + selections + (constraints?.matrix.rows ?? 0) + 2;
  return Math.max(1, Math.min(MOST_ROWS, Math.floor(CHUNK_BYTES / (8 * numbers))));
}

/** The rows for the next chunk. No result depends on it. */
export class ChunkSize {
  rows = 1;
  private quickest = Infinity;

  constructor(private readonly most: number) {}

  observe(rows: number, milliseconds: number): void {
    this.quickest = Math.min(this.quickest, milliseconds);
    const fitting = (rows * Math.max(CHUNK_MS, OVERHEAD_MULTIPLE * this.quickest)) / milliseconds;
    this.rows = Math.max(1, Math.floor(Math.min(this.most, GROWTH * this.rows, fitting)));
  }
}

export interface Stages<Chunk, Result> {
  read(rows: number): Promise<Chunk | undefined>;
  solve(chunk: Chunk): Promise<Result>;
  write(chunk: Chunk, result: Result): Promise<void>;
  /** Called at the first failure. It must reject a `read` or a `solve` that waits. */
  cancel(): void;
}

/** Rejects with the first failure of any stage, once no write is under way. */
export async function runPipeline<Chunk extends { count: number }, Result>(
  stages: Stages<Chunk, Result>,
  size: ChunkSize,
  mostInFlight: number,
): Promise<void> {
  let failure: { error: unknown } | undefined;
  const fail = (error: unknown): undefined => {
    if (failure) return;
    failure = { error };
    stages.cancel();
  };
  const solve = async (chunk: Chunk) => {
    const started = performance.now();
    const result = await stages.solve(chunk);
    size.observe(chunk.count, performance.now() - started);
    return result;
  };
  // A chunk is written as soon as its turn comes, even while the reader waits on a pipe.
  const pass = async (chunk: Chunk, previous?: Promise<void>) => {
    const result = await solve(chunk).catch(fail);
    await previous;
    if (!failure) await stages.write(chunk, result as Result).catch(fail);
  };

  const inFlight: Promise<void>[] = [];
  while (!failure) {
    const chunk = await stages.read(size.rows).catch(fail);
    if (!chunk || failure) break;
    inFlight.push(pass(chunk, inFlight.at(-1)));
    if (inFlight.length >= mostInFlight) await inFlight.shift();
  }
  await inFlight.at(-1);
  if (failure) throw failure.error;
}
