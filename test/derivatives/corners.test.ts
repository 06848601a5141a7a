// Where an answer has no derivative, and where it only seems to have none.
import { describe, expect, test } from "vitest";
import { affine, type ConvexSet, type Model, type Problem, prepare, solve } from "../../src/index.js";
import { expectClose, filled, identity, largest, minus, range, scaled } from "../support/arithmetic.js";
import { Seeded } from "../support/seeded.js";
import { expectDifferences } from "./differences.js";

const OFFSET = ["operator.offset"] as const;
/** The problem of projecting a point. */
const nearest = (set: ConvexSet, point: number[]): Problem => ({
  operator: affine(identity(point.length), scaled(-1, point)),
  set,
});

describe.each(["auto", "contraction"] as const)("by %s", (method) => {
  test.each<[string, ConvexSet, number[]]>([
    ["an orthant", { type: "orthant", dimension: 2 }, [1, 0]],
    ["a box", { type: "box", lower: [0, 0], upper: [3, 2] }, [1, 2]],
    ["a simplex", { type: "simplex", dimension: 3 }, [1.25, 1.75, 1]],
    ["a section", { type: "boxSection", weights: [1, 2], max: 3 }, [1, 1]],
    ["a ball", { type: "ball", center: [0, 0], radius: 5 }, [3, 4]],
    ["an l1 ball", { type: "l1Ball", dimension: 2, radius: 1 }, [2, -1]],
    ["a cone", { type: "secondOrderCone", dimension: 3, slope: 2.5 }, [2, 3, 4]],
    ["the apex of a cone", { type: "secondOrderCone", dimension: 3 }, [-5, 3, 4]],
  ])("a corner of %s is flagged, and a point beside it is not", (_, set, point) => {
    const start = filled(point.length, 0.3);
    const { isDifferentiable, derivatives, message } = solve(
      { ...nearest(set, point), start },
      { method, derivatives: OFFSET },
    );
    expect([isDifferentiable, message]).toEqual([false, expect.stringMatching(/x\d is only just active/)]);
    expect(largest(derivatives[OFFSET[0]].x)).toBeLessThan(1 + 1e-6);
    for (const step of [1e-4, -1e-4]) {
      const beside = nearest(set, point.with(-1, (point.at(-1) as number) + step));
      expect(solve(beside, { method, derivatives: OFFSET }).isDifferentiable).toBe(true);
    }
  });
});

const toward = (target: number, rest: Partial<Model>): Model => ({
  parameters: { target },
  variables: { v: {} },
  minimize: "(v - target)^2",
  ...rest,
});

test.each<[string, Model, RegExp]>([
  ["a row", toward(1, { constraints: { cap: "v <= 1" } }), /of cap is only just active/],
  ["a curved constraint", toward(1, { constraints: { cap: "v^2 <= 1" } }), /of cap is only just active/],
  ["a constraint on a kink", toward(1, { constraints: { cap: "abs(v) <= 1" } }), /cap is only just active/],
  ["a constraint on a norm", toward(3, { constraints: { cap: "norm([v, 4]) <= 5" } }), /cap is only just active/],
  ["the edge of a kink", toward(1, { minimize: "(v - target)^2 + 2 * abs(v)" }), /a kink in the objective is only/],
  [
    "a kink of a condition",
    toward(1, { minimize: undefined, conditions: { v: "v + max(v, 1) - 2 * target" } }),
    /on a kink/,
  ],
  ["an infinite slope", toward(0, { minimize: "(v - sqrt(target))^2" }), /infinite/],
])("%s is named", (_, model, reason) => {
  const { isDifferentiable, message, derivatives } = solve(model, { derivatives: ["parameters.target"] });
  expect([isDifferentiable, message]).toEqual([false, expect.stringMatching(reason)]);
  expect(largest(derivatives["parameters.target"].x)).toBeLessThan(1 + 1e-6);
});

test("a vertex of a section is smooth in the operator, and a corner in its level", () => {
  const problem = nearest(
    { type: "boxSection", weights: [1, 1, 1], lower: [0, 0, 0], upper: [1, 1, 1], max: 1 },
    [9, 2, 1],
  );
  expectDifferences(problem, [...OFFSET], new Seeded(1));
  const { isDifferentiable, derivatives } = solve(problem, { derivatives: ["set.max"] });
  expect(isDifferentiable).toBe(false);
  expectClose(derivatives["set.max"].x, [0, 1, 0], 1e-12);
});

