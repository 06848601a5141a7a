// The script of a Web Worker, which is the entry varineq/pool/worker in a page.
import type { Endpoint } from "comlink";
import { holdLifeLock } from "./life-lock.js";
import { serve } from "./service.js";

// A solve blocks this thread, so the lock comes first.
holdLifeLock().then(() => serve(globalThis as Endpoint));
// A message that cannot be read would go unanswered. An uncaught error tells the pool to try another worker.
addEventListener("messageerror", () => {
  throw new Error("the worker could not read its work");
});
