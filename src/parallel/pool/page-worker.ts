// The script of a Web Worker.
import { expose } from "comlink";
import { serveChunk } from "./service.js";

expose(serveChunk);
// A chunk that cannot be read would go unanswered. An uncaught error tells the pool to try another worker.
addEventListener("messageerror", () => {
  throw new Error("the worker could not read its chunk");
});
