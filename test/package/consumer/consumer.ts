// A user's program. The tests type-check it against the installed package.
import { affine, compare, type OwnMethod, type Problem, ProblemError, type Result, simplex, solve } from "varineq";
import { parseProblem, stringifyProblem } from "varineq/formats";
import { createPool } from "varineq/pool";
import { createQueue } from "varineq/queue";

const matrix: number[][] = [
  [2, 1],
  [-1, 2],
];
const problem: Problem = parseProblem(stringifyProblem({ operator: affine(matrix, [-1, 0]), set: simplex(2) }));
export const result: Result = solve(problem, { method: "korpelevich", onIteration: ({ residual }) => residual < 1e6 });
const own: OwnMethod = {
  name: "projection",
  make:
    ({ F, project }) =>
    (x) =>
      project(F(x, [1, 0]).map((entry, i) => x[i] - 0.1 * entry)),
};
compare(problem, ["auto", own], { tolerance: 1e-6 })[0].residuals satisfies Float64Array;
export const pathOf = (error: unknown): string => (error instanceof ProblemError ? error.path : "");

for (const solver of [createPool({ workers: 2 }), createQueue({ url: "redis://localhost" })]) {
  const batch = await solver.solveBatch(problem, { "operator.offset": [-1, 0, 0, -1] });
  batch.x satisfies Float64Array;
}

const pool = createPool({ workerUrl: new URL("./worker.js", import.meta.url) });
(await pool.solve({ variables: { a: {} }, minimize: "a^2" })).named.a satisfies number;

const cube = solve({ variables: { T: { shape: [2, 2, 2] } }, minimize: "sum(T^2)" });
cube.named.T[0][1][0] satisfies number;
cube.objective satisfies number;
// @ts-expect-error
cube.named.T[0][1] satisfies number;
// @ts-expect-error
solve({ variables: { a: {} }, conditions: { a: "a" } }).objective satisfies number;

// These fail only if the types have real content, and are not `any`.
// @ts-expect-error
solve(problem, { method: "guess" });
// @ts-expect-error
pool.solve(problem, { method: own });
// @ts-expect-error
createPool({ workers: "two" });
