import { describe, expect, it } from "vitest";
import { type Model, prepare, solve, solveBatch } from "../../src/index.js";
import { range } from "../support/arithmetic.js";
import { Seeded } from "../support/seeded.js";

const within = (lower, upper, more = {}) => ({ lower, upper, ...more });
const positive = { lower: 0 };

// biome-ignore format: a case a line
const STATIONARY_STARTS: [string, Model, number][] = [
  ["a maximum", { variables: { z: {} }, minimize: "(z^2 - 1)^2" }, 0],
  ["a minimum of what is maximised", { variables: { z: within(-2, 2) }, maximize: "z^2" }, 4],
  ["a saddle", { variables: { a: {}, b: {} }, minimize: "a^2 - b^2 + b^4 / 2" }, -0.5],
  ["a saddle that the first solve is drawn to", { variables: { a: { start: 3 }, b: {} }, minimize: "a^2 + cos(b)" }, -1],
  ["a badly scaled saddle", { variables: { a: { start: 1 }, b: {} }, minimize: "1e6 * a^2 + (b^2 - 1)^2 / 100" }, 0],
  ["an inflection", { variables: { z: within(-2, 5) }, minimize: "z^3" }, -8],
  ["an inflection reached from above", { variables: { z: within(-2, 5, { start: 1 }) }, minimize: "z^3" }, -8],
  ["a flat maximum", { variables: { z: within(-2, 2) }, minimize: "-z^4" }, -16],
  ["a flat saddle beside a stiff direction", { variables: { a: {}, b: within(-1, 1) }, minimize: "50 * (a - b)^2 - b^4" }, -1],
  ["a monkey saddle", { variables: { v: { set: { type: "ball", center: [0, 0], radius: 1 } } }, minimize: "v[0]^3 - 3 * v[0] * v[1]^2" }, -1],
  ["a corner with no slope", { variables: { a: positive, b: positive }, maximize: "a * b", constraints: { fence: "a + b <= 10" } }, 25],
  ["a corner with no curvature", { variables: { v: { shape: [5], lower: 0 } }, maximize: "prod(v)", constraints: { sum: "sum(v) <= 10" } }, 32],
  ["a corner of constraints", { variables: { v: { shape: [3] } }, maximize: "prod(v)", constraints: { sign: "v >= 0", sum: "sum(v) <= 6" } }, 8],
  ["a corner whose steepest curvature is barred", { variables: { a: within(0, 1), b: within(0, 1), c: within(0, 1) }, minimize: "10 * a * b - c^2" }, -1],
  ["the top of a circle", { variables: { a: {}, b: { start: 1 } }, minimize: "b", constraints: { circle: "a^2 + b^2 == 1" } }, -1],
  ["the nearest point of a ball", { variables: { v: { set: { type: "ball", center: [0, 0], radius: 1 }, start: [1, 0] } }, maximize: "2 * v[1]^2 + v[0]" }, 2.125],
  ["the centre of a simplex", { variables: { p: { set: { type: "simplex", dimension: 4 } } }, maximize: "p @ p" }, 1],
  ["the far side of a hole", { variables: { v: { shape: [2], start: [-1, 0] } }, minimize: "sum((v - [0.5, 0])^2)", constraints: { hole: "v @ v >= 1" } }, 0.25],
  ["the centre of a norm that limits nothing there", { variables: { v: { shape: [2] } }, maximize: "v[0]^2 + 3 * v[1]^2", constraints: { size: "norm(v) <= 1" } }, 3],
  ["a hinge that is level on one side", { variables: { z: within(-1, 1) }, minimize: "max(0, z) - z^2" }, -1],
  ["a ridge", { variables: { z: {} }, minimize: "z^2 - 2 * abs(z)" }, -1],
  ["a ridge beside a valley", { variables: { a: {}, b: {} }, minimize: "a^2 - 2 * abs(a) + 10 * abs(b)" }, -1],
  ["a saddle in a valley", { variables: { a: {}, b: within(-0.1, 0.1) }, minimize: "(a^2 - 1)^2 - 20 * b^2 + 10 * abs(b)" }, 0],
  ["an eigenvector that is not the least", { parameters: { d: [3, 2, 1] }, variables: { v: { shape: [3], start: [1, 0, 0] } }, minimize: "sum(d * v^2)", constraints: { unit: "v @ v == 1" } }, 1],
  ["the centre of a circle", { variables: { a: {}, b: {} }, maximize: "a * b", constraints: { circle: "a^2 + b^2 == 1" } }, 0.5],
  ["the centre of a hole", { variables: { a: {}, b: {} }, minimize: "a^2 + 2 * b^2", constraints: { hole: "a^2 + b^2 >= 1" } }, 1],
  ["the centre of a hyperbola", { variables: { a: {}, b: {} }, minimize: "a^2 + b^2", constraints: { area: "a * b >= 1" } }, 2],
  ["the null vector, for an eigenvector", { parameters: { S: [[2, 1], [1, 2]] }, variables: { v: { shape: [2] } }, maximize: "v @ S @ v", constraints: { unit: "v @ v == 1" } }, 3],
  // The profit w solves w + log(w) = 3.
  ["a price so high that demand has faded", { variables: { p: positive }, maximize: "(p - 1) / (1 + exp(p - 5))" }, 2.2079400316],
  ["a factorisation at 0", { parameters: { M: [[1, 2], [2, 4], [3, 6]] }, variables: { u: { shape: [3] }, v: { shape: [2] } }, minimize: "sum((u[:, None] * v - M)^2)" }, 0],
];

