import { ProblemError } from "../../src/base/error.js";

/** The ProblemError that `action` must throw. */
export function refusal(action: () => unknown): ProblemError {
  try {
    action();
  } catch (error) {
    if (error instanceof ProblemError) return error;
    throw error;
  }
  throw new Error("nothing was refused");
}
