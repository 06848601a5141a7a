// One kernel's work, laid out in a backend's memory, with a check of what it leaves there.
import { affine, type ConvexSet, simplex } from "varineq";
import { Inequality } from "../../build/js/inequality/inequality.js";
import { Layout } from "../../build/js/inequality/layout.js";
import type { Arena } from "../../build/js/kernel/arena.js";
import { OVERHANG, Test } from "../../build/js/kernel/records.js";
import { layOutDense } from "../../build/js/linear/dense.js";
import { blocksOf } from "../../build/js/problem/checked.js";
import { checkSet } from "../../build/js/problem/validation/sets.js";
import { checkProblem } from "../../build/js/problem/validation/validate.js";
import { assertSmall, distance, projection } from "../support/checks.js";
import { dense, type FlatMatrix, harkerPang, multiply } from "../support/matrices.js";
import type { Contender } from "../support/race.js";
import { randomVector, seeded, vectorOf } from "../support/random.js";

export interface Workload {
  /** Kernel calls in one timed run: enough that reading the clock costs nothing beside them. */
  readonly calls: number;
  readonly layOut: (arena: Arena) => Contender;
}

const CALLS = 32;

function assertClose(found: Float64Array, expected: Float64Array, what: string): void {
  assertSmall(distance(found, expected) / distance(expected, new Float64Array(expected.length)), what, 1e-9);
}

/** The matrix is square, and dense if it is to be transposed. */
export function matrixProduct(matrix: FlatMatrix, transposed = false): Workload {
  const {
    shape: [rows, columns],
    data,
    indices,
    indptr,
  } = matrix;
  const x = randomVector(columns, seeded(1), -1, 1);
  const applied = transposed
    ? dense(
        rows,
        rows,
        data.map((_, k) => data[(k % rows) * rows + Math.floor(k / rows)]),
      )
    : matrix;
  return {
    calls: CALLS,
    layOut: (arena) => {
      const record = new Layout(arena).matrix({ rows, columns, data, indices, indptr }).handle;
      const product = transposed ? arena.kernel.transposedProduct : arena.kernel.product;
      const point = arena.store(x);
      const out = arena.region(rows);
      return {
        run: () => {
          for (let call = 0; call < CALLS; call++) product(record, point, out.address);
        },
        check: () => assertClose(out.values, multiply(applied, x), "A product"),
      };
    },
  };
}

/** A projection works in place, so each call has its own point, restored outside the timing. */
export function projections(set: ConvexSet): Workload {
  const checked = checkSet(set, "set");
  const { dimension } = checked;
  const points = randomVector(CALLS * dimension, seeded(2), -1, 1);
  const expected = new Float64Array(points.length);
  for (let start = 0; start < points.length; start += dimension) {
    expected.set(projection(set, points.subarray(start, start + dimension)), start);
  }
  return {
    calls: CALLS,
    layOut: (arena) => {
      const record = new Layout(arena).set(blocksOf(checked));
      const region = arena.region(points.length);
      return {
        before: () => region.values.set(points),
        run: () => {
          for (let call = 0; call < CALLS; call++) arena.kernel.project(record, region.address + 8 * dimension * call);
        },
        check: () => assertClose(region.values, expected, `The projection onto a ${set.type}`),
      };
    },
  };
}

export function fusedResidual(set: ConvexSet): Workload {
  const checked = checkSet(set, "set");
  const uniform = seeded(3);
  const x = projection(set, randomVector(checked.dimension, uniform, -1, 1));
  const value = randomVector(x.length, uniform, -1, 1);
  const projected = projection(
    set,
    x.map((entry, i) => entry - value[i]),
  );
  const expected = x.map((entry, i) => entry - projected[i]);
  return {
    calls: CALLS,
    layOut: (arena) => {
      const record = new Layout(arena).set(blocksOf(checked));
      const [point, direction] = [arena.store(x), arena.store(value)];
      const out = arena.region(x.length);
      let squares = NaN;
      return {
        run: () => {
          for (let call = 0; call < CALLS; call++)
            squares = arena.kernel.residual(record, point, direction, 1, out.address);
        },
        check: () => {
          assertClose(out.values, expected, "A residual");
          assertSmall(Math.abs(Math.sqrt(squares) - distance(x, projected)), "A residual's norm");
        },
      };
    },
  };
}

/** The paper's search from η = 1, halving, for a Harker-Pang problem at the centre of a simplex. */
export function linesearch(size: number): Workload {
  const [sigma, gamma] = [0.5, 0.5];
  const uniform = seeded(4);
  const matrix = harkerPang(size, uniform);
  const offset = randomVector(size, uniform, -500, 0);
  const set = simplex(size, size);
  const start = new Float64Array(size).fill(1);
  const value = multiply(matrix, start, offset);
  const trialAt = (step: number): Float64Array =>
    projection(
      set,
      vectorOf(size, (i) => start[i] - step * value[i]),
    );
  const passes = (step: number): boolean => {
    const trial = trialAt(step);
    const alignment = multiply(matrix, trial, offset).reduce(
      (sum, entry, i) => sum + (value[i] - entry) * (start[i] - trial[i]),
      0,
    );
    return step * alignment <= sigma * distance(start, trial) ** 2;
  };
  let accepted = 1;
  while (!passes(accepted)) accepted *= gamma;
  return {
    calls: 1,
    layOut: (arena) => {
      const vi = new Inequality(checkProblem({ operator: affine(matrix, offset), set, start }), arena);
      const iterate = vi.iterate();
      vi.begin(iterate, Infinity);
      let step = NaN;
      return {
        run: () => {
          step = vi.linesearch(iterate, Test.paper, 1, sigma, gamma);
        },
        check: () => {
          assertSmall(Math.abs(step - accepted), "A linesearch's step", 0);
          assertClose(vi.trialPoint.values, trialAt(accepted), "A linesearch's point");
        },
      };
    },
  };
}

/** The factorisation alone, of a random matrix that needs its rows exchanged. A solve with the factors checks them. */
export function denseLu(size: number): Workload {
  const uniform = seeded(5);
  const data = randomVector(size * size, uniform, -1, 1);
  const rightSide = randomVector(size, uniform, -1, 1);
  const stride = size + OVERHANG;
  const padded = new Float64Array(stride * stride);
  for (let i = 0; i < size; i++) padded.set(data.subarray(i * size, (i + 1) * size), i * stride);
  return {
    calls: 1,
    layOut: (arena) => {
      const factors = arena.region(padded.length);
      const vector = arena.region(size);
      const system = layOutDense(arena, size);
      system.set({ matrix: factors.address });
      return {
        before: () => factors.values.set(padded),
        run: () => arena.kernel.factor(system.handle, Infinity),
        check: () => {
          vector.values.set(rightSide);
          arena.kernel.solve(system.handle, vector.address, vector.address);
          assertClose(multiply(dense(size, size, data), vector.values), rightSide, "An LU factorisation");
        },
      };
    },
  };
}
