// varineq compare: every method on one problem, side by side.
import type { Command } from "commander";
import { compare } from "../index.js";
import { type Comparison, compareBy } from "../solver/compare.js";
import { type Output, openOutput } from "./batch/output.js";
import { addSolverFlags, blameFlag, optionsOf, type SolverFlags, withFlagNames } from "./flags.js";
import { blameFile, EXIT_SOLVED, EXIT_UNSOLVED, InputError } from "./input-error.js";
import { formatMilliseconds, formatResidual, formatTable, printable } from "./layout.js";
import { jsonPieces, print } from "./print.js";
import { isNlFile, type ProblemFile, readProblemFile } from "./problem-file.js";
import { prefaceOf } from "./report.js";

const EXAMPLES = `
Examples:
  varineq compare market.json
  varineq compare market.json --tolerance 1e-5 --timeout-ms 2000 --json
  varineq compare market.json --residuals residuals.csv`;

interface CompareFlags extends SolverFlags {
  json?: boolean;
  residuals?: string;
}

/** The lines of one write: few writes against the memory of a long string. */
const PIECE_LINES = 4096;

function cellsOf({ method, status, iterations, evaluations, milliseconds, residual }: Comparison): string[] {
  return [
    method,
    status,
    `${iterations}`,
    `${evaluations}`,
    formatMilliseconds(milliseconds),
    formatResidual(residual),
  ];
}

function formatComparison(source: ProblemFile | undefined, rows: Comparison[]): string {
  const headings = ["method", "status", "iterations", "evaluations", "time", "residual"];
  const notes = rows
    .filter(({ status }) => status !== "solved")
    .map(({ method, message }) => printable(`${method}: ${withFlagNames(message)}`));
  const parts = [
    ...(source ? prefaceOf(source) : []),
    formatTable([headings, ...rows.map(cellsOf)], 2),
    notes.join("\n"),
  ];
  return parts.filter(Boolean).join("\n\n");
}

/** A column for each method, which is empty after its last iteration and where its residual is not finite. */
async function writeResiduals(output: Output, rows: Comparison[]): Promise<void> {
  const count = Math.max(...rows.map(({ residuals }) => residuals.length));
  const lineOf = (k: number): string =>
    `${k},${rows.map(({ residuals }) => (Number.isFinite(residuals[k]) ? residuals[k] : ""))}\n`;
  try {
    await output.write(`iteration,${rows.map(({ method }) => method)}\n`);
    for (let first = 0; first < count; first += PIECE_LINES) {
      const length = Math.min(PIECE_LINES, count - first);
      await output.write(Array.from({ length }, (_, k) => lineOf(first + k)).join(""));
    }
    await output.commit();
  } catch (error) {
    // A reader that has seen enough is no failure.
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw blameFile(error, output.name);
  }
}

async function compareFile(file: string, source: ProblemFile | undefined, options: SolverFlags): Promise<Comparison[]> {
  try {
    if (source) return compare(source.problem, undefined, options);
    const { openNl } = await import("./nl/file.js");
    return compareBy((await openNl(file)).solve, undefined, options);
  } catch (error) {
    throw source ? source.blame(error) : blameFlag(error);
  }
}

async function run(file: string, flags: CompareFlags): Promise<void> {
  const options = optionsOf(flags);
  const source = isNlFile(file) ? undefined : await readProblemFile(file);
  const inputs = [file, ...(source?.linkedFiles ?? [])];
  const output = flags.residuals === undefined ? undefined : await openOutput(flags.residuals, inputs, "--residuals");
  try {
    if (flags.json && output?.isStandard) {
      throw new InputError("--residuals: found standard output, which --json takes too, expected a file");
    }
    const rows = await compareFile(file, source, options);
    process.exitCode = rows.every(({ status }) => status === "solved") ? EXIT_SOLVED : EXIT_UNSOLVED;
    if (output) await writeResiduals(output, rows);
    if (output?.isStandard) return;
    await print(flags.json ? jsonPieces(rows.map(({ residuals, ...row }) => row)) : [formatComparison(source, rows)]);
  } finally {
    await output?.close();
  }
}

export function addCompareCommand(program: Command): void {
  const command = program
    .command("compare")
    .description("run every method on a problem file: iterations, evaluations, time and residual")
    .argument("<problem.json>", "the problem file, a .nl file, or - for standard input")
    .option("--json", "print the rows as JSON")
    .option("--residuals <file.csv>", "write each method's residual at every iteration; - for standard output")
    .addHelpText("after", EXAMPLES)
    .action(run);
  addSolverFlags(command);
}
