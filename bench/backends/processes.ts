// The two backends as contenders, each in a process of its own. When a WASM memory grows it detaches a buffer, and
// from then on V8 checks for that at every access to any typed array. Beside WASM, the reference would be slowed.
import { type ChildProcess, fork } from "node:child_process";
import type { Backend } from "varineq";
import { BACKENDS } from "../../build/js/problem/options.js";
import type { Remote } from "../support/race.js";
import type { Job, Turn } from "./serve.js";

function ask(child: ChildProcess, turn: Turn): Promise<number> {
  return new Promise((resolve, reject) => {
    const onExit = (): void => reject(new Error("A backend's process failed."));
    child.once("exit", onExit).once("message", (milliseconds: number) => {
      child.off("exit", onExit);
      resolve(milliseconds);
    });
    child.send(turn);
  });
}

/** `contendersFor` gives a contender for each of the backends: by default WASM's, then the reference's. */
export async function withBackends(
  use: (contendersFor: (job: Job) => Remote[]) => Promise<void>,
  backends: readonly Backend[] = BACKENDS,
): Promise<void> {
  const children = backends.map((backend) =>
    fork("bench/backends/serve.ts", [backend], { execArgv: ["--import", "tsx"] }),
  );
  try {
    await use((job) =>
      children.map((child) => ({ needsWarmup: true, takeTurn: (milliseconds) => ask(child, { job, milliseconds }) })),
    );
  } finally {
    for (const child of children) child.kill();
  }
}
