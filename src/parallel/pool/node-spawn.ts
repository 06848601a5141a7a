// Worker threads in Node, for the pool and for the queue's worker.
import { resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { endpointOf } from "./node-endpoint.js";
import type { Spawn } from "./thread.js";

/** Node takes a string for a path, but `import.meta.resolve` gives an address as one. */
function scriptAt(workerUrl: string | URL): string | URL {
  return String(workerUrl).startsWith("file:") || typeof workerUrl !== "string"
    ? new URL(workerUrl)
    : resolve(workerUrl);
}

/** Starts a worker thread that keeps the process alive only while it has work. */
export const spawn: Spawn = (onDeath, workerUrl) => {
  // A worker would inherit the flags of the process, and some, such as --input-type, keep it from loading a file.
  const settings = { execArgv: [] };
  const worker = workerUrl
    ? new Worker(scriptAt(workerUrl), settings)
    : new Worker(new URL("./node-worker.js", import.meta.url), settings);
  worker.on("error", onDeath);
  worker.on("exit", (code) => onDeath(new Error(`the worker exited with code ${code}`)));
  let isStopping = false;
  return {
    endpoint: endpointOf(worker),
    keepAlive(isNeeded) {
      if (isNeeded || isStopping) worker.ref();
      else worker.unref();
    },
    terminate() {
      // Whoever awaits the end needs the process to live until then, even if a last reply comes in between.
      isStopping = true;
      return worker.terminate();
    },
  };
};
