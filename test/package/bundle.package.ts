// The two entries for a page, each bundled whole by the three common bundlers.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build as esbuild } from "esbuild";
import { createLogger, build as vite } from "vite";
import { describe, expect, inject, test } from "vitest";
import webpack from "webpack";

/** Each bundles `main.js` into the folder `out`, and returns its warnings. */
const BUNDLERS = {
  async esbuild(site) {
    const settings = { absWorkingDir: site, bundle: true, minify: true, format: "esm", logLevel: "silent" } as const;
    return (await esbuild({ ...settings, entryPoints: ["main.js"], outdir: "out" })).warnings;
  },
  async vite(site) {
    const warnings = [];
    const customLogger = { ...createLogger("silent"), warn: (text) => warnings.push(text) };
    writeFileSync(join(site, "index.html"), '<script type="module" src="./main.js"></script>');
    // The size has a check of its own below.
    await vite({ root: site, customLogger, build: { outDir: "out", assetsDir: "", chunkSizeWarningLimit: Infinity } });
    return warnings;
  },
  webpack(site) {
    const output = { path: join(site, "out") };
    return new Promise((resolve, reject) =>
      webpack({ mode: "production", context: site, entry: "./main.js", output, performance: false }, (error, stats) =>
        error ? reject(error) : resolve([...stats.compilation.errors, ...stats.compilation.warnings]),
      ),
    );
  },
};

describe.each([
  ["varineq", 220_000],
  ["varineq/core", 120_000],
])("%s", (entry, mostBytes) => {
  test.each(Object.keys(BUNDLERS))("is one small script by %s, with no warning and no Node module", async (name) => {
    const site = join(inject("packed").app, `${name}-${mostBytes}`);
    mkdirSync(site);
    // Keeping the namespace stops the bundler from dropping any export.
    writeFileSync(join(site, "main.js"), `import * as varineq from "${entry}"; globalThis.varineq = varineq;`);
    expect(await BUNDLERS[name](site)).toEqual([]);

    const scripts = readdirSync(join(site, "out")).filter((file) => file.endsWith(".js"));
    expect(scripts).toHaveLength(1);
    const script = readFileSync(join(site, "out", scripts[0]), "utf8");
    expect(script).not.toMatch(/["'`]node:|\.wasm["'`]/);
    const size = gzipSync(script).length;
    console.info(`${entry} is ${(size / 1000).toFixed(1)} kB gzipped by ${name}.`);
    expect(size).toBeLessThanOrEqual(mostBytes);
  });
});
