// The lanes alone: no later stage of a run is let in, and an instance that reaches the outer loop is counted.
import { afterEach, describe, expect, it, vi } from "vitest";
import {
  type BatchChanges,
  type BatchResult,
  formula,
  type Model,
  type Options,
  orthant,
  type Problem,
  reals,
  solveBatch,
} from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { Solver } from "../../src/solver/solver.js";
import { Cascade } from "../../src/stages/cascade.js";
import { expectClose, plus, range, scaled } from "../support/arithmetic.js";
import { plant, problemOf } from "../support/planted.js";
import { Seeded } from "../support/seeded.js";
import { slowProject } from "../support/slow-sets.js";

afterEach(() => vi.restoreAllMocks());

function inLanes(problem: Problem | Model, changes: BatchChanges, options?: Options) {
  vi.spyOn(Cascade.prototype, "run").mockReturnValue();
  const outer = vi.spyOn(Solver.prototype, "run");
  const batch = solveBatch(problem, changes, options);
  const passedOn = outer.mock.calls.length;
  vi.restoreAllMocks();
  return { ...batch, passedOn };
}

const SETS = ["reals", "orthant", "box", "simplex", "boxSection", "ball", "l1Ball", "secondOrderCone", "product"];

describe.each(BACKENDS)("on %s", (backend) => {
  it.each(SETS)("lanes find the planted answers on %s, with rows and kinks too", (kind) => {
    let [count, passedOn] = [0, 0];
    for (const seed of range(backend === "wasm" ? 24 : 3)) {
      const random = new Seeded(seed);
      const n = 2 + (seed % 5);
      const plain = plant(random, kind, n, [{}, { rows: 2 }, { kinks: 2 }][seed % 3]);
      const affine = problemOf(plain);
      const parameters = { M: plain.matrix, q: plain.offset, answer: plain.solution, weight: 1 };
      const base = formula(["M @ x + q + weight * (x - answer)^3"], { parameters });
      const operator = plain.kink ? { ...affine.operator, base } : base;
      const changes = {
        [`operator${plain.kink ? ".base" : ""}.parameters.weight`]: range(8).map(() => random.uniform(0, 1)),
        start: range(8).flatMap(() => plus(plain.solution, random.vector(n))),
      };
      const batch = inLanes({ ...affine, operator }, changes, { backend });
      expectClose(
        batch.x,
        range(8).flatMap(() => plain.solution),
        1e-6,
        `seed ${seed}`,
      );
      count += batch.count;
      passedOn += batch.passedOn;
    }
    // Where constraints depend on one another, the fixed order may fail most instances of one problem.
    expect(passedOn).toBeLessThan(8 + 0.02 * count);
  });

  it.each([
    ...["sqrt", "exp", "log", "abs", "sin", "cos", "tan", "tanh", "atan", "erf"].map((name) => `${name}(v)`),
    ...["v^1.5", "v^v", "2^v", "-v^-2", "v / sum(v)", "v * prod(v)", "cumsum(v^2)", "v[::-1]^2", "v * norm(v)"],
    ...["max(v^2, -v)", "min(v^2, 1 - v)", "v * max(v)", "v * min(-v)", "if(v > 9, log(-v), v^2)", "(v @ B)^2"],
  ])("the slope of %s is exact, since Newton's method needs few steps", (text) => {
    const at = (name: string) => `(${text.replace(/\bv\b/g, name)})`;
    const B = range(3).map((i) => range(3).map((j) => (i - j + 1) / 4));
    const operator = formula([`20 * (x - a) + ${at("x")} - ${at("a")}`], { parameters: { a: [1, 1, 1], B } });
    const answers = [0.7, 0.9, 1.1, 1.2, 0.8, 1];
    const changes = { "operator.parameters.a": answers, start: scaled(1.01, answers) };
    const batch = inLanes({ operator, set: reals(3) }, changes, { backend, tolerance: 1e-11 });
    expect([batch.passedOn, Math.max(...batch.iterations)]).toEqual([0, expect.toSatisfy((steps) => steps <= 3)]);
    expectClose(batch.x, answers, 1e-11);
  });
});

it.each([
  [{ type: "simplex", dimension: 3 }, "total"],
  [{ type: "ball", center: [0, 1, 0], radius: 1 }, "radius"],
  [{ type: "l1Ball", dimension: 3, radius: 1 }, "radius"],
  [{ type: "secondOrderCone", dimension: 3 }, "slope"],
  [{ type: "boxSection", weights: [1, -2, 1], lower: [0, null, 0], upper: [1, 1, null], max: 1 }, "max"],
  [{ type: "boxSection", weights: [-1, 2, 0], min: 1 }, "min"],
])("each lane has its own numbers of %o", (set, field) => {
  const [values, target] = [
    [0.25, 0.5, 2],
    [1, -1, 2],
  ];
  const operator = formula(["(x - target) * (1 + sum(x^2) / 100)"], { parameters: { target } });
  const batch = inLanes({ operator, set }, { [`set.${field}`]: values });
  expect(batch.passedOn).toBe(0);
  expectClose(
    batch.x,
    values.flatMap((value) => slowProject({ ...set, [field]: value }, target)),
    1e-7,
  );
});