describe("with one objective", () => {
  it.each(STATIONARY_STARTS)("the solver leaves %s", (_, model, optimum) => {
    const result = solve(model);
    expect(result.status, result.message).toBe("solved");
    expect(result.objective).toBeCloseTo(optimum, 6);
  });

  it.each<[string, Model]>([
    ["a flat minimum", { variables: { z: {} }, minimize: "z^4" }],
    ["a corner that only barred ways lead down from", { variables: { a: positive, b: positive }, minimize: "a * b" }],
    ["a local minimum beside a cliff", { variables: { z: {} }, minimize: "z^2 - 100 * z^3" }],
    ["a valley in a concave slope", { variables: { z: {} }, minimize: "abs(z) - z^2" }],
  ])("it stays at %s", (_, model) => {
    const { status, x, iterations } = solve(model);
    expect([status, iterations, Math.max(...x.map(Math.abs))]).toEqual(["solved", 0, 0]);
  });

  it("goes down on the side of its start", () => {
    for (const start of [0.01, -0.01]) {
      expect(solve({ variables: { z: { start } }, minimize: "(z^2 - 1)^2" }).named.z).toBeCloseTo(Math.sign(start), 7);
    }
  });

  it("does not call an objective without a floor solved", () => {
    for (const minimize of ["-z^2", "z^3", "-abs(z)"]) {
      expect(solve({ variables: { z: {} }, minimize })).toMatchObject({ status: "diverged", message: /without end/ });
    }
  });

  it("leaves a maximum beside a market condition", () => {
    const { named } = solve({
      variables: { made: {}, price: { start: 4 } },
      minimize: "made^4 / 4 - price * made^2 / 2",
      conditions: { price: "price + made^2 - 4" },
    });
    expect([named.made ** 2, named.price].map((value) => value.toFixed(6))).toEqual(["2.000000", "2.000000"]);
  });

  it("finds the one direction of slight negative curvature among 400", () => {
    const minimize = "sum((u[1:] - u[:-1])^2) + sum((u^2 - 1)^2) / 1000";
    const result = solve({ variables: { u: { shape: [400] } }, minimize });
    expect(result.status).toBe("solved");
    expect(result.objective).toBeLessThan(0.2);
  });

  it("ends at local minima of random quadratics on a box", () => {
    for (const seed of range(25)) {
      const random = new Seeded(seed);
      const Q = random.matrix(5, 5);
      const model = {
        parameters: { Q },
        variables: { v: within(seed % 2 ? 0 : -1, 1, { shape: [5] }) },
        minimize: "v @ Q @ v",
      };
      const { status, x, objective } = solve(model);
      expect(status).toBe("solved");
      for (const move of random.matrix(300, 5, 1e-3)) {
        const v = move.map((step, i) => Math.min(Math.max(x[i] + step, model.variables.v.lower), 1));
        const value = Q.reduce((total, row, i) => total + v[i] * row.reduce((sum, q, j) => sum + q * v[j], 0), 0);
        expect(value, `seed ${seed}`).toBeGreaterThan(objective - 1e-9);
      }
    }
  });

  it("descends a long curved valley in which Newton's method is lost", () => {
    const minimize = "sum(100 * (v[1:] - v[:-1]^2)^2 + (1 - v[:-1])^2)";
    expect(solve({ variables: { v: { shape: [100], start: -1 } }, minimize }, { maxIterations: 5000 }).status).toBe(
      "solved",
    );
  });

  it("keeps to the limits, and reports every iteration once", () => {
    const model = { variables: { z: {} }, minimize: "(z^2 - 2)^2" };
    const seen = [];
    const { iterations } = solve(model, { onIteration: ({ iteration }) => seen.push(iteration) });
    expect(seen).toEqual(range(iterations + 1));
    expect(solve(model, { maxIterations: 0 })).toMatchObject({ status: "iteration-limit", iterations: 0 });
    expect(solve(model, { onIteration: ({ iteration }) => iteration < 1 }).status).toBe("aborted");
  });

  it.each(["c * z^2", "z * c * z", "c * exp(z) + c * exp(-z)"])("sees when a change makes %s concave", (minimize) => {
    const model = { parameters: { c: 1 }, variables: { z: within(-1, 1) }, minimize };
    const c = [1, -1, 2, -3];
    const batch = solveBatch(model, { "parameters.c": c });
    const solver = prepare(model);
    expect(Array.from(batch.x, (z) => Math.round(Math.abs(z)))).toEqual([0, 1, 0, 1]);
    expect([...batch.x]).toEqual(c.map((value) => solver.solve({ "parameters.c": value }).x[0]));
  });
});
