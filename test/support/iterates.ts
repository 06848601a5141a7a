import { type Options, type Problem, type Result, solve } from "../../src/index.js";

/** A solve, with a copy of every iterate from the start on. */
export function traced(problem: Problem, options: Options): Result & { points: number[][] } {
  const points: number[][] = [];
  const result = solve(problem, { ...options, onIteration: ({ x }) => void points.push([...x]) });
  return { ...result, points };
}
