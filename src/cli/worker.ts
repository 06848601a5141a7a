// varineq worker: serves a queue until it is interrupted.
import type { Command } from "commander";
import { Address } from "../parallel/queue/address.js";
import { blameFlag, parseNumberFlag } from "./flags.js";
import { printable } from "./layout.js";

const EXAMPLES = `
Examples:
  varineq worker --queue redis://localhost:6379
  varineq worker --queue redis://localhost:6379 --workers 4

Start one on each machine, then run "varineq batch" with the same --queue.
It needs two optional packages: npm install bullmq ioredis`;

interface WorkerFlags {
  queue: string;
  workers?: number;
  lockMs?: number;
}

/** Resolves at the first interrupt. A second one ends the process in the usual way. */
function interruption(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off("SIGINT", stop).off("SIGTERM", stop);
      resolve();
    };
    process.on("SIGINT", stop).on("SIGTERM", stop);
  });
}

async function run({ queue: url, workers, lockMs }: WorkerFlags): Promise<void> {
  const say = (text: string): void => console.error(`varineq: ${printable(text)}`);
  // Loaded here, so that the other commands do not start more slowly for it.
  const { startWorker } = await import("../parallel/queue/worker.js");
  const worker = await startWorker({ url, workers, lockMs, onError: ({ message }) => say(message) }).catch((error) => {
    throw blameFlag(error);
  });
  const interrupted = interruption();
  say(`serving the queue at ${new Address(url).label}`);
  await interrupted;
  await worker.close();
}

/** Registers `varineq worker`. */
export function addWorkerCommand(program: Command): void {
  program
    .command("worker")
    .description("solve the jobs of a queue until interrupted")
    .requiredOption("--queue <url>", "the Redis that holds the queue, such as redis://localhost:6379")
    .option("--workers <count>", "the number of threads; one for each processor if absent", parseNumberFlag)
    .option(
      "--lock-ms <number>",
      "the silence after which this worker counts as dead; 15000 if absent",
      parseNumberFlag,
    )
    .addHelpText("after", EXAMPLES)
    .action(run);
}
