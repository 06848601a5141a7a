import { createPool } from "varineq/pool";

globalThis.pool = createPool({ workerUrl: new URL("./worker.js", import.meta.url) });
