// Runs the tools that a user of the package would run.
import { execFile } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** Resolves with the standard output. A failure carries all the output, since tools report on either stream. */
export function run(folder: string, command: string, ...parameters: string[]): Promise<string> {
  // Vitest sets NODE_ENV to "test", which would make Vite's builds unlike a user's.
  const env = { ...process.env, NODE_ENV: undefined, NO_COLOR: "1" };
  return new Promise((succeed, fail) => {
    execFile(command, parameters, { cwd: folder, env, maxBuffer: 2 ** 26 }, (error, output) => {
      if (error) fail(new Error(`${error.message}\n${output}`));
      else succeed(output);
    });
  });
}

/** Runs one of the checkout's development tools in another folder. */
export function runTool(folder: string, tool: string, ...parameters: string[]): Promise<string> {
  return run(folder, resolve("node_modules/.bin", tool), ...parameters);
}

/** Makes a new app whose only dependency is `source`. */
export async function installApp(folder: string, source: string): Promise<void> {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name: "app", private: true, type: "module" }));
  await run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
}
