// The clock is a counter here, which moves on whenever it is read.
import { afterEach, describe, expect, it, vi } from "vitest";
import { formula, orthant, prepare, solve } from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { filled, range } from "../support/arithmetic.js";

function countedClock(): void {
  let time = 0;
  vi.spyOn(performance, "now").mockImplementation(() => time++);
}

afterEach(() => vi.restoreAllMocks());

describe("timeoutMs", () => {
  const long = range(20_000)
    .map((k) => `sin(${k} * x)`)
    .join(" + ");

  it("holds while a formula is read", () => {
    countedClock();
    const result = solve({ operator: formula([long]), set: orthant(2), start: [-1, 3] }, { timeoutMs: 5 });
    expect(result).toMatchObject({
      status: "time-limit",
      message: expect.stringContaining("had been read"),
      residual: Infinity,
    });
    expect([...result.x]).toEqual([0, 3]);
    expect(performance.now()).toBeLessThan(10);
  });

  it("holds while a model is read", () => {
    countedClock();
    const { status, named } = solve({ variables: { x: { lower: 2 } }, minimize: long }, { timeoutMs: 5 });
    expect([status, named]).toEqual(["time-limit", { x: 2 }]);
  });

  it.each(BACKENDS)("holds inside one evaluation, solve after solve, on %s", (backend) => {
    const text = range(300)
      .map((k) => `sin(${k + 2} * x)`)
      .join(" + ");
    const solver = prepare(
      { operator: formula([text]), set: orthant(50_000), start: filled(50_000, -1) },
      { timeoutMs: 3, backend },
    );
    countedClock();
    for (const _ of range(2)) {
      const { status, x, residual, evaluations } = solver.solve();
      expect([status, x[0], residual]).toEqual(["time-limit", 0, Infinity]);
      expect(evaluations).toBeLessThanOrEqual(1);
    }
  });
});
