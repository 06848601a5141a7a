// A process of its own for one large .nl file: set-up-nl.ts SMALL.nl LARGE.nl. It prints a Measurement as JSON.
import assert from "node:assert/strict";
import { openNl } from "../../build/js/cli/nl/file.js";

export interface Measurement {
  readonly milliseconds: number;
  /** How far the file raised the peak resident memory. */
  readonly addedBytes: number;
}

const peak = (): number => 1024 * process.resourceUsage().maxRSS;

const [small, large] = process.argv.slice(2);
for (let round = 0; round < 10; round++) assert.equal((await openNl(small)).solve({}).status, "solved");

const idleBytes = peak();
const start = performance.now();
const { iterations } = (await openNl(large)).solve({ maxIterations: 1 });
const milliseconds = performance.now() - start;
assert.equal(iterations, 1);
console.log(JSON.stringify({ milliseconds, addedBytes: peak() - idleBytes } satisfies Measurement));
