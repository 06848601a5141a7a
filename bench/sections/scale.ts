// How time and memory grow with the size of a problem, and time with the size of a batch.
import { growthTable } from "../scale/growth.js";
import { measure } from "../scale/measure.js";
import { batchContender, randomInstances } from "../support/complementarity.js";
import { marketContender } from "../support/cournot.js";
import { type Contender, race } from "../support/race.js";
import { atMost, duration, heading, megabytes, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

const OBSTACLE_BYTES = 1e9;
/** What ten times the instances may cost. */
const BATCH_GROWTH = 14;

function largeObstacle(): void {
  const [{ milliseconds, peakBytes }] = measure("solve-large", "obstacle", [300]);
  const row = ["obstacle, 300 × 300", duration(milliseconds), ...atMost(peakBytes, OBSTACLE_BYTES, megabytes)];
  table(["problem", "time", "peak memory of the process", ...TARGET_HEADER], [row]);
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
    rows.push([name, count, duration(few), duration(many), ...atMost(many / few, BATCH_GROWTH)]);
  }
  table(["batch", "instances", "time", "with ten times as many", "ratio", ...TARGET_HEADER], rows);
}

heading("Scale");
paragraph("Default options. Each large solve has a fresh process, warmed on a small problem of the same kind.");
largeObstacle();
growthTable("banded complementarity", "banded", [50_000, 500_000]);
await growingBatches();
