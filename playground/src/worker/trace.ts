// Solves one problem by each chosen method, and reports as it goes.
import { type IterationReport, type Method, type Model, type Problem, solve } from "varineq";
import { solveReadably } from "../shared.js";
import type { Job, Limits, Send, Trace } from "./messages.js";
import { outlineOf } from "./outline.js";

/** Every iteration is kept up to this one, and ever fewer after it, so an endless solve stays small. */
const DENSE_ITERATIONS = 100;
const REPORT_INTERVAL_MS = 150;

function trace(problem: Problem | Model, method: Method, limits: Limits, send: Send): void {
  const run: Trace = { method, iterations: 0, evaluations: [], residuals: [], iterates: [] };
  let nextKept = 0;
  let lastSent = performance.now();

  function onIteration({ iteration, x, residual, evaluations }: IterationReport): void {
    if (iteration < nextKept && residual > limits.tolerance) return;
    nextKept = iteration + 1 + Math.floor(iteration / DENSE_ITERATIONS);
    run.iterations = iteration;
    run.evaluations.push(evaluations);
    run.residuals.push(residual);
    if (x.length <= 3) run.iterates.push([...x]);
    if (performance.now() - lastSent < REPORT_INTERVAL_MS) return;
    send({ kind: "run", run });
    lastSent = performance.now();
  }

  const options = { ...limits, method, onIteration };
  const answer = "operator" in problem ? { result: solve(problem, options) } : solveReadably(problem, options);
  send({ kind: "run", run: { ...run, iterations: answer.result.iterations, ...answer } });
}

export function traceMethods(problem: Problem | Model, job: Job & { kind: "compare" }, send: Send): void {
  send({ kind: "outline", outline: outlineOf(problem, job.frame) });
  for (const method of job.methods) trace(problem, method, job.limits, send);
}
