// One run of a batch: opens its files and its solver, streams the rows through, and closes them however it ends.
import { setTimeout as delay } from "node:timers/promises";
import { copyCost } from "../../formats/heap-cost.js";
import { type ResultColumns, resultColumnsOf } from "../../formats/instances/result-columns.js";
import { ResultTable } from "../../formats/instances/results.js";
import { type Instances, InstanceTable } from "../../formats/instances/table.js";
import { type Opened, openProblem } from "../../formats/opened.js";
import type { Reserve } from "../../formats/text.js";
import { prepare } from "../../model/calls.js";
import type { BatchResult } from "../../problem/result.js";
import { blameFlag, derivativesOf, optionsOf, type SolverFlags } from "../flags.js";
import { blameFile, EXIT_SOLVED, EXIT_UNSOLVED, InputError } from "../input-error.js";
import { printable } from "../layout.js";
import { MANY_PARTS, type ProblemFile, readProblemFile } from "../problem-file.js";
import { TableInput } from "./input.js";
import { tidyingOnInterrupt } from "./interrupts.js";
import { type Output, openOutput } from "./output.js";
import { ChunkSize, mostRowsFor, runPipeline, type Stages } from "./pipeline.js";
import { Progress } from "./progress.js";
import { type ChunkSolver, openSolver } from "./solvers.js";

export interface BatchFlags extends SolverFlags {
  output?: string;
  workers?: number;
  queue?: string;
  encoding?: string;
  decimal?: "point" | "comma";
}

const DECIMAL_MARKS = { point: ".", comma: "," } as const;
/** How long an interrupt waits for the queue to take its jobs back. */
const WITHDRAW_MS = 1000;
/** The copies of the problem, beside the one for the table, that a pool or a queue has at once. */
const PARALLEL_COPIES = 4;

interface Subject {
  readonly checked: Opened;
  readonly columns: ResultColumns;
}

interface BatchJob extends ChunkSolver, Subject {
  readonly flags: BatchFlags;
  readonly source: ProblemFile;
  readonly input: TableInput;
  readonly output: Output;
  readonly progress: Progress;
  readonly cancellation: AbortController;
}

/** The reader of the results has seen enough, as `head` does. */
class OutputClosed extends Error {}

function blameOutput(error: NodeJS.ErrnoException, output: Output): never {
  throw error.code === "EPIPE" ? new OutputClosed() : blameFile(error, output.name);
}

/** Preparing finds what validation does not, such as a fault in a formula, before any row is read or sent. */
function checkSource({ problem, room, blame }: ProblemFile, options: SolverFlags, isParallel: boolean): Subject {
  try {
    if (isParallel)
      room.hold(PARALLEL_COPIES * room.inUse, "a large problem, of which --workers and --queue need copies");
    else room.hold(copyCost(problem), MANY_PARTS);
    const checked = openProblem(problem);
    const columns = resultColumnsOf(checked, options.outputs, options.derivatives);
    prepare(problem, { ...options, outputs: checked.written && (columns.outputs ?? []) }).dispose();
    return { checked, columns };
  } catch (error) {
    throw blame(error);
  }
}

async function streamRows(run: BatchJob): Promise<void> {
  const { flags, source, checked, columns, input, output, progress, cancellation } = run;
  const options = {
    ...optionsOf(flags),
    outputs: columns.outputs,
    derivatives: columns.derivatives,
    signal: cancellation.signal,
  };
  const blameInput = (error: unknown): never => {
    throw blameFile(error, input.name);
  };
  const write = (text: string): Promise<void> => {
    if (output.isTerminal) progress.erase();
    return output.write(text).catch((error) => blameOutput(error, output));
  };

  const mark = flags.decimal && DECIMAL_MARKS[flags.decimal];
  const reserve: Reserve = (bytes, what) => source.room.reserve(Math.min(run.mostInFlight, 2) * bytes, what);
  const table = await InstanceTable.open(input.text(), checked, mark, reserve).catch(blameInput);
  const { idPlace, values } = table.columns;
  const warn = () => progress.say(table.warnings.splice(0).map((warning) => `${input.name}: ${warning}`));
  // The header waits for the first rows, so that a run that fails at once writes nothing.
  const results = new ResultTable(columns.runs, idPlace >= 0, output.isTerminal ? printable : undefined);
  const stages: Stages<Instances, BatchResult> = {
    read: (rows) => table.read(rows).catch(blameInput),
    solve: ({ changes }) =>
      run.solver.solveBatch(source.problem, changes, options).catch((error) => {
        throw source.blame(error);
      }),
    async write(instances, result) {
      // An interrupt leaves the unfinished rows "aborted", which is no result of theirs.
      cancellation.signal.throwIfAborted();
      for (const text of results.pieces(result, instances.ids)) await write(text);
      await warn();
      await progress.record(instances, result, input.shareOf(instances.end));
    },
    cancel() {
      cancellation.abort();
      input.close();
    },
  };
  const changed = values.reduce((total, { target }) => total + target.length, 0);
  await runPipeline(stages, new ChunkSize(mostRowsFor(checked, changed + columns.added)), run.mostInFlight);
  for (const text of results.pieces()) await write(text);
  await warn();
  if (idPlace >= 0 && input.caveat) await progress.say([input.caveat]);
}

async function streamAndClose(run: BatchJob): Promise<void> {
  const work = () => streamRows(run).finally(() => run.solver.close());
  if (run.flags.queue === undefined) return work();
  // Threads end with the process, but jobs would stay in Redis.
  const withdraw = () => {
    run.progress.stop();
    run.cancellation.abort();
    return Promise.race([run.solver.close(), delay(WITHDRAW_MS)]);
  };
  return tidyingOnInterrupt(withdraw, work);
}

/** Returns the exit code, or throws an InputError. */
export async function runBatch(problemFile: string, tableFile: string, flags: BatchFlags): Promise<number> {
  const options = optionsOf(flags);
  if (problemFile === "-" && tableFile === "-")
    throw new InputError("found - for both files, expected at most one of them on standard input");
  const source = await readProblemFile(problemFile);
  const isParallel = flags.workers !== undefined || flags.queue !== undefined;
  const subject = checkSource(
    source,
    { ...options, outputs: flags.outputs, derivatives: derivativesOf(flags, source.problem) },
    isParallel,
  );
  const input = new TableInput(tableFile, flags.encoding);
  const progress = new Progress(input.name, process.stderr);
  // The results matter more than a message that nobody reads any longer.
  process.stderr.on("error", () => {});
  let output: Output | undefined;
  try {
    const solver = await openSolver(flags, (text) => progress.say([text])).catch((error) => {
      throw blameFlag(error);
    });
    const opened = await openOutput(flags.output, [tableFile, problemFile, ...source.linkedFiles]);
    output = opened;
    const cancellation = new AbortController();
    await streamAndClose({ ...solver, ...subject, flags, source, input, output, progress, cancellation });
    await output.commit().catch((error) => blameOutput(error, opened));
    await progress.say([progress.summary]);
    return progress.isAllSolved ? EXIT_SOLVED : EXIT_UNSOLVED;
  } catch (error) {
    if (error instanceof OutputClosed) return EXIT_SOLVED;
    throw error;
  } finally {
    progress.stop();
    input.close();
    await output?.close();
  }
}
