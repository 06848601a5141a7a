// Where the results go: standard output, a device or a pipe, or a file that is replaced only once they are complete.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { open } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { isatty } from "node:tty";
import { promisify } from "node:util";
import { blameFile, InputError } from "../input-error.js";
import { withoutPassword } from "../layout.js";
import { stdout } from "../print.js";
import { tidyingOnInterrupt } from "./interrupts.js";

export interface Output {
  readonly name: string;
  readonly isStandard?: boolean;
  readonly isTerminal?: boolean;
  /** Resolves once the text has left the process, which is the back-pressure. */
  write(text: string): Promise<void>;
  /** After the last write of a complete run. */
  commit(): Promise<void>;
  close(): Promise<void>;
}

const COPY_BYTES = 2 ** 20;
const read = promisify(fs.read);
const nothing = async () => {};

/** The file behind a path or a descriptor, links followed. Inode numbers need more bits than a double has. */
function statOf(file: string | number): fs.BigIntStats | undefined {
  if (typeof file === "number") return fs.fstatSync(file, { bigint: true });
  return fs.statSync(file, { bigint: true, throwIfNoEntry: false });
}

const isSameFile = (a?: fs.BigIntStats, b?: fs.BigIntStats) => a && b && a.dev === b.dev && a.ino === b.ino;

function standardOutput(): Output {
  // The command's own listener exits at once, but a batch has jobs to withdraw first. Each write reports its error.
  stdout.removeAllListeners("error").on("error", nothing);
  const write = (text: string) =>
    new Promise<void>((done, fail) => stdout.write(text, (error) => (error ? fail(error) : done())));
  return {
    name: "standard output",
    isStandard: true,
    isTerminal: process.stdout.isTTY,
    write,
    commit: nothing,
    close: nothing,
  };
}

async function deviceOutput(name: string): Promise<Output> {
  const handle = await open(name, "w");
  return {
    name,
    isTerminal: isatty(handle.fd),
    write: (text) => handle.writeFile(text),
    commit: nothing,
    close: () => handle.close(),
  };
}

/** The file that a write to `path` would reach, which may not exist yet. A loop of links has failed `statOf` before. */
function followLinks(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

/** Copies the results beside `destination`, and moves them into its place in one step. */
async function replace(destination: string, results: number, temporary: string, mode?: number): Promise<void> {
  const copy = fs.openSync(temporary, "wx", mode);
  try {
    // The umask has narrowed the mode that was asked for.
    if (mode !== undefined) fs.fchmodSync(copy, mode);
    const buffer = Buffer.allocUnsafe(COPY_BYTES);
    for (let position = 0; ; ) {
      const { bytesRead } = await read(results, buffer, 0, COPY_BYTES, position);
      if (bytesRead === 0) break;
      fs.writeFileSync(copy, buffer.subarray(0, bytesRead));
      position += bytesRead;
    }
    await promisify(fs.fsync)(copy);
  } finally {
    fs.closeSync(copy);
  }
  fs.renameSync(temporary, destination);
}

/** The results gather in a file that has lost its name, so nothing is left of it however the process ends. */
async function fileOutput(name: string, existing?: fs.BigIntStats): Promise<Output> {
  const destination = followLinks(name);
  if (existing) fs.accessSync(destination, fs.constants.W_OK);
  else if (/[\\/]$/.test(name) || !statOf(dirname(destination)))
    throw new InputError(`${withoutPassword(name)}: no such folder`);
  const mode = existing && Number(existing.mode) & 0o777;

  const withTemporary = <Value>(work: (path: string) => Value | Promise<Value>) => {
    const path = join(dirname(destination), `.varineq-${randomUUID()}.tmp`);
    const remove = () => fs.rmSync(path, { force: true });
    return tidyingOnInterrupt(remove, async () => {
      try {
        return await work(path);
      } finally {
        remove();
      }
    });
  };
  const results = await withTemporary((path) => fs.openSync(path, "wx+", 0o600));
  return {
    name,
    write: async (text) => fs.writeFileSync(results, text),
    commit: () => withTemporary((path) => replace(destination, results, path, mode)),
    close: async () => fs.closeSync(results),
  };
}

/** `file` is absent or "-" for standard output. It may be none of the `inputs`, under any name. */
export async function openOutput(
  file: string | undefined,
  inputs: readonly string[],
  flag = "--output",
): Promise<Output> {
  if (file === "") throw new InputError(`${flag}: found an empty name, expected a file`);
  const path = file === "-" ? undefined : file;
  const name = path ?? "standard output";
  try {
    const existing = statOf(path ?? 1);
    const input = existing?.isFile() && inputs.find((other) => isSameFile(existing, statOf(other === "-" ? 0 : other)));
    if (input) {
      const found = input === "-" ? "the file on standard input" : `the input ${input}`;
      throw new InputError(`${name}: found ${found}, expected another file for the results`);
    }
    if (path === undefined || isSameFile(existing, statOf(1))) return standardOutput();
    return await (existing && !existing.isFile() ? deviceOutput(path) : fileOutput(path, existing));
  } catch (error) {
    throw blameFile(error, name);
  }
}
