import { describe, expect, it } from "vitest";
import { affine, formula, orthant, type Problem, prepare, product, simplex, solve } from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { expectClose, filled, minus, range, sparse, times } from "../support/arithmetic.js";
import { type Plain, plant, problemOf } from "../support/planted.js";
import {
  contradicted,
  degenerateRows,
  inOtherUnits,
  type MatrixKind,
  matrixOfKind,
  polyhedralSet,
} from "../support/polyhedra.js";
import { Seeded } from "../support/seeded.js";
import { expectHonest } from "../support/verdict.js";
import { solveAlone } from "./choose.js";

const SEEDS = 40;
const MONOTONE: MatrixKind[] = ["strong", "rank-deficient", "zero", "badly scaled"];
/** On an unbounded polyhedron these may have no answer, and yet no direction that refutes one over the whole set. */
const OTHERS: MatrixKind[] = ["skew", "any"];

/** Every second one has its rows in other units. */
function randomProblem(seed: number, kind: MatrixKind, isBounded: boolean, isEmpty = false): Plain {
  const random = new Seeded(seed);
  const n = random.integer(1, 12);
  const set = polyhedralSet(random, n, isBounded);
  let rows = degenerateRows(random, set, n, random.integer(1, 2 * n));
  if (isEmpty) rows = contradicted(random, rows);
  if (seed % 2) rows = inOtherUnits(random, rows);
  return { set, rows, matrix: matrixOfKind(random, n, kind), offset: random.vector(n) };
}

describe.each(BACKENDS)("pivoting on %s", (backend) => {
  /** The seeds whose status is none of those expected. No status may be false. */
  function surprises(make: (seed: number) => Plain, ...expected: string[]): string[] {
    return range(SEEDS).flatMap((seed) => {
      const plain = make(seed);
      const result = solve(problemOf(plain), { backend, maxIterations: 500, tolerance: 1e-6 });
      expectHonest(plain, result, `seed ${seed}`, 1e-6);
      return expected.includes(result.status) ? [] : `seed ${seed}: ${result.status} at ${result.residual}`;
    });
  }

  it.each([...MONOTONE, ...OTHERS])("solves on a bounded polyhedron with a matrix that is %s", (kind) => {
    expect(surprises((seed) => randomProblem(seed, kind, true), "solved")).toEqual([]);
  });

  it.each(MONOTONE)("solves or refutes on an unbounded one with a matrix that is %s", (kind) => {
    expect(surprises((seed) => randomProblem(seed, kind, false), "solved", "no-solution")).toEqual([]);
  });

  it.each(OTHERS)("never calls one empty that is not, with a matrix that is %s", (kind) => {
    const statuses = ["solved", "no-solution", "iteration-limit", "diverged", "stalled"];
    expect(surprises((seed) => randomProblem(seed, kind, false), ...statuses)).toEqual([]);
  });

  it.each([...MONOTONE, ...OTHERS])("proves an empty one infeasible, though the matrix is %s", (kind) => {
    expect(surprises((seed) => randomProblem(seed, kind, seed % 3 === 0, true), "infeasible")).toEqual([]);
  });

  it("solves any solvable complementarity problem of up to a dozen pairs, in any units", () => {
    function planted(seed: number): Plain {
      const random = new Seeded(seed);
      const n = random.integer(2, 12);
      const matrix = range(n).map(() => range(n).map(() => random.pick([0, 1]) * random.integer(-3, 3)));
      const x = range(n).map(() => random.pick([0, 0, 1, 2]));
      const slack = x.map((entry) => (entry > 0 ? 0 : random.integer(0, 2)));
      const [rows, columns] = [0, 1].map(() => x.map(() => 10 ** (seed % 2 && random.integer(-3, 3))));
      return {
        set: orthant(n),
        matrix: matrix.map((row, i) => row.map((entry, j) => rows[i] * entry * columns[j])),
        offset: minus(slack, times(matrix, x)).map((entry, i) => rows[i] * entry),
      };
    }
    expect(surprises(planted, "solved")).toEqual([]);
  });

  it("finds an equilibrium of a bimatrix game in one step", () => {
    for (const seed of range(10)) {
      const random = new Seeded(seed);
      const matrix = random.matrix(16, 16).map((row, i) => row.map((entry, j) => (i < 7 === j < 7 ? 0 : entry)));
      const plain = { set: product(simplex(7), simplex(9)), matrix, offset: filled(16) };
      const result = solve(problemOf(plain), { backend });
      expect([result.status, result.iterations]).toEqual(["solved", 1]);
      expectHonest(plain, result);
    }
  });

  it("takes a sparse matrix and an affine formula as it takes a dense matrix", () => {
    const plain = plant(new Seeded(3), "box", 9, { rows: 5 });
    const { matrix: M, offset: q } = plain;
    for (const operator of [affine(sparse(M), q), formula(["(2 * M @ x + q) / 2 + q / 2"], { parameters: { M, q } })]) {
      const { x, iterations } = solve({ ...problemOf(plain), operator }, { backend });
      expect(iterations).toBe(1);
      expectClose(x, plain.solution, 1e-9);
    }
  });

  it("finds the vertex of a linear program in any units, and names the tolerance that rounding allows", () => {
    for (const unit of [1e-6, 1, 1e9, 1e13]) {
      const problem: Problem = {
        operator: affine(matrixOfKind(new Seeded(0), 3, "zero"), [-7, -7, -9]),
        set: orthant(3),
        constraints: {
          matrix: [
            [6, 4.1, 7],
            [8, 1, 0],
          ],
          upper: [9 * unit, 5 * unit],
        },
      };
      const { status, message, x, iterations } = solve(problem, { backend });
      expectClose(x, [0, (9 / 4.1) * unit, 0], 1e-14 * unit);
      expect(iterations).toBeLessThanOrEqual(3);
      if (status === "solved") continue;
      expect(message).not.toMatch(/kink|monoton/);
      const tolerance = Number(/a tolerance of (\S+):/.exec(message)?.[1]);
      expect(solve(problem, { backend, tolerance }).status).toBe("solved");
    }
  });

  it("takes no step from an answer and its multipliers, and is not misled by wrong ones", () => {
    const plain = plant(new Seeded(5), "orthant", 10, { rows: 6 });
    const solver = prepare(problemOf(plain), { backend });
    const { x, multipliers = [] } = solver.solve();
    expect(multipliers.some((y) => y !== 0)).toBe(true);
    expect(solver.solve({ start: x, startMultipliers: multipliers })).toMatchObject({
      status: "solved",
      iterations: 0,
    });
    expectClose(solver.solve({ start: x, startMultipliers: filled(6, -1e6) }).x, x, 1e-9);
  });
});