describe.each([2, 150])("among many answers, in %i unknowns", (n) => {
  test("the derivatives are the shortest that keep the conditions", () => {
    const target = new Seeded(n).vector(n);
    const model = {
      parameters: { target },
      variables: { v: { shape: [n + 1] } },
      minimize: "sum((v[1:] - v[:-1] - target)^2)",
    };
    const { isDifferentiable, message, derivatives } = solve(model, { derivatives: ["parameters.target[0]"] });
    expect([isDifferentiable, message]).toEqual([false, expect.stringMatching(/not alone, since v\[/)]);
    const { x } = derivatives["parameters.target[0]"];
    expectClose(minus(x.slice(1), x.slice(0, -1)), filled(n).with(0, 1), 1e-7);
    expect(largest(x)).toBeLessThan(1.001);
  });

  test("prices that are not alone leave the derivatives of x right, in a gradient too", () => {
    const model = {
      parameters: { target: new Seeded(n).vector(n) },
      variables: { v: { shape: [n] } },
      minimize: "sum((v - target)^2)",
      constraints: { once: "sum(v) == 1", twice: "2 * sum(v) == 2" },
    };
    const solver = prepare(model, { derivatives: ["parameters.target"] });
    const { isDifferentiable, derivatives } = solver.solve();
    const expected = range(n).map((i) => Number(i === 0) - 1 / n);
    expect(isDifferentiable).toBe(false);
    expectClose(derivatives["parameters.target"].x.subarray(0, n), expected, 1e-7);
    expectClose(
      solver.gradient({ x: filled(n).with(0, 1) }, ["parameters.target"])["parameters.target"],
      expected,
      1e-7,
    );
  });
});

test("an equation that is stated twice, with opposite signs", () => {
  const model = {
    parameters: { total: 2 },
    variables: { a: {}, b: {} },
    equations: { one: "a + b == total", two: "total == a + b" },
  };
  const { isDifferentiable, derivatives } = solve(model, { derivatives: ["parameters.total"] });
  const [a, b] = derivatives["parameters.total"].x;
  expect(isDifferentiable).toBe(false);
  expect(a + b).toBeCloseTo(1, 6);
});

test("prices with no numeraire are not alone, though the Jacobian is singular only at an exact answer", () => {
  const model = {
    parameters: { share: 0.3 },
    variables: { p: { shape: [2], lower: 0.01, start: [1, 3] } },
    conditions: { p: "1 - [share, 1 - share] * sum(p) / p" },
  };
  expect(solve(model, { derivatives: ["parameters.share"] }).isDifferentiable).toBe(false);
});

test("a bound holds however small the force is in its units", () => {
  const model = {
    parameters: { purse: 1e7 },
    variables: { spent: { lower: 1, upper: "purse", start: 5 } },
    maximize: "log(spent)",
  };
  const { isDifferentiable, derivatives } = solve(model, { derivatives: ["parameters.purse"] });
  expect([isDifferentiable, ...derivatives["parameters.purse"].x]).toEqual([true, 1]);
});

test("a slope that is only rounding is none", () => {
  const problem: Problem = {
    operator: affine(
      [
        [1e-17, 1],
        [-1, 0],
      ],
      [0, 5],
    ),
    set: { type: "box", lower: [-1, 0], upper: [1, 1] },
  };
  const { isDifferentiable, derivatives } = solve(problem, { derivatives: OFFSET });
  expect([isDifferentiable, largest(derivatives[OFFSET[0]].x) < 1]).toEqual([false, true]);
});

test.each([1e-4, 1e-8])("a circle of answers is told from a point that is off it by %d", (miss) => {
  const model = {
    parameters: { size: 1 },
    variables: { v: { shape: [2], start: scaled(1 + miss / 4, [0.6, 0.8]) } },
    conditions: { v: "(v @ v - size) * v" },
  };
  const { isDifferentiable, derivatives } = solve(model, {
    method: "contraction",
    tolerance: miss,
    derivatives: ["parameters.size"],
  });
  expect(isDifferentiable).toBe(false);
  const [a, b] = derivatives["parameters.size"].x;
  expect(0.6 * a + 0.8 * b).toBeCloseTo(0.5, 3);
  expect(Math.hypot(a, b)).toBeLessThan(1);
});

test("a long chain is not taken for singular, though its inverse times its residual is large", () => {
  const n = 4000;
  const model = {
    parameters: { load: 1 },
    variables: { u: { shape: [n] } },
    conditions: { u: `2 * u - concat(0, u[:-1]) - concat(u[1:], 0) + (u^3 - load) / ${(n + 1) ** 2}` },
  };
  const { isDifferentiable, derivatives } = solve(model, {
    method: "contraction",
    tolerance: 1e-5,
    derivatives: ["parameters.load"],
  });
  expect(isDifferentiable).toBe(true);
  expect(derivatives["parameters.load"].x[n / 2]).toBeCloseTo(0.125, 2);
});
