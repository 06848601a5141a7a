// Sparse programs beside npm's highs, solved again after a small change, and at ten times the size.
import { type Changes, prepare, type Result, solve } from "varineq";
import { HIGHS_LIMIT_MS, highsContenders } from "../peers/highs.js";
import { growthTable } from "../scale/growth.js";
import { ACCEPTED_RESIDUAL } from "../support/checks.js";
import { assertSolved, solveContender } from "../support/problems.js";
import { poseProgram } from "../support/programs.js";
import { answering, type Contender, race, type Schedule, takeTurn } from "../support/race.js";
import { seeded } from "../support/random.js";
import {
  atMost,
  duration,
  figure,
  heading,
  paragraph,
  type Row,
  TARGET_HEADER,
  table,
  times,
} from "../support/report.js";
import {
  boundedLeastSquares,
  longControl,
  networkFlow,
  planning,
  portfolio,
  randomLinear,
  type SparseProgram,
  transport,
} from "../support/sparse-programs.js";

/** A name, a generator, and its argument for a small program and for a larger one. */
const KINDS: readonly (readonly [string, (size: number) => SparseProgram, number, number])[] = [
  ["transport LP", transport, 20, 70],
  ["network flow LP", networkFlow, 15, 50],
  ["planning LP", planning, 30, 300],
  ["random LP", randomLinear, 500, 2000],
  ["control QP", longControl, 40, 400],
  ["portfolio QP", portfolio, 500, 5000],
  ["least squares QP", boundedLeastSquares, 200, 2000],
];
const WARMUP_MS = 100;
const SCHEDULE: Schedule = { rounds: 3, turnMs: 30, warmupMs: WARMUP_MS };
const RESOLVE = { change: 1e-3, changes: 2, target: 1 / 3 };

const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** The row's cells, and the speed-up if HiGHS finished. */
async function besideHighs(program: SparseProgram): Promise<{ cells: Row; speedUp?: number }> {
  const peers = highsContenders(program);
  const finished = peers.filter(({ trial }) => trial.ending === "optimal");
  const [ours, ...theirs] = await race([solveContender(poseProgram(program), {}), ...finished], SCHEDULE);
  if (finished.length === 0) {
    const [{ method, trial }] = peers;
    if (trial.ending === "failed") return { cells: [duration(ours), "failed", method, ""] };
    return { cells: [duration(ours), `> ${duration(HIGHS_LIMIT_MS)}`, method, `> ${times(HIGHS_LIMIT_MS / ours)}`] };
  }
  const best = Math.min(...theirs);
  const { method, trial } = finished[theirs.indexOf(best)];
  const miss = trial.error <= ACCEPTED_RESIDUAL ? "" : ` (residual ${trial.error.toExponential(0)})`;
  const speedUp = best / ours;
  return {
    cells: [duration(ours), duration(best) + miss, method, times(speedUp) + (speedUp < 1 ? ": **lost**" : "")],
    speedUp,
  };
}

/** Both solvers are large, and V8 optimises each part of one only after it has run for a while. */
async function warmUp(): Promise<void> {
  for (const [, generate, size] of KINDS) {
    const program = generate(size);
    for (const contender of [solveContender(poseProgram(program), {}), ...highsContenders(program)]) {
      await takeTurn(contender, WARMUP_MS);
    }
  }
}

async function againstHighs(): Promise<void> {
  const rows: Row[] = [];
  const speedUps: Record<string, number[]> = { linear: [], quadratic: [] };
  for (const [name, generate, ...sizes] of KINDS) {
    for (const program of sizes.map(generate)) {
      const { cells, speedUp } = await besideHighs(program);
      const [height, size] = program.rows.shape;
      rows.push([name, size, height, ...cells]);
      if (speedUp !== undefined) speedUps[program.matrix.data.length > 0 ? "quadratic" : "linear"].push(speedUp);
    }
  }
  paragraph(
    "Ours is the whole `solve` call, with default options. For npm's `highs`, only `run` is timed, on a fresh model that",
    "was passed as arrays, so no text is parsed. It has the faster of its methods, and its default tolerances unless its",
    "answer fails the check. If it fails at the tightest too, the residual is in brackets, and the time still counts.",
  );
  table(["program", "variables", "rows", "varineq", "HiGHS", "its method", "speed-up"], rows);
  table(
    ["programs", "that HiGHS finished", "geometric mean of the speed-ups"],
    Object.entries(speedUps).map(([kind, all]) => [kind, all.length, times(geometricMean(all))]),
  );
}

/** The times of a fresh solve, a prepared one, and a prepared one from the old answer. */
async function resolveTimes(program: SparseProgram): Promise<number[]> {
  const uniform = seeded(1);
  // The changes take turns, or a solver that keeps its last factors would meet the very same problem again.
  const offsets = Array.from({ length: RESOLVE.changes }, () =>
    program.offset.map((entry) => entry * (1 + uniform(-RESOLVE.change, RESOLVE.change))),
  );
  const changed = offsets.map((offset) => poseProgram({ ...program, offset }));
  const contender = (solveChanged: (k: number) => Result): Contender =>
    answering(
      () => changed.map((_, k) => solveChanged(k)),
      (results) => {
        for (const [k, result] of results.entries()) assertSolved(changed[k], result);
      },
    );
  const { problem } = poseProgram(program);
  const { x, multipliers = [] } = solve(problem);
  const starts: Changes[] = [{}, { start: x, startMultipliers: multipliers }];
  const solvers = starts.map(() => prepare(problem));
  const prepared = starts.map((start, which) =>
    contender((k) => solvers[which].solve({ "operator.offset": offsets[k], ...start })),
  );
  const totals = await race([contender((k) => solve(changed[k].problem)), ...prepared], SCHEDULE);
  for (const solver of solvers) solver.dispose();
  return totals.map((total) => total / RESOLVE.changes);
}

async function solvingAgain(): Promise<void> {
  const rows: Row[] = [];
  const shares: number[] = [];
  for (const [name, generate, , size] of KINDS) {
    const program = generate(size);
    const [cold, prepared, warm] = await resolveTimes(program);
    shares.push(warm / cold);
    rows.push([name, program.offset.length, ...[cold, prepared, warm].map(duration), figure(warm / cold), "", ""]);
  }
  rows.push(["geometric mean", "", "", "", "", ...atMost(geometricMean(shares), RESOLVE.target, figure)]);
  paragraph(
    "Each entry of the offset changes by up to 0.1%. A cold solve is a whole `solve` call. The re-solve goes through",
    "`prepare`, with the old answer as `start` and `startMultipliers`.",
  );
  table(["program", "variables", "cold", "prepared, no start", "re-solve", "re-solve ÷ cold", ...TARGET_HEADER], rows);
}

heading("Sparse programs");
await warmUp();
await againstHighs();
await solvingAgain();
paragraph("At ten times the size. Each solve has a fresh process, warmed on a small program of the same kind.");
growthTable("planning LP", "planning", [6000, 60_000]);
growthTable("control QP", "control", [6000, 60_000]);
