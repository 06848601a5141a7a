// Batches of Harker-Pang complementarity problems: find x ≥ 0 with M x + q ≥ 0 and ⟨x, M x + q⟩ = 0.
import { affine, orthant, solveBatch } from "varineq";
import { ACCEPTED_RESIDUAL, residual } from "./checks.js";
import { dense, type FlatMatrix, harkerPang, multiply } from "./matrices.js";
import type { Program } from "./programs.js";
import { answering, type Contender } from "./race.js";
import { filled, randomVector, seeded, vectorOf } from "./random.js";

export interface Instances {
  readonly size: number;
  readonly count: number;
  /** A matrix for each instance, or one for them all. */
  readonly matrices: Float64Array;
  readonly offsets: Float64Array;
}

export function randomInstances(size: number, count: number): Instances {
  const uniform = seeded(size);
  const matrices = new Float64Array(count * size * size);
  for (let k = 0; k < count; k++) matrices.set(harkerPang(size, uniform).data, k * size * size);
  return { size, count, matrices, offsets: randomVector(count * size, uniform, -500, 500) };
}

export function symmetricParts(instances: Instances): Instances {
  const { size, matrices } = instances;
  const mean = (place: number): number => {
    const within = place % (size * size);
    return (matrices[place] + matrices[place - within + (within % size) * size + Math.floor(within / size)]) / 2;
  };
  return { ...instances, matrices: vectorOf(matrices.length, mean) };
}

export function matrixOf({ size, matrices }: Instances, index: number): FlatMatrix {
  const start = (index * size * size) % matrices.length;
  return dense(size, size, matrices.subarray(start, start + size * size));
}

export function offsetOf({ size, offsets }: Instances, index: number): Float64Array {
  return offsets.subarray(index * size, (index + 1) * size);
}

/** For a symmetric M, the problem is the least ½⟨x, M x⟩ + ⟨q, x⟩ over x ≥ 0. */
export function asPrograms(instances: Instances): Program[] {
  const { size, count } = instances;
  const none = new Float64Array();
  const set = {
    lower: filled(size, 0),
    upper: filled(size, Infinity),
    rows: dense(0, size, none),
    rowLower: none,
    rowUpper: none,
  };
  return Array.from({ length: count }, (_, k) => ({
    ...set,
    matrix: matrixOf(instances, k),
    offset: offsetOf(instances, k),
  }));
}

/** `points` holds the answers one after another. */
export function countWrong(instances: Instances, points: Float64Array): number {
  const { size, count } = instances;
  let wrong = 0;
  for (let k = 0; k < count; k++) {
    const x = points.subarray(k * size, (k + 1) * size);
    const value = multiply(matrixOf(instances, k), x, offsetOf(instances, k));
    if (!(x.length === size && residual(orthant(size), x, value) <= ACCEPTED_RESIDUAL)) wrong++;
  }
  return wrong;
}

export function assertAllRight(instances: Instances, points: Float64Array, solver: string): void {
  const wrong = countWrong(instances, points);
  if (wrong > 0) throw new Error(`${solver} is wrong on ${wrong} of ${instances.count} at n = ${instances.size}.`);
}

/** The whole public call, with default options. */
export function batchContender(instances: Instances): Contender {
  const { size, matrices, offsets } = instances;
  const problem = { operator: affine(matrixOf(instances, 0), offsetOf(instances, 0)), set: orthant(size) };
  const changes = { ...(matrices.length > size * size && { "operator.matrix": matrices }), "operator.offset": offsets };
  return answering(
    () => solveBatch(problem, changes),
    ({ x, unsolved }) => {
      if (unsolved.length > 0) throw new Error(`Instance ${unsolved[0].index} is unsolved: ${unsolved[0].message}`);
      assertAllRight(instances, x, "varineq");
    },
  );
}
