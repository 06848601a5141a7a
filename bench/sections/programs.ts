// Nonlinear programs from .nl files, beside native Ipopt.
// The variable BASELINE may name the folder of another build, such as the last release, which then takes turns with this one.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestModel } from "../../test/ampl/write-nl.js";
import { type AmplSolver, hasIpopt, IPOPT, solveStub } from "../peers/ipopt.js";
import { completeNl, valueAt } from "../programs/expressions.js";
import { FAMILIES } from "../programs/families.js";
import { list, seeded } from "../support/random.js";
import { heading, paragraph, type Row, table } from "../support/report.js";
import { type Attempt, successes, tally } from "../support/tally.js";

const INSTANCES = 3;
const SECONDS = 10;
/** How far an answer may break a bound, and by what share its objective may exceed the best. Ipopt relaxes its bounds. */
const FEASIBLE = 1e-6;
const AS_GOOD = 1e-5;

const buildIn = (name: string, folder: string): AmplSolver => ({
  name,
  command: [process.execPath, join(folder, "dist/cli/main.js")],
  limitOption: (seconds) => `timeoutMs=${1000 * seconds}`,
});

/** NaN if x is not feasible. */
function objectiveAt({ variables, rows = [], objectives = [] }: TestModel, x: readonly number[]): number {
  const isWithin = (value: number, lower = -Infinity, upper = Infinity): boolean =>
    Math.max(lower - value, value - upper) <= FEASIBLE * (1 + Math.abs(value));
  const isFeasible =
    variables.every(({ lower, upper }, i) => isWithin(x[i], lower, upper)) &&
    rows.every((row) => isWithin(valueAt(row, x), row.equals ?? row.lower, row.equals ?? row.upper));
  return isFeasible ? valueAt(objectives[0], x) : NaN;
}

function attemptsOn(model: TestModel, solvers: readonly AmplSolver[], stub: string): Attempt[] {
  writeFileSync(`${stub}.nl`, completeNl(model));
  const runs = solvers.map((solver) => solveStub(solver, stub, model.variables.length, SECONDS));
  const values = runs.map(({ x }) => (x ? objectiveAt(model, x) : NaN));
  const best = Math.min(...values.filter(Number.isFinite));
  return runs.map(({ x, milliseconds }, k) => {
    if (!Number.isFinite(values[k])) return { outcome: x ? "wrong" : "unsolved", milliseconds };
    return { outcome: values[k] - best > AS_GOOD * (1 + Math.abs(best)) ? "worse" : "solved", milliseconds };
  });
}

heading("Nonlinear programs beside Ipopt");
paragraph(
  `Each solver is a command that reads the same .nl file, with default options and ${SECONDS} s. A cell has the instances solved,`,
  "and their median time from the start of the process to its end, so ours includes Node's start. The benchmark checks that an",
  "answer is feasible, and calls it worse if another solver found a lower objective.",
);
const { BASELINE } = process.env;
const solvers = [buildIn("varineq", ".")];
if (BASELINE) solvers.push(buildIn("baseline", BASELINE));
if (hasIpopt()) solvers.push(IPOPT);
const folder = mkdtempSync(join(tmpdir(), "varineq-bench-"));
try {
  const all: Attempt[][] = [];
  const cells = (attempts: Attempt[][], cell: typeof tally): Row =>
    solvers.map((_, k) => cell(attempts.map((turn) => turn[k])));
  const rows = FAMILIES.flatMap(({ name, isConvex, sizes, make }) =>
    sizes.map((size): Row => {
      const models = list(INSTANCES, (seed) => make(size, seeded(seed)));
      const attempts = models.map((model) => attemptsOn(model, solvers, join(folder, "program")));
      all.push(...attempts);
      return [name, isConvex ? "yes" : "no", models[0].variables.length, ...cells(attempts, tally)];
    }),
  );
  table(
    ["program", "convex", "variables", ...solvers.map(({ name }) => name)],
    [...rows, ["all", "", "", ...cells(all, successes)]],
  );
} finally {
  rmSync(folder, { recursive: true });
}
