// What the playground reads, and where it shows a fault.
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { answer, enter, legend, near, PHONE, settle, sweep, usePlayground } from "./visitor.js";

const visit = usePlayground();

const examplesIn = (page: string): string[] =>
  Array.from(readFileSync(page, "utf8").matchAll(/^```js\n(.*?)^```/gms), ([, code]) => code);
const fault = (page: Page): Promise<string | null> => page.textContent("#fault");

test("the manual's models can be pasted in whole", async () => {
  const page = await visit();
  await page.getByLabel("fang-chen-yang").uncheck();
  await page.getByLabel("korpelevich").uncheck();
  const [first, ...others] = ["README.md", "docs/modelling.md", "docs/models.md"].flatMap(examplesIn);
  await enter(page, first);
  expect(await answer(page)).toEqual(near([7, 4]));
  expect(await page.textContent("#reading")).toContain("is not run");
  const models = others.filter((code) => code.includes("variables: {"));
  expect(models.length).toBeGreaterThan(5);
  for (const code of models) {
    await enter(page, code);
    expect([await fault(page), await page.textContent("#status")], code).toEqual(["", "solved"]);
  }
});

test("sliders, the start and sweeps work on JavaScript, and keep its comments", async () => {
  const page = await visit();
  const written = (pull: number, start = ""): string => `// Pulled against a wall.
const pull = ${pull};
solve({${start} operator: formula([\`x - [pull, -1]\`], { parameters: { pull } }), /* walls */
  set: box([-Infinity, 0], [+5, null]), // last
});`;
  await enter(page, written(3));
  await page.getByRole("slider", { name: "pull" }).fill("6");
  await settle(page);
  expect(await page.inputValue("#text")).toBe(written(6));
  expect(await answer(page)).toEqual(near([5, 0]));
  await page.locator("#plane .start").press("ArrowUp");
  await settle(page);
  expect((await page.inputValue("#text")).replace(/\[[\d., ]+\],/, "[],")).toBe(written(6, " start: [],"));
  await sweep(page, 0, 4);
  const [pull, x] = await legend(page);
  expect(x).toBeCloseTo(pull, 5);
});

test("code is refused and not run, and each fault is marked where it is", async () => {
  const page = await visit();
  const model = (fields: string): string => `{ variables: { u: {} }, minimize: "u^2", ${fields} }`;
  for (const [text, marked, message] of [
    [model("name: console.error('ran')"), "console.error", "runs no code"],
    [model("get name() { console.error('ran') }"), "(", "runs no code"],
    [model("parameters: { a: 1 / 3 }"), "1", "in a formula"],
    [model("...others"), "...others", "write the fields out"],
    [model("minimize: 'u'"), "minimize", "twice"],
    [model("name: 'a' version: 1"), "version", "a comma"],
    [`${model("")} }`, "}", "the end of the text"],
    [`const a = [a]; solve(${model("start: a")})`, "a", "an earlier const"],
    [model("__proto__: { name: 'a' }"), "__proto__", "unknown field"],
    [model('"constrants": { c: "u <= 1" }'), '"constrants"', 'Did you mean "constraints"'],
    ["{ variables: { u: { lowr: 0 } }, minimize: 'u' }", "lowr", 'Did you mean "lower"'],
    ["{ variables: { ship: {} }, conditions: { shp: 'ship' } }", "shp", 'Did you mean "ship"'],
    [model("parameters: { 'a.b': 1 }"), "'a.b'", "a name of letters"],
    [model("constraints: { cap: 'u <= cap' }"), "cap", "column 6"],
    ["{ operator: affine([[1]], [0]), set: ball([0], -2) }", "-2", "set.radius"],
  ]) {
    await enter(page, text);
    expect([await page.textContent("mark"), await fault(page)], text).toEqual([
      marked,
      expect.stringContaining(message),
    ]);
  }
});

test.each([
  ["a small window", { viewport: { width: 1200, height: 500 } }],
  ["a phone", PHONE],
])("on %s an error's message is in sight, wherever the page is scrolled", async (_screen, options) => {
  const page = await visit("transport-market", options);
  await enter(page, (await page.inputValue("#text")).replace('"conditions"', '"condtions"'));
  const isInSight = (message: Element): boolean => {
    const { left, top, bottom } = message.getBoundingClientRect();
    return [top + 2, bottom - 2].every((y) => message.contains(document.elementFromPoint(left + 9, y)));
  };
  for (const share of [0, 0.5, 1]) {
    await page.evaluate((share) => scrollTo(0, share * document.body.scrollHeight), share);
    expect(await page.locator("#fault").evaluate(isInSight), `at ${share}`).toBe(true);
  }
});

test("the manual is linked, and its pages link each other", async () => {
  const page = await visit();
  const link = await page.getByRole("link", { name: "Manual", exact: true }).getAttribute("href");
  await page.goto(new URL(link ?? "", page.url()).href);
  expect(await page.textContent("article h1")).toBe("Playground");
  await page.getByRole("link", { name: "Contents" }).click();
  await expect
    .poll(() => page.locator("article img").evaluate((image: HTMLImageElement) => image.naturalWidth))
    .toBe(1360);
  await page.locator("article a[href$='#the-raw-form']").first().click();
  await page.locator("#the-raw-form").waitFor();
  expect(await page.textContent("article h1")).toBe("Modelling");
});
