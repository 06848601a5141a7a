import { createPool } from "varineq/pool";

globalThis.pool = createPool();
