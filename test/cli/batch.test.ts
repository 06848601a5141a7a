// The built batch command, run as a user runs it.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { type Problem, solveBatch } from "../../src/index.js";
import { freePort } from "../parallel/loopback.js";

const MAIN = resolve("dist/cli/main.js");
const PROBLEM: Problem = {
  variables: ["=price"],
  operator: { type: "formula", parameters: { a: 1, b: 0 }, expressions: ["a * x - b"] },
  set: { type: "box", lower: [0], upper: [null] },
};

let folder: string;
const at = (file: string) => join(folder, file);
const put = (file: string, content: string | Buffer) => fs.writeFileSync(at(file), content);
const get = (file: string) => fs.readFileSync(at(file), "utf8");
const listing = () => fs.readdirSync(folder).sort();
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "varineq-batch-"));
  put("p.json", JSON.stringify(PROBLEM));
  put("in.csv", "a,b\n2,3\n");
  put("out.csv", "old");
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

const argumentsOf = (line: string) => [MAIN, "batch", ...line.split(" ")];
const batch = (line: string, input?: string | Buffer) =>
  spawnSync(process.execPath, argumentsOf(line), { cwd: folder, encoding: "utf8", input, maxBuffer: 2 ** 26 });
const start = (line: string) => spawn(process.execPath, argumentsOf(line), { cwd: folder });
const rowsOf = (text: string) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));

test("the Cournot scenarios have their closed-form answers", () => {
  for (const file of ["cournot-tax.json", "cournot-tax-scenarios.csv"]) put(file, fs.readFileSync(`examples/${file}`));
  const { status, stdout, stderr } = batch("cournot-tax.json cournot-tax-scenarios.csv");
  expect(status, stderr).toBe(0);
  const [header, ...rows] = rowsOf(stdout);
  expect(header).toEqual(["id", "status", "residual", "iterations", "north", "harbour", "valley"]);
  expect(rows.map((row) => [row[0], ...row.slice(4).map((cell) => Number(Number(cell).toFixed(6)))])).toEqual([
    ["today", 31.5, 25.5, 13.5],
    ["no tax", 33, 27, 15],
    ["high tax", 25.5, 19.5, 7.5],
    ["slump", 16, 10, 0],
    ["valley modernises", 27.5, 21.5, 25.5],
  ]);
});

test.each(["", " --workers 2"])("many rows from a pipe match the library bit for bit%s", (flag) => {
  const b = Array.from({ length: 10_000 }, (_, i) => Math.sin(i));
  const { status, stdout, stderr } = batch(`p.json -${flag}`, `id,b\n${b.map((x, i) => `${-i},${x}\n`).join("")}`);
  expect(status, stderr).toBe(0);
  const { x, residual, iterations } = solveBatch(PROBLEM, { "operator.parameters.b": b });
  const [header, ...rows] = rowsOf(stdout);
  expect(header.at(-1)).toBe("'=price");
  expect(rows.map(([id, , ...numbers]) => [id, ...numbers.map(Number)])).toEqual(
    b.map((_, i) => [`${-i}`, residual[i], iterations[i], x[i]]),
  );
  expect(stderr).toMatch(/^varineq: 10,000 rows in .*: 10,000 solved\n$/);
});

test("rows that fail are explained by line and counted", () => {
  const { status, stdout, stderr } = batch("p.json - --max-iterations 0", "b,set.upper[0]\n0,none\nx,1\n1,-1\n1,2\n");
  expect(status).toBe(1);
  expect(stdout).toMatch(/\nsolved,0,0,0\ninvalid,,0,\ninvalid,,0,\niteration-limit,1,0,0\n$/);
  expect(stderr).toMatch(
    /standard input: line 3: invalid: found "x" under b.*\n.*line 4: invalid: set\..*\n.*line 5: it/,
  );
  expect(stderr).toContain("raise --max-iterations");
  expect(stderr).toMatch(/: 1 solved, 2 invalid, 1 iteration-limit\n$/);
});

test("a Windows-1252 byte may come late, and another code page may be named", () => {
  const late = batch("p.json -", Buffer.from(`id,b\n${`${"x".repeat(99)},1\n`.repeat(3000)}Zürich \x80,1\n`, "latin1"));
  expect(rowsOf(late.stdout).at(-1)?.[0]).toBe("Zürich €");
  expect(late.stderr).toMatch(/read as Windows-1252.*--encoding/);
  const named = batch("p.json - --encoding cp1251", Buffer.from("id,b\n\xC4\xE0,1\n", "latin1"));
  expect(rowsOf(named.stdout)[1][0]).toBe("Да");
});

