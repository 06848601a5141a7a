// `solveBatch` beside native Siconos and npm's quadprog, and beside itself when only the offset changes.
import { withBackends } from "../backends/processes.js";
import type { Job } from "../backends/serve.js";
import { externalCell } from "../peers/external.js";
import { quadprogContender } from "../peers/quadprog.js";
import { hasSiconos, linearField } from "../peers/siconos.js";
import {
  asPrograms,
  batchContender,
  type Instances,
  matrixOf,
  randomInstances,
  symmetricParts,
} from "../support/complementarity.js";
import { type Remote, race } from "../support/race.js";
import { randomVector, seeded } from "../support/random.js";
import { atLeast, duration, heading, paragraph, type Row, TARGET_HEADER, table, times } from "../support/report.js";

interface Workload {
  readonly instances: Instances;
  /** How many times faster than each peer we mean to be. */
  readonly overSiconos: number;
  readonly overQuadprog?: number;
}

const WORKLOADS: readonly Workload[] = [
  { instances: randomInstances(8, 10_000), overSiconos: 1.5, overQuadprog: 10 },
  { instances: randomInstances(32, 500), overSiconos: 3, overQuadprog: 10 },
  { instances: randomInstances(128, 32), overSiconos: 3, overQuadprog: 10 },
  { instances: randomInstances(512, 4), overSiconos: 3 },
];

/** Ours runs in another process: starting the driver forks this one, and then every first write to a page faults. */
async function againstSiconos(oursFor: (job: Job) => Remote[]): Promise<void> {
  let header: Row = [];
  const summary: Row[] = [];
  const details: Row[] = [];
  for (const { instances, overSiconos } of WORKLOADS) {
    const { size, count } = instances;
    const { names, peers } = linearField(instances);
    const totals = await race([...oursFor({ kind: "batch", size, count }), ...peers], { rounds: 5, turnMs: 120 });
    const [ours, ...theirs] = totals.map((total) => total / count);
    const best = Math.min(...theirs.filter((_, k) => peers[k].wrong === 0));
    if (best === Infinity) throw new Error(`No solver of Siconos is right on every instance at n = ${size}.`);
    summary.push([
      size,
      count,
      duration(ours),
      duration(best),
      names[theirs.indexOf(best)],
      ...atLeast(best / ours, overSiconos),
    ]);
    header = ["n", ...names];
    details.push([size, ...peers.map((peer, k) => externalCell(peer, theirs[k]))]);
  }
  table(["n", "instances", "varineq", "Siconos's best", "its solver", "speed-up", ...TARGET_HEADER], summary);
  paragraph(
    "Siconos's solver call alone is timed, with OpenBLAS on one thread. Each solver has the loosest tolerance, in",
    "brackets, at which the most answers check. The best is the fastest of those with no wrong answer.",
  );
  table(header, details);
}

async function againstQuadprog(): Promise<void> {
  const rows: Row[] = [];
  for (const { instances, overQuadprog } of WORKLOADS) {
    if (overQuadprog === undefined) continue;
    const { size, count } = instances;
    const symmetric = symmetricParts(instances);
    const [ours, theirs] = await race([batchContender(symmetric), quadprogContender(asPrograms(symmetric))], {
      rounds: 5,
    });
    rows.push([size, duration(ours / count), duration(theirs / count), ...atLeast(theirs / ours, overQuadprog)]);
  }
  paragraph("On the symmetric parts of the same matrices, with quadprog's arrays built outside the timing:");
  table(["n", "varineq", "quadprog", "speed-up", ...TARGET_HEADER], rows);
}

/** Enough instances on one matrix that the work which they share is spread thin. */
const LEAST_SHARING = 64;

async function withOneMatrix(): Promise<void> {
  const rows: Row[] = [];
  for (const { instances } of WORKLOADS) {
    const { size } = instances;
    const count = Math.max(instances.count, LEAST_SHARING);
    const offsets = randomVector(count * size, seeded(count), -500, 500);
    const sharing = { size, count, matrices: matrixOf(instances, 0).data, offsets };
    const totals = await race([batchContender(instances), batchContender(sharing)], { rounds: 5 });
    const [own, shared] = [totals[0] / instances.count, totals[1] / count];
    rows.push([size, duration(own), duration(shared), times(own / shared)]);
  }
  paragraph("When only the offset changes, to an unrelated one in each instance:");
  table(["n", "a matrix each", "one matrix", "gain"], rows);
}

heading("Batches beside other solvers");
paragraph(
  "Harker-Pang complementarity problems, each with its own matrix and with offsets uniform in (−500, 500). Times are",
  "for one instance. Ours is the whole `solveBatch` call on one thread, with default options.",
);
if (hasSiconos()) await withBackends(againstSiconos, ["wasm"]);
await againstQuadprog();
await withOneMatrix();
