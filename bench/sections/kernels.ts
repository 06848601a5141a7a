// Each kernel on WASM beside the reference, and the dense kernels beside the processor's peak.

import { Arena } from "../../build/js/kernel/arena.js";
import { WASM } from "../../build/js/kernel/backends.js";
import { withBackends } from "../backends/processes.js";
import { CATALOGUE, randomSquare } from "../kernels/catalogue.js";
import { peakLoops } from "../kernels/peak.js";
import { denseLu, matrixProduct, type Workload } from "../kernels/workloads.js";
import { race, type Schedule } from "../support/race.js";
import {
  atLeast,
  duration,
  figure,
  heading,
  paragraph,
  percent,
  type Row,
  TARGET_HEADER,
  table,
  times,
  whole,
} from "../support/report.js";

const SCHEDULE: Schedule = { rounds: 7, turnMs: 20, warmupMs: 150 };

async function besideReference(): Promise<void> {
  const rows: Row[] = [];
  await withBackends(async (contendersFor) => {
    for (const [index, [name, size, { calls }]] of CATALOGUE.entries()) {
      const [wasm, reference] = await race(contendersFor({ kind: "kernel", index }), SCHEDULE);
      rows.push([name, size, duration(wasm / calls), duration(reference / calls), times(reference / wasm)]);
    }
  });
  table(["kernel", "n", "WASM", "reference", "speed-up"], rows);
}

async function besidePeak(): Promise<void> {
  const kernels: { name: string; workload: Workload; operations: number; target?: number }[] = [
    {
      name: "dense product, n = 256",
      workload: matrixProduct(randomSquare(256)),
      operations: 2 * 256 ** 2,
      target: 0.6,
    },
    ...[128, 256, 512, 1024].map((size) => ({
      name: `dense LU, n = ${whole(size)}`,
      workload: denseLu(size),
      operations: (2 * size ** 3) / 3,
    })),
  ];
  const arena = new Arena(WASM);
  const loops = await peakLoops();
  const durations = await race([...kernels.map(({ workload }) => workload.layOut(arena)), ...loops], SCHEDULE);
  const gigaflops = (operations: number, place: number): number => operations / durations[place] / 1e6;
  const loopRates = loops.map(({ operations }, k) => gigaflops(operations, kernels.length + k));
  const peak = Math.max(...loopRates);
  paragraph(
    `The f64x2 multiply-add peak is ${figure(peak)} GFLOP/s: the fastest of ${loops.length} loops on registers alone,`,
    `timed in turns with these kernels (${loops[loopRates.indexOf(peak)].name}).`,
  );
  const rows = kernels.map(({ name, workload, operations, target }, k): Row => {
    const rate = gigaflops(operations * workload.calls, k);
    return [name, figure(rate), ...atLeast(rate / peak, target, percent)];
  });
  table(["kernel", "GFLOP/s", "share of the peak", ...TARGET_HEADER], rows);
}

heading("Kernels");
await besideReference();
await besidePeak();
