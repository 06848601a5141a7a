// A family and a formula with `over`: F(x) = base(x) + B(x) t, which any t may solve.
import { describe, expect, it } from "vitest";
import { parseProblem, stringifyProblem } from "../../src/formats/index.js";
import type { ConvexSet, Operator, Problem, Result } from "../../src/index.js";
import {
  affine,
  ball,
  box,
  customOperator,
  family,
  formula,
  orthant,
  prepare,
  reals,
  solve,
  solveBatch,
} from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { dot, expectClose, minus, norm, plus, range, scaled, times, transposed } from "../support/arithmetic.js";
import { plant } from "../support/planted.js";
import { BOUNDED_KINDS, randomSet } from "../support/random-sets.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";
import { distanceTo, slowProject } from "../support/slow-sets.js";

const interval = (lower: number, upper: number): ConvexSet => box([lower], [upper]);
const scalar = (text: string, over: ConvexSet, start = 0): Problem => ({
  operator: formula([text], { over }),
  set: reals(1),
  start: [start],
});

/** The residual at a result's x, t and y, from the tests' own F. */
function residualAt({ set, constraints }: Problem, F: (x: Float64Array, t: Float64Array) => number[], result: Result) {
  const { x, selection, multipliers: y = [] } = result;
  const value = F(x, selection as Float64Array);
  expectClose(result.value, value, 1e-10);
  if (!constraints) return norm(minus(x, slowProject(set, minus(x, value))));
  const { lower = [], upper = [] } = constraints;
  const A = constraints.matrix as number[][];
  const ofRows = minus(times(A, x), slowProject(box(lower, upper), plus(times(A, x), y)));
  return norm([...minus(x, slowProject(set, minus(x, plus(value, times(transposed(A), y))))), ...ofRows]);
}

describe("auto finds a t that solves", () => {
  it.each(["affine", "custom", "custom with a Jacobian", "formula", "growing with x"])(
    "a planted family: %s",
    (form) => {
      let searches = 0;
      for (const seed of range(10)) {
        const random = new Seeded(seed);
        const [n, k] = [random.integer(2, 5), random.integer(1, 3)];
        const kind = random.pick(["reals", "reals", "orthant", "secondOrderCone"] as const);
        const plain = plant(random, kind, n, { flavour: "rank-deficient", rows: seed % 3 ? 0 : 1 });
        const [M, B] = [plain.matrix, random.matrix(n, k, 3)];
        const over = randomSet(random, random.pick(BOUNDED_KINDS), k, true);
        const size = (x: ArrayLike<number>) => (form === "growing with x" ? 1 + dot(x, x) : 1);
        const q = plus(plain.offset, times(B, slowProject(over, random.vector(k, 2))), -size(plain.solution));
        const base = (x: Float64Array, out: Float64Array) => out.set(plus(times(M, x), q));
        const operators: Record<string, Operator> = {
          affine: family(affine(M, q), B, over),
          custom: family(customOperator(base), B, over),
          "custom with a Jacobian": family(
            customOperator(base, (_, out) => out.set(M.flat())),
            B,
            over,
          ),
          formula: formula(["M @ x + q + B @ t"], { parameters: { M, q, B }, over }),
          "growing with x": formula(["M @ x + q + (1 + x @ x) * (B @ t)"], { parameters: { M, q, B }, over }),
        };
        const problem = { operator: operators[form], set: plain.set, constraints: plain.rows, start: plain.start };
        const result = solve(problem, { backend: BACKENDS[Number(seed === 1)] });
        expect(result.status, `seed ${seed}`).toBe("solved");
        expect(distanceTo(over, result.selection as Float64Array)).toBeLessThan(1e-12);
        expect(residualAt(problem, (x, t) => plus(plus(times(M, x), q), times(B, t), size(x)), result)).toBeLessThan(
          1.01e-8,
        );
        searches += Number(result.stage.includes("t free"));
      }
      expect(searches).toBeGreaterThan(2);
    },
  );

  it("and keeps a start that one solves", () => {
    const { status, x, selection } = solve({
      operator: family(affine([[0]], [1]), [[1]], interval(-2, 2)),
      set: reals(1),
      start: [7],
    });
    expect(status).toBe("solved");
    expectClose([...x, ...(selection as Float64Array)], [7, -1], 1e-8);
  });

  it("where the t that pushes inward has no answer", () => {
    const { status, x, selection = [] } = solve(scalar("(x - 3)^2 + 1 + t", interval(-2, 2)));
    expect(status).toBe("solved");
    expect((x[0] - 3) ** 2 + 1 + selection[0]).toBeCloseTo(0, 7);
  });

  it("within a small limit of iterations, and reports the answer as its last", () => {
    const reports: number[] = [];
    const onIteration = ({ residual }: { residual: number }) => void reports.push(residual);
    const { status, iterations } = solve(scalar("atan(x) + 2 + t", interval(-1, 1)), {
      maxIterations: 200,
      onIteration,
    });
    expect([status, reports.length]).toEqual(["solved", iterations + 1]);
    expect(reports.at(-1)).toBeLessThanOrEqual(1e-8);
  });

  it("but stays with a pick that has an answer, as every other method does", () => {
    const operator = formula(["x - t"], { over: interval(0, 5), pick: [3] });
    expect(solve({ operator, set: reals(1) })).toMatchObject({ x: Float64Array.of(3), selection: Float64Array.of(3) });
    expect(solve(scalar("1 + t", interval(-2, 2)), { method: "contraction" }).message).toMatch(
      /"auto" also tries other t/,
    );
  });
});

