// How time and memory grow with the size of a problem, and time with the size of a batch.
import { measure } from "../scale/measure.js";
import type { Measurement } from "../scale/solve-large.js";
import { batchContender, randomInstances } from "../support/complementarity.js";
import { marketContender } from "../support/cournot.js";
import { type Contender, race } from "../support/race.js";
import { atMost, duration, heading, megabytes, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

const OBSTACLE_BYTES = 1e9;
/** What ten times the size may cost. */
const GROWTH = { time: 20, memory: 12, batchTime: 14 };

function largeObstacle(): void {
  const [{ milliseconds, peakBytes }] = measure("solve-large", "obstacle", [300]);
  const row = ["obstacle, 300 × 300", duration(milliseconds), ...atMost(peakBytes, OBSTACLE_BYTES, megabytes)];
  table(["problem", "time", "peak memory of the process", ...TARGET_HEADER], [row]);
}

function growingBand(): void {
  const [small, large] = measure("solve-large", "banded", [50_000, 500_000]);
  const row = (name: string, field: keyof Measurement, format: typeof duration, target: number): Row => [
    name,
    format(small[field]),
    format(large[field]),
    ...atMost(large[field] / small[field], target),
  ];
  table(
    ["banded complementarity", "n = 50,000", "n = 500,000", "ratio", ...TARGET_HEADER],
    [
      row("time", "milliseconds", duration, GROWTH.time),
      row("peak memory of the process", "peakBytes", megabytes, GROWTH.memory),
      row("the part added by the problem and its solve", "addedBytes", megabytes, GROWTH.memory),
    ],
  );
}

async function growingBatches(): Promise<void> {
  const batches: [string, number, (count: number) => Contender][] = [
    ["complementarity, n = 8", 10_000, (count) => batchContender(randomInstances(8, count))],
    ["complementarity, n = 8", 100_000, (count) => batchContender(randomInstances(8, count))],
    ["complementarity, n = 32", 1000, (count) => batchContender(randomInstances(32, count))],
    ["Cournot, 5 firms", 1000, marketContender],
  ];
  const rows: Row[] = [];
  for (const [name, count, contender] of batches) {
    const [few, many] = await race([contender(count), contender(10 * count)], { rounds: 5 });
    rows.push([name, count, duration(few), duration(many), ...atMost(many / few, GROWTH.batchTime)]);
  }
  table(["batch", "instances", "time", "with ten times as many", "ratio", ...TARGET_HEADER], rows);
}

heading("Scale");
paragraph("Default options. Each large solve has a fresh process, warmed on a small problem of the same kind.");
largeObstacle();
growingBand();
await growingBatches();
