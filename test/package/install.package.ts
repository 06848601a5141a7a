// The package works where it is installed, away from the checkout.
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { installApp, run } from "./commands.js";

const packed = inject("packed");
const gitApp = join(packed.scratch, "from-git");
const near = (values: number[]): unknown[] => values.map((value) => expect.closeTo(value, 6));

beforeAll(() => installApp(gitApp, `git+${pathToFileURL(packed.repository)}`));

describe.each([
  ["npm pack", packed.app],
  ["a git URL", gitApp],
])("installed from %s", (_source, app) => {
  test("it brings neither the queue's packages nor the build's", () => {
    const names = ["varineq", "bullmq", "ioredis", "assemblyscript", "typescript"];
    expect(names.filter((name) => existsSync(join(app, "node_modules", name)))).toEqual(["varineq"]);
  });

  test("the library and the pool solve", async () => {
    cpSync("test/package/consumer/solve.mjs", join(app, "solve.mjs"));
    expect(JSON.parse(await run(app, process.execPath, "solve.mjs"))).toEqual({
      status: "solved",
      x: near([0.5, 0.5]),
      batch: near([0.5, 0.5, 0.25, 0.75]),
    });
  });

  test("the command solves an example that it ships", async () => {
    const file = "node_modules/varineq/examples/cournot-tax.json";
    const output = await run(app, join(app, "node_modules/.bin/varineq"), "solve", file, "--json");
    expect(JSON.parse(output)).toMatchObject({ status: "solved", x: near([31.5, 25.5, 13.5]) });
  });
});
