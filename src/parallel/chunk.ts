// A piece of a batch as it travels to a worker and back, and what a worker does with it.

import { ProblemError } from "../base/error.js";
import { solveBatch } from "../model/calls.js";
import type { Model } from "../model/types.js";
import type { Options } from "../problem/options.js";
import type { BatchResult } from "../problem/result.js";
import type { Problem } from "../problem/types.js";

/** The arrays of a result that hold the same number of values for each instance. */
const NUMBER_FIELDS = ["x", "value", "residual", "iterations", "multipliers", "selection", "objective"] as const;

type Numbers = Pick<BatchResult, (typeof NUMBER_FIELDS)[number] | "named" | "prices">;

/** Those arrays and a model's outputs, each under its path. */
export function arraysOf(numbers: Numbers): Map<string, Float64Array> {
  const arrays = new Map<string, Float64Array>();
  for (const field of NUMBER_FIELDS) if (numbers[field]) arrays.set(field, numbers[field]);
  for (const group of ["named", "prices"] as const) {
    for (const [name, values] of Object.entries(numbers[group] ?? {})) arrays.set(`${group}.${name}`, values);
  }
  return arrays;
}

/** A small batch, in plain data. */
export interface Chunk {
  readonly problem: Problem | Model;
  readonly changes: Record<string, Float64Array>;
  readonly options: Omit<Options, "onIteration" | "signal">;
}

/** A chunk's results. Only the unsolved carry a status, so a solved instance costs the receiver no object. */
export interface Solutions extends Numbers {
  readonly unsolved: (BatchResult["unsolved"][number] & { status: BatchResult["status"][number] })[];
}

/** A ProblemError as data, since an error loses its class and its path on the way. */
export interface Refusal {
  readonly path: string;
  readonly detail: string;
}

/** What a worker makes of a chunk. */
export type Answer = Solutions | Refusal;

/** The refusal that stands for a ProblemError. Any other error is thrown again. */
export function refusalOf(error: unknown): Refusal {
  if (!(error instanceof ProblemError)) throw error;
  return { path: error.path, detail: error.message.slice(`${error.path}: `.length) };
}

/** Validates and solves a chunk on this thread. */
export function solveChunk({ problem, changes, options }: Chunk, signal?: AbortSignal): Answer {
  try {
    const {
      count: _,
      status,
      unsolved,
      ...numbers
    } = solveBatch(problem, changes, signal ? { ...options, signal } : options);
    return { ...numbers, unsolved: unsolved.map((entry) => ({ ...entry, status: status[entry.index] })) };
  } catch (error) {
    return refusalOf(error);
  }
}
