// The tests' own linear algebra, which shares nothing with the kernels.
import { expect } from "vitest";
import type { Matrix } from "../../src/index.js";

export type Numbers = ArrayLike<number>;

export const range = (length: number): number[] => Array.from({ length }, (_, i) => i);
export const filled = (length: number, value = 0): number[] => new Array(length).fill(value);
export const sum = (v: Numbers): number => Array.from(v).reduce((a, b) => a + b, 0);
export const dot = (u: Numbers, v: Numbers): number => Array.from(u).reduce((total, a, i) => total + a * v[i], 0);
export const norm = (v: Numbers): number => Array.from(v).reduce((total, a) => Math.hypot(total, a), 0);
export const largest = (v: Numbers): number => Array.from(v).reduce((top, a) => Math.max(top, Math.abs(a)), 0);
export const scaled = (factor: number, v: Numbers): number[] => Array.from(v).map((a) => factor * a);
/** u + factor · v */
export const plus = (u: Numbers, v: Numbers, factor = 1): number[] => Array.from(u).map((a, i) => a + factor * v[i]);
export const minus = (u: Numbers, v: Numbers): number[] => plus(u, v, -1);
export const times = (matrix: number[][], v: Numbers): number[] => matrix.map((row) => dot(row, v));
export const transposed = (matrix: number[][]): number[][] => matrix[0].map((_, j) => matrix.map((row) => row[j]));
export const identity = (n: number): number[][] => range(n).map((i) => filled(n).with(i, 1));

/** CSR as awkward as the format allows: columns in falling order, and each row's last entry split in two. */
export function sparse(matrix: number[][]): Matrix & { data: number[] } {
  const [data, indices, indptr] = [[], [], [0]] as number[][];
  for (const row of matrix) {
    const columns = range(row.length).filter((j) => row[j] !== 0);
    for (const j of [...columns.toReversed(), ...columns.slice(-1)]) {
      indices.push(j);
      data.push(j === columns.at(-1) ? row[j] / 2 : row[j]);
    }
    indptr.push(data.length);
  }
  return { shape: [matrix.length, matrix[0].length], data, indices, indptr };
}

/** Each entry is the expected one, or within `tolerance` of it. A NaN matches only a NaN. */
export function expectClose(actual: Numbers, expected: Numbers, tolerance: number, label = ""): void {
  if (actual.length !== expected.length) expect.fail(`${label}: ${actual.length} entries, not ${expected.length}`);
  for (let i = 0; i < expected.length; i++) {
    if (Object.is(actual[i], expected[i]) || Math.abs(actual[i] - expected[i]) <= tolerance) continue;
    expect.fail(`${label}: entry ${i} is ${actual[i]}, expected ${expected[i]} within ${tolerance}`);
  }
}
