// The manual's definitions of "solved", "infeasible" and "no-solution", in the tests' own arithmetic.
import { expect } from "vitest";
import type { Result } from "../../src/index.js";
import { dot, expectClose, largest, minus, norm, plus, scaled, sum, times, transposed } from "./arithmetic.js";
import type { Plain } from "./planted.js";
import { distanceTo, recessionCone, slowProject, slowSupport } from "./slow-sets.js";

const slackOf = (matrix: number[][]): number => 1e-8 * largest(matrix.flat());

/** Whatever the status, x is in the set, `value` is F(x), and `residual` is no less than the true one. */
export function expectHonest(plain: Plain, result: Result, label = "", tolerance = 1e-8): void {
  const { set, matrix, offset, rows, kink } = plain;
  const { x, selection: t = [], multipliers: y = [] } = result;
  const entries = [matrix, rows?.matrix ?? [], kink?.matrix ?? []].flat(2);
  const rounding = 4e-15 * x.length * (1 + largest(entries)) * (1 + largest([...x, ...t, ...y]));
  expect(distanceTo(set, x), label).toBeLessThanOrEqual(1e-13 * (1 + norm(x)));

  let value = plus(times(matrix, x), offset);
  if (kink) value = plus(value, times(transposed(kink.matrix), t));
  expectClose(result.value, value, rounding, label);

  const force = rows ? plus(value, times(transposed(rows.matrix), y)) : value;
  const parts = minus(x, slowProject(set, minus(x, force)));
  if (rows) {
    const levels = times(rows.matrix, x);
    parts.push(...minus(levels, slowProject({ type: "box", lower: rows.lower, upper: rows.upper }, plus(levels, y))));
  }
  if (kink) parts.push(...minus(t, slowProject(kink.over, plus(t, plus(times(kink.matrix, x), kink.offset)))));
  expectClose([result.residual], [norm(parts)], rounding + 1e-12 * norm(parts), `${label}, residual`);
  if (result.status === "solved") expect(result.residual, label).toBeLessThanOrEqual(tolerance);
  if (result.status === "infeasible") expectInfeasible(plain, result.certificate as Float64Array, label);
  else if (result.status === "no-solution") expectNoSolution(plain, result.certificate as Float64Array, label);
  else expect(result.certificate, label).toBeUndefined();
}

function expectInfeasible({ set, rows }: Plain, y: Float64Array, label: string): void {
  if (!rows) throw new Error(`${label}: infeasible without constraints`);
  expect([y.length, largest(y)], label).toEqual([rows.matrix.length, 1]);
  const least = -slowSupport(set, scaled(-1, times(transposed(rows.matrix), y)), slackOf(rows.matrix));
  const allowed = sum(y.map((entry, i) => (entry === 0 ? 0 : entry * (entry > 0 ? rows.upper : rows.lower)[i])));
  expect(least, label).toBeGreaterThan(allowed);
}

function expectNoSolution({ set, matrix, offset, rows, kink }: Plain, d: Float64Array, label: string): void {
  expect([d.length, largest(d)], label).toEqual([offset.length, 1]);
  expect(distanceTo(recessionCone(set), d), label).toBeLessThanOrEqual(1e-8);
  if (rows) {
    const open = recessionCone({ type: "box", lower: rows.lower, upper: rows.upper });
    const rates = times(rows.matrix, d);
    expectClose(rates, slowProject(open, rates), slackOf(rows.matrix), label);
  }
  const ofKink = kink ? slowSupport(kink.over, times(kink.matrix, d)) : 0;
  expect(dot(offset, d) + slowSupport(set, times(transposed(matrix), d), slackOf(matrix)) + ofKink, label).toBeLessThan(
    0,
  );
}
