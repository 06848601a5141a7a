// Each stage solves a problem by itself, and earns its place: without it, that problem fails or takes far more work.
import { describe, expect, it } from "vitest";
import { formula, type Model, orthant, type Problem, product, type Result, simplex, solve } from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { FULL_REPERTOIRE } from "../../src/stages/repertoire.js";
import { inventoryPlan, rockPile } from "../support/applications.js";
import { expectClose, filled, minus, norm, plus, range, times } from "../support/arithmetic.js";
import { plantKinks, watched } from "../support/black-boxes.js";
import { type Plain, plant, problemOf } from "../support/planted.js";
import { Seeded } from "../support/seeded.js";
import { slowProject } from "../support/slow-sets.js";
import { expectHonest } from "../support/verdict.js";
import { solveAlone, solveWithout } from "./choose.js";

interface Trial {
  problem: Problem | Model;
  tolerance?: number;
  check(result: Result): void;
  /** What the stage saves, if not evaluations. */
  work?(result: Result): number;
}

const ofPlain = (plain: Plain): Trial => ({
  problem: problemOf(plain),
  check: (result) => expectHonest(plain, result),
});
const withAnswer = (problem: Problem | Model, answer: number[]): Trial => ({
  problem,
  check: ({ x }) => expectClose(x, answer, 1e-6),
});
const iterations = (result: Result) => result.iterations;

const TRIALS: Record<string, (random: Seeded) => Trial> = {
  // On smaller boxes the active set takes as few steps, and principal pivoting saves only time.
  "principal pivoting": (random) => {
    const noise = random.matrix(710, 710, 0.02);
    const matrix = noise.map((row, i) => row.map((entry, j) => entry + noise[j][i] + (i === j ? 1.6 : 0)));
    const z = random.vector(710);
    const answer = z.map((entry) => Math.max(entry, 0));
    return withAnswer(
      problemOf({ set: orthant(710), matrix, offset: minus(minus(answer, z), times(matrix, answer)) }),
      answer,
    );
  },

  // It takes more evaluations than Newton's method, and saves Jacobians and their factors.
  lookahead: (random) => {
    const n = 200;
    const answer = range(n).map(() => random.uniform(1, 2));
    let jacobians = 0;
    const evaluate = (x: Float64Array, out: Float64Array) => out.set(minus(x, answer).map((d) => 3 * d + Math.tanh(d)));
    const jacobian = (x: Float64Array, out: Float64Array) => {
      jacobians++;
      out.fill(0);
      for (const [i, d] of minus(x, answer).entries()) out[i * n + i] = 4 - Math.tanh(d) ** 2;
    };
    return {
      ...withAnswer({ operator: { type: "custom", evaluate, jacobian }, set: orthant(n) }, answer),
      work: () => jacobians,
    };
  },

  "dual active set": (random) => ofPlain(plant(random, "box", 60, { rows: 400 })),

  // A bimatrix game.
  Lemke: (random) => {
    const matrix = random.matrix(45, 45).map((row, i) => row.map((entry, j) => (i < 20 === j < 20 ? 0 : entry)));
    return ofPlain({ set: product(simplex(20), simplex(25)), matrix, offset: filled(45) });
  },

  // A matrix with no structure at all.
  search: (random) => {
    const matrix = range(20).map(() => range(20).map(() => random.integer(-3, 3)));
    const x = range(20).map(() => random.integer(0, 2));
    const slack = x.map((entry) => (entry > 0 ? 0 : random.integer(0, 2)));
    return ofPlain({ set: orthant(20), matrix, offset: minus(slack, times(matrix, x)) });
  },

  // A good start, beside bounds that are only just active.
  Newton: (random) => {
    const { set, matrix: M, offset: q, solution: z } = plant(random, "orthant", 20, { flavour: "degenerate" });
    const operator = formula(["M @ x + q + (x - z)^3 + x - z"], { parameters: { M, q, z } });
    return { ...withAnswer({ operator, set, start: plus(z, z, 0.01) }, z), work: iterations };
  },

  // A linear program. interior-point.test.ts checks the answer, by the same residual.
  "interior point": (random) => ({
    problem: inventoryPlan(random, 600, 0),
    check: ({ residual }) => expect(residual).toBeLessThanOrEqual(1e-8),
  }),

  // A long curved valley.
  filter: () =>
    withAnswer(
      { variables: { v: { shape: [30], start: -1 } }, minimize: "sum(100 * (v[1:] - v[:-1]^2)^2 + (1 - v[:-1])^2)" },
      filled(30, 1),
    ),

  // A singular matrix on cones.
  "central path": (random) => {
    const problem = rockPile(random, 12, 4, 0.4);
    return {
      problem,
      check: ({ x, value }) => expect(norm(minus(x, slowProject(problem.set, minus(x, value))))).toBeLessThan(2e-8),
    };
  },

  // Laws of mass action, whose answer is orders of magnitude from the start. The stage leaves the last digits to Newton.
  "Levenberg-Marquardt": (random) => {
    const orders = random.matrix(16, 16);
    const logs = random.vector(16, 2);
    const problem = {
      parameters: { orders, logs },
      variables: { v: { shape: [16], lower: 0, start: 1 } },
      equations: { laws: "exp(orders @ (log(v) - logs)) == 1" },
    };
    return { problem, tolerance: 1e-4, check: ({ x }) => expectClose(x.map(Math.log), logs, 1e-2) };
  },

  // A black box with kinks through its answer.
  "cutting planes": (random) => watched(plantKinks(random, "orthant", 6)),
};

it("every stage has a trial", () => {
  expect(Object.keys(TRIALS).sort()).toEqual(FULL_REPERTOIRE.stages.map(({ name }) => name).sort());
});

describe.each(Object.keys(TRIALS))("the stage %s", (stage) => {
  const trial = () => TRIALS[stage](new Seeded(1));

  it.each(BACKENDS)("solves its problem alone, on %s", (backend) => {
    const { problem, tolerance, check } = trial();
    const result = solveAlone(stage, problem, { backend, tolerance });
    expect(result).toMatchObject({ status: "solved", stage });
    check(result);
  });

  it("is missed", () => {
    function workOf(run: (problem: Problem | Model) => Result): number {
      const { problem, work = ({ evaluations }) => evaluations } = trial();
      const result = run(problem);
      return result.status === "solved" ? work(result) : Infinity;
    }
    const without = workOf((problem) => solveWithout(stage, problem, { maxIterations: 1000 }));
    expect(without).toBeGreaterThan(2 * workOf(solve));
  });
});
