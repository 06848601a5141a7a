// The playground's static build, as a visitor uses it.
import { readdirSync } from "node:fs";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { isFirefox } from "./site.js";
import {
  answer,
  centre,
  column,
  enter,
  legend,
  near,
  PHONE,
  settle,
  start,
  sweep,
  usePlayground,
  write,
} from "./visitor.js";

const visit = usePlayground();

async function tabTo(page: Page, selector: string): Promise<void> {
  for (let presses = 0; presses < 60 && (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
    await page.keyboard.press("Tab");
  }
  expect(await page.locator(`${selector}:focus`).count(), selector).toBe(1);
}

test("it opens on Example 4.1, solved and drawn", async () => {
  const page = await visit();
  expect(await page.textContent("#status")).toBe("solved");
  expect(await column(page, "answer", 1)).toEqual(["x1", "x2", "x3", "selection t1"]);
  expect(await answer(page)).toEqual(near([0, 0, 1]));
  expect(await column(page, "runs", 1)).toEqual(["auto", "fang-chen-yang", "korpelevich"]);
  expect(await page.locator("#plane .trail").count()).toBe(3);
  // Two strokes for each arrow of a triangle with 13 along a side.
  expect((await page.getAttribute("#plane .field", "d"))?.match(/M/g)).toHaveLength(2 * 91);
});

test("every example is offered and solved, and drawn if it is small enough", async () => {
  const page = await visit();
  const files = readdirSync("examples");
  const drawn: string[] = [];
  for (const name of files.filter((file) => file.endsWith(".json")).map((file) => file.replace(".json", ""))) {
    await page.getByLabel("Example").selectOption(name);
    await settle(page);
    expect([await page.textContent("#fault"), await page.textContent("#status")], name).toEqual(["", "solved"]);
    if (await page.isVisible("#plane")) drawn.push(name);
  }
  expect(drawn).toEqual(
    expect.arrayContaining(["braess", "example-4.1", "shared-well", "sliding-block", "stepped-cost", "whirlpool"]),
  );
  expect(drawn).not.toContain("matrix-game");
});

test("a method gets its curve when it is chosen", async () => {
  const page = await visit();
  const hasPink = (): Promise<boolean> =>
    page.locator("#convergence canvas").evaluate((canvas: HTMLCanvasElement) => {
      const data = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data;
      return data?.join().includes("209,49,127,255") ?? false;
    });
  expect(await hasPink()).toBe(false);
  await page.getByLabel("hyperplane").check();
  await settle(page);
  expect(await hasPink()).toBe(true);
  expect(await column(page, "runs", 2)).toEqual(["solved", "solved", "solved", "solved"]);
});

test("broken JSON, a wrong value and a misspelt name in a formula are marked, until they are mended", async () => {
  const page = await visit("braess");
  const text = await page.inputValue("#text");
  for (const [right, wrong, marked, path] of [
    ['"total": 60', '"total": sixty', "sixty", "line "],
    ['"total": 60', '"total": -60', "-60", "variables.cars.set.total"],
    ["+ toll +", "+ tol +", "tol", "conditions.cars"],
  ]) {
    await enter(page, text.replace(right, wrong));
    expect(await page.textContent("#fault")).toContain(path);
    expect(await page.textContent("mark")).toBe(marked);
    await page.getByRole("button", { name: "Go to line" }).click();
    const selected = (area: HTMLTextAreaElement): string => area.value.slice(area.selectionStart, area.selectionEnd);
    expect(await page.locator("#text:focus").evaluate(selected)).toBe(marked);
    await enter(page, text.replace('"total": 60', '"total": 10'));
    expect(await page.locator("mark, #fault *, .stale").count()).toBe(0);
    expect(await answer(page)).toEqual(near([0, 0, 10]));
  }
});

test("a visitor's markup is shown as text", async () => {
  const page = await visit();
  const markup = "<em>mine</em>";
  const operator = { type: "formula", parameters: { a: 1 }, expressions: ["x - a"] };
  const problem = { name: markup, variables: [markup, "b"], operator, set: { type: "reals", dimension: 2 } };
  await write(page, JSON.stringify(problem));
  await page.click("#sweep");
  await settle(page);
  for (const place of ["#problem-name", "#coloured-text", "#answer", "#plane", "#sweep-plot"]) {
    expect(await page.textContent(place), place).toContain(markup);
  }
  await write(page, JSON.stringify({ ...problem, operator: { ...operator, parameters: { [markup]: 1 } } }));
  for (const place of ["#fault", "#parameters"]) expect(await page.textContent(place), place).toContain(markup);
  expect(await page.locator("em").count()).toBe(0);
});

test("iterates that run away are reported, and drawn without an error", async () => {
  const page = await visit();
  const operator = { type: "formula", expressions: ["1 - x"] };
  await write(page, JSON.stringify({ operator, set: { type: "reals", dimension: 2 } }));
  expect((await column(page, "runs", 2)).slice(1)).toEqual(["diverged", "diverged"]);
});

test("dragging the start rewrites the text and moves the iterates", async () => {
  const page = await visit();
  const [x, y] = await centre(page, "#plane .feasible");
  await page.mouse.move(...(await centre(page, "#plane .ring")));
  await page.mouse.down();
  await page.mouse.move(x, y, { steps: 8 });
  await page.mouse.up();
  await settle(page);
  // The middle of the triangle's box is halfway up its axis.
  expect(await start(page)).toEqual(near([0.25, 0.25, 0.5], 2));
  const ring = (await page.getAttribute("#plane .start", "transform"))?.slice("translate(".length, -1);
  expect((await page.locator("#plane .trail path").first().getAttribute("d"))?.split("L")[0]).toBe(`M${ring}`);
});

test("a slider changes its parameter, in the text and in the answer", async () => {
  const page = await visit("cournot-tax");
  await page.getByRole("slider", { name: "tax" }).fill("10");
  await settle(page);
  expect(await page.inputValue("#text")).toContain('"tax": 10,');
  expect(await answer(page)).toEqual(near([30.5, 24.5, 12.5]));
});

test("beside each slider is the slope of the chosen number of the answer", async () => {
  const page = await visit("cournot-tax");
  const slope = () => page.locator("#parameters .slope").first().textContent();
  await expect.poll(slope).toBe("slope -0.25");
  await page.getByLabel("Slopes of").selectOption("revenue");
  await expect.poll(slope).toBe("slope 66");
  await page.getByRole("slider", { name: "tax" }).fill("10");
  await expect.poll(slope).toBe("slope 60");
});

test("a sweep runs on the pool and plots the answers", async () => {
  const page = await visit("cournot-tax");
  await sweep(page, 0, 40);
  expect(await page.textContent("#sweep-note")).toContain("Solved 201 of 201");
  expect(page.workers().map((worker) => worker.url())).toContainEqual(expect.stringContaining("page-worker"));
  const [tax, ...outputs] = await legend(page);
  expect(tax).toBeCloseTo(20, 0);
  expect(outputs).toEqual(near([33, 27, 15].map((untaxed) => untaxed - tax / 4)));
});

test("a model is answered by label, and its labelled numbers have sliders", async () => {
  const page = await visit("transport-market");
  await page.getByRole("slider", { name: "capacity[ridge]" }).fill("140");
  await settle(page);
  const names = await column(page, "answer", 1);
  const values = await column(page, "answer", 2);
  // The ridge can now just serve ashby and brook, at a rent of 0.
  const valueAt = (name: string): number => Number(values[names.indexOf(name)]);
  expect(["ship[ridge,ashby]", "price[brook]", "demand[corve]"].map(valueAt)).toEqual(near([76, 3, 52]));
});

test("an array of three axes is a grid, and any of its entries can be moved or swept", async () => {
  const page = await visit("trade");
  const row = (): Promise<string[]> =>
    page.locator("tr", { hasText: "flow[south,north,:]" }).locator("td").allTextContents();
  expect(await row()).toEqual(["0", "20"]);
  // With no tariff the answer is the data, so long as trade balances, as it does when only home sales change.
  await page.getByLabel("Entry of base").selectOption("base[south,south,cloth]");
  await page.getByRole("slider", { name: "base[south,south,cloth]" }).fill("21");
  await settle(page);
  expect(JSON.parse(await page.inputValue("#text")).parameters.base.data[9]).toBe(21);
  await page.getByLabel("Entry of base").selectOption("base[north,north,grain]");
  await page.getByLabel("Entry of base").selectOption("base[south,south,cloth]");
  expect(await page.getByLabel("base[south,south,cloth], exactly").inputValue()).toBe("21");

  await page.selectOption("#sweep-parameter", "base[isles,isles,cloth]");
  await page.getByLabel("Draw").selectOption("flow");
  await sweep(page, 10, 30);
  const [home, ...flows] = await legend(page);
  expect(await page.locator(".u-label").last().textContent()).toBe("flow[isles,isles,cloth]");
  expect(flows.at(-1)).toBeCloseTo(home, 4);
});

test("a label is changed from a list, a family has a row for each member, and the stage is named", async () => {
  const page = await visit("merger");
  expect(await page.textContent("#message")).toMatch(/auto, at the stage .Newton/);
  expect(await column(page, "answer", 1)).toEqual(expect.arrayContaining(["brewers[abbey]", "brewers[castle]"]));
  // Without the merger, the listed prices are best.
  await page.getByLabel("Entry of after").selectOption("after[lager]");
  await page.getByLabel("after[lager]", { exact: true }).selectOption("brook");
  await settle(page);
  expect(await answer(page)).toEqual(near([5, 6, 4, 5, 7]));
});

test("lists inside lists can be swept, and a grid shows what presses on a bound", async () => {
  const page = await visit();
  const model = {
    parameters: { aim: [[[1, -2]], [[3, 4]]] },
    variables: { T: { shape: [2, 1, 2], lower: 0 } },
    conditions: { T: "T - aim" },
  };
  await write(page, JSON.stringify(model));
  expect((await page.locator(".grid td").allTextContents()).join()).toBe("1,0,3,4,0,2,0,0");
  await page.selectOption("#sweep-parameter", "aim[1,0,0]");
  await sweep(page, 10, 20);
  const [aim, ...entries] = await legend(page);
  expect(entries).toEqual(near([1, 0, aim, 4]));
});

test("a sweep draws a constraint's price", async () => {
  const page = await visit("shared-well");
  await page.getByLabel("Draw").selectOption("price of well");
  await page.click("#sweep");
  await settle(page);
  const [supply, price] = await legend(page);
  expect(supply).toBeCloseTo(11, 0);
  expect(price).toBeCloseTo(4 - 1.4 * (supply - 11), 4);
});

test("a curved constraint is drawn as a curve", async () => {
  const page = await visit();
  const model = { variables: { a: {}, b: {} }, maximize: "a + b", constraints: { disc: "a^2 + b^2 <= 2" } };
  await write(page, JSON.stringify(model));
  expect(await answer(page)).toEqual(near([1, 1]));
  const box = await page.locator("#plane .feasible").boundingBox();
  expect((box?.width ?? 0) / (box?.height ?? 1)).toBeCloseTo(1, 1);
  expect((await page.getAttribute("#plane .feasible", "d"))?.match(/L/g)?.length).toBeGreaterThan(170);
});

test("an endless solve leaves the page alive, and can be stopped or replaced", async () => {
  const page = await visit("braess");
  // Where a constraint binds, the paper's method gains ever more slowly.
  await page.getByLabel("Iteration limit").selectOption("none");
  await expect.poll(() => column(page, "runs", 2)).toEqual(["solved", "running"]);
  await page.getByRole("button", { name: "Stop" }).click();
  expect(await column(page, "runs", 2)).toEqual(["solved", "stopped"]);
  await expect.poll(() => page.workers().length).toBe(0);

  await page.getByRole("button", { name: "Solve" }).click();
  await expect.poll(() => column(page, "runs", 2)).toEqual(["solved", "running"]);
  await page.getByLabel("Example").selectOption("cournot-tax");
  await settle(page);
  expect(await answer(page)).toEqual(near([31.5, 25.5, 13.5]));
});

test("the timing button reports the methods and both backends, and can be stopped", async () => {
  const page = await visit();
  await page.click("#time");
  await page.keyboard.press("Escape");
  expect(await page.textContent("#timing-note")).toBe("Stopped.");
  await page.click("#time");
  await settle(page);
  expect(await column(page, "timings", 1)).toEqual(
    ["This problem", "Dense, n = 100", "Dense, n = 400"].map((name) => expect.stringMatching(`^${name}.*solved after`)),
  );
  expect(await column(page, "method-times", 1)).toEqual(
    ["auto", "fang-chen-yang", "korpelevich"].map((name) => expect.stringMatching(`^${name}solved after`)),
  );
  expect(await column(page, "method-times", 2)).toEqual(new Array(3).fill(expect.stringMatching(/\d ms$/)));
  expect(await page.textContent("#timing-note")).toContain("one solve");
  const times = [...(await column(page, "timings", 2)), ...(await column(page, "timings", 3))];
  expect(times).toEqual(new Array(6).fill(expect.stringMatching(/^[\d.]+ [µm]s$/)));
});

test("the keyboard alone picks an example, moves a slider and the start, and sweeps", async () => {
  const page = await visit();
  await tabTo(page, "#example");
  await page.keyboard.press("w");
  await tabTo(page, "#parameter-0");
  await page.keyboard.press("Home");
  await tabTo(page, "[value=segment]");
  await page.keyboard.press("Space");
  await settle(page);
  expect(await answer(page)).toEqual(near([0, 0.4]));
  expect(await column(page, "runs", 1)).toContain("segment");

  await tabTo(page, ".start");
  for (let presses = 0; presses < 4; presses++) await page.keyboard.press("ArrowRight");
  await settle(page);
  // The pond, 1.6 across, is 328 pixels high, and a press moves 10 pixels.
  expect(await start(page)).toEqual(near([-0.3 + (40 * 1.6) / 328, 0.6], 2));

  await tabTo(page, "#sweep");
  await page.keyboard.press("Enter");
  await expect.poll(() => page.textContent("#sweep-note")).toContain("Solved 201 of 201");
});

test.each(["braess", "trade"])("on a phone %s does not spill sideways, and no field makes it zoom", async (name) => {
  const page = await visit(name, PHONE);
  for (const button of ["#sweep", "#time", "#share"]) await page.click(button);
  await page.getByLabel("Link").waitFor();
  await settle(page);
  const spills = (elements: Element[]): string[] =>
    elements.filter((element) => element.scrollWidth > element.clientWidth).map(({ id, tagName }) => id || tagName);
  expect(await page.locator("html, .bar, .card, .table").evaluateAll(spills)).toEqual([]);
  expect(await page.evaluate(() => innerWidth)).toBe(PHONE.viewport?.width);
  const sizes = await page
    .locator("textarea, #coloured-text, select, input:is([type=number], [type=text])")
    .evaluateAll((fields) => fields.map((field) => getComputedStyle(field).fontSize));
  expect(new Set(sizes)).toEqual(new Set(["16px"]));
});

// Only Chromium's own protocol can make a touch.
test.skipIf(isFirefox)("a finger drags the start", async () => {
  const page = await visit("braess", PHONE);
  await page.locator("#plane").evaluate((plane) => plane.scrollIntoView({ block: "center" }));
  const [fromX, fromY] = await centre(page, "#plane .ring");
  const [x, y] = await centre(page, "#plane .feasible");
  const session = await page.context().newCDPSession(page);
  await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x: fromX, y: fromY }] });
  await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [{ x, y }] });
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await expect.poll(() => start(page)).toEqual(near([15, 15, 30], 0));
});
