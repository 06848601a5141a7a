// Lone solves on the built pool, and the worker's script by its address.
import { execFileSync } from "node:child_process";
import { getEventListeners } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { ProblemError, solve } from "varineq";
import { createPool } from "varineq/pool";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { crawling, farm, market, mixed, rotation } from "./batches.js";

function openPool(options = {}) {
  const pool = createPool({ workers: 1, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

function newFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "varineq-pool-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

test("a solve has one thread's result, also between the chunks of a batch", async () => {
  const pool = openPool();
  const braess = JSON.parse(readFileSync("examples/braess.json", "utf8"));
  const infeasible = { ...mixed, constraints: { matrix: [[1, 1]], upper: [-1] } };
  const { signal } = new AbortController();
  for (const problem of [market, mixed, infeasible, farm, braess]) {
    expect(await pool.solve(problem, { signal })).toStrictEqual(solve(problem));
    expect((await pool.solveBatch(rotation, { start: [0, 0] })).status).toEqual(["solved"]);
  }
  const options = { method: "korpelevich", maxIterations: 3 };
  expect(await pool.solve(market, options)).toStrictEqual(solve(market, options));
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test("misuse is a ProblemError, whichever thread finds it", async () => {
  const pool = openPool();
  const faultOf = (problem, options?) =>
    pool.solve(problem, options).catch((error) => error instanceof ProblemError && error.path);
  expect(await faultOf({ ...farm, maximize: "area +" })).toBe("maximize");
  expect(await faultOf({ ...rotation, operator: { type: "custom", evaluate() {} } })).toBe("operator");
  expect(await faultOf(market, { onIteration() {} })).toBe("options.onIteration");
  expect(await faultOf(market, { onProgress() {} })).toBe("options.onProgress");
  expect(await faultOf(market, { method: { name: "still", make: () => (x) => x } })).toBe("options.method");
});

/** Both creep from (1, 0.5) to the origin without end, and their residual is the distance that is left. */
const spiral = { ...rotation, start: [1, 0.5] };
const spiralModel = { variables: { a: { start: 1 }, b: { start: 0.5 } }, conditions: { a: "b", b: "-a" } };

const slowly = { ...crawling, sigma: 1e-4 };

/** Aborts ever later, until the solve has had time to move. */
async function abortedMidway(pool, problem) {
  for (let ms = 50; ; ms *= 2) {
    await pool.solve(market);
    const result = await pool.solve(problem, { ...slowly, signal: AbortSignal.timeout(ms) });
    if (result.iterations > 0) return result;
  }
}

test.each([true, false])("a signal gives the best point so far; with shared memory: %s", async (isShared) => {
  vi.stubGlobal("crossOriginIsolated", isShared);
  const pool = openPool();
  for (const problem of [spiral, spiralModel]) {
    const { status, x, value, residual, named } = await abortedMidway(pool, problem);
    expect(status).toBe("aborted");
    expect([...value]).toEqual([x[1], -x[0]]);
    expect(residual / Math.hypot(...x)).toBeCloseTo(1, 12);
    expect(residual).toBeLessThan(Math.hypot(1, 0.5));
    if (problem === spiralModel) expect(named).toEqual({ a: x[0], b: x[1] });
  }
});

test("with shared memory, a solve stops by itself and keeps its multipliers", async () => {
  const pool = openPool();
  const problem = { ...spiral, constraints: { matrix: [[1, 1]], lower: [1.5] } };
  let result = await abortedMidway(pool, problem);
  // A machine that is busy enough may let the grace run out.
  for (let tries = 0; tries < 5 && result.multipliers[0] === 0; tries++) result = await abortedMidway(pool, problem);
  const { x, multipliers, residual } = solve(problem, { ...slowly, maxIterations: result.iterations });
  expect(result).toMatchObject({ status: "aborted", x, multipliers, residual });
});

test("a solve that is aborted before it starts, or closed, is left at its projected start", async () => {
  const pool = openPool();
  const running = pool.solve(spiral, crawling);
  const controller = new AbortController();
  const waiting = pool.solve({ ...spiral, start: [5, 0] }, { signal: controller.signal });
  controller.abort();
  expect(await waiting).toMatchObject({ status: "aborted", x: Float64Array.of(2, 0) });
  await pool.close();
  expect(await running).toMatchObject({ status: "aborted", x: Float64Array.of(1, 0.5) });
  await expect(pool.solve(market)).rejects.toThrow("This pool is closed");
});

test("a solve that kills every thread is an error", async () => {
  const workerUrl = join(newFolder(), "dying.mjs");
  const script = `
    import { parentPort } from "node:worker_threads";
    parentPort.on("message", () => process.exit(7));
    await import("${pathToFileURL("dist/node-worker.js")}");`;
  writeFileSync(workerUrl, script);
  await expect(openPool({ workerUrl }).solve(market)).rejects.toThrow(/died on this problem.*memory.*code 7/);
});

test.each(["dist/node-worker.js", `${pathToFileURL("dist/node-worker.js")}`])(
  "workerUrl may be %s",
  async (workerUrl) => {
    expect((await openPool({ workerUrl }).solve(market)).status).toBe("solved");
  },
);

test("a script that is missing, empty or silent is an error that names the remedy", async () => {
  const folder = newFolder();
  const failureOf = (name) =>
    openPool({ workerUrl: join(folder, name) })
      .solve(market)
      .catch(({ message }) => message);
  writeFileSync(join(folder, "empty.js"), "");
  writeFileSync(join(folder, "silent.js"), "setInterval(() => {}, 1000);");
  expect(await failureOf("missing.js")).toMatch(/"varineq\/pool\/worker".*`workerUrl`.*missing\.js/);
  expect(await failureOf("empty.js")).toMatch(/`workerUrl`.*exited with code 0/);
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const failure = failureOf("silent.js");
  vi.advanceTimersByTime(90_000);
  expect(await failure).toMatch(/`workerUrl`.*said nothing/);
  expect(() => createPool({ workerUrl: 5 })).toThrow(/^options.workerUrl: /);
});

test.each([
  ["esm", "mjs", 'new URL("./worker.mjs", import.meta.url)'],
  ["cjs", "cjs", '__dirname + "/worker.cjs"'],
])("a program for Node that esbuild bundles as %s needs workerUrl, and says so", async (format, extension, address) => {
  const outdir = newFolder();
  const program = `
    import { createPool } from ${JSON.stringify(resolve("dist/node-pool.js"))};
    const run = (options) => createPool(options).solve(${JSON.stringify(market)});
    run({}).catch(({ message }) => run({ workerUrl: ${address} }).then(({ status }) => console.log(status, message)));`;
  writeFileSync(join(outdir, "source.js"), program);
  const entryPoints = { app: join(outdir, "source.js"), worker: "varineq/pool/worker" };
  const outExtension = { ".js": `.${extension}` };
  await build({ entryPoints, outdir, outExtension, format, bundle: true, platform: "node", logLevel: "silent" });
  expect(`${execFileSync(process.execPath, [join(outdir, `app.${extension}`)])}`).toMatch(/^solved .*`workerUrl`/);
});
