import { execFileSync } from "node:child_process";

/**
 * Runs Node and returns its standard output. On Linux a process's peak memory starts from the size of the one that
 * forked it, so a small shell stands in between; the `exit` keeps that shell from replacing itself with Node.
 */
export function runNode(parameters: readonly string[]): string {
  return execFileSync("sh", ["-c", '"$@"; exit $?', "sh", process.execPath, ...parameters], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
  });
}
