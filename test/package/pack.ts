// The global set-up: packs and installs the package once. It packs a copy, since packing deletes dist/.
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { TestProject } from "vitest/node";
import { installApp, run } from "./commands.js";

interface Packed {
  /** Holds the others, and is deleted after the tests. */
  scratch: string;
  /** A git repository of the working tree's files, with the package built. */
  repository: string;
  tarball: string;
  /** An app that has the tarball installed. */
  app: string;
}

declare module "vitest" {
  interface ProvidedContext {
    packed: Packed;
  }
}

async function copyWorkingTree(repository: string): Promise<void> {
  const files = await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter((path) => existsSync(path))) cpSync(file, join(repository, file));
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(repository, "git", ...settings.flatMap((setting) => ["-c", setting]), "commit", "-qm", "Copy the tree");
  symlinkSync(resolve("node_modules"), join(repository, "node_modules"), "junction");
}

async function pack(scratch: string): Promise<Packed> {
  const repository = join(scratch, "repository");
  await copyWorkingTree(repository);
  // What an older build might have left. A test checks that it is not packed.
  mkdirSync(join(repository, "dist"));
  writeFileSync(join(repository, "dist/left-over.js"), "");
  const output = await run(repository, "npm", "pack", "--pack-destination", scratch);
  const tarball = join(scratch, output.trim().split("\n").at(-1) ?? "");
  const app = join(scratch, "from-tarball");
  await installApp(app, tarball);
  return { scratch, repository, tarball, app };
}

export default async function setup(project: TestProject): Promise<() => void> {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "varineq-")));
  const remove = (): void => rmSync(scratch, { recursive: true, force: true });
  try {
    project.provide("packed", await pack(scratch));
  } catch (error) {
    remove();
    throw error;
  }
  return remove;
}
