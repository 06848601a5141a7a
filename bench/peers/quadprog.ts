// npm's quadprog as a contender, on dense programs with a positive definite matrix.
import { createRequire } from "node:module";
import { assertProgramsRight, type Program, sharesMatrices } from "../support/programs.js";
import type { Contender } from "../support/race.js";
import { joined, vectorOf } from "../support/random.js";

interface Answer {
  readonly solution: number[];
  readonly Lagrangian: number[];
}

/**
 * Minimises ½⟨x, D x⟩ − ⟨d, x⟩ subject to Aᵀx ≥ b, and overwrites D and d. Every array counts from 1. If `factorized`
 * holds 1, then D is given as R⁻¹, where D = RᵀR.
 */
type SolveQP = (
  D: number[][],
  d: number[],
  A: number[][],
  b: number[],
  equations?: number,
  factorized?: number[],
) => Answer;
const { solveQP }: { solveQP: SolveQP } = createRequire(import.meta.url)("quadprog");

/** The unused first place holds a double, so that V8 keeps the array packed and unboxed from the start. */
const fromOne = (values: Float64Array): number[] => [0.5, ...values];

const rowsFromOne = (size: number, rowAt: (row: number) => Float64Array): number[][] => [
  [0.5],
  ...Array.from({ length: size }, (_, row) => fromOne(rowAt(row))),
];

const squareFromOne = (size: number, data: Float64Array): number[][] =>
  rowsFromOne(size, (row) => data.subarray(row * size, (row + 1) * size));

/** A finite bound, as sign · level ≥ sign · bound. The levels are the rows' and then the variables. */
interface Side {
  readonly level: number;
  readonly sign: number;
  readonly bound: number;
}

function sidesOf({ lower, upper, rowLower, rowUpper }: Program): Side[] {
  const sides = (bounds: Float64Array, sign: number): Side[] =>
    Array.from(bounds, (bound, level) => ({ level, sign, bound })).filter(({ bound }) => Number.isFinite(bound));
  return [...sides(joined([rowLower, lower]), 1), ...sides(joined([rowUpper, upper]), -1)];
}

function normalsOf({ rows }: Program, sides: readonly Side[]): number[][] {
  const [height, size] = rows.shape;
  const entry = (level: number, i: number): number =>
    level < height ? rows.data[level * size + i] : Number(level - height === i);
  return rowsFromOne(size, (i) => vectorOf(sides.length, (k) => sides[k].sign * entry(sides[k].level, i)));
}

/** A solve in which nothing binds leaves R⁻¹ in the place of D. */
function inverseFactor({ matrix, offset: { length: size } }: Program): Float64Array {
  const square = squareFromOne(size, matrix.data);
  solveQP(
    square,
    fromOne(new Float64Array(size)),
    rowsFromOne(size, () => Float64Array.of(1)),
    [0.5, -1],
  );
  return joined(square.slice(1).map((row) => row.slice(1)));
}

/**
 * Only the calls of `solveQP` are timed, and not the building of their arrays, nor the factoring of a shared matrix.
 * The programs must have their finite bounds in the same places.
 */
export function quadprogContender(programs: readonly Program[]): Contender {
  const [first] = programs;
  const [height, size] = first.rows.shape;
  const sides = sidesOf(first);
  const firstNormals = normalsOf(first, sides);
  const factor = sharesMatrices(programs) ? inverseFactor(first) : undefined;
  const inputs = programs.map((program) => ({
    square: squareFromOne(size, program.matrix.data),
    linear: fromOne(program.offset),
    normals: program.rows === first.rows ? firstNormals : normalsOf(program, sides),
    bounds: fromOne(Float64Array.from(sidesOf(program), ({ sign, bound }) => sign * bound)),
  }));
  const answers: Answer[] = [];
  const multipliersOf = ({ Lagrangian }: Answer): Float64Array => {
    const multipliers = new Float64Array(height + size);
    for (const [k, { level, sign }] of sides.entries()) multipliers[level] -= sign * Lagrangian[k + 1];
    return multipliers.subarray(0, height);
  };
  return {
    before: () => {
      for (const [k, { square, linear }] of inputs.entries()) {
        const { matrix, offset } = programs[k];
        const data = factor ?? matrix.data;
        for (let i = 0; i < size; i++) {
          linear[i + 1] = -offset[i];
          for (let j = 0; j < size; j++) square[i + 1][j + 1] = data[i * size + j];
        }
      }
    },
    run: () => {
      for (let k = 0; k < inputs.length; k++) {
        const { square, linear, normals, bounds } = inputs[k];
        answers[k] = solveQP(square, linear, normals, bounds, 0, [0, factor ? 1 : 0]);
      }
    },
    check: () => {
      const points = joined(answers.map(({ solution }) => solution.slice(1)));
      assertProgramsRight(programs, points, joined(answers.map(multipliersOf)), "quadprog");
    },
  };
}
