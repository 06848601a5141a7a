import { describe, expect, it } from "vitest";
import { type Options, solve } from "../../src/index.js";
import { METHODS } from "../../src/problem/options.js";
import { expectClose, minus, plus, sparse, times } from "../support/arithmetic.js";
import { type Extras, FLAVOURS, plant, problemOf } from "../support/planted.js";
import { KINDS, type Kind } from "../support/random-sets.js";
import { Seeded } from "../support/seeded.js";
import { expectHonest } from "../support/verdict.js";

const SEEDS = 4;
const SHAPES: Record<string, Extras> = {
  alone: {},
  "with constraints": { rows: 4 },
  "with a subdifferential": { kinks: 3 },
  "with both": { rows: 3, kinks: 4 },
};

function planted(seed: number, kind: Kind, extras: Extras) {
  const random = new Seeded(seed);
  return plant(random, kind, random.integer(2, kind === "custom" ? 6 : 24), extras);
}

describe.each(KINDS)("a planted solution over %s", (kind) => {
  // A custom set allows no Newton step, and cheap steps alone promise nothing on an ill-conditioned problem.
  const flavours = kind === "custom" ? FLAVOURS.filter((flavour) => flavour !== "badly scaled") : FLAVOURS;

  it.each(flavours)("is found by auto: %s", (flavour) => {
    const unsolved: string[] = [];
    for (const [index, [shape, extras]] of Object.entries(SHAPES).entries()) {
      for (let seed = index * SEEDS; seed < (index + 1) * SEEDS; seed++) {
        const plain = planted(seed, kind, { flavour, ...extras });
        const problem = problemOf(plain);
        if (seed % 2 && problem.operator.type === "affine") problem.operator.matrix = sparse(plain.matrix);
        if (seed % 2 && plain.rows) problem.constraints = { ...plain.rows, matrix: sparse(plain.rows.matrix) };
        const result = solve(problem, { backend: seed % 4 === 3 ? "reference" : "wasm" });
        const label = `${shape}, seed ${seed}`;
        if (result.status !== "solved") unsolved.push(`${label}: ${result.status} at ${result.residual}`);
        else if (flavour === "strong") expectClose(result.x, plain.solution, 1e-4, label);
        expectHonest(plain, result, label);
      }
    }
    expect(unsolved, unsolved.join("; ")).toEqual([]);
  });

  it("is found by auto for a nonlinear F, as a formula and as a callback", () => {
    for (let seed = 0; seed < 6; seed++) {
      const plain = planted(seed, kind, { flavour: seed % 2 ? "badly scaled" : "strong", rows: seed % 3 });
      if (kind === "custom" && seed % 2) continue;
      const { matrix: M, offset: q, solution: s } = plain;
      const bend = (x: Float64Array) => minus(x, s).map((e) => e ** 3 + Math.tanh(e));
      const evaluate = (x: Float64Array, out: Float64Array) => out.set(plus(plus(times(M, x), q), bend(x)));
      const expressions = ["M @ x + q + (x - s)^3 + tanh(x - s)"];
      for (const operator of [
        { type: "formula" as const, expressions, parameters: { M, q, s } },
        { type: "custom" as const, evaluate },
      ]) {
        const result = solve({ ...problemOf(plain), operator });
        expect(result.status, `${operator.type}, seed ${seed}`).toBe("solved");
        expectClose(result.x, s, 1e-4, `${operator.type}, seed ${seed}`);
      }
    }
  });

  it.each(METHODS)("is never denied or misreported by %s", (method) => {
    for (const [seed, flavour] of FLAVOURS.entries()) {
      const plain = planted(seed + 100, kind, { flavour, rows: seed % 3, kinks: 2 * (seed % 2) });
      const options: Options = { method, maxIterations: method === "auto" ? 25 : 60, tolerance: 1e-3 };
      const result = solve(problemOf(plain), options);
      expect(["solved", "iteration-limit"], flavour).toContain(result.status);
      expectHonest(plain, result, flavour, 1e-3);
    }
  });
});
