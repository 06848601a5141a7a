import { describe, expect, it } from "vitest";
import type { Problem } from "../../src/index.js";
import { Linearisation } from "../../src/linear/linearisation.js";
import { BACKENDS } from "../../src/problem/options.js";
import { expectClose, largest, minus, plus, range, scaled, sparse, times } from "../support/arithmetic.js";
import { evaluate, parse } from "../support/graph-evaluator.js";
import { type GuardedArena, guarded } from "../support/guarded-arena.js";
import { plant, problemOf } from "../support/planted.js";
import { Seeded } from "../support/seeded.js";

/** Few leaves and shared names, so that equal parts meet, some are constant, and registers are reused. */
function randomFormula(seed: number) {
  const random = new Seeded(seed);
  const n = random.integer(1, 7);
  const scalars = ["x1", `x${n}`, "c", "2", "0.5"];
  const vectors = ["x", "x", "p"];
  const text = (depth: number, isVector: boolean): string => {
    if (depth === 0) return random.pick(isVector ? vectors : scalars);
    const same = () => text(random.integer(0, depth - 1), isVector);
    const any = () => text(depth - 1, isVector && random.uniform() < 0.6);
    const vector = () => text(depth - 1, true);
    const two = () => (random.uniform() < 0.5 ? [same(), any()] : [any(), same()]);
    return random.pick([
      () => `(${two().join(random.pick([" + ", " - ", " * "]))})`,
      () => `(${two().join(random.pick([" + ", " - ", " * "]))})`,
      () => `(${any()} / (2 + ${same()}^2))`,
      () => `${random.pick(["min", "max"])}(${two().join(", 0.37 + ")})`,
      () => `${random.pick(["sin", "cos", "tanh", "-"])}(${same()})`,
      () => `${random.pick(["sqrt", "log"])}(1 + abs(0.37 + ${same()}))`,
      () => `exp(sin(${same()}))`,
      () => `((2 + cos(${same()}))^tanh(${any()}))`,
      () => (isVector ? `(A @ ${vector()})` : `sum(${vector()})`),
      () => (isVector ? `((B @ ${vector()}) @ B)` : `dot(${vector()}, ${vector()})`),
      () => (isVector ? `(${vector()} @ A)` : `norm(0.37 + ${vector()})`),
    ])();
  };
  const where = { s: text(2, false), v: text(2, true) };
  scalars.push("s", "s");
  vectors.push("v", "v");
  const expressions = seed % 3 ? [text(4, true)] : range(n).map(() => text(random.integer(0, 3), false));
  const parameters = {
    c: random.normal(),
    p: random.vector(n),
    A: random.matrix(n, n, 0.5),
    B: random.matrix(3, n, 0.5),
  };
  const given = seed % 2 ? { ...parameters, A: sparse(parameters.A), B: sparse(parameters.B) } : parameters;
  const problem: Problem = {
    operator: { type: "formula", expressions, where, parameters: given },
    set: { type: "reals", dimension: n },
    start: random.vector(n),
  };
  return { random, n, problem, parsed: parse(expressions, n, { parameters, where }) };
}

/** J d from Newton's dense Jacobian against a central difference of the lifted map, at two points in turn. */
function expectJacobian(arena: GuardedArena, problem: Problem, random: Seeded, label: string): void {
  const { vi } = arena.vi(problem);
  const { size } = vi;
  const iterate = vi.work;
  const { map, jacobian } = (Linearisation.of(vi) as Linearisation).records;
  const valueAt = (point: number[]) => {
    iterate.point.values.set(point);
    vi.evaluate(iterate);
    return [...iterate.value.values.subarray(0, size)];
  };
  for (const isFirst of [true, false]) {
    const [x, d] = random.matrix(2, size);
    const expected = scaled(1 / 2e-6, minus(valueAt(plus(x, d, 1e-6)), valueAt(plus(x, d, -1e-6))));
    valueAt(x);
    vi.kernel.linearise(map.handle, isFirst);
    const rows = range(size).map((i) => arena.read(jacobian.get("dense") + 8 * i * size, size));
    expectClose(times(rows, d), expected, 1e-5 * (1 + largest(expected)), label);
  }
}

describe.each(BACKENDS)("on %s", (backend) => {
  it("a random formula has the values of its graph, run after run", () => {
    for (const seed of range(300)) {
      const { random, n, problem, parsed } = randomFormula(seed);
      guarded(backend, (arena) => {
        const { vi, start } = arena.vi(problem);
        for (const x of random.matrix(2, n)) {
          start.point.values.set(x);
          expect(vi.evaluate(start)).toBe(true);
          const expected = evaluate(parsed, x);
          expectClose(start.value.values, expected, 1e-11 * (1 + largest(expected)), `seed ${seed}`);
          expectClose(start.point.values, x, 0, `seed ${seed}`);
        }
      });
    }
  });

  it("a random formula's Jacobian agrees with differences, also lifted", () => {
    for (const seed of range(200)) {
      const { random, n, problem } = randomFormula(seed);
      const { rows, kink } = plant(random, "reals", n, { rows: seed % 4, kinks: seed % 5 });
      if (kink && problem.operator.type === "formula")
        problem.operator = { type: "subdifferential", base: problem.operator, ...kink };
      guarded(backend, (arena) => expectJacobian(arena, { ...problem, constraints: rows }, random, `seed ${seed}`));
    }
  });

  it("an affine map's and a callback's Jacobians agree with differences", () => {
    const random = new Seeded(1);
    const problem = problemOf(plant(random, "reals", 2, { rows: 3, kinks: 2 }));
    const evaluate = ([a, b]: Float64Array, out: Float64Array) => out.set([a * b, Math.sin(a)]);
    const jacobian = ([a, b]: Float64Array, out: Float64Array) => out.set([b, a, Math.cos(a), 0]);
    const custom = { type: "custom", evaluate } as const;
    for (const operator of [problem.operator, custom, { ...custom, jacobian }]) {
      guarded(backend, (arena) => expectJacobian(arena, { ...problem, operator }, random, operator.type));
    }
  });
});
