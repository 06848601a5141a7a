import { describe, expect, it } from "vitest";
import * as core from "../../src/core.js";
import * as main from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { expectClose, plus } from "../support/arithmetic.js";
import { traced } from "../support/iterates.js";
import { stepping, tseng } from "../support/own-methods.js";
import { plant, problemOf } from "../support/planted.js";
import { KINDS } from "../support/random-sets.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";
import { expectHonest } from "../support/verdict.js";

const { affine, ball, box, customOperator, family, formula, oracle, orthant, prepare, reals, solve, solveBatch } = main;
const plain = {
  operator: affine(
    [
      [2, 1],
      [-1, 2],
    ],
    [-2, 3],
  ),
  set: orthant(2),
  start: [3, 3],
};

describe.each(BACKENDS)("on %s", (backend) => {
  /** What `ask` gets from F and `project` in the first step. */
  function asked(problem, ask) {
    let answer: number[][] = [];
    const method = stepping((x, tools) => {
      answer = ask(tools).map((vector) => [...vector]);
      return x;
    });
    const { evaluations } = solve(problem, { method, backend, maxIterations: 1 });
    return { answer, evaluations };
  }

  it("solves planted problems on every set, with rows and kinks", () => {
    for (const [seed, kind] of [...KINDS, ...KINDS].entries()) {
      const planted = plant(new Seeded(seed), kind, 4, seed < KINDS.length ? {} : { rows: seed % 3, kinks: seed % 2 });
      const result = solve(problemOf(planted), { method: tseng, backend });
      expect([result.status, result.stage], kind).toEqual(["solved", "tseng"]);
      expectHonest(planted, result, kind);
      expectClose(result.x, planted.solution, 1e-5, kind);
    }
  });

  it("gives the lifted map and set, at points outside it too", () => {
    const problem = { ...plain, constraints: { matrix: [[1, 3]], upper: [5] } };
    // x, y, s ↦ M x + q + Aᵀy, s − A x, −y
    expect(asked(problem, ({ F, project }) => [F([-1, 2, 10, 7]), project([-1, 2, -10, 7])])).toEqual({
      answer: [
        [8, 38, 2, -10],
        [0, 2, -10, 5],
      ],
      evaluations: 1,
    });
  });

  it("gives the element that is furthest along a direction, however short that is", () => {
    const identity = [
      [1, 0],
      [0, 1],
    ];
    const select = (x, out) => out.set(x);
    const support = (x, way, out) => out.set(plus(x, way, 5 / Math.hypot(...way)));
    const disc = family(affine(identity, [0, 0]), identity, ball([0, 0], 5));
    for (const [operator, furthest] of [
      [disc, [4, -2]],
      [oracle(select, support), [4, -2]],
      [oracle(select), [1, 2]],
    ]) {
      const problem = { operator, set: reals(2), start: [9, 9] };
      const { answer, evaluations } = asked(problem, ({ F }) => [
        F([1, 2], [3, -4]),
        F([1, 2], [3e-30, -4e-30]),
        F([1, 2]),
      ]);
      expectClose(answer.flat(), [furthest, furthest, [1, 2]].flat(), 1e-7);
      expect(evaluations).toBe(3);
      const lifted = { ...problem, constraints: { matrix: [[1, 1]], upper: [0] } };
      const [value] = asked(lifted, ({ F }) => [F([1, 2, 10, 0], [3, -4, 1, 1])]).answer;
      expectClose(value, [...plus(furthest, [10, 10]), -3, -10], 1e-7);
    }
  });

  it("solves a model, and gives its prices", () => {
    const model = {
      variables: { a: {}, b: {} },
      minimize: "(a - 2)^2 + (b - 2)^2",
      constraints: { cap: "a + b <= 2" },
    };
    const { status, named, prices } = solve(model, { method: tseng, backend });
    expect(status).toBe("solved");
    expectClose([named.a, named.b, prices.cap], [1, 1, 2], 1e-6);
  });
});

it.each([main, core])("is made afresh for each solve and each instance", ({ prepare, solve, solveBatch }) => {
  const alone = solve(plain, { method: tseng });
  expectClose(alone.x, [1, 0], 1e-7);
  const solver = prepare(plain, { method: tseng });
  solver.solve({
    "operator.matrix": [
      [200, 0],
      [0, 200],
    ],
  });
  expect(solver.solve()).toEqual(alone);
  const batch = solveBatch(plain, { "operator.matrix": [200, 0, 0, 200, 2, 1, -1, 2] }, { method: tseng });
  expect([batch.x.slice(2), batch.iterations[1]]).toEqual([alone.x, alone.iterations]);
});

