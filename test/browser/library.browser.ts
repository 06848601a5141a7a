// The installed package in a page that Vite built with no settings, and its pool by each recipe of docs/embedding.md.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "vite";
import { describe, expect, inject, test } from "vitest";
import webpack from "webpack";
import { runTool } from "../package/commands.js";
import { useSite } from "./site.js";

/** The global that app/main.js sets. */
declare const varineq: typeof import("../../src/index.js") &
  typeof import("../../src/formats/index.js") &
  typeof import("../../src/parallel/pool/page.js");

/** The global that each of app/recipes sets. */
declare const pool: ReturnType<typeof varineq.createPool>;

/** Each bundles one of app/recipes as `app.js` in the folder `out`. */
const RECIPES = {
  esbuild: (site, out, app = "esbuild") =>
    runTool(
      site,
      "esbuild",
      `app=recipes/${app}.js`,
      "worker=varineq/pool/worker",
      "--bundle",
      "--format=esm",
      `--outdir=${out}`,
    ),
  "esbuild-without-workerUrl": (site, out) => RECIPES.esbuild(site, out, "plain"),
  "vite-with-workerUrl": (root, outDir) => {
    const rolldownOptions = { input: join(root, "recipes/vite.js"), output: { entryFileNames: "app.js" } };
    return build({ root, base: "./", configFile: false, logLevel: "silent", build: { outDir, rolldownOptions } });
  },
  webpack: (context, path) =>
    promisify(webpack)({
      mode: "production",
      context,
      entry: { app: "./recipes/plain.js" },
      output: { path },
      optimization: { minimize: false },
    }),
};

const open = useSite("/", async () => {
  const site = join(inject("packed").app, "site");
  cpSync("test/browser/app", site, { recursive: true });
  await runTool(site, "vite", "build");
  for (const [name, bundle] of Object.entries(RECIPES)) {
    const out = join(site, "dist", name);
    await bundle(site, out);
    const script = `<script ${name === "webpack" ? "" : 'type="module"'} src="app.js"></script>`;
    writeFileSync(join(out, "index.html"), `<!doctype html><link rel="icon" href="data:,">${script}`);
  }
  return join(site, "dist");
});

const example = (name: string): string => readFileSync(`examples/${name}.json`, "utf8");
const near = (values: number[]): unknown[] => values.map((value) => expect.closeTo(value, 6));

describe("the main entry, on the page's own thread", () => {
  test.each(["wasm", "reference"] as const)("solves Example 4.1 at once on the %s backend", async (backend) => {
    const page = await open();
    const result = await page.evaluate(
      ({ text, backend }) => {
        const { status, x } = varineq.solve(varineq.parseProblem(text), { method: "fang-chen-yang", backend });
        return { status, x: [...x] };
      },
      { text: example("example-4.1"), backend },
    );
    expect(result).toEqual({ status: "solved", x: near([0, 0, 1]) });
    expect(page.workers()).toEqual([]);
  });

  test("calls the page's own function back", async () => {
    const page = await open();
    const result = await page.evaluate(() => {
      const operator = varineq.customOperator((x, out) => out.set([x[0] - 3, x[1] + 4]));
      const { status, x } = varineq.solve({ operator, set: varineq.ball([0, 0], 1) });
      return { status, x: [...x] };
    });
    expect(result).toEqual({ status: "solved", x: near([0.6, -0.8]) });
  });
});

describe("a page that does not declare UTF-8", () => {
  test("loads the library as a classic script, and reads names beyond ASCII", async () => {
    const root = join(inject("packed").app, "site");
    const lib = { entry: "classic.js", name: "varineq", formats: ["iife"] };
    const [{ output }] = await build({ root, configFile: false, logLevel: "silent", build: { lib, write: false } });
    const page = await open();
    const html = '<!doctype html><link rel="icon" href="data:,"><script src="classic.js"></script>';
    // Bytes, and types with no charset, so that the browser falls back on its own.
    await page.route("**/old.html", (route) => route.fulfill({ contentType: "text/html", body: Buffer.from(html) }));
    const body = Buffer.from(output[0].code);
    await page.route("**/classic.js", (route) => route.fulfill({ contentType: "text/javascript", body }));
    await page.goto(`${page.url()}old.html`);
    const text = JSON.stringify({
      variables: ["p₁"],
      operator: { type: "formula", expressions: ["p₁ - 3"] },
      set: { type: "reals", dimension: 1 },
    });
    const seen = await page.evaluate(
      (text) => [document.characterSet, ...varineq.solve(varineq.parseProblem(text)).x],
      text,
    );
    expect(seen).toEqual(["windows-1252", ...near([3])]);
  });
});

