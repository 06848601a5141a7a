// Black boxes that jump.
import { describe, expect, it } from "vitest";
import { box, customOperator, oracle, orthant, prepare, reals, simplex, solve } from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { dot, expectClose, filled, minus, norm, plus, range, scaled, sum, times } from "../support/arithmetic.js";
import { type BlackBox, plantKinks, sign, watched } from "../support/black-boxes.js";
import { FLAVOURS, plant } from "../support/planted.js";
import { KINDS } from "../support/random-sets.js";
import { Seeded } from "../support/seeded.js";
import { solveAlone, solveWithout } from "./choose.js";

const STAGE = "cutting planes";
const greatest = (values: number[]): number => values.indexOf(Math.max(...values));

function solved(blackBox: BlackBox, type?: "oracle" | "custom") {
  const { problem, check } = watched(blackBox, type);
  const result = solve(problem);
  check(result);
  return result;
}

describe("alone", () => {
  it.each(KINDS)("solves planted kinks on %s, with and without rows", (kind) => {
    for (const seed of range(4)) {
      const random = new Seeded(seed);
      const planted = plantKinks(random, kind, random.integer(2, 7), { rows: seed % 2 ? 3 : 0 });
      const { problem, check } = watched(planted);
      const result = solveAlone(STAGE, problem, { backend: BACKENDS[Number(seed === 1)] });
      check(result);
      expectClose(result.x, planted.solution, 1e-6, `seed ${seed}`);
    }
  });

  it.each(FLAVOURS)("solves a map that is %s", (flavour) => {
    for (const seed of range(4)) {
      const { problem, check } = watched(plantKinks(new Seeded(seed), seed % 2 ? "box" : "reals", 8, { flavour }));
      check(solveAlone(STAGE, problem));
    }
  });
});

