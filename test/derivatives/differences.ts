// Holds derivatives and gradients to central differences of whole solves, which share no code with them.
import { expect } from "vitest";
import { type Options, prepare, solve } from "../../src/index.js";
import { dot, expectClose, largest, range } from "../support/arithmetic.js";
import type { Seeded } from "../support/seeded.js";

const STEP = 1e-6;

const flat = (values): number[] =>
  typeof values === "object" && values !== null ? Array.from(values.data ?? values).flatMap(flat) : [values];

export function valuesAt(problem, path: string): number[] {
  return flat(path.split(/[.[\]]+/).reduce((part, key) => (key ? part[key] : part), problem));
}

/** Each array of a result that has derivatives, flat. */
function partsOf({ x, multipliers, objective, named = {}, prices = {} }): Record<string, number[]> {
  const grouped = Object.entries({ named, prices }).flatMap(([group, all]) =>
    Object.entries(all).map(([name, values]) => [`${group}.${name}`, values]),
  );
  const parts = [...Object.entries({ x, multipliers, objective }), ...grouped];
  return Object.fromEntries(parts.flatMap(([name, values]) => (values === undefined ? [] : [[name, flat(values)]])));
}

/** Weights for every part of a result. */
function weightsFor({ x, multipliers, objective, named = {}, prices = {} }, random: Seeded) {
  const like = (values) => (values === undefined ? undefined : random.vector(flat(values).length));
  const each = (group) => Object.fromEntries(Object.entries(group).map(([name, values]) => [name, like(values)]));
  return {
    x: like(x),
    multipliers: like(multipliers),
    objective: like(objective),
    named: each(named),
    prices: each(prices),
  };
}

/** `isFrozen` marks the numbers that must stay as they are, such as two bounds that meet. */
export function expectDifferences(
  problem,
  paths: string[],
  random: Seeded,
  options: Options = {},
  isFrozen = (_path: string, _entry: number) => false,
) {
  const settings = { tolerance: 1e-12, ...options };
  const result = solve(problem, { ...settings, derivatives: paths });
  expect([result.status, result.isDifferentiable], result.message).toEqual(["solved", true]);
  const solver = prepare(problem, settings);
  const weights = weightsFor(solver.solve(), random);
  const gradients = solver.gradient(weights, paths);
  for (const path of paths) {
    const values = valuesAt(problem, path);
    const direction = values.map((value, k) =>
      Number.isFinite(value) && !isFrozen(path, k) ? random.uniform(-1, 1) : 0,
    );
    const [up, down] = [STEP, -STEP].map((step) => {
      const moved = values.map((value, k) => (direction[k] ? value + step * direction[k] : value));
      const nearby = solver.solve({
        [path]: moved.length === 1 && !/matrix/.test(path) ? moved[0] : (moved as number[]),
      });
      expect(nearby.status).toBe("solved");
      return partsOf(nearby);
    });
    const width = direction.length;
    let weighted = 0;
    for (const [name, table] of Object.entries(partsOf(result.derivatives[path]))) {
      const along = range(up[name].length).map((i) => dot(direction, table.slice(i * width, (i + 1) * width)));
      const slopes = up[name].map((value, i) => (value - down[name][i]) / (2 * STEP));
      expect(table.length).toBe(slopes.length * width);
      expectClose(along, slopes, 1e-4 * (1 + largest(slopes)), `${name} by ${path}`);
      weighted += dot(partsOf(weights)[name], along);
    }
    expectClose([dot(direction, gradients[path])], [weighted], 1e-8 * (1 + Math.abs(weighted)), `gradient by ${path}`);
  }
  solver.dispose();
}
