// Whether a problem can leave this thread: for a file, a worker or a queue.
import { baseOf, type CheckedProblem, type CheckedSet } from "../checked.js";
import { ProblemError } from "../error.js";

/** A sparse pattern may be any array-like object. Elsewhere `length` may be the name of a parameter. */
export function isPattern(key: string, value: object): value is ArrayLike<unknown> {
  return (key === "indices" || key === "indptr") && "length" in value;
}

/** The rest of the path to the first custom block. */
function findCustom(set: CheckedSet): string | undefined {
  if (set.type !== "product") return set.type === "custom" ? "" : undefined;
  for (let i = 0; i < set.sets.length; i++) {
    const rest = findCustom(set.sets[i]);
    if (rest !== undefined) return `.sets[${i}]${rest}`;
  }
  return undefined;
}

/** Refuses a problem with a `custom` or `oracle` part. `action` ends "cannot be …", such as "sent to a worker". */
export function refuseFunctions({ operator, set }: CheckedProblem, action: string): void {
  const refuse = (path: string, found: string, remedy: string) =>
    new ProblemError(
      path,
      `found ${found}, which holds functions and cannot be ${action}; expected plain data: ${remedy}`,
    );
  const inner = baseOf(operator);
  const path = inner === operator ? "operator" : "operator.base";
  if (inner.type === "custom") throw refuse(path, "a custom operator", 'write it as a "formula"');
  if (inner.type === "oracle") {
    throw refuse(path, "an oracle", 'write it as a "family" or a "subdifferential" whose base is a "formula"');
  }
  const rest = findCustom(set);
  if (rest !== undefined) {
    throw refuse(`set${rest}`, "a custom set", 'use the built-in sets and constraints, with a "formula" for F');
  }
}