test("the output replaces the file behind a link, and keeps its mode", () => {
  fs.chmodSync(at("out.csv"), 0o660);
  fs.symlinkSync("out.csv", at("link.csv"));
  expect(batch("p.json - --output link.csv --decimal comma", "a;b\n1;1,250\n")).toMatchObject({
    status: 0,
    stdout: "",
  });
  expect(Number(rowsOf(get("out.csv"))[1][3])).toBeCloseTo(1.25, 7);
  expect(fs.statSync(at("out.csv")).mode & 0o777).toBe(0o660);
  expect(listing()).toEqual(["in.csv", "link.csv", "out.csv", "p.json"]);
});

test.each(["in.csv", "./p.json", "soft", "hard", "b.csv"])("--output may not be the input %s", (file) => {
  put("b.csv", "1\n");
  put("p.json", JSON.stringify({ ...PROBLEM, start: { file: "b.csv" } }));
  fs.symlinkSync("in.csv", at("soft"));
  fs.linkSync(at("p.json"), at("hard"));
  const before = get(file);
  const { status, stderr } = batch(`p.json in.csv --output ${file}`);
  expect([status, get(file)]).toEqual([2, before]);
  expect(stderr).toMatch(/expected another file for the results/);
});

test.each([
  ["p.json - --output out.csv", /standard input: line 5002: found "1\.234".*--decimal/],
  ["p.json none.csv --output out.csv", /none\.csv: no such file/],
  ["p.json . --output out.csv", /found a folder/],
  ["p.json in.csv --output none/out.csv", /no such folder/],
  ["p.json in.csv --output out.csv --workers 0", /--workers: found 0/],
  ["- -", /at most one/],
])("%s is bad input, and harms nothing", (line, message) => {
  const { status, stderr } = batch(line, `a;b\n${"1;1\n".repeat(5000)}1;1.234\n`);
  expect(stderr).toMatch(message);
  expect([status, get("out.csv"), listing()]).toEqual([2, "old", ["in.csv", "out.csv", "p.json"]]);
});

test.each(["SIGINT", "SIGTERM", "SIGKILL"] as const)("%s ends an endless solve, and harms nothing", async (signal) => {
  // With so short a step, the second row would run for years.
  put("in.csv", "a,b\nx,1\n1,1e3\n");
  const child = start("p.json in.csv --output out.csv --method korpelevich --mu 1e-13 --max-iterations Infinity");
  expect(String(await once(child.stderr, "data"))).toMatch(/line 2: invalid/);
  child.kill(signal);
  expect(await once(child, "close")).toEqual([null, signal]);
  expect([get("out.csv"), listing()]).toEqual(["old", ["in.csv", "out.csv", "p.json"]]);
});

test("a closed standard output ends the run quietly, though the input stays open", async () => {
  const child = start("p.json -");
  let messages = "";
  child.stderr.on("data", (text) => {
    messages += text;
  });
  child.stdout.destroy();
  child.stdin.write("a,b\n1,2\n1,2\n");
  expect([await once(child, "close"), messages]).toEqual([[0, null], ""]);
});

test("a queue's URL in the place of a file keeps its password", () => {
  for (const line of ["p.json redis://:hunter2@127.0.0.1", "redis://:hunter2@127.0.0.1 in.csv"]) {
    expect(batch(line)).toMatchObject({ status: 2, stderr: "varineq: redis://***@127.0.0.1: no such file\n" });
  }
});

test("a problem's unknown field is not taken for a flag", () => {
  put("p.json", JSON.stringify({ ...PROBLEM, url: "a source" }));
  expect(batch("p.json in.csv").stderr).toContain('p.json: url: found the unknown field "url"');
});

test("a Redis that is not there is bad input, and no message holds its password", async () => {
  const url = `redis://:hunter2@127.0.0.1:${await freePort()}`;
  for (const flag of [`--queue ${url}`, `--queu=${url}`, `--queue ${url}/x`, `--output ${url}`]) {
    const { status, stdout, stderr } = batch(`p.json in.csv ${flag}`);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/redis:/);
    expect(stderr).not.toMatch(/hunter2|^\s+at /m);
  }
});
