// varineq solve: one problem file, one report.
import type { Command } from "commander";
import { solve } from "../index.js";
import { checkOptions } from "../problem/options.js";
import { addMethodFlag, addSolverFlags, optionsOf, type SolverFlags } from "./flags.js";
import { EXIT_SOLVED, EXIT_UNSOLVED } from "./input-error.js";
import { jsonPieces, print } from "./print.js";
import { isNlFile, readProblemFile } from "./problem-file.js";
import { formatReport } from "./report.js";

const EXAMPLES = `
Examples:
  varineq solve market.json
  varineq solve market.json --json --tolerance 1e-10 > result.json
  varineq solve market.json --method fang-chen-yang --max-iterations 500`;

async function run(file: string, flags: SolverFlags & { json?: boolean }): Promise<void> {
  const options = optionsOf(flags);
  if (isNlFile(file)) return (await import("./nl/report.js")).reportNl(file, options, flags.json);
  const source = await readProblemFile(file);
  const { problem, blame } = source;
  try {
    const started = performance.now();
    const result = solve(problem, options);
    const milliseconds = performance.now() - started;
    const { method, backend } = checkOptions(options);
    process.exitCode = result.status === "solved" ? EXIT_SOLVED : EXIT_UNSOLVED;
    await print(
      flags.json ? jsonPieces(result) : [formatReport(source, result, `${method}, on ${backend}`, milliseconds)],
    );
  } catch (error) {
    throw blame(error);
  }
}

export function addSolveCommand(program: Command): void {
  const command = program
    .command("solve")
    .description("solve a problem file and report the answer by variable name")
    .argument("<problem.json>", "the problem file, a .nl file, or - for standard input")
    .option("--json", "print the result as JSON")
    .addHelpText("after", EXAMPLES)
    .action(run);
  addSolverFlags(addMethodFlag(command));
}
