// What messages call the coordinates of a lifted point.

import type { Inequality } from "./inequality.js";

/** A row's multiplier and its level both go by the name of the row. */
export function conditionName({ problem: { names, variables }, lifting }: Inequality, index: number): string {
  const { dimension, selections, rows } = lifting;
  if (index < dimension) return names?.condition(index) ?? variables?.[index] ?? `x${index + 1}`;
  if (index < dimension + selections) return `selection[${index - dimension}]`;
  const row = (index - dimension - selections) % rows;
  return names?.row(row) ?? `row ${row} of the constraints`;
}

/** The same, but a variable that is paired with an equation keeps its own name. */
export function unknownName(vi: Inequality, index: number): string {
  return (index < vi.lifting.dimension && vi.problem.names?.variable(index)) || conditionName(vi, index);
}
