// A private Redis on the loopback interface, with two workers.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

const HOST = "127.0.0.1";
const WORKERS = 2;
const STARTUP_MS = 30_000;

export interface Queue {
  readonly url: string;
  readonly stop: () => Promise<void>;
}

export function hasRedis(): boolean {
  return spawnSync("redis-server", ["--version"]).status === 0;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

function untilItSays(child: ChildProcess, words: string): Promise<void> {
  return new Promise((resolve, reject) => {
    let said = "";
    const fail = (): void => reject(new Error(`${child.spawnargs.join(" ")} did not start:\n${said}`));
    setTimeout(fail, STARTUP_MS).unref();
    child.once("close", fail).once("error", fail);
    for (const stream of [child.stdout, child.stderr]) {
      stream?.on("data", (text) => {
        said += text;
        if (said.includes(words)) resolve();
      });
    }
  });
}

/** `command` is the script of `varineq`, and `folder` is where Redis may write. */
export async function startQueue(command: string, folder: string): Promise<Queue> {
  const port = await freePort();
  const url = `redis://${HOST}:${port}`;
  const children: ChildProcess[] = [];
  const start = (program: string, parameters: string[], words: string): Promise<void> => {
    const child = spawn(program, parameters, { stdio: ["ignore", "pipe", "pipe"] });
    children.push(child);
    return untilItSays(child, words);
  };
  const stop = async (): Promise<void> => {
    // Nothing in them is worth a graceful end, which could wait on a job.
    for (const child of children.toReversed()) if (child.kill("SIGKILL")) await once(child, "exit");
  };
  try {
    await start(
      "redis-server",
      ["--bind", HOST, "--port", String(port), "--save", "", "--dir", folder],
      "Ready to accept",
    );
    for (let k = 0; k < WORKERS; k++) {
      await start(process.execPath, [command, "worker", "--queue", url, "--workers", "1"], "serving");
    }
    return { url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
