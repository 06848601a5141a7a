// Problems built backwards from a solution. For any z, x = P(z) solves the inequality with the value x − z.
import type { ConvexSet, Operator, Problem } from "../../src/index.js";
import { dot, minus, range, scaled, times, transposed } from "./arithmetic.js";
import { BOUNDED_KINDS, type Kind, randomSet } from "./random-sets.js";
import type { Seeded } from "./seeded.js";
import { slowProject } from "./slow-sets.js";

export const FLAVOURS = ["strong", "skew", "rank-deficient", "degenerate", "badly scaled"] as const;
export type Flavour = (typeof FLAVOURS)[number];

/** An affine problem in plain rows, which the tests' own arithmetic can judge. */
export interface Plain {
  set: ConvexSet;
  matrix: number[][];
  offset: number[];
  rows?: { matrix: number[][]; lower: number[]; upper: number[] };
  kink?: { matrix: number[][]; offset: number[]; over: ConvexSet };
  start?: number[];
}

export interface Extras {
  flavour?: Flavour;
  rows?: number;
  kinks?: number;
}

export function problemOf({ set, matrix, offset, rows, kink, start }: Plain): Problem {
  const base: Operator = { type: "affine", matrix, offset };
  return { set, operator: kink ? { type: "subdifferential", base, ...kink } : base, constraints: rows, start };
}

/** G (I + S) Gᵀ for a skew S, which is monotone whatever the rank of G. */
export function monotoneMatrix(random: Seeded, n: number, flavour: Flavour = "strong"): number[][] {
  const isThin = flavour === "rank-deficient" || flavour === "degenerate";
  const rank = isThin ? Math.ceil(n / 3) : n;
  const factor = random.matrix(n, rank, 1 / Math.sqrt(rank));
  const noise = random.matrix(rank, rank, 1 / Math.sqrt(rank));
  const core = noise.map((row, i) => row.map((a, j) => a - noise[j][i] + Number(i === j && flavour !== "skew")));
  const units = range(n).map(() => (flavour === "badly scaled" ? 10 ** random.uniform(-2, 2) : 1));
  const shift = flavour === "strong" ? 0.5 : 0;
  const right = factor.map((row) => times(core, row));
  return factor.map((row, i) => right.map((other, j) => units[i] * units[j] * dot(row, other) + (i === j ? shift : 0)));
}

export function plant(random: Seeded, kind: Kind, n: number, extras: Extras = {}): Plain & { solution: number[] } {
  const { flavour = "strong", rows = 0, kinks = 0 } = extras;
  // A degenerate solution touches its bounds without pressing on them.
  const pressure = () => (flavour === "degenerate" ? random.pick([0, 0, 1]) : 1);
  const set = randomSet(random, kind, n);
  const z = random.vector(n, 2);
  const solution = slowProject(set, z);
  const matrix = monotoneMatrix(random, n, flavour);
  const plain: Plain = { set, matrix, offset: [], start: random.vector(n) };
  let value = scaled(pressure(), minus(solution, z));

  if (rows > 0) {
    const a = range(rows).map(() => random.vector(n, flavour === "badly scaled" ? 10 ** random.uniform(-2, 2) : 1));
    if (flavour === "degenerate" && rows > 1) a[1] = scaled(2, a[0]);
    const levels = times(a, solution);
    const room = a.map(() =>
      random.pick([
        [0, 0],
        [0, Infinity],
        [Infinity, 0],
        [1, 0],
        [1, 2],
        [Infinity, Infinity],
      ]),
    );
    const y = room.map(([below, above]) => pressure() * (above === 0 ? 1 : below === 0 ? -1 : 0) * random.uniform());
    plain.rows = {
      matrix: a,
      lower: levels.map((level, i) => level - room[i][0]),
      upper: levels.map((level, i) => level + room[i][1]),
    };
    value = minus(value, times(transposed(a), y));
  }
  if (kinks > 0) {
    const over = randomSet(random, random.pick(BOUNDED_KINDS), kinks, true);
    const b = random.matrix(kinks, n);
    const w = random.vector(kinks, 1.5);
    const t = slowProject(over, w);
    plain.kink = { matrix: b, over, offset: minus(scaled(pressure(), minus(w, t)), times(b, solution)) };
    value = minus(value, times(transposed(b), t));
  }
  return { ...plain, offset: minus(value, times(matrix, solution)), solution };
}
