// Models that invite a wrong "solved", each with its answer by hand or by bisection.
import { describe, expect, it } from "vitest";
import { namesOf } from "../../src/ampl/file.js";
import { modelOf } from "../../src/ampl/model.js";
import { readNl } from "../../src/ampl/read.js";
import { solveNl } from "../../src/ampl/solve.js";
import { formula, type Model, prepare, reals, solve, solveBatch } from "../../src/index.js";
import { compileModel } from "../../src/model/input.js";
import { checkModel } from "../../src/model/validation/validate.js";
import { BACKENDS, METHODS } from "../../src/problem/options.js";
import { type TestModel, textNl } from "../ampl/write-nl.js";
import { expectClose, filled, minus, range, scaled, sum, times } from "../support/arithmetic.js";
import { monotoneMatrix } from "../support/planted.js";
import { Seeded } from "../support/seeded.js";

const positive = { lower: 0 };

function expectAnswer(result, answer: number[], tolerance = 1e-6): void {
  expect(result.status, result.message).toBe("solved");
  expectClose(result.x, answer, tolerance);
}

/** Where a rising function crosses 0. */
function root(rising: (t: number) => number, from: number, to: number): number {
  const middle = (from + to) / 2;
  if (middle === from || middle === to) return middle;
  return rising(middle) > 0 ? root(rising, from, middle) : root(rising, middle, to);
}

const duel = (first: string, second: string, range: object): Model => ({
  variables: { a: range, b: range },
  players: { hider: { controls: ["a"], maximize: first }, seeker: { controls: ["b"], maximize: second } },
});

