// varineq solve: one problem file, one report.
import type { Command } from "commander";
import { solveReadably } from "../formats/answer/readable.js";
import { solve } from "../index.js";
import type { Model } from "../model/types.js";
import { isModel } from "../model/validation/validate.js";
import { checkOptions } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import type { Problem } from "../problem/types.js";
import {
  addDerivativesFlag,
  addMethodFlag,
  addOutputsFlag,
  addSolverFlags,
  derivativesOf,
  optionsOf,
  type SolverFlags,
} from "./flags.js";
import { EXIT_SOLVED, EXIT_UNSOLVED, InputError } from "./input-error.js";
import { jsonPieces, print } from "./print.js";
import { isNlFile, readProblemFile } from "./problem-file.js";
import { modelTables, prefaceOf, problemTables, summaryOf } from "./report.js";

const EXAMPLES = `
Examples:
  varineq solve market.json
  varineq solve market.json --outputs price,bill
  varineq solve market.json --derivatives tax,capacity
  varineq solve market.json --json --tolerance 1e-10 > result.json
  varineq solve market.json --method fang-chen-yang --max-iterations 500`;

/** The result, and what makes the tables of its report. */
function solveForReport(problem: Problem | Model, options: SolverFlags): [Result, () => string[]] {
  if (isModel(problem)) {
    const answer = solveReadably(problem, options);
    return [answer.result, () => modelTables(answer)];
  }
  const result = solve(problem, options);
  return [result, () => problemTables(problem, result)];
}

async function run(file: string, flags: SolverFlags & { json?: boolean }): Promise<void> {
  const settings = optionsOf(flags);
  if (isNlFile(file)) {
    for (const flag of ["outputs", "derivatives"] as const)
      if (flags[flag]) throw new InputError(`--${flag}: found a .nl file, expected a model in JSON`);
    return (await import("./nl/report.js")).reportNl(file, settings, flags.json);
  }
  const source = await readProblemFile(file);
  const { problem, blame } = source;
  const options = { ...settings, outputs: flags.outputs, derivatives: derivativesOf(flags, problem) };
  try {
    const started = performance.now();
    const [result, tables] = flags.json ? [solve(problem, options)] : solveForReport(problem, options);
    const milliseconds = performance.now() - started;
    process.exitCode = result.status === "solved" ? EXIT_SOLVED : EXIT_UNSOLVED;
    if (!tables) return await print(jsonPieces(result));
    const summary = summaryOf(result, checkOptions(options), milliseconds);
    await print([[...prefaceOf(source), ...summary, ...tables()].join("\n\n")]);
  } catch (error) {
    throw blame(error);
  }
}

export function addSolveCommand(program: Command): void {
  const command = program
    .command("solve")
    .description("solve a model or a problem, and report the answer by name")
    .argument("<problem.json>", "the problem file, a .nl file, or - for standard input")
    .option("--json", "print the result as JSON")
    .addHelpText("after", EXAMPLES)
    .action(run);
  addOutputsFlag(command, 'the variables, "where" entries and constraints of a model to give; all if absent');
  addDerivativesFlag(command, "give the derivatives of the answer");
  addSolverFlags(addMethodFlag(command));
}
