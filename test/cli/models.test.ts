// The built command, with models.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "varineq-models-"));
afterAll(() => rmSync(folder, { recursive: true }));

const MARKET = "examples/transport-market.json";
const varineq = (line: string, input?: string) =>
  spawnSync(process.execPath, ["dist/cli/main.js", ...line.split(" ")], { encoding: "utf8", input });
const report = (model: unknown, flags = "") => varineq(`solve -${flags}`, JSON.stringify(model)).stdout;
const lastCells = (text: string, count: number) =>
  text
    .trimEnd()
    .split("\n")
    .slice(1)
    .map((line) =>
      line
        .split(",")
        .slice(-count)
        .map((cell) => Number(Number(cell).toFixed(5))),
    );

const plan = {
  labels: { crop: ["oats", "rye", "flax"] },
  variables: { area: { shape: ["crop"], lower: 0, upper: [4, null, null] }, wage: { fixed: 2 } },
  where: { used: "sum(area)", wide: "area[:, None] * [1, 2, 3, 4, 5, 6, 7]" },
  maximize: "dot([5, 3, 1], area) - wage",
  constraints: { land: "used <= 10", rye: "area['rye'] >= 1" },
};

test("the report has labels, active bounds, prices with slacks, and the small where values", () => {
  const text = report(plan);
  for (const line of [
    /^objective +36$/m,
    /^area\[oats] +4 +-5 +upper$/m,
    /^area\[rye] +6 +-3$/m,
    /^area\[flax] +0 +-1 +lower$/m,
    /^wage +2 +1 +fixed$/m,
    /^land +3 +0$/m,
    /^rye +0 +5$/m,
    /^used +10$/m,
    /--outputs names them: wide$/m,
  ])
    expect(text).toMatch(line);
});

test("--outputs chooses what a report and its JSON hold", () => {
  const text = report(plan, " --outputs wide,land");
  expect(text).toMatch(/^wide\[rye,6] +42$/m);
  expect(text).not.toMatch(/^(area|used|rye)/m);
  const { named, prices } = JSON.parse(report(plan, " --json --outputs wide --outputs land"));
  expect([Object.keys(named), named.wide[0][1], prices]).toEqual([
    ["wide"],
    expect.closeTo(8),
    { land: expect.closeTo(3) },
  ]);
  const { status, stderr } = varineq(`solve ${MARKET} --outputs prise`);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/--outputs: found "prise".*Did you mean "price"/)]);
});

test("a large variable leaves room for those after it", () => {
  const text = report({ variables: { z: { shape: [500] }, last: {} }, minimize: "sum(z^2) + (last - 7)^2" });
  expect(text).toMatch(/^… and 301 more of z; --json gives them all\nlast +7 /m);
});

test("constraints that conflict have their weights", () => {
  const text = report({ ...plan, constraints: { land: "used <= 10", rye: "area['rye'] >= 11" } });
  expect(text).toMatch(/^status +infeasible$/m);
  expect(text).toMatch(/^constraint .* certificate\nland .* 1\nrye .* -1$/m);
});

test("compare runs every method on a model", () => {
  const trials = JSON.parse(varineq("compare examples/cournot-tax.json --json --tolerance 1e-3").stdout);
  expect(trials.map(({ status }) => status)).toEqual(Array(7).fill("solved"));
});

test.each(["", " --workers 2"])("a batch takes columns by label, and heads its results by label%s", (flag) => {
  const table =
    "id,Capacity[Ridge],distance[creek,ashby],variables.ship.upper\na,150,8,none\nb,70,3,none\nc,150,8,50\n";
  const { status, stdout, stderr } = varineq(`batch ${MARKET} - --outputs freight,price${flag}`, table);
  expect(status, stderr).toBe(0);
  expect(stdout.split("\n")[0]).toBe("id,status,residual,iterations,freight,price[ashby],price[brook],price[corve]");
  expect(lastCells(stdout, 4)).toEqual([
    [552, 2, 3, 4],
    [608, 3, 4, 4],
    // The creek makes up 14 and 10 to the first two towns: 2·50 + 8·14 + 3·50 + 5·10 + 4·50.
    [612, 8, 5, 5],
  ]);
});

test("a batch writes the variables unless told otherwise, and may write prices and the objective", () => {
  expect(varineq(`batch ${MARKET} examples/transport-market-scenarios.csv`).stdout).toContain(
    'iterations,"ship[ridge,ashby]","ship[ridge,brook]",',
  );
  const file = join(folder, "plan.json");
  writeFileSync(file, JSON.stringify(plan));
  const { stdout } = varineq(`batch ${file} - --outputs land,objective`, "variables.area.upper[oats]\n4\n20\n");
  expect(lastCells(stdout, 2)).toEqual([
    [3, 36],
    [5, 46],
  ]);
});

test("--outputs picks variables of a problem in raw form", () => {
  const { stdout } = varineq("batch examples/whirlpool.json - --outputs north", "eyeNorth\n0.1\n");
  expect([stdout.split("\n")[0], lastCells(stdout, 1)]).toEqual(["status,residual,iterations,north", [[0.1]]]);
});

test.each([
  ["capacity[rige]", 'Did you mean "ridge"'],
  ["distance", "such as distance[ridge,ashby]"],
  ["capacity[0],capacity[RIDGE]", "name the same thing"],
])("the heading %s is refused", (heading, message) => {
  const { status, stderr } = varineq(`batch ${MARKET} -`, `${heading}\n1\n`);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test("--derivatives gives a table by label, and says in words where there is a corner", () => {
  const model = {
    ...plan,
    parameters: { worth: { shape: ["crop"], data: [5, 3, 1] }, acres: 10 },
    maximize: "dot(worth, area)",
  };
  const smooth = report({ ...model, constraints: { land: "used <= acres" } }, " --derivatives acres,worth[rye]");
  for (const line of [
    /^stage +\w/m,
    /^differentiable +yes$/m,
    /^derivative of +by acres +by worth\[rye]$/m,
    /^area\[rye] +1 +0$/m,
    /^price of land +0 +1$/m,
    /^objective +3 +6$/m,
  ])
    expect(smooth).toMatch(line);
  const corner = report(
    { ...model, constraints: { land: "used <= acres", rye: "area['rye'] >= 6" } },
    " --derivatives acres",
  );
  expect(corner).toMatch(/^differentiable +no$/m);
  expect(corner).toMatch(/the condition of \w+ is only just active/);
  const { status, stderr } = varineq("solve - --derivatives acre", JSON.stringify(model));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/--derivatives: .*Did you mean "acres"/)]);
});

test("a batch with --derivatives adds columns", () => {
  const { stdout } = varineq(
    "batch examples/cournot-tax.json - --outputs price --derivatives tax,topPrice",
    "tax\n1\n2\n",
  );
  expect(stdout).toMatch(/^status,residual,iterations,price,differentiable,d price\/d tax,d price\/d topPrice\n/);
  expect(lastCells(stdout, 3)).toEqual([
    [1, 0.75, 0.25],
    [1, 0.75, 0.25],
  ]);
});