describe.each(BACKENDS)("on %s", (backend) => {
  const options = { backend };
  const solveFile = (model: TestModel) =>
    solveNl(modelOf(readNl(Buffer.from(textNl(model))), namesOf([], [])), options);

  describe("a kink", () => {
    it.each([2, 3, 4, 5, 6, 8])("keeps the slope of each of %d entries", (n) => {
      for (const place of range(n)) {
        const model = { parameters: { y: filled(n).with(place, 10) }, variables: { v: {} } };
        expectAnswer(solve({ ...model, minimize: "max(abs(y - v))" }, options), [5]);
        expectAnswer(solve({ ...model, maximize: "min(-(y - v)^2)" }, options), [5]);
      }
    });

    it("may have its weight turned either way in a prepared model and in a batch", () => {
      const model = {
        parameters: { weight: -1 },
        variables: { v: { shape: [2], start: [3, 0.5] } },
        minimize: "weight * max(abs(v)) + sum((v - [3, 0.5])^2) / 2",
      };
      const weights = [1, -1, 2.75, -2, 5];
      const answers = [
        [2, 0.5],
        [4, 0.5],
        [0.375, 0.375],
        [5, 0.5],
        [0, 0],
      ];
      const solver = prepare(model, options);
      for (const [k, weight] of weights.entries()) {
        const result = solver.solve({ "parameters.weight": weight });
        expectAnswer(result, answers[k]);
        // Compiled for the wrong sign, a convex model would not be monotone, and would take more steps.
        if (weight > 0) expect(result.iterations).toBe(solve({ ...model, parameters: { weight } }, options).iterations);
      }
      const batch = solveBatch(model, { "parameters.weight": weights }, options);
      expect(batch.status).toEqual(weights.map(() => "solved"));
      expectClose(batch.x, answers.flat(), 1e-6);
    });
  });

  describe("a start outside the domain", () => {
    const budget = {
      variables: { a: {}, b: {} },
      maximize: "log(a - 2) + log(b - 1)",
      constraints: { total: "a + b <= 11" },
    };

    it("of an objective is left for the answer", () => {
      const result = solve(budget, options);
      expectAnswer(result, [6, 5]);
      expect(result.objective).toBeCloseTo(Math.log(16), 7);
    });

    it.each(METHODS)("gives %s the answer, or no success", (method) => {
      const { status, x } = solve(budget, { backend, method, maxIterations: 2000 });
      expect(status === "solved" ? [...x] : "unsolved").toBeOneOf([
        [expect.closeTo(6, 5), expect.closeTo(5, 5)],
        "unsolved",
      ]);
    });

    it("of a constraint is left too", () => {
      const constraints = { utility: "log(a - 3) + log(b - 1) >= log(4)" };
      expectAnswer(solve({ variables: { a: {}, b: {} }, minimize: "a + b", constraints }, options), [5, 3]);
    });

    it("of one player's objective is left too", () => {
      expectAnswer(solve(duel("log(a - b) - a", "-(b - 4)^2", {}), options), [5, 4]);
    });

    it("is not solved if the domain lies beyond the bounds", () => {
      const { status, message } = solve({ variables: { a: { upper: 1 } }, maximize: "log(a - 2) + a" }, options);
      expect([status, message]).toEqual(["not-finite", expect.stringContaining("log")]);
    });
  });

  describe("a map that fades", () => {
    const problem = { operator: formula(["x / (1 + x @ x)"]), set: reals(2) };
    const starts = [
      [1, -1],
      [3, 4],
      [-0.8, 0.7],
      [40, 0],
    ];

    it("is solved at its root, alone and in a batch", () => {
      for (const start of starts) expectAnswer(solve({ ...problem, start }, options), [0, 0]);
      const batch = solveBatch({ ...problem, start: [0, 0] }, { start: starts.flat() }, options);
      expect(batch.status).toEqual(starts.map(() => "solved"));
      expectClose(batch.x, filled(8), 1e-6);
    });

    it("is solved at its root from a .nl file", () => {
      const rows = [0, 1].map((i) => ({ expression: `o3 v${i} o54 3 n1 o5 v0 n2 o5 v1 n2`, equals: 0 }));
      expectAnswer(solveFile({ variables: [{ start: 1 }, { start: -1 }], rows }), [0, 0]);
    });

    it.each(["exp(x)", "-exp(-x^2)", "-1 / (1 + x^2)"])("diverges if it has none, like %s", (text) => {
      expect(solve({ operator: formula([text]), set: reals(1), start: [1] }, options).status).toBe("diverged");
    });

    it("leaves firms under logit demand at prices at which they sell", () => {
      const [cost, appeal] = [
        [1, 2, 1.5],
        [4, 6, 3],
      ];
      // A best response has (p − cost)(1 − share) = 1.
      let answer = cost;
      for (const i of range(300).map((turn) => turn % 3)) {
        const rest = 1 + sum(minus(appeal, answer).map(Math.exp).with(i, 0));
        answer = answer.with(
          i,
          root((p) => p - cost[i] - 1 - Math.exp(appeal[i] - p) / rest, 0, 20),
        );
      }
      const model = {
        parameters: { cost, appeal },
        variables: { price: { shape: [3], lower: 0 } },
        where: { pull: "exp(appeal - price)" },
        players: { firms: { each: 3, controls: ["price"], maximize: "(price - cost) * pull / (1 + sum(pull))" } },
      };
      for (const factor of [1.2, 1.5, 3])
        expectAnswer(solve({ ...model, start: scaled(factor, answer) }, options), answer);
    });
  });

  describe("small units", () => {
    it.each([1e-2, 1e-3, 1e-5])("do not hide the pH of a weak acid of %d mol a litre", (total) => {
      const h = root((t) => t - 1e-14 / t - (total * 6.3e-5) / (6.3e-5 + t), 1e-14, 1);
      const equations = {
        water: "h * oh == 1e-14",
        acid: "h * base == 6.3e-5 * whole",
        mass: `base + whole == ${total}`,
        charge: "h == base + oh",
      };
      for (const start of [1e-7, 1e-4, 0.1]) {
        const amount = { lower: 0, start };
        const { status, named } = solve(
          { variables: { h: amount, oh: amount, base: amount, whole: amount }, equations },
          options,
        );
        expect([status, -Math.log10(named.h)]).toEqual(["solved", expect.closeTo(-Math.log10(h), 2)]);
      }
    });

    it("do not make an answer of the start", () => {
      expectAnswer(solve({ operator: formula(["1e-12 * (x^3 - 8)"]), set: reals(1), start: [5] }, options), [2], 2e-3);
    });
  });

  it.each<[string, string, number, number]>([
    ["far out", "log(x) - 20", Math.exp(20), 1e-3 * Math.exp(20)],
    ["flat", "(x - 2)^5", 2, 0.03],
    ["not alone", "max(x - 0.5, 0) + min(x + 0.5, 0)", 0, 0.5 + 1e-8],
  ])("an answer that is %s is solved all the same", (_, text, answer, slack) => {
    expectAnswer(solve({ operator: formula([text]), set: reals(1), start: [1] }, options), [answer], slack);
  });

  describe("a player", () => {
    it("leaves the bottom of its payoff", () => {
      const { status, x } = solve(duel("a^2", "-(b - a / 2)^2", { lower: -1, upper: 1 }), options);
      expect([status, Math.abs(x[0]), x[1] / x[0]]).toEqual(["solved", 1, expect.closeTo(0.5, 7)]);
    });

    it.each(["(a - b)^2", "abs(a - b)"])("who always gains %s by leaving is named, with its variable", (gap) => {
      const { status, message } = solve(duel(gap, `-${gap}`, { lower: 0, upper: 1 }), options);
      expect([status, message]).toEqual(["stalled", expect.stringMatching(/hider improves if a moves/)]);
    });

    it("moves at the same time as the conditions beside it, and leads only if they are its constraints", () => {
      const firms = { variables: { first: positive, second: positive }, maximize: "(12 - first - second) * first" };
      expectAnswer(solve({ ...firms, conditions: { second: "first + 2 * second - 12" } }, options), [4, 4]);
      expectAnswer(solve({ ...firms, constraints: { follows: "first + 2 * second == 12" } }, options), [6, 3]);
    });
  });

  it("axes with the same labels in another order are matched by label", () => {
    const { named } = solve(
      {
        labels: { sold: ["tea", "rice", "salt"], bought: ["salt", "tea", "rice"] },
        parameters: { price: { shape: ["sold"], data: [10, 20, 30] }, cost: { shape: ["bought"], data: [3, 1, 2] } },
        variables: { made: { shape: ["sold"] } },
        maximize: "sum((price - cost) * made - made^2 / 2)",
      },
      options,
    );
    expectClose(named.made, [9, 18, 27], 1e-8);
  });

  it("complementarity that is written with slacks is solved on their bounds, also from a .nl file", () => {
    for (const seed of range(8)) {
      const random = new Seeded(seed);
      const [M, z] = [monotoneMatrix(random, 4), random.vector(4)];
      const [amount, slack] = [1, -1].map((sign) => z.map((entry) => Math.max(sign * entry, 0)));
      const q = minus(slack, times(M, amount));
      const variables = { amount: { shape: [4], lower: 0 }, slack: { shape: [4] } };
      const model = {
        parameters: { M, q },
        variables: { ...variables, slack: { shape: [4], lower: 0 } },
        conditions: { amount: "slack" },
        equations: { defined: "slack == M @ amount + q" },
      };
      const rows = range(4).flatMap((i) => [
        { linear: { ...M[i], [4 + i]: -1 }, equals: -q[i] },
        { linear: { [4 + i]: 1 }, partner: i },
      ]);
      for (const result of [solve(model, options), solveFile({ variables: range(8).map(() => positive), rows })]) {
        expectAnswer(result, [...amount, ...slack]);
        expect(Math.min(...result.x)).toBeGreaterThanOrEqual(0);
      }
    }
  });

  it.each(["v^2 == 9", "v == -4", "exp(v) == 0.5"])(
    "an unsolved x keeps to its bounds, though %s lies outside",
    (equation) => {
      const { status, x } = solve(
        { variables: { v: { lower: 0, upper: 2, start: 1 } }, equations: { equation } },
        options,
      );
      expect(status).not.toBe("solved");
      expectClose(x, [1], 1);
    },
  );

  it.each<[string, object]>([
    ["shared", { maximize: "a + 3 * b", constraints: { slope: "2 * b <= a" } }],
    ["kinked", { maximize: "a + 3 * b", constraints: { slope: "2 * abs(b) <= a" } }],
    [
      "a player's own",
      { players: { one: { controls: ["a", "b"], maximize: "a + 3 * b", constraints: { slope: "2 * b <= a" } } } },
    ],
  ])("a direction without end keeps a constraint that is %s", (_, parts) => {
    const { status, certificate = [] } = solve({ variables: { a: positive, b: positive }, ...parts }, options);
    expect([status, certificate[0], certificate.length]).toEqual(["no-solution", 1, 2]);
    expectClose([certificate[1]], [0.25], 0.25 + 1e-8);
  });

  it("a direction without end is no proof if it breaks another player's constraint", () => {
    const players = {
      leader: { controls: ["a"], maximize: "a" },
      follower: { controls: ["b"], minimize: "b", constraints: { keepsUp: "b >= 2 * a" } },
    };
    const { status, certificate: [a, b] = [0, 0] } = solve(
      { variables: { a: positive, b: positive }, players },
      options,
    );
    expect(status).toBeOneOf(["diverged", "no-solution"]);
    expect(b - 2 * a).toBeGreaterThanOrEqual(-1e-8);
  });

  it.each([1e-2, 1e-4, 1e-6])("an inequality at an angle of %d to an equation holds", (angle) => {
    // On the plane, the inequality is v[0] ≤ 0.5.
    const constraints = { plane: "sum(v) == 3", wedge: `sum(v) + ${angle} * v[0] <= ${3 + angle / 2}` };
    for (const minimize of ["sum((v - 2)^2)", "sum(exp(v))", "sum(v^4)"]) {
      expectAnswer(
        solve({ variables: { v: { shape: [3] } }, minimize, constraints }, options),
        [0.5, 1.25, 1.25],
        2e-8 / angle,
      );
    }
  });
});

