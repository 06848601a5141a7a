// Adds derivatives to the results of an engine, and takes gradients at its last answer.

import { deadlineOf, inTime } from "../base/deadline.js";
import { doubtOf } from "../derivatives/doubts.js";
import { Differentiator, differentiableParts, Sensitivity } from "../derivatives/sensitivity.js";
import { makeFinite, readWeights, Tables, targetsOf } from "../derivatives/tables.js";
import type { Target } from "../problem/changes/targets.js";
import type { CheckedOptions } from "../problem/options.js";
import type { Engine, Solver, Verdict } from "./solver.js";

const OPTION = "options.derivatives";
/** Derivatives are taken after any deadline, in as much time again, and in no less than this. */
const LEAST_MS = 100;

const differentiators = new WeakMap<Solver, Differentiator>();

function differentiatorOf(solver: Solver, path: string): Differentiator {
  const differentiator = differentiators.get(solver) ?? new Differentiator(solver.vi, solver.readout, path);
  differentiators.set(solver, differentiator);
  return differentiator;
}

/** At the solver's last answer, whose factors serve until it runs again. */
function sensitivityOf(solver: Solver, targets: readonly Target[], path: string, deadline: number): Sensitivity {
  const differentiator = differentiatorOf(solver, path);
  solver.vi.shared.set({ deadline });
  solver.inverse ??= differentiator.at(solver.iteration.trajectory.best);
  return new Sensitivity(differentiator, solver.inverse, targets);
}

/** Fills in the tables of a solved instance, and amends its verdict. Returns whether the answer is differentiable. */
function differentiate(solver: Solver, targets: Target[], tables: Tables, index: number, verdict: Verdict): boolean {
  const { timeoutMs } = solver.options;
  const deadline = deadlineOf({ timeoutMs: Math.max(timeoutMs, LEAST_MS) });
  const differentiator = differentiatorOf(solver, OPTION);
  const isDifferentiable = inTime(deadline, () => {
    const sensitivity = sensitivityOf(solver, targets, OPTION, deadline);
    const doubt =
      verdict.spread !== undefined
        ? "the answer lies on a jump of F"
        : doubtOf(differentiator, sensitivity, verdict.residual);
    tables.fill(index, sensitivity, differentiator.tape.outputs);
    if (doubt)
      verdict.message += ` It is not differentiable: ${doubt}. The derivatives are those of one side, or of one nearby answer.`;
    return !doubt;
  });
  if (isDifferentiable !== undefined) return isDifferentiable;
  tables.clear(index);
  verdict.status = "time-limit";
  verdict.message = `The point solves the problem, but its derivatives took over ${timeoutMs} ms more. Ask for fewer, or raise \`timeoutMs\`.`;
  return false;
}

/** The engine itself, unless the options ask for derivatives. */
export function differentiating(engine: Engine, { derivatives: paths }: CheckedOptions): Engine {
  if (!paths) return engine;
  let targets: Target[];
  try {
    targets = targetsOf(engine.problem, paths, OPTION);
    differentiatorOf(engine.last, OPTION);
  } catch (error) {
    engine.arena.release();
    throw error;
  }
  const parts = differentiableParts(engine.last.readout);
  return {
    problem: engine.problem,
    arena: engine.arena,
    get last() {
      return engine.last;
    },
    write: (...change) => engine.write(...change),
    limit: (limits) => engine.limit(limits),
    solve(deadline) {
      const tables = new Tables(parts, targets, 1);
      const result = engine.solve(deadline);
      const isDifferentiable = result.status === "solved" && differentiate(engine.last, targets, tables, 0, result);
      if (result.status !== "solved") return result;
      return { ...result, isDifferentiable, derivatives: tables.byPath("named" in result) };
    },
    solveBatch(plan) {
      const tables = new Tables(parts, targets, plan.count);
      const isDifferentiable = new Array<boolean>(plan.count).fill(false);
      const result = engine.solveBatch(plan, (index, verdict) => {
        isDifferentiable[index] = differentiate(engine.last, targets, tables, index, verdict);
      });
      return { ...result, isDifferentiable, derivatives: tables.byPath("named" in result) };
    },
  };
}

/** The engine's last solve has found an answer, and its numbers are still those of that solve. */
export function gradientOn(
  { last }: Engine,
  weights: unknown,
  targets: readonly Target[],
): Record<string, Float64Array> {
  const seeds = readWeights(weights, differentiableParts(last.readout));
  const gradients = sensitivityOf(last, targets, "problem", Infinity).backward((outputs) => {
    for (const [k, seed] of seeds.entries()) if (seed) outputs[k].values.set(seed);
  });
  return Object.fromEntries(targets.map(({ path }, k) => [path, makeFinite(gradients[k])]));
}
