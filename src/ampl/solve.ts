// Solves the model of a .nl file, and gives the result for every variable and row, in the file's order.

import { deadlineOf } from "../base/deadline.js";
import { solveChecked } from "../model/calls.js";
import { compileGraphModel } from "../model/compile/compile.js";
import { checkOptions, type Options } from "../problem/options.js";
import type { Result, Status } from "../problem/result.js";
import { boundDuals } from "./bound-duals.js";
import { evaluateParts } from "./expression.js";
import { startOf, valueOfBody } from "./file.js";
import type { NlModel } from "./model.js";
import { crossedMessage, objectiveRemark, proofMessage, signRemark } from "./remarks.js";

/** `x` and `value` have an entry for each variable of the file, and `multipliers` one for each row. */
export interface NlResult extends Result {
  /** The value of each row's body. */
  readonly rows: Float64Array;
  /** The rate of the optimum in each row's bound. Without an objective it is 0. */
  readonly duals: Float64Array;
  /** The same for each variable's bounds. */
  readonly lowerBoundDuals: Float64Array;
  readonly upperBoundDuals: Float64Array;
  readonly objective?: number;
}

/** AMPL's `solve_result_num`. */
const RESULT_CODES: Readonly<Record<Status, number>> = {
  solved: 0,
  infeasible: 200,
  "no-solution": 300,
  "iteration-limit": 400,
  "time-limit": 400,
  aborted: 400,
  diverged: 500,
  stalled: 500,
  "not-finite": 500,
};

/** Only an objective can be unbounded. Conditions that nothing meets are infeasible. */
export function resultCode({ roles }: NlModel, status: Status): number {
  return RESULT_CODES[status === "no-solution" && !roles.objective ? "infeasible" : status];
}

/** `values` at their `places` in a copy of `rest`. */
function placed(values: Float64Array | undefined, places: readonly number[], rest: Float64Array): Float64Array {
  const all = rest.slice();
  if (values) for (const [k, place] of places.entries()) all[place] = values[k];
  return all;
}

/** Crossed bounds are their own proof. The result is at the start, in the model's order. */
function crossedResult({ file, columns }: NlModel, message: string): Result {
  const start = startOf(file);
  const x = Float64Array.from(columns, (column) => start[column]);
  return {
    status: "infeasible",
    message,
    x,
    value: x.map(() => 0),
    residual: Infinity,
    stage: "start",
    iterations: 0,
    evaluations: 0,
  };
}

export function solveNl(nl: NlModel, options: Options): NlResult {
  const settings = checkOptions(options);
  const deadline = deadlineOf(settings);
  const crossed = crossedMessage(nl);
  const result = crossed ? crossedResult(nl, crossed) : solveChecked(compileGraphModel(nl.model), settings, deadline);
  const { file, objective, roles, columns, constraintRows, dualSign } = nl;
  const { status, stage, residual, iterations, evaluations } = result;
  const x = placed(result.x, columns, roles.fixed);
  const values = evaluateParts(file.parts, x);
  for (const { column, row, coefficient } of roles.auxiliaries) {
    const rest = valueOfBody(file.rows.bodies[row], values);
    x[column] = values[column] = (file.rows.lower[row] - rest) / coefficient;
  }
  const rows = Float64Array.from(file.rows.bodies, (body) => valueOfBody(body, values));
  const [noColumns, noRows] = [new Float64Array(x.length), new Float64Array(rows.length)];
  const multipliers = placed(result.multipliers, constraintRows, noRows);
  const certificate =
    result.certificate &&
    (status === "infeasible"
      ? placed(result.certificate, constraintRows, noRows)
      : placed(result.certificate, columns, noColumns));
  const value = placed(result.value, columns, noColumns);
  const message = result.certificate ? proofMessage(nl, status, result.certificate) : result.message;
  const remarks = [status === "solved" && signRemark(nl, rows, settings.tolerance), objectiveRemark(nl)];
  return {
    status,
    message: [message, ...remarks].filter(Boolean).join(" "),
    x,
    value,
    multipliers,
    rows,
    // Adding 0 turns −0 into 0.
    duals: multipliers.map((y) => dualSign * y + 0),
    ...boundDuals(nl, values, value, multipliers),
    objective: objective && valueOfBody(objective.body, values),
    certificate,
    residual,
    stage,
    iterations,
    evaluations,
  };
}
