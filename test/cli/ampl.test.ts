// The built command, called as a modelling system calls a solver.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { textNl } from "../ampl/write-nl.js";

const MAIN = resolve("dist/cli/main.js");

/** The greatest log(bread) + log(wine) with bread + 2·wine ≤ 8. */
const BASKET = textNl({
  variables: [
    { lower: 0.01, start: 1 },
    { lower: 0.01, start: 1 },
  ],
  rows: [{ linear: { 0: 1, 1: 2 }, upper: 8 }],
  objectives: [{ expression: "o0 o43 v0 o43 v1", maximizes: true }],
});
const NAMED = { "m.nl": BASKET, "m.col": "bread\r\nwine['rosé']\r\n", "m.row": "budget\nutility\n" };

/** Runs the command in a fresh folder of `files`, of which null is a folder, and returns the files that it added. */
function varineq(line, files = {}, options = "") {
  const cwd = mkdtempSync(join(tmpdir(), "varineq-ampl-"));
  try {
    for (const [name, contents] of Object.entries<string | null>(files)) {
      if (contents === null) mkdirSync(join(cwd, name));
      else writeFileSync(join(cwd, name), contents);
    }
    const env = { ...process.env, varineq_options: options };
    const run = spawnSync(process.execPath, [MAIN, ...line.split(" ")], { cwd, env, encoding: "utf8" });
    const added = readdirSync(cwd).filter((name) => !(name in files));
    return { ...run, added: Object.fromEntries(added.map((name) => [name, readFileSync(join(cwd, name), "utf8")])) };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

test.each(["m.1", "m.1.nl"])("%s -AMPL writes the duals, the values and the code", (stub) => {
  const { status, stderr, added } = varineq(`${stub} -AMPL`, { "m.1.nl": BASKET });
  expect([status, stderr, Object.keys(added)]).toEqual([0, "", ["m.1.sol"]]);
  const [, numbers] =
    /^varineq [\d.]+: Solved.*\n.*objective 2\.0794.*\n\nOptions\n(.*)\nobjno 0 0\nsuffix /s.exec(added["m.1.sol"]) ??
    [];
  const expected = [3, 1, 1, 0, 1, 1, 2, 2, 0.25, 4, 2];
  expect(numbers.split("\n").map(Number)).toEqual(expected.map((value) => expect.closeTo(value, 6)));
});

test("the message is printed for Pyomo and JuMP, but not for AMPL, which would show it twice", () => {
  const { stdout, added } = varineq("m.nl -AMPL", NAMED);
  expect(stdout).toBe(`${added["m.sol"].split("\n\n")[0]}\n`);
  expect(varineq("m -AMPL", NAMED).stdout).toBe("");
});

test("wantsol=8 silences the message, which names what was passed over", () => {
  const { stdout, added } = varineq("m.nl -AMPL wantsol=8 crash_method=none", NAMED);
  expect([stdout, added["m.sol"]]).toEqual(["", expect.stringMatching(/no effect here: crash_method\.\n\nOptions/)]);
});

test("a limit still exits with 0, and an argument wins over the environment", () => {
  const limited = varineq("m -AMPL", NAMED, "maxIterations=0");
  expect([limited.status, limited.added["m.sol"]]).toEqual([0, expect.stringMatching(/objno 0 400\n/)]);
  expect(varineq("m -AMPL maxIterations=500", NAMED, "maxIterations=0").added["m.sol"]).toMatch(/objno 0 0\n/);
});

test.each([
  ["m -AMPL speed=3", NAMED, /unknown option "speed"/],
  ["m -AMPL", { "m.nl": BASKET.slice(0, -3) }, /m\.nl: line \d+: found the end of the file/],
  ["m -AMPL", {}, /m\.nl: no such file/],
  ["m -AMPL", { ...NAMED, "m.sol": null }, /m\.sol: found a folder/],
  ["batch m.nl rows.csv", { ...NAMED, "rows.csv": "a\n1\n" }, /m\.nl: found a \.nl file/],
])("%s is refused, and leaves nothing: %#", (line, files, message) => {
  expect(varineq(line, files)).toMatchObject({ status: 2, stderr: expect.stringMatching(message), added: {} });
});

test("-v gives the version", () => {
  expect(varineq("-v")).toMatchObject({ status: 0, stdout: expect.stringMatching(/^varineq \d+\.\d+\.\d+\n$/) });
});

test("solve reports by name", () => {
  expect(varineq("solve m.nl", NAMED).stdout).toMatch(
    /objective +2\.079442\n.*\nwine\['rosé'\] +2\n.*\nbudget +8 +0\.25\n/s,
  );
  expect(JSON.parse(varineq("solve m.nl --json", NAMED).stdout)).toMatchObject({
    status: "solved",
    objective: expect.closeTo(Math.log(8), 7),
    named: { bread: expect.closeTo(4, 6) },
    rowNames: ["budget"],
  });
});

test("names left from another model are not used", () => {
  const { stdout, stderr } = varineq("solve m.nl", { ...NAMED, "m.col": "a\nb\nc\n" });
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/_svar\[1\] +4\n/),
    expect.stringContaining("found 3 names"),
  ]);
});

test("compare runs every method", () => {
  expect(varineq("compare m.nl --max-iterations 2000", NAMED).stdout).toMatch(
    /\nauto +solved .*\ncontraction +solved /s,
  );
});
