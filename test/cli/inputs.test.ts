// What the built command says of its input, and how it ends where memory is short.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { printable } from "../../src/cli/layout.js";
import { jsonPieces } from "../../src/cli/print.js";
import { resultColumnsOf } from "../../src/formats/instances/result-columns.js";
import { ResultTable } from "../../src/formats/instances/results.js";
import { checkProblem } from "../../src/problem/validation/validate.js";

import { textNl } from "../ampl/write-nl.js";

const VARINEQ = `"${process.execPath}" "${resolve("dist/cli/main.js")}"`;
const folder = mkdtempSync(join(tmpdir(), "varineq-inputs-"));
afterAll(() => rmSync(folder, { recursive: true }));

function run(line: string, files: Record<string, unknown>) {
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return spawnSync(line, { shell: true, cwd: folder, encoding: "utf8" });
}

const ONE = { type: "reals", dimension: 1 };
const summing = (d: unknown, set: unknown = ONE) => ({
  operator: { type: "formula", parameters: { a: 0, d }, expressions: ["x - a - sum(d)"] },
  set,
});
const LINKED = summing({ file: "d.csv" });
const onLinux = test.runIf(process.platform === "linux");

test("the report says what was read, and doubts go to standard error", () => {
  const { stdout, stderr } = run(`${VARINEQ} solve p.json`, {
    "p.json": LINKED,
    "d.csv": "firm,cost\na,10\nTotal,10\n",
  });
  expect(stdout).toContain(
    'parameters.d: 2 numbers from d.csv; passed over line 1 ("firm,cost"), the labels in column 1',
  );
  expect(stdout).toMatch(/^x1 +20 /m);
  expect(stderr).toMatch(/^varineq: d.csv \(linked at operator.parameters.d\): line 3: .*"Total".*delete it\n$/);
});

test("a batch names its remarks and its totals", () => {
  const files = { "p.json": summing([0]), "in.csv": "id,a,Note\nx,1,new\nTotal,1,\n" };
  const { status, stderr } = run(`${VARINEQ} batch p.json in.csv`, files);
  expect(status).toBe(0);
  expect(stderr).toMatch(/in.csv: line 1: passed over .*"Note"\n.*in.csv: line 3: found a row named "Total"/);
});

onLinux("a terminal gets no escape code from an id or a name, and a file gets them as they are", () => {
  const files = { "p.json": { ...summing([0]), variables: ["p\x1B]0;t\x07"] }, "in.csv": "id,a\nx\x1B[2J\x9B,1\n" };
  for (const output of ["", "--output /dev/tty"]) {
    const { stdout } = run(`script -qec '${VARINEQ} batch p.json in.csv ${output} 2>/dev/null' /dev/null`, files);
    expect(stdout.split("\r\n").slice(0, 2)).toEqual([
      expect.stringMatching(/,"p ]0;t "$/),
      expect.stringMatching(/^x \[2J ,solved/),
    ]);
  }
  expect(run(`${VARINEQ} batch p.json in.csv`, {}).stdout).toContain("x\x1B[2J\x9B,solved");
});

onLinux("too little address space is explained, and the way out works", () => {
  const limited = (flags: string) =>
    run(`ulimit -v 4000000; ${VARINEQ} solve p.json ${flags}`, { "p.json": summing([1]) });
  expect(limited("")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^varineq: --backend: cannot reserve .*ulimit -v.*--backend reference.*\n$/),
  });
  expect(limited("--backend reference").status).toBe(0);
});

const SMALL_HEAP = `NODE_OPTIONS=--max-old-space-size=48 ${VARINEQ}`;

onLinux("a long linked column fits a small heap", () => {
  const { stdout } = run(`${SMALL_HEAP} solve p.json --json`, { "p.json": LINKED, "d.csv": "1\n".repeat(400_000) });
  expect(JSON.parse(stdout).x[0]).toBeCloseTo(400_000, 5);
});

const many = (count: number, item: unknown) => new Array(count).fill(item);

onLinux.each([
  ["a row", "solve p.json", { "p.json": LINKED, "d.csv": "1.5,".repeat(1e6) }],
  ["variables", "solve m.nl", { "m.nl": textNl({ variables: many(110_000, {}) }) }],
  ["JSON", "solve p.json", { "p.json": summing(many(2e6, 0.5)) }],
  ["blocks", "solve p.json", { "p.json": summing([1], { type: "product", sets: many(2e5, ONE) }) }],
  ["columns", "batch p.json in.csv", { "p.json": summing([1]), "in.csv": `${"a,".repeat(1e5)}\n` }],
])("%s too large for the heap: refused with the way out", (what, line, files) => {
  const { status, stderr } = run(`${SMALL_HEAP} ${line}`, files);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(new RegExp(`${what}.*heap of 48 MiB.*--max-old-space-size`)),
  ]);
});

onLinux.each(["batch p.json in.csv", "solve wide.json --json"])("%s fails if its last write is cut short", (line) => {
  const files = {
    "p.json": summing([1]),
    "in.csv": `a\n${"0.125\n".repeat(99)}`,
    "wide.json": summing([1], { ...ONE, dimension: 999 }),
  };
  const { status, stderr } = run(`ulimit -f 1; ${VARINEQ} ${line} >out.txt`, files);
  expect([status, stderr]).toEqual([2, expect.stringContaining("file too large")]);
});

test("no two columns of a result have one heading", () => {
  const model = {
    parameters: { a: 1 },
    variables: { id: {}, status: {} },
    where: { objective: "7 * a" },
    minimize: "(id - a)^2 + status^2 + 5",
    constraints: { residual: "id <= 9" },
  };
  const batch = (table) =>
    run(`${VARINEQ} batch m.json in.csv --outputs id,status,objective,residual`, {
      "m.json": model,
      "in.csv": table,
    }).stdout.split("\n");
  const [header, row] = batch("id,a\nr,2\n");
  expect(header).toBe(
    "id,status,residual,iterations,variables.id,variables.status,objective,where.objective,prices.residual",
  );
  expect(row.split(",").slice(4).map(Number)).toEqual([2, 0, 5, 14, 0].map((value) => expect.closeTo(value, 6)));
  expect(batch("a\n2\n")[0]).toMatch(/^status,residual,iterations,id,/);
});

test("a wide result is written in short pieces, as CSV and as JSON", () => {
  const problem = checkProblem(summing([1], { type: "reals", dimension: 150_000 }));
  const [x, zero] = [new Float64Array(150_000).fill(1 / 3), Float64Array.of(0)];
  const result = { count: 1, status: ["solved" as const], x, value: x, residual: zero, iterations: zero, unsolved: [] };
  const csv = [...new ResultTable(resultColumnsOf(problem).runs, false, printable).pieces(result)];
  const json = [...jsonPieces({ x: result.x, message: "\x9B", absent: undefined, rows: [[NaN]] })];
  expect(Math.max(...[...csv, ...json].map(({ length }) => length))).toBeLessThan(1.1e6);
  const [header, row] = csv.join("").split("\n");
  expect([header.endsWith(",x149999,x150000"), row === `solved,0,0,${result.x.join()}`]).toEqual([true, true]);
  expect(json.join("") === `{"x":[${result.x.join()}],"message":"\\u009b","rows":[[null]]}`).toBe(true);
});
