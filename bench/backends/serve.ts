// The process of one backend: serve.ts BACKEND. It answers each Turn with the milliseconds of a run.

import { isDeepStrictEqual } from "node:util";
import type { Backend } from "varineq";
import { Arena } from "../../build/js/kernel/arena.js";
import { backendNamed } from "../../build/js/kernel/backends.js";
import { batchContender, randomInstances } from "../support/complementarity.js";
import { chainsContender, randomChains } from "../support/contacts.js";
import { marketContender } from "../support/cournot.js";
import { type DenseBatch, programsOf } from "../support/dense-programs.js";
import { harkerPangOnSimplex, solveContender } from "../support/problems.js";
import { programsContender } from "../support/programs.js";
import { type Contender, takeTurn } from "../support/race.js";

/** An entry of the kernels' catalogue, a whole solve, or a batch with default options. */
export type Job =
  | { readonly kind: "kernel"; readonly index: number }
  | { readonly kind: "solve"; readonly size: number }
  | { readonly kind: "batch"; readonly size: number; readonly count: number }
  | { readonly kind: "markets"; readonly count: number }
  | { readonly kind: "contacts"; readonly count: number }
  | ({ readonly kind: "programs" } & DenseBatch);

export interface Turn {
  readonly job: Job;
  readonly milliseconds: number;
}

const backend = process.argv[2] as Backend;

async function contenderFor(job: Job): Promise<Contender> {
  if (job.kind === "solve") return solveContender(harkerPangOnSimplex(job.size), { method: "contraction", backend });
  if (job.kind === "batch") return batchContender(randomInstances(job.size, job.count));
  if (job.kind === "programs") return programsContender(programsOf(job));
  if (job.kind === "markets") return marketContender(job.count);
  if (job.kind === "contacts") return chainsContender(randomChains(job.count));
  const { CATALOGUE } = await import("../kernels/catalogue.js");
  const [, , workload] = CATALOGUE[job.index];
  return workload.layOut(new Arena(backendNamed(backend)));
}

let current: { job: Job; contender: Contender } | undefined;
process.on("message", async ({ job, milliseconds }: Turn) => {
  if (!current || !isDeepStrictEqual(current.job, job)) current = { job, contender: await contenderFor(job) };
  process.send?.(await takeTurn(current.contender, milliseconds));
});
