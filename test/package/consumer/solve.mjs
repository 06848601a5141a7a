// A user's program. The tests run it against the installed package.
import { affine, simplex, solve } from "varineq";
import { parseProblem, stringifyProblem } from "varineq/formats";
import { createPool } from "varineq/pool";

const matrix = [
  [2, 1],
  [-1, 2],
];
const problem = parseProblem(stringifyProblem({ operator: affine(matrix, [-1, 0]), set: simplex(2) }));
const { status, x } = solve(problem);
const pool = createPool({ workers: 2 });
const batch = await pool.solveBatch(problem, { "operator.offset": [-1, 0, 0, 0] });
await pool.close();
console.log(JSON.stringify({ status, x: [...x], batch: [...batch.x] }));
