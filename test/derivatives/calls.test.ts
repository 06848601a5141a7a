// Derivatives in prepared solves and batches, and what is refused.
import { expect, expectTypeOf, test } from "vitest";
import * as core from "../../src/core.js";
import { affine, orthant, type Problem, prepare, solve, solveBatch } from "../../src/index.js";
import { expectClose, filled, range } from "../support/arithmetic.js";
import { monotoneMatrix } from "../support/planted.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";

const TAX = "parameters.tax";
const market = {
  parameters: { tax: 1, cap: 100, pick: [1, 0] },
  variables: { q: { shape: [2], lower: 0 } },
  where: { price: "10 - sum(q)", table: "q[:, None] * [1, 2, 3]", last: "q[pick[0]]" },
  maximize: "(price - tax^2) * sum(q) - sum(q^2)",
  constraints: { room: "sum(q) <= cap" },
} as const;
const plain: Problem = {
  operator: affine(
    [
      [2, 1],
      [-1, 2],
    ],
    [-3, -1],
  ),
  set: orthant(2),
};

test("a gradient is taken at the numbers of the last solve, which the next does not keep", () => {
  const solver = prepare(market);
  const slope = () => solver.gradient({ named: { price: 1 } }, [TAX])[TAX][0];
  solver.solve({ [TAX]: 2 });
  expectClose([slope(), slope()], [4 / 3, 4 / 3], 1e-12);
  expect(solver.solve().named.price).toBeCloseTo(7, 9);
  expect(slope()).toBeCloseTo(2 / 3, 12);
});

test("weights may have the shape of what they weigh", () => {
  const solver = prepare(market);
  solver.solve();
  const gradientFor = (table) => solver.gradient({ named: { table } }, [TAX])[TAX];
  expectClose(
    gradientFor([
      [0, 0, 1],
      [0, 1, 0],
    ]),
    [-5 / 3],
    1e-12,
  );
  expectClose(gradientFor([0, 0, 1, 0, 1, 0]), [-5 / 3], 1e-12);
  expect(
    refusal(() =>
      gradientFor([
        [0, 0],
        [1, 0],
        [1, 0],
      ]),
    ).path,
  ).toBe("weights.named.table");
});

test("a gradient changes no later result", () => {
  const random = new Seeded(1);
  const parameters = { M: monotoneMatrix(random, 20), q: random.vector(20, 3) };
  const constraints = { matrix: random.matrix(60, 20), upper: filled(60, 1) };
  const problem: Problem = {
    operator: { type: "formula", parameters, expressions: ["M @ x + q + x^3"] },
    set: orthant(20),
    constraints,
  };
  const [used, fresh] = [prepare(problem), prepare(problem)];
  for (const _ of range(3)) {
    const changes = { "operator.parameters.q": random.vector(20, 3) };
    expect(used.solve(changes)).toEqual(fresh.solve(changes));
    used.gradient({ x: filled(20, 1) }, ["constraints.matrix"]);
  }
});

test("a change that turns a kink over has derivatives too", () => {
  const model = {
    parameters: { w: 1 },
    variables: { v: { start: 5 } },
    minimize: "(v - 3)^2 + w * abs(v)",
    constraints: { c: "w * abs(v) <= 50" },
  };
  const solver = prepare(model, { derivatives: ["parameters.w"] });
  for (const w of [-1, -2, 1]) {
    expectClose(solver.solve({ "parameters.w": w }).derivatives["parameters.w"].x, [-0.5], 1e-9);
    expectClose(solver.gradient({ objective: 1 }, ["parameters.w"])["parameters.w"], [3 - w / 2], 1e-7);
  }
});

test("a batch has each instance's own, and NaN for those that are unsolved or invalid", () => {
  const changes = { [TAX]: [1, 2, NaN, 1, 2], "parameters.cap": [100, 100, 1, -1, 2] };
  const { status, isDifferentiable, derivatives } = solveBatch(market, changes, {
    derivatives: [TAX],
    outputs: ["price", "room"],
  });
  expect(status).toEqual(["solved", "solved", "invalid", "infeasible", "solved"]);
  expect(isDifferentiable).toEqual([true, true, false, false, false]);
  const { named, prices, objective } = derivatives[TAX];
  expectClose(named.price.subarray(0, 2), [2 / 3, 4 / 3], 1e-12);
  expect([named.price, prices.room, objective].map((table) => [...table.subarray(2, 4)])).toEqual(
    filled(3).map(() => [NaN, NaN]),
  );
});

test("an unsolved result has none, and neither has one that asks for none", () => {
  expect(solve(market, { derivatives: [TAX], maxIterations: 0 })).not.toHaveProperty("derivatives");
  expect(solve(market)).not.toHaveProperty("isDifferentiable");
});

test("the lean entry has them", () => {
  expectClose(
    core.solve(plain, { derivatives: ["operator.offset[0]"] }).derivatives["operator.offset[0]"].x,
    [-0.4, -0.2],
    1e-15,
  );
});

test("the types follow the options", () => {
  const { derivatives, isDifferentiable } = solve(market, { derivatives: [TAX] });
  expectTypeOf(derivatives[TAX].named.price).toEqualTypeOf<Float64Array>();
  expectTypeOf(isDifferentiable).toEqualTypeOf<boolean>();
  expect(Object.keys(derivatives[TAX])).toEqual(["x", "multipliers", "objective", "named", "prices"]);
});

const copy = (x, out) => out.set(x);
const vast = {
  parameters: { c: new Float64Array(12_000) },
  variables: { v: { shape: [12_000] } },
  conditions: { v: "v - c" },
};

test.each<[string, object, unknown, RegExp]>([
  ["an unknown path", market, ["parameters.toll"], /^options\.derivatives\[0\]: .*"toll".*tax/],
  ["an index", market, [TAX, "parameters.pick"], /^options\.derivatives\[1\]: .*serves as an index/],
  ["a lone path", market, TAX, /^options\.derivatives: .*an array of paths/],
  ["a vast table", vast, ["parameters.c"], /^options\.derivatives: .*`gradient`/],
  ["an oracle", { ...plain, operator: { type: "oracle", select: copy } }, ["start"], /an oracle/],
  ["a custom set", { ...plain, set: { type: "custom", dimension: 2, project: copy } }, ["start"], /a custom set/],
  [
    "a function with no Jacobian on a simplex",
    { operator: { type: "custom", evaluate: copy }, set: { type: "simplex", dimension: 2 } },
    ["set.total"],
    /`jacobian`/,
  ],
])("%s is refused", (_, problem, derivatives, message) => {
  expect(refusal(() => solve(problem as Problem, { derivatives: derivatives as string[] })).message).toMatch(message);
});

test("a gradient is refused without an answer, and for weights that do not fit", () => {
  const solver = prepare(market);
  const fault = (weights, paths: unknown = [TAX]) => refusal(() => solver.gradient(weights, paths as string[])).message;
  expect(fault({})).toMatch(/^solver: found no finished solve/);
  solver.solve({ "parameters.cap": -1 });
  expect(fault({})).toMatch(/^solver: .*"infeasible"/);
  solver.solve();
  expect(fault({ x: [1] })).toMatch(/^weights\.x: found 1 value, expected 2/);
  expect(fault({ x: [1, NaN] })).toMatch(/^weights\.x\[1\]/);
  expect(fault({ named: { prise: 1 } })).toMatch(/^weights\.named\.prise: .*"named\.price"/);
  expect(fault([1, 1])).toMatch(/^weights: /);
  expect(fault({}, TAX)).toMatch(/^paths: /);
  solver.dispose();
  expect(fault({})).toMatch(/disposed/);
});
