// The script of a Web Worker.
import { expose } from "comlink";
import { holdLifeLock } from "./life-lock.js";
import { Service } from "./service.js";

// A solve blocks this thread, so the lock comes first.
const ready = holdLifeLock();
const service = new Service();
expose({ solveChunk: (...chunk: Parameters<Service["solveChunk"]>) => ready.then(() => service.solveChunk(...chunk)) });
// A chunk that cannot be read would go unanswered. An uncaught error tells the pool to try another worker.
addEventListener("messageerror", () => {
  throw new Error("the worker could not read its chunk");
});
