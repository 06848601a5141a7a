// A lone solve may reuse the set-up of the last one. Nothing of that may show.
import { expect, it } from "vitest";
import { affine, formula, orthant, type Problem, prepare, reals, solve } from "../../src/index.js";
import { range } from "../support/arithmetic.js";
import { FLAVOURS, plant, problemOf } from "../support/planted.js";
import { DATA_KINDS } from "../support/random-sets.js";
import { Seeded } from "../support/seeded.js";

function afresh(problem: Problem, options = {}) {
  const solver = prepare(problem, options);
  const result = solver.solve();
  solver.dispose();
  return result;
}

it.each(DATA_KINDS)("a run of lone solves on %s has the bits of fresh ones", (kind) => {
  for (const seed of range(18)) {
    const extras = { flavour: FLAVOURS[seed % 5], rows: seed < 6 ? 0 : 2, kinks: seed < 12 ? 0 : 2 };
    const problem = problemOf(plant(new Seeded(seed), kind, 4, extras));
    const options = [
      {},
      {},
      { tolerance: 1e-3 },
      {},
      { maxIterations: 0 },
      { method: "contraction", maxIterations: 9 },
    ][seed % 6];
    expect(solve(problem, options), `seed ${seed}`).toEqual(afresh(problem, options));
  }
});

it("tells apart what differs in more than its numbers", () => {
  const parameters = { a: [1, 2], at: [0, 1] };
  const of = (text: string, more = {}, set = reals(2)) => ({
    operator: formula([text], { parameters: { ...parameters, ...more } }),
    set,
  });
  const sparse = (indices: number[]) => affine({ shape: [2, 2], data: [1, 2], indices, indptr: [0, 1, 2] }, [-1, -1]);
  const problems = [
    of("x^3 + x - a"),
    of("x^3 + x - a", { a: [-3, 4] }),
    of("x^3 + x - a", { a: [-3, 4] }, orthant(2)),
    of("x^3 + x - a", { a: 5 }),
    of("x^3 + x + a", { a: 5 }),
    of("x - a[at]"),
    of("x - a[at]", { at: [1, 0] }),
    { operator: sparse([0, 1]), set: reals(2) },
    { operator: sparse([1, 0]), set: reals(2) },
    { operator: sparse([1, 0]), set: reals(2), constraints: { matrix: [[1, 1]], upper: [9] } },
    { operator: sparse([1, 0]), set: reals(2) },
  ];
  for (const problem of problems) expect(solve(problem)).toEqual(afresh(problem));
});