describe("where no t solves", () => {
  it("a slope that fades is no answer", () => {
    for (const text of ["-exp(-x) - t", "-1 / (1 + x^2) - t"])
      for (const start of [0, 30]) expect(solve(scalar(text, interval(0, 1), start)).status).toBe("diverged");
  });

  it("a formula that is affine has a certificate", () => {
    const problem = {
      operator: formula(["x2 + t - 3", "1 - x1 + t"], { over: interval(0, 1) }),
      set: box([0, 0], [null, 1]),
    };
    expect(solve(problem)).toMatchObject({ status: "no-solution", certificate: Float64Array.of(1, 0) });
  });

  it("the result's value is that of its selection", () => {
    const { status, x, value, selection = [] } = solve(scalar("x^2 + 3 + t", interval(-1, 1)));
    expect(status).not.toBe("solved");
    expect(value[0]).toBeCloseTo(x[0] ** 2 + 3 + selection[0], 12);
  });
});

describe("a formula with over", () => {
  it.each(BACKENDS)("gives the element that is furthest along a direction, on %s", (backend) => {
    const operator = formula(["x[:2] + (x @ x) * t[:2]", "if(x1 > 0, t[2], 0) / 2 + sum(t)"], {
      over: ball([0, 0, 0], 1),
    });
    const random = new Seeded(1);
    const make = ({ F }: { F(y: Float64Array, direction: Float64Array): Float64Array }) => {
      for (const _ of range(10)) {
        const [y, r] = [random.vector(3), random.vector(3)];
        const B = [
          [dot(y, y), 0, 0],
          [0, dot(y, y), 0],
          [1, 1, y[0] > 0 ? 1.5 : 1],
        ];
        const slope = times(transposed(B), r);
        const furthest = plus([y[0], y[1], 0], times(B, scaled(1 / norm(slope), slope)));
        expectClose(F(Float64Array.from(y), Float64Array.from(r)), furthest, 1e-6);
      }
      return (x: Float64Array) => x;
    };
    expect(
      solve(
        { operator, set: reals(3), start: [1, 1, 1] },
        { backend, method: { name: "probe", make }, maxIterations: 1 },
      ).evaluations,
    ).toBe(10);
  });

  it("takes the steps of the same family in the paper's linesearch, which differ from those of its pick alone", () => {
    const random = new Seeded(2);
    const { matrix: M, offset: q, set, start } = plant(random, "box", 4);
    const [B, over] = [random.matrix(4, 2, 0.3), box([-1, -1], [1, 1])];
    const [written, built, fixed] = [
      formula(["M @ x + q + B @ t"], { parameters: { M, q, B }, over }),
      family(affine(M, q), B, over),
      affine(M, q),
    ].map((operator) => solve({ operator, set, start }, { method: "fang-chen-yang", maxIterations: 15 }).x);
    expectClose(written, built, 1e-9);
    expect(norm(minus(written, fixed))).toBeGreaterThan(1e-4);
  });

  const scaledByT: Problem = {
    operator: formula(["t * x - a"], { parameters: { a: 6 }, over: interval(0, 4), pick: [1] }),
    set: orthant(1),
  };

  it("is saved and read back", () => {
    expect(parseProblem(stringifyProblem(scaledByT))).toMatchObject(scaledByT);
  });

  it("follows changes of over and pick, though t is a factor of x", () => {
    const solver = prepare(scaledByT);
    const answer = (changes = {}) => solver.solve(changes).x[0];
    expectClose(
      [answer(), answer({ "operator.pick": [2] }), answer({ "operator.over.lower[0]": 3 }), answer()],
      [6, 3, 2, 6],
      1e-8,
    );
    // At t = 0 there is no answer, and the t that is found there leaves no trace.
    const { x, selection = [] } = solver.solve({ "operator.pick": [0] });
    expectClose([x[0] * selection[0], answer()], [6, 6], 1e-7);
    solver.dispose();
  });

  it("does so in a batch", () => {
    const {
      status,
      x,
      selection = [],
    } = solveBatch(scaledByT, { "operator.pick": [1, 0, 2, 9], "operator.over.upper": [4, 4, 4, 3] });
    expect(new Set(status)).toEqual(new Set(["solved"]));
    expectClose([x[0], x[1] * selection[1], x[2], x[3]], [6, 6, 3, 2], 1e-7);
  });

  const over = interval(0, 1);
  it.each<[Operator, string, RegExp]>([
    [formula(["t", "t * t"], { over }), "operator.expressions[1]", /not affine in t/],
    [formula(["x / t"], { over }), "operator.expressions[0]", /not affine in t/],
    [formula(["x1", "s + x2"], { over, where: { s: "max(t, 0)" } }), "operator.expressions[1]", /not affine in t/],
    [formula(["x + t"], { over, parameters: { t: 1 } }), "operator.parameters.t", /already the selection/],
    [formula(["x + t1"], { over }), "operator.expressions[0]", /t\[0\]/],
    [formula(["x + t"]), "operator.expressions[0]", /"over"/],
    [formula(["x + t"], { over: orthant(1) }), "operator.over", /bounded/],
    [formula(["x + t"], { over, pick: [0, 0] }), "operator.pick", /expected/],
    [{ ...formula(["x"]), pick: [0] } as Operator, "operator.over", /`pick`/],
    [family(formula(["x + t"], { over }), [[1], [1]], over), "operator.base.over", /unknown field/],
  ])("is refused where it is wrong: %#", (operator, path, message) => {
    const error = refusal(() => solve({ operator, set: reals(2) }));
    expect([error.path, error.message]).toEqual([path, expect.stringMatching(message)]);
  });
});
