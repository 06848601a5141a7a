// Two workers beside one thread: on the clock, and in processor time.
import { isDeepStrictEqual } from "node:util";
import { type BatchChanges, type BatchResult, type Problem, solveBatch } from "varineq";
import { createPool } from "varineq/pool";
import { complementaritySheet, marketSheet, type Sheet } from "../command/sheets.js";
import { assertSmall } from "../support/checks.js";
import { median } from "../support/race.js";
import { randomVector, seeded } from "../support/random.js";
import { atLeast, duration, heading, paragraph, type Row, TARGET_HEADER, table, times } from "../support/report.js";

const SPEED_UP = 1.7;
/** The target is for a batch that takes one thread this long. */
const BATCH_MS = 500;
/** A shared host may slow either core for seconds, so the median needs many. */
const ROUNDS = 15;
const WARM_UP_ROUNDS = 2;

type Solve = (problem: Problem, changes: BatchChanges) => BatchResult | Promise<BatchResult>;

const valuesFor = ({ width, range }: Sheet, count: number) => randomVector(count * width, seeded(1), ...range);

async function timed(solve: Solve, { problem, path }: Sheet, values: Float64Array) {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  const result = await solve(problem, { [path]: values });
  const { user, system } = process.cpuUsage(usage);
  return { result, clockMs: performance.now() - start, processorMs: (user + system) / 1000 };
}

/** The instances that fill `BATCH_MS`, to two digits. */
async function countFor(sheet: Sheet): Promise<number> {
  let count = 20_000;
  for (let round = 0; round < 3; round++)
    count = Math.ceil((count * BATCH_MS) / (await timed(solveBatch, sheet, valuesFor(sheet, count))).clockMs);
  return Number(count.toPrecision(2));
}

async function rowFor(sheet: Sheet, count: number, target?: number): Promise<Row> {
  const values = valuesFor(sheet, count);
  const rounds: Record<"one" | "two" | "cost", number>[] = [];
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    const one = await timed(solveBatch, sheet, values);
    const two = await timed(pool.solveBatch, sheet, values);
    if (!isDeepStrictEqual(one.result, two.result)) throw new Error("The pool's results differ from one thread's.");
    if (round >= 0) rounds.push({ one: one.clockMs, two: two.clockMs, cost: two.processorMs / one.processorMs });
    for (let k = 0; round === -1 && k < count; k++) {
      const [cells, x] = [values, two.result.x].map((all) => all.subarray(k * sheet.width, (k + 1) * sheet.width));
      assertSmall(sheet.errorOf(cells, x), "An instance's answer");
    }
  }
  const [one, two, cost] = (["one", "two", "cost"] as const).map((name) => median(rounds.map((round) => round[name])));
  return [sheet.name, count, duration(one), duration(two), times(cost), ...atLeast(one / two, target)];
}

heading("The pool");
paragraph(
  "The workers are already started, sending and gathering are included, and their results equal one thread's bit for",
  "bit. The processor time is that of all the pool's threads, over that of one thread.",
);
const pool = createPool({ workers: 2 });
try {
  const markets = marketSheet(5);
  const count = await countFor(markets);
  const rows = [
    await rowFor(markets, Math.round(count / 10)),
    await rowFor(markets, count, SPEED_UP),
    await rowFor(complementaritySheet(8), 1_000_000),
  ];
  table(["problem", "instances", "one thread", "two workers", "processor time", "speed-up", ...TARGET_HEADER], rows);
} finally {
  await pool.close();
}
