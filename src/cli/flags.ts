// The solver's options as flags, shared by the commands.
import { type Command, InvalidArgumentError, Option } from "commander";
import { ProblemError } from "../base/error.js";
import { pathOfName } from "../formats/derivative-paths.js";
import { BACKENDS, checkOptions, METHODS, type Method, type Options } from "../problem/options.js";
import { InputError } from "./input-error.js";

export type SolverFlags = Omit<Options, "method" | "onIteration" | "signal"> & { method?: Method };

/** Stricter than `Number`, which reads "" as 0. The ranges are left to `checkOptions`. */
export function parseNumberFlag(text: string): number {
  const value = text.trim() === "" ? NaN : Number(text);
  if (Number.isNaN(value)) throw new InvalidArgumentError("Expected a number such as 500, 0.25 or 1e-6.");
  return value;
}

export function addMethodFlag(command: Command): Command {
  return command.addOption(new Option("--method <name>", "the method; auto if absent").choices(METHODS));
}

/** A comma between brackets is part of a name. */
function parseNames(text: string, earlier: string[] = []): string[] {
  const names = text.split(/,(?![^[]*])/).map((name) => name.trim());
  if (names.includes(""))
    throw new InvalidArgumentError("Expected names with commas between them, such as price,bill.");
  return [...earlier, ...names];
}

export function addOutputsFlag(command: Command, description: string): Command {
  return command.option("--outputs <a,b>", description, parseNames);
}

export function addDerivativesFlag(command: Command, what: string): Command {
  return command.option("--derivatives <a,b>", `parameters or paths, by which to ${what}`, parseNames);
}

/** The paths that the flag's names stand for. */
export function derivativesOf({ derivatives }: SolverFlags, problem: unknown): string[] | undefined {
  return derivatives && [...new Set(derivatives.map((name) => pathOfName(problem, name)))];
}

/** Every option but the method, the outputs and the derivatives. */
export function addSolverFlags(command: Command): Command {
  const { tolerance, maxIterations, backend } = checkOptions(undefined);
  return command
    .option(
      "--tolerance <number>",
      `the largest residual that counts as solved; ${tolerance} if absent`,
      parseNumberFlag,
    )
    .option("--max-iterations <count>", `the limit on iterations; ${maxIterations} if absent`, parseNumberFlag)
    .option("--timeout-ms <number>", "the limit on the time of one solve, in milliseconds", parseNumberFlag)
    .addOption(new Option("--backend <name>", `the kernel; ${backend} if absent`).choices(BACKENDS))
    .option("--sigma <number>", "the linesearch's acceptance ratio, in (0, 1)", parseNumberFlag)
    .option("--gamma <number>", "the factor that shortens a step, in (0, 1)", parseNumberFlag)
    .option("--mu <number>", "the linesearch's step scale, above 0", parseNumberFlag);
}

const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** A solver's message with its options named as flags: `maxIterations` is `--max-iterations`. */
export function withFlagNames(message: string): string {
  return message
    .replace(/`(tolerance|maxIterations|timeoutMs|sigma|gamma|mu)`/g, (_, option: string) => flagOf(option))
    .replace(/the method "([a-z-]+)"/g, "--method $1")
    .replace('the option backend: "reference"', "--backend reference");
}

/** An error about an option or a queue's URL, reworded for its flag. Not for a file's errors, whose paths are its own. */
export function blameFlag(error: unknown): unknown {
  if (!(error instanceof ProblemError)) return error;
  const option = error.path === "url" ? "queue" : /^options\.(\w+)/.exec(error.path)?.[1];
  return option ? new InputError(flagOf(option) + withFlagNames(error.message.slice(error.path.length))) : error;
}

/** The solver's options among a command's flags, checked before any file is read. */
export function optionsOf(flags: SolverFlags): SolverFlags {
  const { method, backend, tolerance, maxIterations, timeoutMs, sigma, gamma, mu } = flags;
  const options = { method, backend, tolerance, maxIterations, timeoutMs, sigma, gamma, mu };
  try {
    checkOptions(options);
  } catch (error) {
    throw blameFlag(error);
  }
  return options;
}