describe("under auto", () => {
  // Lemaréchal and Mifflin 1978. Its kinks are curved, so that cuts alone stop short of the default tolerance.
  it.each(["oracle", "custom"] as const)("finds the published least value of MAXQUAD, as %s", (type) => {
    const pieces = [1, 2, 3, 4, 5].map((k) => {
      const beside = (i: number, j: number) =>
        Math.exp(Math.min(i, j) / Math.max(i, j)) * Math.cos(i * j) * Math.sin(k);
      const off = range(10).map((i) => range(10).map((j) => (i === j ? 0 : beside(i + 1, j + 1))));
      const A = off.map((row, i) => row.with(i, ((i + 1) / 10) * Math.abs(Math.sin(k)) + sum(row.map(Math.abs))));
      return { A, b: range(10).map((i) => Math.exp((i + 1) / k) * Math.sin((i + 1) * k)) };
    });
    const levels = (x: ArrayLike<number>) => pieces.map(({ A, b }) => dot(minus(times(A, x), b), x));
    const F = (x: number[]) => {
      const { A, b } = pieces[greatest(levels(x))];
      return minus(scaled(2, times(A, x)), b);
    };
    const { x, evaluations } = solved({ F, set: reals(10), start: filled(10, 1) }, type);
    expect(Math.max(...levels(x))).toBeCloseTo(-0.8414083346, 7);
    expect(evaluations).toBeLessThan(2500);
  });

  it("takes under 50 evaluations for each of 40 variables", () => {
    expect(solved(plantKinks(new Seeded(1), "reals", 40)).evaluations).toBeLessThan(2000);
  });

  it("solves a map that is only pseudomonotone", () => {
    const { F, solution, ...rest } = plantKinks(new Seeded(2), "box", 6, { rows: 2 });
    expectClose(solved({ ...rest, F: (x) => scaled(2 + Math.sin(5 * sum(x)), F(x)) }).x, solution, 1e-6);
  });

  it("finds one of a line of answers", () => {
    const F = (x: number[]) => filled(12, -1).with(greatest(x), 11);
    const { x } = solved({ F, set: reals(12), start: range(12) });
    expect(Math.max(...x) - Math.min(...x)).toBeLessThan(1e-7);
  });

  it("goes as far as the answer is", () => {
    const far = [3e4, -2e3, 1e4];
    expectClose(solved({ F: (x) => minus(x, far).map((d) => sign(d) + 0.3), set: reals(3) }).x, far, 1e-7);
  });

  it("sees the apex of a norm, which no line meets", () => {
    const F = (x: number[]) => plus([0.2, -0.3, 0.1], x, 1 / (norm(x) || 1));
    const { x, evaluations } = solved({ F, set: reals(3), start: [1, 2, 3] });
    expectClose(x, filled(3), 1e-7);
    expect(evaluations).toBeLessThan(1500);
  });

  it("sees a jump that is small beside the residual, or large beside one that a bound keeps small", () => {
    const stiff = ([a, b]: number[]) => [
      200 * b + 0.01 * a + 0.1 * sign(a - b),
      -200 * a + 0.01 * b - 0.1 * sign(a - b),
    ];
    solved({ F: stiff, set: reals(2), start: [3, 1] }, "custom");
    solved({ F: ([x]) => [sign(x - 0.9999)], set: box([0], [1]), start: [1] }, "custom");
  });

  it("solves a smooth oracle that is too stiff for contraction", () => {
    const { x, evaluations } = solved({ F: ([a, b]) => [1e4 * (a - 1), 1e-3 * (b - 2)], set: reals(2) });
    expectClose(x, [1, 2], 1e-4);
    expect(evaluations).toBeLessThan(1000);
  });

  it("keeps off where F is not finite", () => {
    const F = (x: number[]) => x.map((entry, i) => Math.log(entry - 0.1) + sign(entry - 0.6 - 0.3 * i));
    expectClose(solved({ F, set: orthant(3), start: filled(3, 3) }).x, [0.6, 0.9, 1.2], 1e-7);
  });

  it("finds large multipliers, in a thin wedge", () => {
    const rows = {
      matrix: [1, -1].map((side) => [side, 1e-3, 0]),
      lower: filled(2, -Infinity),
      upper: filled(2, -0.005),
    };
    const { x } = solved({ F: (x) => x.map((entry) => entry + sign(entry)), set: reals(3), rows, start: [1, 1, 1] });
    expectClose(x, [0, -5, 0], 1e-4);
  });

  it("locates the answer though F is tiny in its units", () => {
    const { F, solution, ...rest } = plantKinks(new Seeded(3), "reals", 4);
    expectClose(solved({ ...rest, F: (x) => scaled(1e-10, F(x)) }).x, solution, 1e-5);
  });

  it("gives the same steps in each solve of a prepared problem, whatever came between", () => {
    const solver = prepare(watched(plantKinks(new Seeded(4), "box", 5, { rows: 2 })).problem);
    const first = solver.solve();
    solver.solve({ start: filled(5, 2), "constraints.matrix[0]": [9, 8, 7, 6, 5] });
    expect(solver.solve()).toEqual(first);
    solver.dispose();
  });

  it("leaves a smooth black box to contraction, for at most a few evaluations more", () => {
    for (const flavour of ["strong", "skew"] as const) {
      const { matrix, offset, set } = plant(new Seeded(5), "box", 10, { flavour });
      const { problem } = watched({ F: (x) => plus(times(matrix, x), offset), set });
      const [result, without] = [solve(problem), solveWithout(STAGE, problem)];
      expect([result.x, result.spread]).toEqual([without.x, undefined]);
      expect(result.evaluations).toBeLessThanOrEqual(1.05 * without.evaluations);
    }
  });
});

