// The built command under real Pyomo, where python3 or the Python that PYOMO_PYTHON names has it.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";

const named = process.env.PYOMO_PYTHON;
const python = named ?? "python3";
const near = (values) => values.map((value) => expect.closeTo(value, 6));

test.runIf(named || spawnSync(python, ["-c", "import pyomo"]).status === 0)("Pyomo reads back its answers", () => {
  const folder = mkdtempSync(join(tmpdir(), "varineq-pyomo-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const command = join(folder, "varineq");
  writeFileSync(command, `#!/bin/sh\nexec "${process.execPath}" "${resolve("dist/cli/main.js")}" "$@"\n`, {
    mode: 0o755,
  });
  const { status, stdout, stderr } = spawnSync(python, ["test/ampl/pyomo-models.py", command], { encoding: "utf8" });
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout.trim().split("\n").at(-1) ?? "")).toEqual({
    numeraire: ["optimal", expect.closeTo(1.5, 6)],
    duals: ["optimal", expect.closeTo(2, 6), near([3, 0, -1]), near([0, 0, -1]), near([3, 0, 0])],
    crossed: ["infeasible"],
  });
});
