// Native Ipopt as a contender, and any other command that turns a .nl file into a .sol file.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { paragraph } from "../support/report.js";
import { ENVIRONMENT } from "./external.js";

export interface AmplSolver {
  readonly name: string;
  /** The program and its first arguments. */
  readonly command: readonly string[];
  readonly limitOption: (seconds: number) => string;
}

export const IPOPT: AmplSolver = {
  name: "Ipopt",
  command: ["ipopt"],
  limitOption: (seconds) => `max_wall_time=${seconds}`,
};

/** If it is absent, the report says so. */
export function hasIpopt(): boolean {
  if (spawnSync(IPOPT.command[0], ["-v"]).status === 0) return true;
  paragraph("Ipopt is skipped, since no `ipopt` is on the `PATH`. Install 3.14 or later from conda-forge.");
  return false;
}

/** Solves `stub`.nl, which has `size` variables. There is an x only if the solver says that it has succeeded. */
export function solveStub(
  { command, limitOption }: AmplSolver,
  stub: string,
  size: number,
  seconds: number,
): { milliseconds: number; x?: number[] } {
  const answer = `${stub}.sol`;
  rmSync(answer, { force: true });
  const start = performance.now();
  const parameters = [...command.slice(1), stub, "-AMPL", limitOption(seconds)];
  spawnSync(command[0], parameters, { env: ENVIRONMENT, stdio: "ignore", timeout: 2000 * seconds });
  const milliseconds = performance.now() - start;
  const lines = existsSync(answer) ? readFileSync(answer, "utf8").split("\n") : [];
  // The values come just before the result's code, and a code below 100 is a success.
  const end = lines.findIndex((line) => /^objno \d+ \d\d?\s*$/.test(line));
  return { milliseconds, x: end < 0 ? undefined : lines.slice(end - size, end).map(Number) };
}
