// `varineq batch` from file to file: rows a second, local and queued, and peak memory.
// The variable BASELINE may name the folder of another build, such as the last release, which then takes turns with this one.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasRedis, type Queue, startQueue } from "../command/queue.js";
import { checkResults, complementaritySheet, marketSheet, type Sheet, writeInputs } from "../command/sheets.js";
import { runNode } from "../support/child.js";
import { median } from "../support/race.js";
import {
  atMost,
  duration,
  figure,
  heading,
  megabytes,
  paragraph,
  type Row,
  TARGET_HEADER,
  table,
} from "../support/report.js";

const COMMAND = "dist/cli/main.js";
/** With `--output`, standard output is free for this. */
const PRINT_PEAK = 'data:text/javascript,process.on("exit", () => console.log(1024 * process.resourceUsage().maxRSS))';
/** A million rows should take about the memory of 100,000. */
const MEMORY_GROWTH = 1.5;

interface Way {
  readonly name: string;
  readonly command: string;
  readonly flags: readonly string[];
}

interface Measurement {
  readonly milliseconds: number;
  readonly peakBytes: number;
}

const folder = mkdtempSync(join(tmpdir(), "varineq-bench-"));
const [problemFile, tableFile, resultFile] = ["problem.json", "table.csv", "results.csv"].map((name) =>
  join(folder, name),
);

async function runOnce(sheet: Sheet, rows: number, { command, flags }: Way): Promise<Measurement> {
  rmSync(resultFile, { force: true });
  const start = performance.now();
  const printed = runNode([
    "--import",
    PRINT_PEAK,
    command,
    "batch",
    problemFile,
    tableFile,
    "--output",
    resultFile,
    ...flags,
  ]);
  const milliseconds = performance.now() - start;
  await checkResults(sheet, rows, resultFile);
  return { milliseconds, peakBytes: Number(printed) };
}

/** For each way of running, the medians over rounds in which the ways take turns. */
async function measure(sheet: Sheet, rows: number, ways: readonly Way[], rounds: number): Promise<Measurement[]> {
  writeInputs(sheet, rows, problemFile, tableFile);
  const runs = ways.map((): Measurement[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [k, way] of ways.entries()) runs[k].push(await runOnce(sheet, rows, way));
  }
  return runs.map((own) => ({
    milliseconds: median(own.map(({ milliseconds }) => milliseconds)),
    peakBytes: median(own.map(({ peakBytes }) => peakBytes)),
  }));
}

async function report(queue: Queue | undefined): Promise<void> {
  const { BASELINE } = process.env;
  const ways: Way[] = [{ name: "local", command: COMMAND, flags: [] }];
  if (BASELINE) ways.push({ name: "local, baseline", command: join(BASELINE, COMMAND), flags: [] });
  if (queue) ways.push({ name: "queued", command: COMMAND, flags: ["--queue", queue.url] });
  const linear = complementaritySheet(8);
  const plans: [sheet: Sheet, rows: number, rounds: number][] = [
    [linear, 100_000, 3],
    [linear, 1_000_000, 1],
    [marketSheet(5), 100_000, 1],
  ];
  const speeds: Row[] = [];
  const results: Measurement[][] = [];
  for (const [sheet, rows, rounds] of plans) {
    const runs = await measure(sheet, rows, ways, rounds);
    results.push(runs);
    for (const [k, { milliseconds }] of runs.entries()) {
      speeds.push([sheet.name, rows, ways[k].name, duration(milliseconds), figure((1e3 * rows) / milliseconds)]);
    }
  }
  table(["problem", "rows", "run", "time", "rows a second"], speeds);
  paragraph(`The peak memory of the \`varineq batch\` process (${linear.name}):`);
  const memories = ways.map(({ name }, k): Row => {
    const [few, many] = results.map((runs) => runs[k].peakBytes);
    return [name, megabytes(few), megabytes(many), ...atMost(many / few, MEMORY_GROWTH)];
  });
  table(["run", "100,000 rows", "1,000,000 rows", "ratio", ...TARGET_HEADER], memories);
}

heading("The command");
paragraph(
  "`varineq batch` from a CSV file to a CSV file, with Node's start included. A queued run has Redis and two",
  "`varineq worker` processes of one thread each, all on this machine.",
);
let queue: Queue | undefined;
try {
  if (hasRedis()) queue = await startQueue(COMMAND, folder);
  else paragraph("The queue is skipped. On Debian or Ubuntu, `apt-get install redis-server` brings it in.");
  await report(queue);
} finally {
  await queue?.stop();
  rmSync(folder, { recursive: true });
}
