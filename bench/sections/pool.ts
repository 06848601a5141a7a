// Two workers beside one thread.
import { isDeepStrictEqual } from "node:util";
import { type BatchResult, solveBatch } from "varineq";
import { createPool } from "varineq/pool";
import { marketBatch } from "../support/cournot.js";
import { answering, type Contender, race } from "../support/race.js";
import { atLeast, duration, heading, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

/** The smaller batch is over so soon that its chunks' set-up and the threads' waits count. */
const MARKETS: readonly number[] = [50_000, 200_000];
const SPEED_UP = 1.7;
/** A turn is one run, and a shared host may slow either core for seconds, so the median needs many. */
const ROUNDS = 15;

heading("The pool");
paragraph(
  "Cournot markets of five firms, each with its own costs. The workers are already started, sending and gathering are",
  "included, and their results equal one thread's bit for bit.",
);
const pool = createPool({ workers: 2 });

async function rowFor(count: number): Promise<Row> {
  const { problem, changes, check } = marketBatch(count);
  let alone: BatchResult;
  let pooled: BatchResult;
  const oneThread = answering(
    () => solveBatch(problem, changes),
    (result) => {
      check(result);
      alone = result;
    },
  );
  const twoWorkers: Contender = {
    isAsync: true,
    run: async () => {
      pooled = await pool.solveBatch(problem, changes);
    },
    check: () => {
      if (!isDeepStrictEqual(pooled, alone)) throw new Error("The pool's results differ from one thread's.");
    },
  };
  const [one, two] = await race([oneThread, twoWorkers], { rounds: ROUNDS, warmupMs: 1000 });
  return [count, duration(one), duration(two), ...atLeast(one / two, SPEED_UP)];
}

try {
  const rows: Row[] = [];
  for (const count of MARKETS) rows.push(await rowFor(count));
  table(["markets", "one thread", "two workers", "speed-up", ...TARGET_HEADER], rows);
} finally {
  await pool.close();
}
