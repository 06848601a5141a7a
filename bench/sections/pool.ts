// Two workers beside one thread.
import { isDeepStrictEqual } from "node:util";
import { type BatchResult, solveBatch } from "varineq";
import { createPool } from "varineq/pool";
import { marketBatch } from "../support/cournot.js";
import { answering, type Contender, race } from "../support/race.js";
import { atLeast, duration, heading, paragraph, TARGET_HEADER, table } from "../support/report.js";

const MARKETS = 50_000;
const SPEED_UP = 1.7;
/** A turn is one run, and a shared host may slow either core for seconds, so the median needs many. */
const ROUNDS = 25;

heading("The pool");
paragraph(
  "Cournot markets of five firms, each with its own costs. The workers are already started, sending and gathering are",
  "included, and their results equal one thread's bit for bit.",
);
const { problem, changes, check } = marketBatch(MARKETS);
const pool = createPool({ workers: 2 });
try {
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
  table(
    ["markets", "one thread", "two workers", "speed-up", ...TARGET_HEADER],
    [[MARKETS, duration(one), duration(two), ...atLeast(one / two, SPEED_UP)]],
  );
} finally {
  await pool.close();
}
