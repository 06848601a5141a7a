// What a worker thread offers, in Node and in a page alike.
import { transfer } from "comlink";
import { type Answer, arraysOf, type Chunk, solveChunk } from "../chunk.js";

/** An answer, and the time that the worker spent on it. */
export interface Reply {
  readonly answer: Answer;
  readonly elapsedMs: number;
}

/** Solves a chunk. Its arrays are moved to the caller, not copied. */
export function serveChunk(chunk: Chunk): Reply {
  const start = performance.now();
  const answer = solveChunk(chunk);
  const buffers = "detail" in answer ? [] : Array.from(arraysOf(answer).values(), ({ buffer }) => buffer);
  return transfer({ answer, elapsedMs: performance.now() - start }, buffers);
}
