// Polyhedra with the faults of real ones: rows that repeat, vanish or meet in one vertex, and numbers in any units.
import type { ConvexSet } from "../../src/index.js";
import { filled, range, scaled, times } from "./arithmetic.js";
import { type Flavour, monotoneMatrix, type Plain } from "./planted.js";
import { randomSet } from "./random-sets.js";
import type { Seeded } from "./seeded.js";
import { slowProject } from "./slow-sets.js";

type Rows = NonNullable<Plain["rows"]>;

export function polyhedralSet(random: Seeded, n: number, isBounded: boolean): ConvexSet {
  const kinds = isBounded ? (["box", "simplex", "boxSection"] as const) : (["reals", "orthant", "box"] as const);
  const cut = random.integer(0, n - 1);
  const sets = [cut, n - cut].filter(Boolean).map((size) => randomSet(random, random.pick(kinds), size, isBounded));
  return { type: "product", sets };
}

/** Small whole coefficients, so that ties are exact. Most rows pass through one point of the set. */
export function degenerateRows(random: Seeded, set: ConvexSet, n: number, count: number): Rows {
  const matrix: number[][] = [];
  for (const i of range(count)) {
    const fresh = range(n).map(() => random.integer(-2, 2));
    const earlier = matrix[random.integer(0, i - 1)] ?? fresh;
    matrix.push(random.pick([fresh, fresh, fresh, scaled(-2, earlier), earlier, filled(n)]));
  }
  const levels = times(matrix, slowProject(set, random.vector(n)));
  const room = () => random.pick([0, 1, Infinity, Infinity]);
  return { matrix, lower: levels.map((level) => level - room()), upper: levels.map((level) => level + room()) };
}

/** Two rows are added that no point meets together. */
export function contradicted(random: Seeded, { matrix, lower, upper }: Rows): Rows {
  const row = random.vector(matrix[0].length);
  const level = random.normal();
  return {
    matrix: [row, ...matrix, scaled(-3, row)],
    lower: [-Infinity, ...lower, -Infinity],
    upper: [level, ...upper, -3 * (level + random.uniform(0.01, 1))],
  };
}

/** The same polyhedron, with each row in a unit of its own. Powers of two keep its ties. */
export function inOtherUnits(random: Seeded, { matrix, lower, upper }: Rows): Rows {
  const units = matrix.map(() => 2 ** random.integer(-12, 12));
  const [low, high] = [lower, upper].map((bounds) => bounds.map((bound, i) => units[i] * bound));
  return { matrix: matrix.map((row, i) => scaled(units[i], row)), lower: low, upper: high };
}

export type MatrixKind = Flavour | "zero" | "any";

export function matrixOfKind(random: Seeded, n: number, kind: MatrixKind): number[][] {
  if (kind === "zero") return range(n).map(() => filled(n));
  return kind === "any" ? random.matrix(n, n) : monotoneMatrix(random, n, kind);
}
