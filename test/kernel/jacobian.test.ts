import { afterEach, describe, expect, it, vi as mocks } from "vitest";
import { inTime } from "../../src/base/deadline.js";
import { formula, orthant, type Problem, prepare } from "../../src/index.js";
import { AffineForm } from "../../src/inequality/affine-form.js";
import { Linearisation } from "../../src/linear/linearisation.js";
import { BACKENDS } from "../../src/problem/options.js";
import { dot, expectClose, filled, range, transposed } from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";

/** F = XᵀX x + Yᵀx − 1, whose Jacobian is the product of two dense matrices and a transposed one. */
function normalEquations(rows: number, size: number): { problem: Problem; matrix: number[] } {
  const X = range(rows).map((i) => range(size).map((j) => Math.sin((i * size + j) ** 2)));
  const Y = range(size).map((i) => range(size).map((j) => (i === j ? 5 : (i - j) / size)));
  const columns = transposed(X);
  return {
    problem: { operator: formula(["(X @ x) @ X + x @ Y - 1"], { parameters: { X, Y } }), set: orthant(size) },
    matrix: columns.flatMap((left, i) => columns.map((right, j) => dot(left, right) + Y[j][i])),
  };
}

afterEach(() => mocks.restoreAllMocks());

describe.each(BACKENDS)("the Jacobian of a product of dense matrices, on %s", (backend) => {
  it("is made dense from one strip for each row of each matrix", () => {
    const { problem, matrix } = normalEquations(9, 7);
    guarded(backend, (arena) => {
      const linearisation = Linearisation.of(arena.vi(problem).vi) as Linearisation;
      linearisation.linearise();
      const { jacobian } = linearisation.records;
      const first = jacobian.get("dense") / 8;
      expectClose(arena.heap.numbers.subarray(first, first + matrix.length), matrix, 1e-12);
      expect(jacobian.get("stripCount")).toBe(9 + 7 + 7);
    });
  });

  it("is written out for the proofs", () => {
    const { problem, matrix } = normalEquations(9, 7);
    guarded(backend, (arena) => {
      const { operator } = new AffineForm(arena.vi(problem).vi).problem();
      if (operator.type !== "affine") throw new Error(`found a ${operator.type}`);
      const { data, indices = [], indptr = [] } = operator.matrix;
      const written = filled(matrix.length);
      for (const i of range(7)) for (let k = indptr[i]; k < indptr[i + 1]; k++) written[7 * i + indices[k]] += data[k];
      expectClose(written, matrix, 1e-12);
    });
  });

  const large = normalEquations(300, 100).problem;

  it("is left unfinished at a deadline", () => {
    guarded(backend, (arena) => {
      const linearisation = Linearisation.of(arena.vi(large).vi) as Linearisation;
      const isFinished = (deadline: number) => inTime(deadline, () => linearisation.findUnits()) !== undefined;
      mocks.spyOn(performance, "now").mockReturnValue(1);
      expect([isFinished(2), isFinished(1)]).toEqual([true, false]);
    });
  });

  it("is written afresh by the solve after one that was cut short", () => {
    const options = { backend, timeoutMs: 1 };
    const clock = mocks.spyOn(performance, "now").mockReturnValue(0);
    const whole = prepare(large, options).solve();
    expect(whole.status).toBe("solved");
    const statuses = range(6).map((looks) => {
      const solver = prepare(large, options);
      let left = looks;
      clock.mockImplementation(() => (left-- >= 0 ? 0 : 2));
      const { status } = solver.solve();
      clock.mockReturnValue(0);
      expect(solver.solve()).toMatchObject({ stage: whole.stage, x: whole.x });
      return status;
    });
    expect(statuses[0]).toBe("time-limit");
  });
});