describe.each(BACKENDS)("on %s, an unknown on its bound", (backend) => {
  it("does not make a slope that fades look steep", () => {
    const over = { type: "box", lower: [-1], upper: [0] };
    const operator = { type: "subdifferential", base: formula(["x / (1 + x^2)"]), matrix: [[1]], over };
    expectAnswer(solve({ operator, set: reals(1), start: [5] }, { backend }), [0]);
  });

  it("does not hide that a row has underflowed", () => {
    const variables = { a: { start: 5 }, b: { lower: 0, upper: 1 } };
    expectAnswer(solve({ variables, conditions: { a: "a * exp(-a) + b", b: "1" } }, { backend }), [0, 0]);
  });

  it("is no minimum where the objective has a pole", () => {
    expect(solve({ variables: { v: positive }, minimize: "log(v)" }, { backend }).status).toBe("diverged");
  });
});

describe.each(BACKENDS)("on %s, alone and in a batch", (backend) => {
  function expectBoth(model, path: string, value: number, answer: number[]): void {
    const lone = prepare(model, { backend }).solve({ [path]: value });
    const batch = solveBatch(model, { [path]: [value] }, { backend });
    expect([lone.status, ...batch.status]).toEqual(["solved", "solved"]);
    expectClose([...lone.x, ...batch.x].map(Math.abs), [...answer, ...answer], 1e-6);
  }

  it("one player's own constraint does not hold another at its worst", () => {
    const players = {
      bound: { controls: ["u"], minimize: "10 * u^2", constraints: { need: "u + w^2 + w >= level" } },
      free: { controls: ["w"], minimize: "cos(w)" },
    };
    const model = { parameters: { level: 0 }, variables: { u: {}, w: { lower: -2, upper: 2 } }, players };
    expectBoth(model, "parameters.level", 1, [0, 2]);
  });

  it.each([
    ["10 * log(1 + q)", 9],
    ["4 * sqrt(q)", 4],
    ["2 * q - q * log(q)", 1],
  ])("the branch that guards %s at 0 is no optimum", (gain, answer) => {
    const model = { parameters: { cost: 2 }, variables: { q: positive }, maximize: `if(q > 0, ${gain}, 0) - cost * q` };
    expectBoth(model, "parameters.cost", 1, [answer]);
  });

  it("a constant NaN that is not chosen changes nothing", () => {
    const model = {
      parameters: { open: 1, spent: 0, bought: 0 },
      variables: { q: {} },
      where: { unit: "if(open > 0, spent / bought, 3)" },
      conditions: { q: "q^3 + q - 10 + if(unit > 2, 8, 0)" },
    };
    expectBoth(model, "parameters.open", 0, [1]);
  });
});

