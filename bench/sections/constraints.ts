// Batches of small dense problems with inequality rows, beside npm's quadprog and native DAQP.
import { withBackends } from "../backends/processes.js";
import { daqpContender, hasDaqp } from "../peers/daqp.js";
import { externalCell } from "../peers/external.js";
import { quadprogContender } from "../peers/quadprog.js";
import { type DenseBatch, programsOf } from "../support/dense-programs.js";
import { type Remote, race } from "../support/race.js";
import { duration, heading, paragraph, type Row, table, times } from "../support/report.js";

const polyhedra = (family: DenseBatch["family"]): DenseBatch[] => [
  { family, shape: [10, 30], count: 1000 },
  { family, shape: [30, 100], count: 100 },
  { family, shape: [100, 300], count: 8 },
];
const BATCHES: readonly DenseBatch[] = [
  ...polyhedra("quadratic"),
  { family: "control", shape: [3, 10], count: 500 },
  ...polyhedra("unsymmetric"),
];

async function rowFor(batch: DenseBatch, ours: Remote[], withDaqp: boolean): Promise<Row> {
  const programs = programsOf(batch);
  const [height, size] = programs[0].rows.shape;
  const isSymmetric = batch.family !== "unsymmetric";
  const quadprog = isSymmetric ? quadprogContender(programs) : undefined;
  const daqp = withDaqp ? daqpContender(programs, isSymmetric) : undefined;
  const contenders = [...ours, ...[quadprog, daqp].filter((peer) => peer !== undefined)];
  const totals = await race(contenders, { rounds: 5 });
  const timeOf = (contender: (typeof contenders)[number]): number =>
    totals[contenders.indexOf(contender)] / batch.count;
  const own = timeOf(ours[0]);
  return [
    batch.family,
    `${size} × ${height}`,
    batch.count,
    duration(own),
    ...(quadprog ? [duration(timeOf(quadprog)), times(timeOf(quadprog) / own)] : ["", ""]),
    ...(daqp ? [externalCell(daqp, timeOf(daqp)), times(timeOf(daqp) / own)] : []),
  ];
}

heading("Batches with constraints");
paragraph(
  "Times are for one instance. Ours is the whole `solveBatch` call on one thread, with default options. A quadratic or",
  "unsymmetric instance has its own matrices. Those of predictive control share theirs, and have bounds on the variables",
  "too. The peers' solver calls alone are timed, without the work on shared matrices. DAQP is timed by its own clock, at",
  "the loosest tolerance, in brackets, at which the most answers check. quadprog takes no unsymmetric matrix.",
);
const withDaqp = hasDaqp();
const rows: Row[] = [];
await withBackends(
  async (oursFor) => {
    for (const batch of BATCHES) rows.push(await rowFor(batch, oursFor({ kind: "programs", ...batch }), withDaqp));
  },
  ["wasm"],
);
const peers = ["quadprog", ...(withDaqp ? ["DAQP"] : [])].flatMap((name) => [name, "speed-up"]);
table(["problem", "variables × rows", "instances", "varineq", ...peers], rows);
