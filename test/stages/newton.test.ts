import { describe, expect, it } from "vitest";
import { formula, orthant, type Problem, reals, simplex, solve } from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { rockPile, squareSystem } from "../support/applications.js";
import { expectClose, filled, minus, norm } from "../support/arithmetic.js";
import { Seeded } from "../support/seeded.js";
import { slowProject } from "../support/slow-sets.js";

const market = (start?: number[]): Problem => ({
  operator: formula(["cost + x - price + x * price / (2 * Q)"], {
    parameters: { cost: [1, 2, 3] },
    where: { Q: "sum(x)", price: "100 / sqrt(Q)" },
  }),
  set: orthant(3),
  variables: ["north", "south", "east"],
  start,
});

describe.each(BACKENDS)("Newton's method on %s", (backend) => {
  it.each([40, 3000])("does not mind the order, sign or unit of %d equations", (n) => {
    for (const isMixed of [false, true]) {
      const { status, x, iterations } = solve(squareSystem(new Seeded(n), n, isMixed), { backend });
      expect(status).toBe("solved");
      expect(iterations).toBeLessThanOrEqual(5);
      expectClose(x, filled(n, 1), 1e-6);
    }
  });

  it("keeps a good start on a map that is not monotone, as a formula or a callback", () => {
    const evaluate = (x: Float64Array, out: Float64Array) => out.set([4 - x[1] ** 2, 1 - x[0] ** 3]);
    for (const operator of [formula(["4 - x[1]^2", "1 - x[0]^3"]), { type: "custom" as const, evaluate }]) {
      const { x, iterations } = solve({ operator, set: orthant(2), start: [1.2, 1.7] }, { backend });
      expectClose(x, [1, 2], 1e-8);
      expect(iterations).toBeLessThanOrEqual(5);
    }
  });

  it("does not leap onto the plateau of a logit demand, where every slope has faded", () => {
    const operator = formula(["share * ((x - cost) * (1 - share) - 1)"], {
      parameters: { cost: [1, 1.5] },
      where: { appeal: "exp([2, 3] - x)", share: "appeal / (1 + sum(appeal))" },
    });
    expectClose(solve({ operator, set: orthant(2) }, { backend }).x, [2.359033, 3.056475], 1e-6);
  });

  it("takes a long step whole where F is nearly linear", () => {
    const { x, iterations } = solve({ operator: formula(["x - 1e6 + exp(-x) / 100"]), set: reals(1) }, { backend });
    expect(x[0]).toBe(1e6);
    expect(iterations).toBeLessThanOrEqual(2);
  });

  it("gives up a direction that overflows", () => {
    const operator = formula(["1e-10 * sin(x) + concat(x[1:], 1e-10 * x[-1]) - concat(0 * x[1:] + 1, 1e-3)"]);
    expect(solve({ operator, set: reals(40) }, { backend, maxIterations: 30 }).status).toBe("iteration-limit");
  });

  it("begins inside the set where F is not finite at the projected start", () => {
    const { status, x } = solve(market(), { backend });
    expect(status).toBe("solved");
    expectClose(x, solve(market([5, 5, 5]), { backend }).x, 1e-7);
    const prices = { operator: formula(["1 - [0.2, 0.3, 0.5] / x"]), set: simplex(3), start: [9, 1, 1] };
    expectClose(solve(prices, { backend }).x, [0.2, 0.3, 0.5], 1e-8);
  });

  it("drops a guess at the multipliers that is worse than none", () => {
    const constraints = {
      matrix: [
        [1, 1],
        [2, 2],
      ],
      lower: [1, 2],
      upper: [1, 2],
    };
    const problem = { operator: formula(["exp(x) - [1, 2]"]), set: reals(2), constraints };
    const { x, status } = solve(problem, { backend });
    for (const startMultipliers of [
      [1e9, 0],
      [2e30, -1e30],
      [1e300, 1e308],
    ]) {
      expect(solve({ ...problem, startMultipliers }, { backend })).toMatchObject({ status, x });
    }
    expect(status).toBe("solved");
  });

  it("leaves the start of a named method alone", () => {
    const { status, message } = solve(market(), { backend, method: "contraction" });
    expect(status).toBe("not-finite");
    expect(message).toMatch(/north, south, east: in expressions\[0\], "cost \+ x.*100 \/ 0 is Infinity/);
  });

  it("names the condition that cannot hold, and speaks of no kink", () => {
    const problem = { operator: formula(["a - 1", "b^2 + 1"]), set: reals(2), variables: ["a", "b"] };
    const { status, message } = solve(problem, { backend, maxIterations: 300 });
    expect(status).not.toBe("solved");
    expect(message).toContain("Furthest from holding: b (by");
    expect(message).not.toContain("kink");
  });

  it.each([1, 2, 3])("finishes rock pile %d, whose matrix is singular", (seed) => {
    const pile = rockPile(new Seeded(seed), 20, 4, 0.4);
    const { status, x, value } = solve(pile, { backend });
    expect(status).toBe("solved");
    expect(norm(minus(x, slowProject(pile.set, minus(x, value))))).toBeLessThan(2e-8);
  });
});
