// Whether a problem can leave this thread: for a file, a worker or a queue.

import { ProblemError } from "../../base/error.js";
import { baseOf, type CheckedProblem, type CheckedSet } from "../checked.js";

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

function refusal(path: string, found: string, action: string, remedy: string): ProblemError {
  return new ProblemError(
    path,
    `found ${found}, which holds functions and cannot be ${action}; expected plain data: ${remedy}`,
  );
}

export function refuseCustomSet(set: CheckedSet, path: string, action: string): void {
  const rest = findCustom(set);
  if (rest === undefined) return;
  throw refusal(path + rest, "a custom set", action, 'use the built-in sets and constraints, with a "formula" for F');
}

/** Refuses a problem with a `custom` or `oracle` part. `action` ends "cannot be …", such as "sent to a worker". */
export function refuseFunctions({ operator, set }: CheckedProblem, action: string): void {
  const inner = baseOf(operator);
  const path = inner === operator ? "operator" : "operator.base";
  if (inner.type === "custom") throw refusal(path, "a custom operator", action, 'write it as a "formula"');
  if (inner.type === "oracle") {
    throw refusal(path, "an oracle", action, 'write it as a "family" or a "subdifferential" whose base is a "formula"');
  }
  refuseCustomSet(set, "set", action);
}
