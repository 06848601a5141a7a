// Bad input, as the command reports it: one message, no stack trace, exit code 2.
import { ProblemError } from "../base/error.js";
import { withoutPassword } from "./layout.js";

export const EXIT_SOLVED = 0;
export const EXIT_UNSOLVED = 1;
export const EXIT_BAD_INPUT = 2;
/** A fault of the command itself, kept apart from the codes above (EX_SOFTWARE of sysexits.h). */
export const EXIT_INTERNAL = 70;

/** Its message is complete, with the file or the flag at fault. */
export class InputError extends Error {
  override readonly name = "InputError";
}

const FILE_FAULTS: Record<string, string> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "found a folder, expected a file",
  EACCES: "permission denied",
  EPERM: "permission denied",
};

/** `error` with the name of the file before it, if it is a fault of that file or of its contents; else unchanged. */
export function blameFile(error: unknown, file: string): unknown {
  const name = withoutPassword(file);
  if (error instanceof ProblemError) return new InputError(`${name}: ${error.message}`);
  const { code, syscall, message } = (error ?? {}) as NodeJS.ErrnoException;
  return code && syscall ? new InputError(`${name}: ${FILE_FAULTS[code] ?? withoutPassword(message)}`) : error;
}
