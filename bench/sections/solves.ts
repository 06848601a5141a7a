// Whole solves on WASM beside the reference.
import { withBackends } from "../backends/processes.js";
import { race } from "../support/race.js";
import { atLeast, duration, heading, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

const SPEED_UP = 4;

heading("Whole solves");
paragraph("`contraction` on a dense Harker-Pang problem on a simplex, to 1e-8, with validation and set-up included.");
const rows: Row[] = [];
await withBackends(async (contendersFor) => {
  for (const size of [64, 256, 1024]) {
    const schedule = { rounds: size < 1024 ? 7 : 3, warmupMs: 600 };
    const [wasm, reference] = await race(contendersFor({ kind: "solve", size }), schedule);
    rows.push([size, duration(wasm), duration(reference), ...atLeast(reference / wasm, SPEED_UP)]);
  }
});
table(["n", "WASM", "reference", "speed-up", ...TARGET_HEADER], rows);
