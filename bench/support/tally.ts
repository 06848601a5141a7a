// Success counts and times, for solvers that do not always succeed.
import { median } from "./race.js";
import { duration } from "./report.js";

export interface Attempt {
  /** "wrong" is a claim of success that fails the benchmark's own check, and "worse" an optimum that another beat. */
  readonly outcome: "solved" | "worse" | "wrong" | "unsolved";
  readonly milliseconds: number;
}

const countOf = (attempts: readonly Attempt[], kind: Attempt["outcome"]): number =>
  attempts.filter(({ outcome }) => outcome === kind).length;

export function successes(attempts: readonly Attempt[]): string {
  const remarks = (["worse", "wrong"] as const).flatMap((kind) =>
    countOf(attempts, kind) > 0 ? ` (${countOf(attempts, kind)} ${kind})` : [],
  );
  return `${countOf(attempts, "solved") + countOf(attempts, "worse")} of ${attempts.length}${remarks.join("")}`;
}

/** The successes, and their median time. */
export function tally(attempts: readonly Attempt[]): string {
  const times = attempts.flatMap(({ outcome, milliseconds }) =>
    outcome === "solved" || outcome === "worse" ? milliseconds : [],
  );
  return times.length > 0 ? `${successes(attempts)}, ${duration(median(times))}` : successes(attempts);
}
