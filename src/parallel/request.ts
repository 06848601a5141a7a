// From the arguments of a parallel call to a checked private copy that can leave this thread.

import { ProblemError } from "../base/error.js";
import { unexpected } from "../base/messages.js";
import { refuseVastTables } from "../derivatives/tables.js";
import { checkData, checkInput } from "../model/input.js";
import { solverFor } from "../model/solve/model-solver.js";
import { type ChangePlan, planChanges } from "../problem/changes/changes.js";
import type { CheckedProblem } from "../problem/checked.js";
import { type CheckedOptions, checkOptions } from "../problem/options.js";
import type { BatchResult } from "../problem/result.js";
import { isRecord } from "../problem/validation/fields.js";
import { refuseFunctions } from "../problem/validation/portable.js";
import { batchOn } from "../solver/batch.js";
import { bytesIn } from "./arrays.js";
import type { Chunk } from "./chunk.js";
import { equalsCopy, plainCopy } from "./plain-copy.js";
import type { Statement } from "./set-up.js";
import type { ParallelOptions } from "./types.js";

/** What is found out once for all the batches that have one problem, the same options and the same paths. */
export interface Series {
  readonly statement: Statement;
  readonly paths: string[];
  readonly checked: CheckedProblem;
  /** The result for one instance, which shows what arrays there are and how wide. For none if the batch was empty. */
  readonly sample: BatchResult;
}

/** A whole batch, sharing nothing with the caller. */
export interface Request extends Pick<ParallelOptions, "signal" | "onProgress"> {
  readonly series: Series;
  readonly count: number;
  readonly changes: Chunk["changes"];
}

function unsendable(name: string, found: string, expected: string): ProblemError {
  return new ProblemError(`options.${name}`, `found ${found}, which cannot be sent to a worker; expected ${expected}`);
}

/** The solver's options as data, and the signal, which stays on this thread. */
function checkSendable(input: unknown): { options: CheckedOptions; signal?: AbortSignal } {
  if (isRecord(input) && isRecord(input.method)) {
    throw unsendable(
      "method",
      "a method of your own",
      "the name of a built-in one: run yours with `solve` or `solveBatch`",
    );
  }
  const { onIteration, signal, ...options } = checkOptions(input);
  if (onIteration) throw unsendable("onIteration", "a function", "none: use `signal`, and in a batch `onProgress`");
  if (signal && typeof signal.addEventListener !== "function") {
    throw unexpected("options.signal", signal, "an AbortSignal");
  }
  return { options, signal };
}

/** The work of a lone solve. Its formulas are left for the worker to read, since that may take long. */
export function checkSolve(
  problem: unknown,
  settings: unknown,
  action: string,
): { statement: Statement; signal?: AbortSignal } {
  const { options, signal } = checkSendable(settings);
  checkData(problem, action);
  return { statement: { problem: plainCopy(problem) as Statement["problem"], options }, signal };
}

function checkBatchOptions(input: unknown): ReturnType<typeof checkSendable> & Pick<Request, "onProgress"> {
  if (!isRecord(input)) return checkSendable(input);
  const { onProgress, ...rest } = input;
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw unexpected("options.onProgress", onProgress, "a function");
  }
  return { ...checkSendable(rest), onProgress: onProgress as Request["onProgress"] };
}

/** Copies of the values that were given for the first `count` instances. */
function copyChanges({ columns }: ChangePlan, count: number): Chunk["changes"] {
  return Object.fromEntries(
    columns.map(({ target, values, given = values }) => [
      target.path,
      given.slice(0, count * (target.narrow ?? target).length),
    ]),
  );
}

const pathsOf = (changes: unknown): string[] =>
  isRecord(changes) ? Object.keys(changes).filter((path) => changes[path] !== undefined) : [];

function beginSeries(problem: unknown, changes: unknown, options: CheckedOptions, action: string): Series {
  const checked = checkInput(problem);
  if (checked.model) checkData(problem, action);
  else refuseFunctions(checked, action);
  const first = copyChanges(planChanges(checked, changes), 1);
  // An aborted solve takes no step, but finds the faults that only setting up can, such as those of a formula.
  const sample = batchOn(solverFor(checked, { ...options, signal: AbortSignal.abort() }, true), first);
  const statement = { problem: plainCopy(problem) as Statement["problem"], options };
  return { statement, paths: pathsOf(changes), checked, sample };
}

/** Takes in the batches of one pool or queue. One that continues the last series finds the workers set up for it. */
export class Intake {
  private last?: WeakRef<Series>;

  /** `action` ends "cannot be …". */
  constructor(private readonly action: string) {}

  /** Throws what `solveBatch` would, before any worker is involved. */
  check(problem: unknown, changes: unknown, settings: unknown): Request {
    const { options, signal, onProgress } = checkBatchOptions(settings);
    let series = this.last?.deref();
    if (
      !series?.sample.count ||
      !equalsCopy([pathsOf(changes), { problem, options }], [series.paths, series.statement])
    ) {
      series = beginSeries(problem, changes, options, this.action);
      this.last = new WeakRef(series);
    }
    const plan = planChanges(series.checked, changes);
    refuseVastTables((plan.count * bytesIn(series.sample.derivatives)) / 8);
    return { series, count: plan.count, changes: copyChanges(plan, plan.count), signal, onProgress };
  }
}
