// Estimated costs, by which `auto` chooses. They are roughly nanoseconds on a desktop processor, but only their ratios
// matter, and no clock is read: the same problem takes the same steps on every machine.
import type { CheckedMatrix } from "../base/matrix.js";

export const COST = {
  instruction: 4,
  /** For each entry of a vector, in one pass of the kernel. */
  entry: 0.3,
  transcendental: 6,
  /** A guess: what a user's function costs cannot be known. */
  callbackEntry: 30,
  denseEntry: 0.12,
  sparseEntry: 0.7,
  /** A contraction step apart from its evaluations: once, for each unknown and for each block. */
  step: 120,
  stepEntry: 3,
  stepBlock: 30,
  /** A multiply-add within an LU. */
  factor: 0.11,
  /** A Newton step apart from its LU: once, for each unknown and for each entry of the Jacobian. */
  newton: 1500,
  newtonUnknown: 100,
  newtonEntry: 6,
  /** The steps that a solve by Newton is expected to take. */
  newtonSteps: 8,
  /** Preparing for Newton: once, and for each entry or unknown of a sparse system. */
  newtonSetup: 20_000,
  analysisEntry: 100,
} as const;

export function productCost({ data, indptr }: CheckedMatrix): number {
  return data.length * (indptr ? COST.sparseEntry : COST.denseEntry);
}
