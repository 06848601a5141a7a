// A black box with kinks under `auto`, beside a subgradient method, and beside the same map with its kinks spelled out.
import { affine, oracle, type Problem, plusAbsoluteValues, type Result, reals, solve } from "varineq";
import { answering, race } from "../support/race.js";
import { list, randomVector, seeded, vectorOf } from "../support/random.js";
import { duration, heading, paragraph, type Row, table, whole } from "../support/report.js";

const SIZES: readonly number[] = [10, 30, 100];
const SUBGRADIENT_STEPS = 100_000;
/** Of the distance to the planted answer, in a solve to 1e-8. */
const MOST_ERROR = 1e-6;

type Select = (x: Float64Array, out: Float64Array) => void;

function dot(u: ArrayLike<number>, v: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += u[i] * v[i];
  return sum;
}

/** F(x) = (I + S) x + q + ∂‖B x + c‖₁, with S skew. All n / 2 kinks pass through the answer. */
function kinked(n: number): { select: Select; spelled: Problem; answer: Float64Array } {
  const uniform = seeded(n);
  const random = (rows: number): number[][] => list(rows, () => list(n, () => uniform(-1, 1) / Math.sqrt(n)));
  const [twist, kinks] = [random(n), random(n / 2)];
  const matrix = list(n, (i) => list(n, (j) => Number(i === j) + twist[i][j] - twist[j][i]));
  const answer = randomVector(n, uniform, -2, 2);
  const shares = kinks.map(() => uniform(-0.8, 0.8));
  const levels = kinks.map((row) => -dot(row, answer));
  const offset = vectorOf(
    n,
    (j) =>
      -dot(matrix[j], answer) -
      dot(
        shares,
        kinks.map((row) => row[j]),
      ),
  );
  const select: Select = (x, out) => {
    for (let i = 0; i < n; i++) out[i] = dot(matrix[i], x) + offset[i];
    for (const [k, row] of kinks.entries()) {
      const side = dot(row, x) + levels[k] < 0 ? -1 : 1;
      for (let i = 0; i < n; i++) out[i] += side * row[i];
    }
  };
  return {
    select,
    spelled: { operator: plusAbsoluteValues(affine(matrix, offset), kinks, levels), set: reals(n) },
    answer,
  };
}

/** x ← x − F(x) / k, the classical steps for a modulus of 1. */
function subgradient(select: Select, n: number): Float64Array {
  const [x, value] = [new Float64Array(n), new Float64Array(n)];
  for (let k = 1; k <= SUBGRADIENT_STEPS; k++) {
    select(x, value);
    for (let i = 0; i < n; i++) x[i] -= value[i] / k;
  }
  return x;
}

heading("Black boxes with kinks");
paragraph(
  "Time, with the evaluations of F and the distance to the planted answer in brackets. Our solves go to 1e-8, and the",
  `subgradient method takes ${whole(SUBGRADIENT_STEPS)} steps.`,
);
const rows: Row[] = [];
for (const n of SIZES) {
  const { select, spelled, answer } = kinked(n);
  const errorOf = (x: Float64Array): number => Math.hypot(...x.map((entry, i) => entry - answer[i]));
  const runs: (() => Pick<Result, "x" | "evaluations"> & Partial<Result>)[] = [
    () => solve({ operator: oracle(select), set: reals(n) }),
    () => ({ x: subgradient(select, n), evaluations: SUBGRADIENT_STEPS }),
    () => solve(spelled),
  ];
  const notes: string[] = [];
  const contenders = runs.map((run, k) =>
    answering(run, ({ x, evaluations, status }) => {
      if (status && (status !== "solved" || errorOf(x) > MOST_ERROR))
        throw new Error(`A solve missed the answer, as ${status}.`);
      notes[k] = `${whole(evaluations)}; ${errorOf(x).toExponential(0)}`;
    }),
  );
  const durations = await race(contenders, { rounds: 3 });
  rows.push([n, ...durations.map((time, k) => `${duration(time)} (${notes[k]})`)]);
}
table(["variables", "`oracle`", "subgradient method", "`subdifferential`"], rows);
