// Black boxes that jump, and the manual's definition of "solved" for them.
import { expect } from "vitest";
import type { ConvexSet, Problem, Result } from "../../src/index.js";
import { dot, minus, norm, plus, range, times, transposed } from "./arithmetic.js";
import { type Extras, plant } from "./planted.js";
import type { Kind } from "./random-sets.js";
import { Seeded } from "./seeded.js";
import { distanceTo, slowProject } from "./slow-sets.js";

export interface BlackBox {
  F(x: number[]): number[];
  set: ConvexSet;
  rows?: { matrix: number[][]; lower: number[]; upper: number[] };
  start?: number[];
}

export const sign = (value: number): number => (value < 0 ? -1 : 1);

/** A planted affine problem, plus absolute values whose kinks all pass through its solution. */
export function plantKinks(random: Seeded, kind: Kind, n: number, extras?: Extras): BlackBox & { solution: number[] } {
  const { matrix, offset, solution, ...rest } = plant(random, kind, n, extras);
  const kinks = random.matrix(Math.ceil(n / 2), n);
  const columns = transposed(kinks);
  const shares = kinks.map(() => random.uniform(-0.8, 0.8));
  const F = (x: number[]) =>
    plus(plus(times(matrix, x), offset), times(columns, minus(times(kinks, minus(x, solution)).map(sign), shares)));
  return { ...rest, F, solution };
}

/** The problem, and a check of its answer against the calls that were made. */
export function watched({ F, set, rows, start }: BlackBox, type: "oracle" | "custom" = "oracle") {
  const calls: [point: number[], element: number[]][] = [];
  function answer(x: Float64Array, out: Float64Array): void {
    const point = Array.from(x);
    out.set(F(point));
    calls.push([point, Array.from(out)]);
  }
  const operator = type === "oracle" ? { type, select: answer } : { type, evaluate: answer };
  const problem: Problem = { operator, set, constraints: rows, start };

  function check(result: Result, tolerance = 1e-8): void {
    const { x, value, multipliers: y = [], spread = 0 } = result;
    expect(result.status, result.message).toBe("solved");
    expect(spread).toBeLessThanOrEqual(tolerance);
    const parts = minus(x, slowProject(set, minus(x, rows ? plus(value, times(transposed(rows.matrix), y)) : value)));
    if (rows) {
      const levels = times(rows.matrix, x);
      parts.push(...minus(levels, slowProject({ type: "box", lower: rows.lower, upper: rows.upper }, plus(levels, y))));
    }
    expect(Math.abs(norm(parts) - result.residual)).toBeLessThan(1e-12);
    expect(result.residual).toBeLessThanOrEqual(tolerance);

    // No plane parts the value from the elements that were given within the spread.
    const near = calls.filter(([point]) => norm(minus(point, x)) <= spread + 1e-14);
    const random = new Seeded(0);
    for (const direction of range(40).map(() => random.vector(x.length))) {
      const furthest = Math.max(...near.map(([, element]) => dot(element, direction)));
      expect(furthest).toBeGreaterThan(dot(value, direction) - 1e-11);
    }
    for (const [point] of calls.filter((_, k) => k % 37 === 0))
      expect(distanceTo(set, point)).toBeLessThan(1e-12 * (1 + norm(point)));
  }
  return { problem, check, calls };
}
