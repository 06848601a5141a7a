import { createPool } from "varineq/pool";
import workerUrl from "varineq/pool/worker?worker&url";

globalThis.pool = createPool({ workerUrl });
