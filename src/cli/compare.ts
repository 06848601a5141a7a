// varineq compare: every method on one problem, side by side.
import type { Command } from "commander";
import { solve } from "../index.js";
import { isModel } from "../model/validation/validate.js";
import { METHODS, type Method } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import { addSolverFlags, blameFlag, optionsOf, type SolverFlags, withFlagNames } from "./flags.js";
import { EXIT_SOLVED, EXIT_UNSOLVED } from "./input-error.js";
import { formatMilliseconds, formatResidual, formatTable, printable } from "./layout.js";
import { jsonPieces, print } from "./print.js";
import { isNlFile, type ProblemFile, readProblemFile } from "./problem-file.js";
import { prefaceOf } from "./report.js";

const EXAMPLES = `
Examples:
  varineq compare market.json
  varineq compare market.json --tolerance 1e-5 --timeout-ms 2000 --json`;

/** A solve shorter than this is run again, since its first time is mostly the loading and compiling of code. */
const REPEAT_BELOW_MS = 200;

type Outcome = Pick<Result, "status" | "iterations" | "evaluations" | "residual" | "message">;
type SolveWith = (options: SolverFlags) => Outcome;

interface Trial extends Outcome {
  method: Method;
  milliseconds: number;
}

function timedSolve(solveWith: SolveWith, options: SolverFlags): [Outcome, number] {
  const started = performance.now();
  return [solveWith(options), performance.now() - started];
}

function tryMethod(solveWith: SolveWith, method: Method, flags: SolverFlags): Trial {
  const options = { ...flags, method };
  const first = timedSolve(solveWith, options);
  const [result, milliseconds] = first[1] < REPEAT_BELOW_MS ? timedSolve(solveWith, options) : first;
  const { status, iterations, evaluations, residual, message } = result;
  return { method, status, iterations, evaluations, milliseconds, residual, message };
}

function cellsOf({ method, status, iterations, evaluations, milliseconds, residual }: Trial): string[] {
  return [
    method,
    status,
    `${iterations}`,
    `${evaluations}`,
    formatMilliseconds(milliseconds),
    formatResidual(residual),
  ];
}

function formatComparison(source: ProblemFile | undefined, trials: Trial[]): string {
  const headings = ["method", "status", "iterations", "evaluations", "time", "residual"];
  const notes = trials
    .filter(({ status }) => status !== "solved")
    .map(({ method, message }) => printable(`${method}: ${withFlagNames(message)}`));
  const parts = [
    ...(source ? prefaceOf(source) : []),
    formatTable([headings, ...trials.map(cellsOf)], 2),
    notes.join("\n"),
  ];
  return parts.filter(Boolean).join("\n\n");
}

async function run(file: string, flags: SolverFlags & { json?: boolean }): Promise<void> {
  const options = optionsOf(flags);
  const source = isNlFile(file) ? undefined : await readProblemFile(file);
  const solveWith: SolveWith = source
    ? (chosen) => solve(source.problem, { ...chosen, outputs: isModel(source.problem) ? [] : undefined })
    : (await (await import("./nl/file.js")).openNl(file)).solve;
  try {
    const trials = METHODS.map((method) => tryMethod(solveWith, method, options));
    const allSolved = trials.every(({ status }) => status === "solved");
    process.exitCode = allSolved ? EXIT_SOLVED : EXIT_UNSOLVED;
    await print(flags.json ? jsonPieces(trials) : [formatComparison(source, trials)]);
  } catch (error) {
    throw source ? source.blame(error) : blameFlag(error);
  }
}

export function addCompareCommand(program: Command): void {
  const command = program
    .command("compare")
    .description("run every method on a problem file: iterations, evaluations, time and residual")
    .argument("<problem.json>", "the problem file, a .nl file, or - for standard input")
    .option("--json", "print the rows as JSON")
    .addHelpText("after", EXAMPLES)
    .action(run);
  addSolverFlags(command);
}
