// The script of a worker thread in Node, which is the entry varineq/pool/worker there.
import { parentPort } from "node:worker_threads";
import { endpointOf } from "./node-endpoint.js";
import { serve } from "./service.js";

if (!parentPort)
  throw new Error('"varineq/pool/worker" runs only on a thread: give its address to createPool as `workerUrl`.');
serve(endpointOf(parentPort));
