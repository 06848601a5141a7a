// A process of its own for one large solve: solve-large.ts KIND SIZE. It prints a Measurement as JSON.
import { solve } from "varineq";
import { assertSolved, bandedComplementarity, obstacle } from "../support/problems.js";
import { poseProgram } from "../support/programs.js";
import { CONTROL_WIDTH, longControl, PLANNING_WIDTH, planning } from "../support/sparse-programs.js";

export interface Measurement {
  readonly milliseconds: number;
  /** The whole process's peak resident memory. */
  readonly peakBytes: number;
  /** How far building the problem and solving it raised that peak. */
  readonly addedBytes: number;
}

/** A small problem of the same kind goes first, or compiling would be a large share of the smaller size's time. */
const KINDS = {
  obstacle: { pose: obstacle, warmupSize: 30 },
  banded: { pose: bandedComplementarity, warmupSize: 1000 },
  planning: { pose: (size: number) => poseProgram(planning(size / PLANNING_WIDTH)), warmupSize: 600 },
  control: { pose: (size: number) => poseProgram(longControl(size / CONTROL_WIDTH)), warmupSize: 600 },
};
export type Kind = keyof typeof KINDS;

const peak = (): number => 1024 * process.resourceUsage().maxRSS;

const { pose, warmupSize } = KINDS[process.argv[2] as Kind];
const small = pose(warmupSize);
for (let round = 0; round < 10; round++) solve(small.problem);

const idleBytes = peak();
const posed = pose(Number(process.argv[3]));
const start = performance.now();
const result = solve(posed.problem);
const milliseconds = performance.now() - start;
const peakBytes = peak();
assertSolved(posed, result);
console.log(JSON.stringify({ milliseconds, peakBytes, addedBytes: peakBytes - idleBytes } satisfies Measurement));