describe("the pool", () => {
  test("solves a batch in Web Workers, bit for bit as the main entry does, and closes them", async () => {
    const page = await open();
    let started = 0;
    page.on("worker", () => started++);
    const taxes = Array.from({ length: 500 }, (_, index) => index / 10);
    const { pooled, direct, progress } = await page.evaluate(
      async ({ text, taxes }) => {
        const problem = varineq.parseProblem(text);
        const changes = { "parameters.tax": taxes };
        const pool = varineq.createPool({ workers: 2 });
        const progress: number[] = [];
        const { x } = await pool.solveBatch(problem, changes, { onProgress: ({ done }) => progress.push(done) });
        await pool.close();
        return { pooled: [...x], direct: [...varineq.solveBatch(problem, changes).x], progress };
      },
      { text: example("cournot-tax"), taxes },
    );
    expect(pooled).toEqual(near(taxes.flatMap((tax) => [33, 27, 15].map((untaxed) => untaxed - tax / 4))));
    expect(pooled).toEqual(direct);
    expect(progress.at(-1)).toBe(500);
    expect(started).toBeGreaterThan(0);
    await expect.poll(() => page.workers().length).toBe(0);
  });

  test("a worker that ends without a word is replaced", async () => {
    const page = await open();
    const run = await page.evaluateHandle((text) => {
      const pool = varineq.createPool({ workers: 1, workerUrl: "closing-worker.js" });
      const changes = { "parameters.tax": [4] };
      return async () => [...(await pool.solveBatch(varineq.parseProblem(text), changes)).x];
    }, example("cournot-tax"));
    expect(await run.evaluate((solve) => solve())).toEqual(near([32, 26, 14]));
    const [worker] = page.workers();
    await Promise.all([worker.waitForEvent("close"), page.evaluate(() => new BroadcastChannel("end").postMessage(0))]);
    expect(await run.evaluate((solve) => solve())).toEqual(near([32, 26, 14]));
  });

  test("a signal ends a batch that would never end, and the pool goes on", async () => {
    const page = await open();
    const statuses = await page.evaluate(async (text) => {
      const problem = varineq.parseProblem(text);
      const changes = { "parameters.toll": [0, 1] };
      const pool = varineq.createPool({ workers: 1 });
      const endless = { method: "fang-chen-yang", tolerance: 0, maxIterations: Infinity } as const;
      const stopped = await pool.solveBatch(problem, changes, { ...endless, signal: AbortSignal.timeout(500) });
      const next = await pool.solveBatch(problem, changes);
      await pool.close();
      return [...stopped.status, ...next.status];
    }, example("braess"));
    expect(statuses).toEqual(["aborted", "aborted", "solved", "solved"]);
  });
});

describe("a lone solve on the pool", () => {
  test("gives its best point so far on a signal, in a page that cannot share memory", async () => {
    const page = await open();
    const seen = await page.evaluate(async () => {
      const spiral = { variables: { a: { start: 1 }, b: {} }, conditions: { a: "b", b: "-a" } };
      const crawling = { method: "korpelevich", sigma: 1e-6, maxIterations: Infinity } as const;
      const pool = varineq.createPool({ workers: 1 });
      for (let ms = 100; ; ms *= 2) {
        const { status } = await pool.solve(spiral);
        const stopped = await pool.solve(spiral, { ...crawling, signal: AbortSignal.timeout(ms) });
        const { iterations, residual, named } = stopped;
        if (iterations > 0) return { crossOriginIsolated, statuses: [status, stopped.status], residual, named };
      }
    });
    expect(seen).toMatchObject({ crossOriginIsolated: false, statuses: ["solved", "aborted"] });
    expect(seen.residual).toBeCloseTo(Math.hypot(seen.named.a, seen.named.b), 12);
    expect(seen.residual).toBeLessThan(1);
  });
});

describe("the manual's recipes", () => {
  async function solveBy(recipe: string, provoked?: RegExp): Promise<unknown> {
    const page = await open({}, provoked);
    await page.goto(`${page.url()}${recipe}/index.html`);
    return page.evaluate(
      (text) => pool.solve(JSON.parse(text)).then(({ x }) => [...x], String),
      example("cournot-tax"),
    );
  }

  test.each(["esbuild", "vite-with-workerUrl", "webpack"])("%s gives a pool that solves", async (recipe) => {
    expect(await solveBy(recipe)).toEqual(near([31.5, 25.5, 13.5]));
  });

  test("esbuild without workerUrl gives an error that names the remedy", async () => {
    // Firefox also logs that the script is not there.
    const missing = /^Loading Worker from .*page-worker\.js/;
    expect(await solveBy("esbuild-without-workerUrl", missing)).toMatch(/"varineq\/pool\/worker".*`workerUrl`/);
  });
});
