// Whole solves on WASM beside the reference.
import { harkerPangOnSimplex, solveContender } from "../support/problems.js";
import { race } from "../support/race.js";
import { atLeast, duration, heading, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

const SPEED_UP = 4;

heading("Whole solves");
paragraph("`contraction` on a dense Harker-Pang problem on a simplex, to 1e-8, with validation and set-up included.");
const rows: Row[] = [];
for (const size of [64, 256, 1024]) {
  const posed = harkerPangOnSimplex(size);
  const contenders = (["wasm", "reference"] as const).map((backend) =>
    solveContender(posed, { method: "contraction", backend }),
  );
  const [wasm, reference] = await race(contenders, { rounds: size < 1024 ? 7 : 3 });
  const [wasmEvaluations, referenceEvaluations] = contenders.map(({ evaluations }) => evaluations());
  rows.push([
    size,
    duration(wasm),
    wasmEvaluations,
    duration(reference),
    referenceEvaluations,
    ...atLeast(reference / wasm, SPEED_UP),
  ]);
}
table(["n", "WASM", "evaluations", "reference", "evaluations", "speed-up", ...TARGET_HEADER], rows);
