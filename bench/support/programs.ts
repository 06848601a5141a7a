// Affine problems on a polyhedron. With a symmetric M, one is the least ½⟨x, M x⟩ + ⟨q, x⟩ there.
import { affine, box, type Problem, solveBatch } from "varineq";
import { ACCEPTED_RESIDUAL, residual } from "./checks.js";
import { type FlatMatrix, multiply, multiplyTransposed } from "./matrices.js";
import type { Posed } from "./problems.js";
import { answering, type Contender } from "./race.js";
import { joined } from "./random.js";

/** F(x) = matrix · x + offset, on lower ≤ x ≤ upper and rowLower ≤ rows · x ≤ rowUpper. */
export interface Program<Matrix extends FlatMatrix = FlatMatrix> {
  readonly matrix: Matrix;
  readonly offset: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rows: Matrix;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
}

/** The natural residual of x and the multipliers y, which are positive at a row's upper bound. */
export function programError(program: Program, x: Float64Array, y: Float64Array): number {
  const { matrix, offset, lower, upper, rows, rowLower, rowUpper } = program;
  const value = multiplyTransposed(rows, y, multiply(matrix, x, offset));
  const pull = y.map((entry) => -entry);
  return Math.hypot(residual(box(lower, upper), x, value), residual(box(rowLower, rowUpper), multiply(rows, x), pull));
}

export function poseProgram(program: Program): Posed {
  const { matrix, offset, lower, upper, rows, rowLower, rowUpper } = program;
  const constraints = { matrix: rows, lower: rowLower, upper: rowUpper };
  const problem: Problem = { operator: affine(matrix, offset), set: box(lower, upper), constraints };
  return { problem, errorOf: ({ x, multipliers }) => (multipliers ? programError(program, x, multipliers) : NaN) };
}

/** `points` and `multipliers` hold the answers one after another. */
export function countWrongPrograms(
  programs: readonly Program[],
  points: Float64Array,
  multipliers: Float64Array,
): number {
  const [height, size] = programs[0].rows.shape;
  const errorAt = (k: number): number =>
    programError(
      programs[k],
      points.subarray(k * size, (k + 1) * size),
      multipliers.subarray(k * height, (k + 1) * height),
    );
  if (points.length !== programs.length * size) return programs.length;
  return programs.filter((_, k) => !(errorAt(k) <= ACCEPTED_RESIDUAL)).length;
}

export function assertProgramsRight(
  programs: readonly Program[],
  points: Float64Array,
  multipliers: Float64Array,
  solver: string,
): void {
  const wrong = countWrongPrograms(programs, points, multipliers);
  if (wrong > 0) throw new Error(`${solver} is wrong on ${wrong} of ${programs.length} programs.`);
}

export function sharesMatrices(programs: readonly Program[]): boolean {
  return programs.every(({ matrix, rows }) => matrix === programs[0].matrix && rows === programs[0].rows);
}

const PARTS: Readonly<Record<string, (program: Program) => Float64Array>> = {
  "operator.matrix": ({ matrix }) => matrix.data,
  "operator.offset": ({ offset }) => offset,
  "set.lower": ({ lower }) => lower,
  "set.upper": ({ upper }) => upper,
  "constraints.matrix": ({ rows }) => rows.data,
  "constraints.lower": ({ rowLower }) => rowLower,
  "constraints.upper": ({ rowUpper }) => rowUpper,
};

/** The whole public call, with default options. A part is a change unless all the programs hold the same array. */
export function programsContender(programs: readonly Program[]): Contender {
  const { problem } = poseProgram(programs[0]);
  const changes = Object.fromEntries(
    Object.entries(PARTS)
      .filter(([, partOf]) => programs.some((program) => partOf(program) !== partOf(programs[0])))
      .map(([path, partOf]) => [path, joined(programs.map(partOf))]),
  );
  return answering(
    () => solveBatch(problem, changes),
    ({ x, multipliers = new Float64Array(), unsolved }) => {
      if (unsolved.length > 0) throw new Error(`Instance ${unsolved[0].index} is unsolved: ${unsolved[0].message}`);
      assertProgramsRight(programs, x, multipliers, "varineq");
    },
  );
}
