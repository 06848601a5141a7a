// Worker threads in Node, for the pool and for the queue's worker.
import { MessageChannel, Worker } from "node:worker_threads";
import type { Endpoint } from "comlink";
import type { Spawn } from "./thread.js";

/** Starts a worker thread that keeps the process alive only while it has work. */
export const spawn: Spawn = (onDeath) => {
  // A port is an EventTarget, as comlink needs; Node's Worker is not.
  const { port1, port2 } = new MessageChannel();
  const worker = new Worker(new URL("./node-worker.js", import.meta.url), {
    workerData: port2,
    transferList: [port2],
    // A worker would inherit the flags of the process, and some, such as --input-type, keep it from loading a file.
    execArgv: [],
  });
  worker.on("error", onDeath);
  worker.on("exit", (code) => onDeath(new Error(`the worker exited with code ${code}`)));
  let isStopping = false;
  return {
    endpoint: port1 as unknown as Endpoint,
    keepAlive(isNeeded) {
      port1.unref();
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
