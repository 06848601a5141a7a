import { runNode } from "../support/child.js";
import { median } from "../support/race.js";
import type { Measurement } from "./solve-large.js";

const ROUNDS = 3;

/** For each size, the medians over fresh processes of a script in this folder, which take turns. */
export function measure(script: string, kind: string, sizes: readonly number[]): Measurement[] {
  const once = (size: number): Measurement =>
    JSON.parse(runNode(["--import", "tsx", `bench/scale/${script}.ts`, kind, String(size)]));
  const rounds = Array.from({ length: ROUNDS }, () => sizes.map(once));
  return sizes.map((_, k) => {
    const typical = (field: keyof Measurement): number => median(rounds.map((round) => round[k][field]));
    return {
      milliseconds: typical("milliseconds"),
      peakBytes: typical("peakBytes"),
      addedBytes: typical("addedBytes"),
    };
  });
}
