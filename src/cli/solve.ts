// varineq solve: one problem file, one report.
import type { Command } from "commander";
import { solveReadably } from "../formats/answer/readable.js";
import { solve } from "../index.js";
import type { Model } from "../model/types.js";
import { isModel } from "../model/validation/validate.js";
import { checkOptions } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import type { Problem } from "../problem/types.js";
import { addMethodFlag, addOutputsFlag, addSolverFlags, optionsOf, type SolverFlags } from "./flags.js";
import { EXIT_SOLVED, EXIT_UNSOLVED, InputError } from "./input-error.js";
import { jsonPieces, print } from "./print.js";
import { isNlFile, readProblemFile } from "./problem-file.js";
import { modelTables, prefaceOf, problemTables, summaryOf } from "./report.js";

const EXAMPLES = `
Examples:
  varineq solve market.json
  varineq solve market.json --outputs price,bill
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
  const options = { ...optionsOf(flags), outputs: flags.outputs };
  if (isNlFile(file)) {
    if (flags.outputs) throw new InputError("--outputs: found a .nl file, expected a model in JSON");
    return (await import("./nl/report.js")).reportNl(file, options, flags.json);
  }
  const source = await readProblemFile(file);
  const { problem, blame } = source;
  try {
    const started = performance.now();
    const [result, tables] = flags.json ? [solve(problem, options)] : solveForReport(problem, options);
    const milliseconds = performance.now() - started;
    const { method, backend } = checkOptions(options);
    process.exitCode = result.status === "solved" ? EXIT_SOLVED : EXIT_UNSOLVED;
    if (!tables) return await print(jsonPieces(result));
    const summary = summaryOf(result, `${method}, on ${backend}`, milliseconds);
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
  addSolverFlags(addMethodFlag(command));
}
