// Times the chosen methods, and a prepared solve on both backends.
import { affine, compare, type Model, orthant, type PreparedSolver, type Problem, prepare } from "varineq";
import type { Job, Limits, Send, TimedRun, Timing } from "./messages.js";

/** The visitor's problem is usually too small for the kernel to matter, so two larger ones stand beside it. */
const DENSE_SIZES: number[] = [100, 400];
/** The best round counts, so the first ones warm the compiler up. */
const ROUNDS = 5;
/** Browsers blur their clocks by up to a millisecond. */
const ROUND_MS = 60;
/** One method that never ends must not keep the others' times back. */
const METHOD_MS = 3000;

/** A complementarity problem whose matrix is a positive diagonal plus a skew part, hence strongly monotone. */
function denseProblem(size: number): Problem {
  const noise = (i: number, j: number): number => Math.sin(1 + i * i + 7 * i * j + 3 * j);
  const data = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) data[i * size + j] = i === j ? 2 + noise(i, i) : noise(i, j) - noise(j, i);
  }
  const offset = Float64Array.from({ length: size }, (_, i) => 10 * noise(i, size));
  return { operator: affine({ shape: [size, size], data }, offset), set: orthant(size) };
}

function timeRound(solver: PreparedSolver): TimedRun {
  const began = performance.now();
  for (let count = 1; ; count++) {
    const { status, iterations } = solver.solve();
    const elapsed = performance.now() - began;
    if (elapsed >= ROUND_MS) return { milliseconds: elapsed / count, status, iterations };
  }
}

const faster = (a: TimedRun, b: TimedRun): TimedRun => (a.milliseconds <= b.milliseconds ? a : b);

function time(name: string, problem: Problem | Model, limits?: Limits): Timing {
  // Not "auto": it keeps its factors, so its later solves would skip most of the work.
  const wasm = prepare(problem, { ...limits, method: "contraction", backend: "wasm" });
  const reference = prepare(problem, { ...limits, method: "contraction", backend: "reference" });
  const timing = { name, wasm: timeRound(wasm), reference: timeRound(reference) };
  // The backends take turns, so that a busy moment harms both alike.
  for (let round = 1; round < ROUNDS; round++) {
    timing.wasm = faster(timing.wasm, timeRound(wasm));
    timing.reference = faster(timing.reference, timeRound(reference));
  }
  wasm.dispose();
  reference.dispose();
  return timing;
}

export function timeAll(own: Problem | Model, { methods, limits }: Job & { kind: "time" }, send: Send): void {
  const rows = compare(own, methods, { ...limits, timeoutMs: METHOD_MS });
  send({ kind: "methods timed", rows: rows.map(({ residuals, ...row }) => row) });
  send({ kind: "timing", timing: time("This problem", own, limits) });
  for (const size of DENSE_SIZES) send({ kind: "timing", timing: time(`Dense, n = ${size}`, denseProblem(size)) });
}
