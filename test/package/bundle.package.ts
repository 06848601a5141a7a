// The whole main entry, bundled for a page by Vite with no settings.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, inject, test } from "vitest";
import { runTool } from "./commands.js";

const MAX_GZIPPED_BYTES = 130_000;

test("it is one script of at most 130 kB gzipped, with no Node module", async () => {
  const site = join(inject("packed").app, "bundle");
  mkdirSync(site);
  writeFileSync(join(site, "index.html"), '<script type="module" src="./main.js"></script>');
  // Keeping the namespace stops the bundler from dropping any export.
  writeFileSync(join(site, "main.js"), 'import * as varineq from "varineq"; globalThis.varineq = varineq;');
  // With a source map, the build lists every module that went in.
  await runTool(site, "vite", "build", "--sourcemap", "hidden");

  const assets = join(site, "dist/assets");
  const files = readdirSync(assets).sort();
  expect(files).toEqual([expect.stringMatching(/\.js$/), expect.stringMatching(/\.js\.map$/)]);
  const [script, map] = files.map((file) => readFileSync(join(assets, file), "utf8"));
  const sources: string[] = JSON.parse(map).sources;
  expect(sources).toContainEqual(expect.stringContaining("kernel/wasm/binary.js"));
  expect(sources.filter((source) => source.includes("/dist/ampl/"))).toEqual([]);
  // Vite puts an empty module of this name in place of one of Node's.
  expect(sources.filter((source) => source.includes("browser-external"))).toEqual([]);
  expect(script).not.toMatch(/["'`]node:|\.wasm["'`]/);

  const size = gzipSync(script).length;
  console.info(`The main entry is ${(size / 1000).toFixed(1)} kB gzipped.`);
  expect(size).toBeLessThanOrEqual(MAX_GZIPPED_BYTES);
});
