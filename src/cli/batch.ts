// varineq batch: one problem file, and an instance for each row of a table.
import { type Command, InvalidArgumentError, Option } from "commander";
import { type BatchFlags, runBatch } from "./batch/run.js";
import { addDerivativesFlag, addMethodFlag, addOutputsFlag, addSolverFlags, parseNumberFlag } from "./flags.js";

const EXAMPLES = `
Examples:
  varineq batch market.json scenarios.csv
  varineq batch market.json scenarios.csv --output results.csv --workers 4
  varineq batch market.json scenarios.csv --outputs price,bill
  varineq batch market.json scenarios.csv --outputs price --derivatives tax
  varineq batch market.json scenarios.csv --queue redis://localhost:6379

A column is headed by a parameter, by the path of one number, or by id:
  id,tax,demand[port],variables.output.upper
  low,2.5,90,40
  high,12,75,none

The result's columns are id (if given), status, residual, iterations, then the variables or the --outputs.
A row may have 4,194,304 characters, and the table any number of rows.`;

function parseEncoding(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new InvalidArgumentError("Expected an encoding such as windows-1251, shift_jis, gbk or euc-kr.");
  }
}

async function run(problemFile: string, tableFile: string, flags: BatchFlags): Promise<void> {
  process.exitCode = await runBatch(problemFile, tableFile, flags);
}

export function addBatchCommand(program: Command): void {
  const command = program
    .command("batch")
    .description("solve a problem file once for each row of a table, and write the answers as CSV")
    .argument("<problem.json>", "the problem file, or - for standard input")
    .argument("<instances.csv>", "the table, or - for standard input")
    .option("--output <file>", "the file for the results, replaced only when they are complete")
    .option("--workers <count>", "solve on this many threads, beside the one that reads and writes", parseNumberFlag)
    .option("--queue <url>", "solve on the workers of this Redis queue, such as redis://localhost:6379")
    .addOption(
      new Option("--decimal <mark>", "the table's decimal mark; found from it if absent").choices(["point", "comma"]),
    )
    .option("--encoding <name>", "the table's encoding, if it is not UTF-8, UTF-16 or Windows-1252", parseEncoding)
    .addHelpText("after", EXAMPLES)
    .action(run);
  addOutputsFlag(command, 'the variables, "where" entries and constraints to write; the variables if absent');
  addDerivativesFlag(command, "add the derivatives of those columns");
  addSolverFlags(addMethodFlag(command));
}
