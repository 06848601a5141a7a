// Seeded problems, each with the benchmark's own measure of an answer's error.
import {
  affine,
  box,
  type ConvexSet,
  type Options,
  orthant,
  type Problem,
  plusAbsoluteValues,
  product,
  type Result,
  reals,
  simplex,
  solve,
} from "varineq";
import { assertSmall, residual } from "./checks.js";
import { dense, type FlatMatrix, harkerPang, laplacian, multiply, sparse } from "./matrices.js";
import { answering, type Contender } from "./race.js";
import { randomVector, seeded, vectorOf } from "./random.js";

export interface Posed {
  readonly problem: Problem;
  readonly errorOf: (result: Result) => number;
}

export function assertSolved({ errorOf }: Posed, result: Result): void {
  if (result.status !== "solved") throw new Error(`A solve ended as "${result.status}": ${result.message}`);
  assertSmall(errorOf(result), 'A "solved" answer');
}

/** The whole public call, set-up included. */
export function solveContender(posed: Posed, options: Options): Contender & { readonly evaluations: () => number } {
  let evaluations = 0;
  const contender = answering(
    () => solve(posed.problem, options),
    (result) => {
      assertSolved(posed, result);
      evaluations = result.evaluations;
    },
  );
  return { ...contender, evaluations: () => evaluations };
}

function poseAffine(matrix: FlatMatrix, offset: Float64Array, set: ConvexSet): Posed {
  return {
    problem: { operator: affine(matrix, offset), set },
    errorOf: ({ x }) => residual(set, x, multiply(matrix, x, offset)),
  };
}

export function harkerPangOnOrthant(size: number): Posed {
  const uniform = seeded(size);
  return poseAffine(harkerPang(size, uniform), randomVector(size, uniform, -500, 500), orthant(size));
}

/** As in the literature, the total is n and the offsets lie in (−500, 0). */
export function harkerPangOnSimplex(size: number): Posed {
  const uniform = seeded(size);
  return poseAffine(harkerPang(size, uniform), randomVector(size, uniform, -500, 0), simplex(size, size));
}

/** A zero-sum game with payoffs A in (−1, 1): F(x, y) = (A y, −Aᵀx) on two simplices. */
export function matrixGame(strategies: number): Posed {
  const uniform = seeded(strategies);
  const size = 2 * strategies;
  const data = new Float64Array(size * size);
  for (let i = 0; i < strategies; i++) {
    for (let j = strategies; j < size; j++) {
      data[i * size + j] = uniform(-1, 1);
      data[j * size + i] = -data[i * size + j];
    }
  }
  return poseAffine(dense(size, size, data), new Float64Array(size), product(simplex(strategies), simplex(strategies)));
}

/** A loaded membrane on the unit square, held at its edge, that rests on a bumpy dome. */
export function obstacle(side: number): Posed {
  const spacing = 1 / (side + 1);
  const size = side * side;
  const height = (node: number): number => {
    const across = spacing * ((node % side) + 1);
    const along = spacing * (Math.floor(node / side) + 1);
    return 0.3 - 2 * ((across - 0.5) ** 2 + (along - 0.5) ** 2) + 0.03 * Math.sin(20 * across) * Math.sin(14 * along);
  };
  const load = new Float64Array(size).fill(2 * spacing ** 2);
  return poseAffine(laplacian(side), load, box(vectorOf(size, height), new Float64Array(size).fill(Infinity)));
}

/** Five diagonals: a second difference, a small shift, and a skew part two places out. */
export function bandedComplementarity(size: number): Posed {
  const uniform = seeded(1);
  const skew = randomVector(size + 2, uniform, -0.5, 0.5);
  const matrix = sparse([size, size], 5, (row, put) => {
    put(row - 2, -skew[row]);
    put(row - 1, -1);
    put(row, 2 + uniform(0, 0.1));
    put(row + 1, -1);
    put(row + 2, skew[row + 2]);
  });
  return poseAffine(matrix, randomVector(size, uniform, -1, 1), orthant(size));
}

/** The least ½‖x − signal‖² + Σ |xᵢ₊₁ − xᵢ|, for a noisy signal of steps. */
export function totalVariation(size: number): Posed {
  const uniform = seeded(size);
  const stepLength = 50;
  const levels = randomVector(Math.ceil(size / stepLength), uniform, -2, 2);
  const signal = vectorOf(size, (i) => levels[Math.floor(i / stepLength)] + uniform(-0.5, 0.5));
  const identity = sparse([size, size], 1, (row, put) => put(row, 1));
  const differences = sparse([size - 1, size], 2, (row, put) => {
    put(row, -1);
    put(row + 1, 1);
  });
  const signs = box(new Float64Array(size - 1).fill(-1), new Float64Array(size - 1).fill(1));
  const base = affine(
    identity,
    signal.map((entry) => -entry),
  );
  return {
    problem: { operator: plusAbsoluteValues(base, differences), set: reals(size) },
    errorOf: ({ x, selection }) => {
      if (!selection) return NaN;
      const value = x.map((entry, i) => entry - signal[i] + (selection[i - 1] ?? 0) - (selection[i] ?? 0));
      const descents = multiply(differences, x).map((rise) => -rise);
      return Math.hypot(residual(reals(size), x, value), residual(signs, selection, descents));
    },
  };
}
