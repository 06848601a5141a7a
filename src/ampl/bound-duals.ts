// The duals of the variables' bounds: what is left of the Lagrangian's slope, for the bounds to hold.
//
// A fixed variable has one too, but is a number to the solver. So the slopes are taken from the file's own expressions.
import { valueIn } from "./expression.js";
import type { Body, NlFile } from "./file.js";
import type { NlModel } from "./model.js";

/** The gradient of Σ weight · body, by one sweep back through the parts, which have the given `values`. */
export function gradientOf(
  { parts, variables }: NlFile,
  values: Float64Array,
  sum: Iterable<readonly [Body, number]>,
): Float64Array {
  const rates = new Float64Array(parts.length);
  for (const [{ expression, columns, coefficients }, weight] of sum) {
    for (const [k, column] of columns.entries()) rates[column] += weight * coefficients[k];
    if (typeof expression !== "number") rates[expression.id] += weight;
  }
  for (let id = parts.length - 1; id >= 0; id--) {
    const { operator, operands } = parts[id];
    // A branch that is not taken has the rate 0, and may have slopes that are NaN.
    if (!operator?.slopes || rates[id] === 0) continue;
    const slopes = operator.slopes(operands.map((operand) => valueIn(values, operand)));
    for (const [k, operand] of operands.entries()) {
      if (typeof operand !== "number") rates[operand.id] += rates[id] * slopes[k];
    }
  }
  return rates.slice(0, variables.start.length);
}

/**
 * The rate of the optimum in each lower and each upper bound, which are Ipopt's signs. `slopes` is the solver's gradient
 * of the objective that it minimises, which on a kink is the one that makes the answer optimal.
 */
export function boundDuals(
  { file, roles: { objective, fixed }, dualSign }: NlModel,
  values: Float64Array,
  slopes: Float64Array,
  multipliers: Float64Array,
): { lowerBoundDuals: Float64Array; upperBoundDuals: Float64Array } {
  const [lowerBoundDuals, upperBoundDuals] = [new Float64Array(fixed.length), new Float64Array(fixed.length)];
  if (!objective) return { lowerBoundDuals, upperBoundDuals };
  const { lower, upper } = file.variables;
  const ofObjective = gradientOf(file, values, [[objective.body, -dualSign]]);
  const priced = file.rows.bodies.map((body, row) => [body, multipliers[row]] as const);
  for (const [column, ofRows] of gradientOf(file, values, priced).entries()) {
    const reducedCost = ofRows + (Number.isNaN(fixed[column]) ? slopes : ofObjective)[column];
    // A reduced cost that takes the variable to neither bound is part of the residual.
    if (values[column] - reducedCost < lower[column]) lowerBoundDuals[column] = -dualSign * reducedCost;
    if (values[column] - reducedCost > upper[column]) upperBoundDuals[column] = -dualSign * reducedCost;
  }
  return { lowerBoundDuals, upperBoundDuals };
}