it("a shortfall under a norm is convex, whether it is written with min or with max", () => {
  const costs = ["-min(0, diff)", "max(0, -diff)"].map((shortfall) => {
    const model = {
      variables: { v: { shape: [4], start: [0, -1, 3, 1] } },
      where: { diff: "v[1:] - v[:-1] - [0.25, 1.94, -2]" },
      minimize: `2 * norm(${shortfall}) + norm(v - [1.2, -1.7, -1.8, -1.8])`,
    };
    expect(compileModel(checkModel(model)).objectives).toMatchObject({ hasRidges: false, convexIf: [] });
    return solve(model).objective;
  });
  expectClose([costs[0]], [costs[1]], 1e-7);
});

it("a maximum in one coordinate is left, beside a kink within a kink", () => {
  const model = {
    variables: { v: { shape: [7] } },
    minimize:
      "sum(cos(2 * (v - [1, 0, -1, 0, 0, 2, 2])) + v^4 / 10) + max(norm((v[[1, 6, 4]] + [2, 1, 0])[:, None] + [2, 2], 0)) / 10",
    start: [2, -4, 2, 0, 0, -4, 4],
  };
  const { status, x } = solve(model);
  const top = root((t) => 0.4 * t ** 3 - 2 * Math.sin(2 * t), 0.5, 1.5);
  expect(status).toBe("solved");
  expectClose([Math.abs(x[3])], [top], 1e-6);
});

it("an answer at the tip of a norm is found where the rest is not provably convex", () => {
  const minimize =
    "max(abs(v[0] - 1), abs(v[0] - 1) / 2) / 2 + log(1 + sum(exp(v[::-1] + [0, 2]))) / 2 + norm(v - [-1, 2])";
  expectAnswer(solve({ variables: { v: { shape: [2], start: -2 } }, minimize }), [-1, 2]);
});