it("keeps its own iterate, while the solver reports the projections, and is not stalled while only they rest", () => {
  const result = traced(
    { operator: affine([[1]], [-1]), set: orthant(1) },
    { method: stepping(([x]) => [x === 0 ? -300 : x === -1 ? 1 : x + 1]) },
  );
  expect(result).toMatchObject({ status: "solved", iterations: 301, evaluations: 0 });
  expect(result.points.flat()).toEqual([...Array(301).fill(0), 1]);
  expect(solve(plain, { method: stepping((x) => x) }).status).toBe("stalled");
});

it("may keep or overwrite any array, and may call solve", () => {
  const kept = [];
  const method = stepping((x, { F, project }) => {
    const value = F(x);
    solve({ operator: formula(["x"]), set: reals(kept.length === 0 ? 200_000 : 1) });
    const next = project(plus(x, value, -0.3));
    for (const array of kept.splice(0, Infinity, x, value, next)) array.fill(NaN);
    return next;
  });
  expectClose(solve(plain, { method }).x, [1, 0], 1e-7);
});

it("may be an instance of a class", () => {
  class Gradient {
    name = "gradient";
    size = 0.3;
    make({ F, project }) {
      return (x) => project(plus(x, F(x), -this.size));
    }
  }
  expect(solve(plain, { method: new Gradient() }).status).toBe("solved");
});

describe("an outcome is a status", () => {
  const logarithm = { operator: formula(["log(x)"]), set: orthant(1), start: [4] };

  it("when its iterates run away outside a bounded set", () => {
    const result = solve({ ...plain, set: box([0, 0], [5, 5]) }, { method: stepping((x, { F }) => plus(x, F(x), 10)) });
    expect(result).toMatchObject({ status: "diverged", message: expect.stringContaining("Shorten its steps") });
  });

  it("when it passes on a NaN that F gave it", () => {
    const method = stepping((x, { F, project }) => project(plus(x, F([-1]))));
    expect(solve(logarithm, { method })).toMatchObject({ status: "not-finite", x: Float64Array.of(4), evaluations: 1 });
    expect(solveBatch(logarithm, { start: [4, 1] }, { method }).status).toEqual(["not-finite", "solved"]);
    expect(prepare(logarithm, { method }).solve({ start: [0] })).toMatchObject({
      status: "not-finite",
      evaluations: 0,
    });
  });

  it("and a step to where F is not finite is shortened", () => {
    const given = [];
    const method = stepping(([x]) => [given.push(x) === 1 ? -5 : 1]);
    expect([solve(logarithm, { method }).status, given]).toEqual(["solved", [4, 2]]);
  });

  it("when a step never ends", () => {
    const method = stepping((x, { F }) => {
      for (;;) F(x);
    });
    expect(solve(plain, { method, timeoutMs: 20 }).status).toBe("time-limit");
  });
});

it.each([
  [{ make: tseng.make }, "options.method.name: found nothing"],
  [{ name: "mine" }, "options.method.make: found nothing"],
  [tseng.make, "options.method: found a function, expected { name, make } or one of auto"],
  [{ name: "mine", make() {} }, '"mine" returned from make nothing, expected a step'],
  [stepping(() => {}), '"mine" returned from its step nothing, expected 2 finite numbers'],
  [stepping(async (x) => x), "returned from its step an object of class Promise"],
  [stepping(() => [1, 2, 3]), "returned from its step 3 values"],
  [stepping(() => [1, NaN]), "returned from its step NaN at index 1"],
  [stepping((_, { F }) => F()), "passed to F nothing"],
  [stepping((x, { F }) => F(x, [1])), "passed to F as a direction 1 value"],
  [stepping((_, { project }) => project([Infinity, 0])), "passed to project Infinity at index 0"],
])("a faulty method is refused: %#", (method, message) => {
  expect(refusal(() => solve(plain, { method })).message).toContain(message);
});

it("cannot call F once the solve is over, and its own errors pass through", () => {
  let kept = (_) => {};
  const method = stepping((_, { F }) => {
    kept = F;
    throw new SyntaxError("mine");
  });
  expect(() => solve({ ...plain, operator: customOperator((x, out) => out.set(x)) }, { method })).toThrow(SyntaxError);
  expect(refusal(() => kept([0, 0])).message).toContain("outside its step");
});
