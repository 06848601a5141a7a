// How many random cases a property is tried on. `FUZZ_SCALE=100 npx vitest run test/truth` tries a hundred times as many.
import type { Options } from "../../src/index.js";
import { range } from "../support/arithmetic.js";
import { Seeded } from "../support/seeded.js";

const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
if (!(SCALE > 0)) throw new Error(`FUZZ_SCALE is "${process.env.FUZZ_SCALE}", expected a positive number.`);

export const PATIENCE = { timeout: 120_000 * Math.max(SCALE, 1) };

/** What is wrong with a case, if anything. */
export type Fault = string | undefined;

/** The faults of all the cases, each with its seed. One in twenty runs on the slow reference backend. */
export function faultsOf(count: number, faultOf: (random: Seeded, options: Options, seed: number) => Fault): string[] {
  return range(Math.ceil(count * SCALE)).flatMap((seed) => {
    const backend = seed % 20 === 2 ? "reference" : "wasm";
    const fault = faultOf(new Seeded(seed), { backend }, seed);
    return fault ? `seed ${seed} on ${backend}: ${fault}` : [];
  });
}