describe("lanes pass on", () => {
  it("a point at which F has only faded", () => {
    const problem = { operator: formula(["x * exp(-x^2)"]), set: reals(1) };
    const { x, passedOn } = inLanes(problem, { start: [0.1, 0.8, 4.6, 8] });
    expect(passedOn).toBe(3);
    expectClose(x, [0, 0, 0, 0], 1e-7);
  });

  it("a point at which a player is at its worst", () => {
    const model = {
      variables: { a: {}, b: {} },
      players: {
        first: { controls: ["a"], minimize: "(a^2 - 1)^2" },
        second: { controls: ["b"], minimize: "(b - a)^2" },
      },
    };
    const { x, passedOn } = inLanes(model, { start: [1.2, 0, 0.05, 0] });
    expect(passedOn).toBe(1);
    expectClose(x.map(Math.abs), [1, 1, 1, 1], 1e-7);
  });

  it("a saddle along a constraint, but not a minimum that only the constraint makes", () => {
    const model = {
      parameters: { sign: 1 },
      variables: { v: { shape: [2], lower: -3, upper: 3, start: 0.9 } },
      minimize: "-sign * v[0] * v[1] * exp(v[0] / 100 + v[1] / 100)",
      constraints: { line: "sum(v) == 2" },
    };
    const { x, passedOn } = inLanes(model, { "parameters.sign": [1, -1] });
    expect(passedOn).toBe(1);
    expectClose([x[0], x[1], x[2] * x[3]], [1, 1, -3], 1e-7);
  });
});

it("lanes finish equations that are smaller than the tolerance", () => {
  const model = {
    parameters: { total: 0.1 },
    variables: { h: { lower: 0, start: 1e-3 }, oh: { lower: 0, start: 1e-7 }, base: { lower: 0, start: 1e-3 } },
    equations: { water: "h * oh == 1e-14", acid: "h * base == 1.8e-5 * (total - base)", charge: "h == base + oh" },
  };
  const { x, passedOn } = inLanes(model, { "parameters.total": [0.1, 0.01] });
  expect(passedOn).toBe(0);
  for (const [k, total] of [0.1, 0.01].entries()) {
    const h = Math.sqrt(0.9e-5 ** 2 + 1.8e-5 * total) - 0.9e-5;
    expectClose([x[3 * k] / h, (x[3 * k + 1] * h) / 1e-14], [1, 1], 1e-5);
  }
});

describe.each(BACKENDS)("an instance has the same bits on %s", (backend) => {
  const operator = formula(["cost + x^power + log(floor + x) + exp(rate * x[::-1]) - 9 / (1 + sum(x))"], {
    parameters: { cost: [1, 1], power: 1.5, floor: 1, rate: 0.1 },
  });
  const random = new Seeded(3);
  const usual = () => [random.uniform(0, 9), random.uniform(0, 3), random.uniform(0.5, 2), random.uniform(1, 2), 0.1];
  // Not valid, never finite, overflowing, subnormal under the logarithm, and with no answer.
  const odd = [
    [NaN, 1, 1.5, 1, 0.1],
    [1, 1, 1.5, -1e9, 0.1],
    [-50, -50, 700, 1, 800],
    [1, 1, 1.5, 1e-320, -900],
    [-1e4, -1e4, 0, 1, 0],
  ];
  const all = range(backend === "wasm" ? 700 : 45).map((k) => (k % 7 === 3 ? odd[k % odd.length] : usual()));

  function resultsOf(instances: number[][]) {
    const column = (from: number, to: number) => instances.flatMap((numbers) => numbers.slice(from, to));
    const changes = Object.fromEntries(
      ["cost", "power", "floor", "rate"].map((name, k) => [`operator.parameters.${name}`, column(k && k + 1, k + 2)]),
    );
    const batch: BatchResult = solveBatch({ operator, set: orthant(2) }, changes, { backend, maxIterations: 60 });
    return batch.status.map((status, k) => [
      status,
      batch.residual[k],
      batch.iterations[k],
      ...batch.x.slice(2 * k, 2 * k + 2),
      ...batch.value.slice(2 * k, 2 * k + 2),
    ]);
  }

  it("in any lane, beside any neighbour, and in a batch of any length", () => {
    const forward = resultsOf(all);
    expect(new Set(forward.map(([status]) => status)).size).toBeGreaterThan(2);
    expect(resultsOf(all.toReversed()).reverse()).toEqual(forward);
    expect(resultsOf(all.slice(1, 34))).toEqual(forward.slice(1, 34));
    for (const k of range(12)) expect(resultsOf([all[k]])).toEqual([forward[k]]);
  });
});
