// A piece of a batch as it travels to a worker and back.
import { ProblemError } from "../base/error.js";
import type { BatchResult } from "../problem/result.js";
import type { Statement } from "./set-up.js";

export interface Chunk {
  /** Chunks that hold the very same object change the same paths, and may share a set-up. */
  readonly statement: Statement;
  readonly changes: Record<string, Float64Array>;
}

/** A chunk's results. Only the unsolved carry a status, so a solved instance costs the receiver no object. */
export interface Solutions extends Omit<BatchResult, "count" | "status" | "unsolved"> {
  readonly unsolved: (BatchResult["unsolved"][number] & { status: BatchResult["status"][number] })[];
}

/** A ProblemError as data, since an error loses its class and its path on the way. */
export interface Refusal {
  readonly path: string;
  readonly detail: string;
}

/** What a worker makes of a chunk. */
export type Answer = Solutions | Refusal;

export function solutionsOf({ count: _, status, unsolved, ...arrays }: BatchResult): Solutions {
  return { ...arrays, unsolved: unsolved.map((entry) => ({ ...entry, status: status[entry.index] })) };
}

/** The refusal that stands for a ProblemError. Any other error is thrown again. */
export function refusalOf(error: unknown): Refusal {
  if (!(error instanceof ProblemError)) throw error;
  return { path: error.path, detail: error.message.slice(`${error.path}: `.length) };
}

/** Throws the ProblemError that a refusal stands for. */
export function unlessRefused<Value extends object>(answer: Value | Refusal): Value {
  if ("detail" in answer) throw new ProblemError(answer.path, answer.detail);
  return answer;
}
