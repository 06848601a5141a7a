// Problems with every kind of part that a change can name, and the plain way to make such a change.
import type { ConvexSet, Operator, Problem } from "../../src/index.js";
import { filled, sparse } from "./arithmetic.js";
import { monotoneMatrix } from "./planted.js";
import { Seeded } from "./seeded.js";

const random = new Seeded(7);
const N = 15;

const set: ConvexSet = {
  type: "product",
  sets: [
    { type: "box", lower: [-0.1, -0.2], upper: [0.1, 0.3] },
    { type: "simplex", dimension: 3, total: 2 },
    { type: "boxSection", weights: [1, 2, 1], lower: [-1, -1, -1], upper: [1, 1, 1], min: 0.5, max: 0.9 },
    {
      type: "product",
      sets: [
        { type: "ball", center: [1, 2], radius: 0.5 },
        { type: "l1Ball", dimension: 2, radius: 0.2 },
      ],
    },
    { type: "secondOrderCone", dimension: 3, slope: 0.4 },
  ],
};
// Nearly skew, so that cheap steps are slow and `auto` uses all that it keeps between solves.
const matrix = monotoneMatrix(random, N, "skew").map((row, i) => row.with(i, 0.02));
const base = { type: "affine", matrix, offset: random.vector(N, 2).with(12, -9) } satisfies Operator;
const start = random.vector(N);
const constraints = { matrix: random.matrix(2, N, 0.3), lower: [-0.4, 0.1], upper: [-0.3, 0.2] };
const over: ConvexSet = { type: "ball", center: [0.3, 0.1], radius: 0.2 };

/** Each problem, with the paths to change in it. */
export const VARIATIONS: Record<string, [Problem, string[]]> = {
  "a dense problem on boxes": [
    {
      operator: { ...base, matrix: monotoneMatrix(random, N) },
      set: {
        type: "product",
        sets: [
          { type: "orthant", dimension: 5 },
          { type: "box", lower: filled(7, -0.5), upper: filled(7, 0.5) },
          { type: "reals", dimension: 3 },
        ],
      },
      start,
    },
    ["operator.matrix", "operator.offset", "set.sets[1].lower", "set.sets[1].upper", "start"],
  ],
  "single numbers of a problem on a box": [
    {
      operator: { ...base, matrix: monotoneMatrix(random, N) },
      set: { type: "box", lower: filled(N, -0.5), upper: filled(N, 0.5) },
      start,
    },
    ["operator.matrix[2][3]", "operator.offset[2]", "operator.offset[14]", "set.lower[1]", "set.upper[12]", "start[3]"],
  ],
  "every set": [
    { operator: base, set, start },
    [
      ...["[0].lower", "[0].upper[1]", "[1].total", "[2].weights", "[2].lower", "[2].upper", "[2].min", "[2].max"],
      ...["[3].sets[0].center", "[3].sets[0].radius", "[3].sets[1].radius", "[4].slope"],
    ].map((path) => `set.sets${path}`),
  ],
  "sparse matrices and constraints": [
    { operator: { ...base, matrix: sparse(matrix) }, set, constraints, start },
    [
      "operator.matrix",
      "constraints.matrix",
      "constraints.lower",
      "constraints.upper[1]",
      "set.sets[1].total",
      "start",
    ],
  ],
  "a formula": [
    {
      operator: {
        type: "formula",
        expressions: ["M @ x + exp(rate) * x^3 + M @ q"],
        parameters: { M: matrix, q: base.offset, rate: -5 },
      },
      set,
    },
    ["operator.parameters.M", "operator.parameters.q", "operator.parameters.rate"],
  ],
  "a family": [
    { operator: { type: "family", base, matrix: random.matrix(N, 2), over, pick: [1, -1] }, set },
    ["operator.base.offset", "operator.matrix", "operator.pick", "operator.over.center", "operator.over.radius"],
  ],
  "a subdifferential": [
    {
      operator: { type: "subdifferential", base, matrix: random.matrix(2, N), offset: [1, -1], over },
      set,
      constraints,
    },
    ["operator.base.matrix", "operator.matrix", "operator.offset", "operator.over.center", "operator.over.radius"],
  ],
};

type Tree = Record<string, unknown>;

/** A copy of the problem with the numbers at `paths` multiplied by `factor`, and those numbers by path. */
export function varied(problem: Problem, paths: string[], factor: number) {
  const copy: Problem = JSON.parse(JSON.stringify(problem));
  const changes: Record<string, number[]> = {};
  const multiplied = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(multiplied) : factor * (value as number);
  for (const path of paths) {
    const keys = path.match(/\w+/g) as string[];
    if ((keys.reduce((tree, key) => tree[key] as Tree, copy as unknown as Tree) as Tree).data) keys.push("data");
    const last = keys.pop() as string;
    const parent = keys.reduce((tree, key) => tree[key] as Tree, copy as unknown as Tree);
    parent[last] = multiplied(parent[last]);
    changes[path] = [parent[last]].flat(2) as number[];
  }
  return { problem: copy, changes };
}
