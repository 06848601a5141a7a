// The result of a solve whose time ran out while its formulas were being read: the projected start, and no value.

import { backendNamed } from "../../kernel/backends.js";
import type { CheckedOptions } from "../../problem/options.js";
import type { Result } from "../../problem/result.js";
import { projected } from "../../solver/projection.js";

import type { CompiledInput } from "../compiled.js";
import type { CheckedModel } from "../validation/validate.js";
import { nested } from "./outputs.js";

function unread(x: Float64Array, { timeoutMs }: CheckedOptions): Result {
  const remedy = "Raise `timeoutMs`, or call `prepare`, which reads them once and without a limit.";
  const message = `Stopped after ${timeoutMs} ms, before the formulas had been read. ${remedy}`;
  return {
    status: "time-limit",
    message,
    x,
    value: x.map(() => NaN),
    residual: Infinity,
    stage: "start",
    iterations: 0,
    evaluations: 0,
  };
}

export function unreadProblem(problem: CompiledInput, options: CheckedOptions): Result {
  const x = projected(backendNamed(options.backend), problem.set, problem.start);
  if (problem.model) {
    const { dimension, source } = problem.model;
    return {
      ...unread(x.slice(0, dimension), options),
      named: {},
      prices: {},
      ...(source.objective && { objective: NaN }),
    };
  }
  const { operator, constraints } = problem;
  return {
    ...unread(x, options),
    ...("over" in operator && { selection: new Float64Array(operator.over.dimension) }),
    ...(constraints && { multipliers: new Float64Array(constraints.matrix.rows) }),
  };
}

export function unreadModel(
  { variables, start, lower, upper, players }: CheckedModel,
  options: CheckedOptions,
): Result {
  const x = start.map((value, i) => Math.min(Math.max(Number.isNaN(value) ? 0 : value, lower[i]), upper[i]));
  const named = Array.from(variables.values(), ({ name, shape, start: first, length, set, fixed }) => {
    const own = x.subarray(first, first + length);
    if (set) own.set(projected(backendNamed(options.backend), set, own));
    if (fixed) own.set(fixed.map((value, i) => (Number.isNaN(value) ? own[i] : value)));
    return [name, nested(own, shape)];
  });
  const objective = players.some(({ name }) => name === undefined) && { objective: NaN };
  return { ...unread(x, options), named: Object.fromEntries(named), prices: {}, ...objective };
}
