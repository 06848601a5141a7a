// The installed package in a page that Vite built with no settings.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "vite";
import { describe, expect, inject, test } from "vitest";
import { runTool } from "../package/commands.js";
import { useSite } from "./site.js";

/** The global that app/main.js sets. */
declare const varineq: typeof import("../../src/index.js") &
  typeof import("../../src/formats/index.js") &
  typeof import("../../src/parallel/pool/page.js");

const open = useSite("/", async () => {
  const site = join(inject("packed").app, "site");
  cpSync("test/browser/app", site, { recursive: true });
  await runTool(site, "vite", "build");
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
      const pool = varineq.createPool({ workers: 1 });
      const changes = { "parameters.tax": [4] };
      return async () => [...(await pool.solveBatch(varineq.parseProblem(text), changes)).x];
    }, example("cournot-tax"));
    expect(await run.evaluate((solve) => solve())).toEqual(near([32, 26, 14]));
    const [worker] = page.workers();
    await Promise.all([worker.waitForEvent("close"), worker.evaluate(() => void setTimeout(() => close()))]);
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