describe("with support", () => {
  // F(x) = x − c + ∂‖x‖₁
  const shrinking = (c: number[]) =>
    oracle(
      (x, out) => out.set(minus(x, c).map((d, i) => d + sign(x[i]))),
      (x, direction, out) => out.set(minus(x, c).map((d, i) => d + sign(x[i] || direction[i]))),
    );

  it.each(BACKENDS)("recognises a start that is an answer, on %s", (backend) => {
    const start = [0, 0, 2, 1];
    const problem = { operator: shrinking([0.5, -0.3, 3, 5]), set: box(filled(4, -4), [4, 4, 4, 1]), start };
    const { status, x, value, spread, evaluations } = solve(problem, { backend });
    expect([status, Array.from(x), spread]).toEqual(["solved", start, 0]);
    expectClose(value, [0, 0, 0, -3], 1e-8);
    expect(evaluations).toBeLessThan(20);
  });

  it("does so on a simplex with a row, and finds its multiplier", () => {
    // ξ = (−3, −1, anything from −2 to 0) is balanced by the sum's 1 and the row's 2.
    const constraints = { matrix: [[1, 0, 0]], upper: [0.25] };
    const start = [0.25, 0.75, 0];
    const result = solve({ operator: shrinking([4.25, 2.75, 1]), set: simplex(3), constraints, start });
    expect([result.status, result.iterations, result.spread]).toEqual(["solved", 1, 0]);
    expectClose([...result.x, ...(result.multipliers ?? [])], [...start, 2], 1e-8);
  });

  it("solves F = 1 + [−2, 2], where `select` alone has no answer", () => {
    const operator = oracle(
      (_, out) => out.fill(1),
      (_, direction, out) => out.fill(1 + 2 * sign(direction[0])),
    );
    expect(solve({ operator, set: reals(1), start: [7] })).toMatchObject({ status: "solved", x: Float64Array.of(7) });
  });

  it("goes on from a start that is none", () => {
    const result = solve({ operator: shrinking([0.5, -3]), set: reals(2), start: [0, 0] });
    expect(result.status).toBe("solved");
    expectClose(result.x, [0, -2], 1e-7);
  });
});

describe("tells the truth", () => {
  it.each<[string, BlackBox["F"]]>([
    ["a slope without end", ([a, b]) => [sign(a), 1 + sign(b) / 2]],
    ["a slope that fades beside a kink", ([a, b]) => [sign(a), -Math.exp(-b)]],
    ["one that fades slowly", ([a, b]) => [sign(a), -1 / (1 + b * b)]],
  ])("about %s", (_, F) => {
    for (const start of [
      [1, 1],
      [0.3, -1],
      [2, 2.5],
    ]) {
      expect(["diverged", "stalled"]).toContain(solve(watched({ F, set: reals(2), start }).problem).status);
    }
  });

  it("about a pole, across which elements cancel too", () => {
    const operator = customOperator((x, out) => out.fill(1 / x[0]));
    for (const start of [0.01, 0.5, 1.5])
      expect(solve({ operator, set: box([-1], [2]), start: [start] }).status).not.toBe("solved");
  });

  it("about derivatives on a jump", () => {
    const { problem } = watched({ F: ([x]) => [x + sign(x - 0.3)], set: box([-1], [1]) }, "custom");
    expect(solve(problem, { derivatives: ["set.upper"] })).toMatchObject({
      isDifferentiable: false,
      message: expect.stringMatching(/jump/),
    });
  });

  it("about rows that conflict", () => {
    const rows = {
      matrix: [
        [1, 1],
        [1, 1],
      ],
      lower: [1, -Infinity],
      upper: [Infinity, -1],
    };
    expect(solve(watched({ F: (x) => x.map(sign), set: reals(2), rows }).problem).status).toBe("infeasible");
  });

  it("about a tolerance below rounding, and returns its best mean", () => {
    const planted = plantKinks(new Seeded(6), "ball", 4);
    const { status, x, spread, message } = solve(watched(planted).problem, { tolerance: 1e-18 });
    expect([status, (spread as number) < 1e-7]).toEqual(["stalled", true]);
    expect(message).toMatch(/spread/);
    expectClose(x, planted.solution, 1e-7);
  });

  it("about its limit of size", () => {
    const operator = oracle((x, out) => out.set(x.map((entry, i) => entry + sign(entry - Math.sin(i)))));
    const { status, message } = solve({ operator, set: reals(501) }, { maxIterations: 20 });
    expect(status).not.toBe("solved");
    expect(message).toMatch(/up to 500 variables.*`subdifferential`/);
  });
});
