#!/usr/bin/env node
// The varineq command: its subcommands, and how it ends.
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { ProblemError } from "../base/error.js";
import { QueueError } from "../parallel/queue/error.js";
import { EXIT_BAD_INPUT, EXIT_INTERNAL, InputError } from "./input-error.js";
import { printable, withoutPassword } from "./layout.js";
import { stdout } from "./print.js";

const { version, description } = createRequire(import.meta.url)("../../package.json");

const EPILOGUE = `
Examples:
  varineq solve market.json
  varineq solve market.json --json --tolerance 1e-10
  varineq compare market.json
  varineq batch market.json scenarios.csv --output results.csv
  varineq model -AMPL tolerance=1e-10    (as a solver for Pyomo, JuMP and AMPL: model.nl to model.sol)

A problem file is JSON. It holds a model, such as:
  { "parameters": { "cost": 4 }, "variables": { "output": { "lower": 0 } },
    "maximize": "(10 - output - cost) * output" }
or an operator and a set:
  { "operator": { "type": "affine", "matrix": [[2, 1], [-1, 2]], "offset": [-1, 0] },
    "set": { "type": "simplex", "dimension": 2 } }

The exit code is 0 if all was solved, 1 if not, and 2 for bad input.`;

function exitCodeAfter(error: unknown): number {
  // Commander has printed its own message, or the help or the version that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  if (error instanceof InputError || error instanceof ProblemError || error instanceof QueueError) {
    console.error(`varineq: ${printable(error.message)}`);
    return EXIT_BAD_INPUT;
  }
  if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
    console.error("varineq: the system has no more memory to give. Free some, or raise the limit on it (ulimit -v)");
    return EXIT_BAD_INPUT;
  }
  console.error("varineq: internal error:", error);
  return EXIT_INTERNAL;
}

stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no failure.
  if (error.code === "EPIPE") process.exit();
  console.error(`varineq: cannot write the output: ${error.message}`);
  process.exit(EXIT_BAD_INPUT);
});

/** The subcommands load only here, since Pyomo starts the command for its version as well as for each solve. */
async function runProgram(): Promise<void> {
  const program = new Command("varineq")
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(withoutPassword(text)) })
    .showHelpAfterError("(--help lists the commands and flags)")
    .addHelpText("after", EPILOGUE);
  const [solve, compare, batch, worker] = await Promise.all([
    import("./solve.js"),
    import("./compare.js"),
    import("./batch.js"),
    import("./worker.js"),
  ]);
  solve.addSolveCommand(program);
  compare.addCompareCommand(program);
  batch.addBatchCommand(program);
  worker.addWorkerCommand(program);
  await program.parseAsync();
}

try {
  // Modelling systems spell these two in their own way.
  const words = process.argv.slice(2);
  if (words[0] === "-v") console.log(`varineq ${version}`);
  else if (words.includes("-AMPL")) await (await import("./nl/driver.js")).runDriver(words, version);
  else await runProgram();
} catch (error) {
  process.exitCode = exitCodeAfter(error);
}