describe.each(BACKENDS)("on %s", (backend) => {
  it("the dual active set begins with the rows that a guess names", () => {
    const twice = { matrix: [[1], [1]], upper: [1, 1] };
    const problem = { operator: affine([[1]], [-3]), set: orthant(1), start: [0.5], constraints: twice };
    for (const guess of [
      [0, 7],
      [7, 0],
    ])
      expectClose(
        solve({ ...problem, startMultipliers: guess }, { backend }).multipliers,
        guess.map((y) => (y ? 2 : 0)),
        1e-12,
      );
  });

  it("the dual active set recovers from any guess", () => {
    for (const seed of range(SEEDS)) {
      const random = new Seeded(seed);
      const plain = plant(random, seed % 2 ? "box" : "orthant", 6, { rows: 8 });
      const symmetric = plain.matrix.map((row, i) => row.map((entry, j) => (entry + plain.matrix[j][i]) / 2));
      const offset = minus(plain.offset, minus(times(symmetric, plain.solution), times(plain.matrix, plain.solution)));
      const problem = { ...problemOf({ ...plain, matrix: symmetric, offset }), startMultipliers: random.vector(8) };
      const { status, x } = solveAlone("dual active set", { ...problem, start: filled(6) }, { backend });
      expect(status, `seed ${seed}`).toBe("solved");
      expectClose(x, plain.solution, 1e-7, `seed ${seed}`);
    }
  });

  it("principal pivoting alone solves on simplices, and beside boxes", () => {
    for (const seed of range(SEEDS)) {
      const random = new Seeded(seed);
      const set = product(simplex(1 + (seed % 7), 2), orthant(2), simplex(3));
      const n = 6 + (seed % 7);
      const plain = { set, matrix: matrixOfKind(random, n, "strong"), offset: random.vector(n) };
      const result = solveAlone("principal pivoting", problemOf(plain), { backend });
      expect(result.status, `seed ${seed}`).toBe("solved");
      expectHonest(plain, result, `seed ${seed}`);
    }
  });
});
