// Each kernel on WASM beside the reference, and the dense kernels beside the processor's peak.
import { ball, box, boxSection, l1Ball, product, secondOrderCone, simplex } from "varineq";
import { Arena } from "../../dist/kernel/arena.js";
import { peakLoops } from "../kernels/peak.js";
import { denseLu, fusedResidual, linesearch, matrixProduct, projections, type Workload } from "../kernels/workloads.js";
import { dense, type FlatMatrix, laplacian, sparse } from "../support/matrices.js";
import { race, type Schedule } from "../support/race.js";
import { randomVector, seeded } from "../support/random.js";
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
const LENGTH = 1000;

const uniform = seeded(0);
const randomSquare = (size: number): FlatMatrix => dense(size, size, randomVector(size * size, uniform, -1, 1));
const filled = (value: number): Float64Array => new Float64Array(LENGTH).fill(value);

function workloads(): [string, number, Workload][] {
  const cube = box(filled(-0.5), filled(0.5));
  const section = boxSection(randomVector(LENGTH, uniform, 0.5, 1.5), { lower: filled(0), upper: filled(1), max: 50 });
  const scattered = sparse([4000, 4000], 32, (_, put) => {
    for (let k = 0; k < 32; k++) put(Math.floor(uniform(0, 4000)), uniform(-1, 1));
  });
  return [
    ...[64, 256, 1024].map((size): [string, number, Workload] => [
      "dense product",
      size,
      matrixProduct(randomSquare(size)),
    ]),
    ["dense transposed product", 256, matrixProduct(randomSquare(256), true)],
    ["CSR product, five-point stencil", 10_000, matrixProduct(laplacian(100))],
    ["CSR product, 32 random entries a row", 4000, matrixProduct(scattered)],
    ["projection: box", LENGTH, projections(cube)],
    ["projection: simplex", LENGTH, projections(simplex(LENGTH))],
    ["projection: box section", LENGTH, projections(section)],
    ["projection: ball", LENGTH, projections(ball(filled(0.1), 1))],
    ["projection: ℓ₁ ball", LENGTH, projections(l1Ball(LENGTH, 1))],
    ["projection: second-order cone", LENGTH, projections(secondOrderCone(LENGTH))],
    [
      "projection: 1,000 cones in R³",
      3000,
      projections(product(Array.from({ length: 1000 }, () => secondOrderCone(3, 0.5)))),
    ],
    ["residual and its norm: box", LENGTH, fusedResidual(cube)],
    ["residual and its norm: simplex", LENGTH, fusedResidual(simplex(LENGTH))],
    ["linesearch: dense, on a simplex", 256, linesearch(256)],
    ...[64, 256, 512].map((size): [string, number, Workload] => ["dense LU", size, denseLu(size)]),
  ];
}

async function besideReference(): Promise<void> {
  const rows: Row[] = [];
  for (const [name, size, { calls, layOut }] of workloads()) {
    const arenas = [new Arena("wasm"), new Arena("reference")];
    const [wasm, reference] = await race(arenas.map(layOut), SCHEDULE);
    for (const arena of arenas) arena.release();
    rows.push([name, size, duration(wasm / calls), duration(reference / calls), times(reference / wasm)]);
  }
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
  const arena = new Arena("wasm");
  const loops = await peakLoops();
  const durations = await race([...kernels.map(({ workload }) => workload.layOut(arena)), ...loops], SCHEDULE);
  const gigaflops = (operations: number, place: number): number => operations / durations[place] / 1e6;
  const loopRates = loops.map(({ operations }, k) => gigaflops(operations, kernels.length + k));
  const peak = Math.max(...loopRates);
  paragraph(
    `The f64x2 multiply-add peak is ${figure(peak)} GFLOP/s: the fastest of ${loops.length} loops on registers alone,`,
    `the one of ${loops[loopRates.indexOf(peak)].name}, timed in turns with these kernels.`,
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
