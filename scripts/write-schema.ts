// Writes schema/problem.schema.json. Run `npm run schema` after a change to src/problem/shapes.ts.
import { writeFileSync } from "node:fs";
import { problemSchema } from "./problem-schema.js";

writeFileSync(new URL("../schema/problem.schema.json", import.meta.url), JSON.stringify(problemSchema()));
