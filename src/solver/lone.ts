// A lone solve. Setting a small problem up costs several times its solve, and callers mostly come back with other numbers
// in the same form. So the last small solver is kept, and serves again as a prepared one would, with the same bits.

import type { CheckedProblem } from "../problem/checked.js";
import { baseOf } from "../problem/checked.js";
import type { CheckedOptions } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import type { Engine } from "./solver.js";

/** A solver is kept up to this many unknowns and entries. Beyond, its set-up counts for little and its memory for more. */
const SMALL = { size: 40, entries: 20_000 };

let kept: Engine | undefined;

function forget(): void {
  const solver = kept;
  kept = undefined;
  solver?.arena.release();
}

/** Whether two parts of checked problems differ only in their vectors' values. It lists those vectors in pairs. */
function isAlike(own: unknown, other: unknown, pairs: Float64Array[]): boolean {
  if (typeof own !== "object" || !own) return Object.is(own, other);
  if (own.constructor !== other?.constructor) return false;
  const twin = other as Record<string, unknown> & ArrayLike<unknown>;
  if (own instanceof Float64Array) return own.length === twin.length && pairs.push(own, other as Float64Array) > 0;
  if (own instanceof Map) return isAlike([...own], [...(other as typeof own)], pairs);
  if (Array.isArray(own) || own instanceof Int32Array)
    return own.length === twin.length && own.every((entry, k) => isAlike(entry, twin[k], pairs));
  let fields = 0;
  for (const name in twin) {
    if (!isAlike((own as typeof twin)[name], twin[name], pairs)) return false;
    fields++;
  }
  for (const name in own) if (name !== "parsed") fields--;
  return fields === 0;
}

/** Whether a solver with these options would hold nothing of the caller's, and give nothing but the plain result. */
function arePlain({ method, onIteration, signal, outputs, derivatives }: CheckedOptions): boolean {
  return typeof method === "string" && !onIteration && !signal && !outputs && !derivatives;
}

/** The kept solver with this problem's numbers, if it can take them. */
function reused(problem: CheckedProblem, options: CheckedOptions): Engine | undefined {
  if (!kept || !arePlain(options)) return undefined;
  const solver = kept.last;
  const { method, backend, sigma, gamma, mu } = solver.options;
  const isSameMethod =
    method === options.method && sigma === options.sigma && gamma === options.gamma && mu === options.mu;
  const pairs: Float64Array[] = [];
  if (!isSameMethod || backend !== options.backend || !isAlike(solver.problem, problem, pairs)) return undefined;
  solver.adopt(pairs);
  solver.limit(options);
  return kept;
}

function isWorthKeeping({ problem, last: { vi, options } }: Engine): boolean {
  const base = baseOf(problem.operator);
  const hasNoIndices = base.type === "formula" && base.parsed?.indices.size === 0;
  const isSmall = vi.size <= SMALL.size && vi.structure.entries <= SMALL.entries;
  return (base.type === "affine" || hasNoIndices) && !vi.structure.hasCustomSet && isSmall && arePlain(options);
}

/** Undefined if `make` gives no solver. */
export function solveAlone(
  problem: CheckedProblem,
  options: CheckedOptions,
  deadline: number,
  make: () => Engine | undefined,
): Result | undefined {
  const solver = reused(problem, options) ?? make();
  if (!solver) return undefined;
  const wasKept = solver === kept;
  if (wasKept) kept = undefined;
  try {
    const result = solver.solve(deadline);
    // Work that the clock has cut short may have left the solver half set up.
    if (result.status === "solved" && (wasKept || isWorthKeeping(solver))) {
      forget();
      kept = solver;
      solver.arena.backend.releaseIdle = forget;
    }
    return result;
  } finally {
    if (kept !== solver) solver.arena.release();
  }
}
