// Batches of small nonlinear problems beside native Siconos.
import { withBackends } from "../backends/processes.js";
import type { Job } from "../backends/serve.js";
import { externalCell } from "../peers/external.js";
import { contactField, type Field, hasSiconos, marketField } from "../peers/siconos.js";
import { randomChains } from "../support/contacts.js";
import { marketBatch } from "../support/cournot.js";
import { race } from "../support/race.js";
import { atLeast, duration, heading, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

interface Workload {
  readonly name: string;
  readonly job: Extract<Job, { kind: "markets" | "contacts" }>;
  readonly fieldFor: (count: number) => Field;
  readonly target: number;
}

const WORKLOADS: readonly Workload[] = [
  {
    name: "Cournot, 5 firms",
    job: { kind: "markets", count: 10_000 },
    fieldFor: (count) => marketField(marketBatch(count).markets),
    target: 4,
  },
  {
    name: "friction, 4 contacts",
    job: { kind: "contacts", count: 2000 },
    fieldFor: (count) => contactField(randomChains(count)),
    target: 1.8,
  },
];

heading("Nonlinear batches beside Siconos");
paragraph(
  "Times are for one instance. Ours is the whole `solveBatch` call on a formula, on one thread, with default options.",
  "Siconos's solver call alone is timed, from the same start, and it has the market's F and Jacobian in C.",
);
const summary: Row[] = [];
const details: Row[] = [];
if (hasSiconos()) {
  await withBackends(
    async (oursFor) => {
      for (const { name, job, fieldFor, target } of WORKLOADS) {
        const { names, peers } = fieldFor(job.count);
        const totals = await race([...oursFor(job), ...peers], { rounds: 5, turnMs: 120, warmupMs: 600 });
        const [ours, ...theirs] = totals.map((total) => total / job.count);
        const best = Math.min(...theirs);
        summary.push([
          name,
          job.count,
          duration(ours),
          duration(best),
          names[theirs.indexOf(best)],
          ...atLeast(best / ours, target),
        ]);
        details.push(...peers.map((peer, k) => [name, names[k], externalCell(peer, theirs[k])]));
      }
    },
    ["wasm"],
  );
  table(["problem", "instances", "varineq", "Siconos's best", "its solver", "speed-up", ...TARGET_HEADER], summary);
  paragraph(
    "Each solver has the loosest tolerance, in brackets, at which the most answers check. The best is the fastest,",
    "even if a few of its answers are wrong.",
  );
  table(["problem", "solver", "time"], details);
}
