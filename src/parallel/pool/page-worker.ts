// The script of a Web Worker.
import { expose } from "comlink";
import type { Chunk } from "../chunk.js";
import { holdLifeLock } from "./life-lock.js";
import { serveChunk } from "./service.js";

// A solve blocks this thread, so the lock comes first.
const ready = holdLifeLock();
expose((chunk: Chunk) => ready.then(() => serveChunk(chunk)));
// A chunk that cannot be read would go unanswered. An uncaught error tells the pool to try another worker.
addEventListener("messageerror", () => {
  throw new Error("the worker could not read its chunk");
});
