// From the arguments of a parallel `solveBatch` to a checked private copy that can leave this thread.

import { ProblemError } from "../base/error.js";
import { unexpected } from "../base/messages.js";
import { solveBatch } from "../model/calls.js";
import { checkData, checkInput } from "../model/input.js";
import { arraysFor, shownOf } from "../model/solve/outputs.js";
import type { Model } from "../model/types.js";
import { planChanges } from "../problem/changes/changes.js";
import { checkOptions } from "../problem/options.js";
import type { BatchResult } from "../problem/result.js";
import type { Problem } from "../problem/types.js";
import { isRecord } from "../problem/validation/fields.js";
import { isPattern, refuseFunctions } from "../problem/validation/portable.js";
import { emptyBatch } from "../solver/batch.js";
import type { Chunk } from "./chunk.js";
import type { ParallelOptions } from "./types.js";

/** A whole batch, sharing nothing with the caller, and the room for its results. */
export interface Request extends Chunk, Pick<ParallelOptions, "signal" | "onProgress"> {
  readonly result: BatchResult;
}

/** A copy of checked data. `structuredClone` would refuse a framework's proxy, and copy all of a view's buffer. */
function plainCopy(value: unknown, key = ""): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Float64Array || value instanceof Int32Array) return value.slice();
  // A slice keeps numbers unboxed, in a third of the memory.
  if (Array.isArray(value)) return typeof value[0] === "number" ? value.slice() : value.map((item) => plainCopy(item));
  if (isPattern(key, value) || ArrayBuffer.isView(value)) return Array.from(value as ArrayLike<number>);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, plainCopy(field, name)]));
}

function checkParallelOptions(input: unknown): Pick<Request, "options" | "signal" | "onProgress"> {
  const { onProgress, ...rest } = isRecord(input) ? input : { onProgress: undefined };
  const { onIteration, signal, ...options } = checkOptions(isRecord(input) ? rest : input);
  if (onIteration) {
    throw new ProblemError(
      "options.onIteration",
      "found a function, which cannot be sent to a worker; expected none: use `onProgress` and `signal`",
    );
  }
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw unexpected("options.onProgress", onProgress, "a function");
  }
  if (signal && typeof signal.addEventListener !== "function") {
    throw unexpected("options.signal", signal, "an AbortSignal");
  }
  return { options, signal, onProgress: onProgress as Request["onProgress"] };
}

/** Throws what `solveBatch` would, before any worker is involved. `action` ends "cannot be …". */
export function checkRequest(problem: Problem | Model, changes: unknown, options: unknown, action: string): Request {
  const checked = checkInput(problem);
  const { model } = checked;
  if (model) checkData(problem, action);
  else refuseFunctions(checked, action);
  const { count, columns } = planChanges(checked, changes);
  const settings = checkParallelOptions(options);
  // A batch of no instances finds the faults that only setting up can, such as those of a formula.
  const none = solveBatch(
    problem,
    Object.fromEntries(columns.map(({ target }) => [target.path, []])),
    settings.options,
  );
  const { status, residual, iterations, ...vectors } = emptyBatch(checked, count);
  const arrays = model ? arraysFor(model, shownOf(model, settings.options.outputs ?? []), count) : vectors;
  return {
    ...settings,
    problem: plainCopy(problem) as Problem | Model,
    changes: Object.fromEntries(columns.map(({ target, values, given = values }) => [target.path, given.slice()])),
    result: { ...none, ...arrays, count, status, residual, iterations },
  };
}
