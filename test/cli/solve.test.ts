// The built command, run as a user runs it.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { METHODS } from "../../src/problem/options.js";

const MAIN = resolve("dist/cli/main.js");
const folder = mkdtempSync(join(tmpdir(), "varineq-cli-"));
afterAll(() => rmSync(folder, { recursive: true }));

const varineq = (line: string, input?: string) =>
  spawnSync(process.execPath, [MAIN, ...line.split(" ").filter(Boolean)], { cwd: folder, encoding: "utf8", input });
const affine = (matrix: unknown, offset: unknown, dimension: number, more = {}) =>
  JSON.stringify({ operator: { type: "affine", matrix, offset }, set: { type: "orthant", dimension }, ...more });

const plain = affine(
  [
    [2, 1],
    [0, 4],
  ],
  [-5, -6],
  2,
  { name: "Two towns", variables: ["Zürich", "Oslo"] },
);
const files = {
  "plain.json": plain,
  "utf16.json": Buffer.from(`\uFEFF${plain}`, "utf16le"),
  "latin.json": Buffer.from(plain, "latin1"),
  "cut.json": plain.slice(0, 40),
  "hopeless.json": affine([[0]], [-1], 1),
  "typo.json": JSON.stringify({
    operator: { type: "formula", expressions: ["x - tax"] },
    set: { type: "reals", dimension: 1 },
  }),
  "data/linked.json": affine({ file: "M.mtx" }, { file: "..\\q.csv" }, 2),
  "data/M.mtx": "%%MatrixMarket matrix array real general\n2 2\n2\n0\n1\n4\n",
  "q.csv": "a;b\r\n-5,0;-6\r\n",
  "missing.json": affine({ file: "M.mtx" }, [1], 1),
  "short.json": affine([[1]], { file: "q.csv" }, 1),
};
mkdirSync(join(folder, "data"));
for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content);

test.each(["plain.json", "utf16.json", "latin.json"])("the report of %s is by variable name", (file) => {
  const { status, stdout, stderr } = varineq(`solve ${file}`);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/^Two towns\n\nstatus +solved\n[\s\S]*\nZürich +1\.75 .*\nOslo +1\.5 /);
});

test("the report names the stage of auto, and no stage of another method", () => {
  expect(varineq("solve plain.json").stdout).toMatch(/\nmethod +auto, on wasm\nstage +\w.*\nresidual /);
  expect(varineq("solve plain.json --method korpelevich").stdout).toMatch(/\nmethod +korpelevich, on wasm\nresidual /);
});

test.each(["data/linked.json", "-"])("--json gives plain arrays for %s", (file) => {
  const { status, stdout } = varineq(`solve ${file} --json`, plain);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ status: "solved", x: [expect.closeTo(1.75, 6), expect.closeTo(1.5, 6)] });
});

test("an unsolved problem exits with 1", () => {
  expect(varineq("solve hopeless.json").status).toBe(1);
  const { status, stdout } = varineq("solve plain.json --json --method fang-chen-yang --max-iterations 2");
  expect([status, JSON.parse(stdout)]).toMatchObject([1, { status: "iteration-limit", iterations: 2 }]);
});

test.each([
  ["solve plain.json --max-iterations 0", /loosen --tolerance.*raise --max-iterations/],
  ["solve plain.json --method segment --timeout-ms 0", /--method auto.*raise --timeout-ms/],
  ["compare plain.json --max-iterations 0", /^segment: .*raise --max-iterations/m],
])("the advice of `varineq %s` names flags", (line, advice) => {
  expect(varineq(line).stdout).toMatch(advice);
});

test.each([
  ["", "Usage: varineq"],
  ["slove plain.json", "Did you mean solve?"],
  ["solve absent.json", "absent.json: no such file"],
  ["solve data", "data: found a folder"],
  ["solve cut.json", "cut.json: line 1, column"],
  ["solve missing.json", "M.mtx (linked at operator.matrix): no such file"],
  ["solve short.json", "short.json, with q.csv: operator.offset: found 2 values, expected 1"],
  ["compare typo.json", "typo.json: operator.expressions[0]"],
  ["compare plain.json --residuals plain.json", "found the input plain.json, expected another file"],
  ["compare plain.json --residuals - --json", "--residuals: found standard output"],
  ["solve plain.json --max-iterations 1.5", "--max-iterations: found 1.5"],
  ["solve plain.json --tolerance small", "Expected a number"],
])("`varineq %s` is bad input", (line, message) => {
  const { status, stdout, stderr } = varineq(line);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("compare has a row for each method", () => {
  const { status, stdout } = varineq("compare plain.json --tolerance 1e-4");
  expect(status).toBe(0);
  for (const method of METHODS) expect(stdout).toMatch(new RegExp(`^${method} +solved +\\d+ +\\d+ `, "m"));
  const cut = varineq("compare plain.json --max-iterations 0 --json");
  expect([cut.status, JSON.parse(cut.stdout)[1]]).toMatchObject([1, { method: METHODS[1], status: "iteration-limit" }]);
});

test("compare writes the residuals' histories, to a file or in place of its table", () => {
  const rows = JSON.parse(varineq("compare plain.json --max-iterations 30 --json --residuals history.csv").stdout);
  const text = readFileSync(join(folder, "history.csv"), "utf8");
  const [headings, ...lines] = text
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  expect(headings).toEqual(["iteration", ...METHODS]);
  expect(lines.map(([iteration]) => Number(iteration))).toEqual([...Array(31).keys()]);
  for (const [k, { iterations, residual }] of rows.entries()) {
    const column = lines
      .map((cells) => cells[k + 1])
      .filter(Boolean)
      .map(Number);
    expect([column.length, column[0], Math.min(...column)]).toEqual([
      iterations + 1,
      Math.sqrt(5 ** 2 + 6 ** 2),
      residual,
    ]);
  }
  expect(varineq("compare plain.json --max-iterations 30 --residuals -").stdout).toBe(text);
});

test("--version and --help", () => {
  expect(varineq("--version")).toMatchObject({
    status: 0,
    stdout: `${JSON.parse(readFileSync("package.json", "utf8")).version}\n`,
  });
  expect(varineq("solve --help")).toMatchObject({ status: 0, stdout: expect.stringContaining("Examples:") });
});

test("a reader that leaves early is no error", async () => {
  const child = spawn(process.execPath, [MAIN, "solve", "plain.json"], { cwd: folder });
  child.stdout.destroy();
  const [errors, [code]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
  expect([code, errors.join("")]).toEqual([0, ""]);
});
