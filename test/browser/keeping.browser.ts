// Nothing that a visitor writes in the playground is lost, and what the page shows belongs to it.
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { isFirefox } from "./site.js";
import { answer, centre, choose, column, enter, near, replace, settle, start, usePlayground } from "./visitor.js";

const visit = usePlayground();

const modelAt = (a: number, name = "Mine"): string =>
  JSON.stringify({ name, parameters: { a }, variables: { u: {}, v: {} }, minimize: "(u - a)^2 + (v - 1)^2" });
const text = (page: Page): Promise<string> => page.inputValue("#text");
const drafts = async (page: Page): Promise<string[]> =>
  (await page.locator("#drafts option").allTextContents()).map((label) => label.replace(/ \(.*/, ""));
const linkOf = (page: Page, shared: unknown): string =>
  `${page.url()}#problem=${deflateSync(JSON.stringify(shared)).toString("base64url")}`;

async function press(page: Page, button: string): Promise<void> {
  await page.getByRole("button", { name: button, exact: true }).click();
  await settle(page);
}

async function openTab(page: Page, address = page.url()): Promise<Page> {
  const tab = await page.context().newPage();
  await tab.goto(address);
  await settle(tab);
  return tab;
}

async function append(page: Page, ending: string): Promise<void> {
  await page.locator("#text").press("Control+End");
  await page.keyboard.type(ending);
}

async function setEverything(page: Page): Promise<void> {
  await page.getByLabel("korpelevich").uncheck();
  await page.selectOption("#tolerance", "1e-4");
  await page.selectOption("#limit", "100");
  await page.selectOption("#sweep-shown", "the objective");
  await replace(page, "#sweep-to", 7);
}

async function expectEverything(page: Page): Promise<void> {
  await settle(page);
  const values = ["#tolerance", "#limit", "#sweep-shown", "#sweep-to"].map((control) => page.inputValue(control));
  expect(await Promise.all(values)).toEqual(["1e-4", "100", "the objective", "7"]);
  expect(await column(page, "runs", 1)).toEqual(["auto", "fang-chen-yang"]);
}

test("a text and its settings outlast a reload, even in the middle of typing", async () => {
  const page = await visit();
  await enter(page, modelAt(3));
  await setEverything(page);
  await append(page, " // unread");
  await page.reload();
  await expectEverything(page);
  expect(await text(page)).toBe(`${modelAt(3)} // unread`);
  expect(await answer(page)).toEqual(near([3, 1]));
});

test("after Back, the results are those of the controls", async () => {
  const page = await visit("shared-well");
  await page.selectOption("#limit", "100");
  await page.goto(`${page.url()}manual.html`);
  await page.evaluate(() => history.back());
  await page.locator("#answer table").first().waitFor();
  await settle(page);
  expect([await page.inputValue("#example"), await page.inputValue("#limit")]).toEqual(["shared-well", "100"]);
  expect(await answer(page)).toEqual(near([7, 4]));
  expect((await column(page, "runs", 3))[1]).toBe("100");
});

test("drafts stay in the list, and undo steps back through examples, sliders and deletion", async () => {
  const page = await visit();
  await enter(page, modelAt(3, "First"));
  await enter(page, modelAt(4, "Second"));
  await page.getByRole("slider", { name: "a" }).fill("6");
  await choose(page, "cournot-tax");
  await press(page, "Undo");
  expect(await text(page)).toBe(modelAt(6, "Second"));
  await page.locator("#text").press("Control+z");
  await settle(page);
  expect(await answer(page)).toEqual(near([4, 1]));
  await press(page, "Redo");
  await press(page, "Delete");
  expect(await drafts(page)).toEqual(["First"]);
  await press(page, "Undo");

  await choose(page, "cournot-tax");
  await page.reload();
  expect(await drafts(page)).toEqual(["Second", "First"]);
  await page.selectOption("#example", { index: 1 });
  expect(await text(page)).toBe(modelAt(3, "First"));
});

test("two tabs that edit one draft lose neither text", async () => {
  const page = await visit();
  await enter(page, modelAt(3));
  const other = await openTab(page);
  await append(other, " // there");
  await page.bringToFront();
  await expect.poll(() => page.evaluate(() => JSON.stringify(localStorage))).toContain("// there");
  await append(page, " // here");
  await page.reload();
  expect(await text(page)).toBe(`${modelAt(3)} // here`);
  await page.selectOption("#example", { index: 1 });
  expect(await text(page)).toBe(`${modelAt(3)} // there`);
});

test("the page works without storage, and says that it keeps nothing", async () => {
  const page = await visit();
  await page.addInitScript(() => {
    const get = (): never => {
      throw new DOMException("Access is denied", "SecurityError");
    };
    for (const name of ["localStorage", "sessionStorage"]) Object.defineProperty(window, name, { get });
  });
  await page.reload();
  await enter(page, modelAt(3));
  expect(await answer(page)).toEqual(near([3, 1]));
  expect(await page.textContent("#notice")).toContain("Save it before you leave");
});

test("a link carries the text and the settings to another browser, as text, and overwrites nothing", async () => {
  const page = await visit();
  const markup = "<em>p₁ 水</em>";
  await enter(page, modelAt(3, markup));
  await setEverything(page);
  await press(page, "Copy link");
  const link = await page.getByLabel("Link").inputValue();

  const other = await visit();
  await enter(other, modelAt(5));
  const tab = await openTab(other, link);
  await expect.poll(() => text(tab)).toBe(modelAt(3, markup));
  await expectEverything(tab);
  expect(await tab.textContent("#problem-name")).toBe(markup);
  expect(await drafts(tab)).toEqual([markup, "Mine"]);
  expect(await tab.locator("em").count()).toBe(0);
  await append(tab, " // later");
  await tab.reload();
  expect(await text(tab)).toContain("// later");
});

test("a bad link is refused with its reason, and settings that are not offered are left out", async () => {
  const page = await visit("cournot-tax");
  const before = await text(page);
  for (const [link, reason] of [
    [linkOf(page, { text: modelAt(3) }).slice(0, -9), "cut short"],
    [linkOf(page, { text: " ".repeat(5e6) }), "at most 4 MB"],
    [linkOf(page, { text: 3 }), "damaged"],
  ]) {
    await page.evaluate((address) => location.assign(address), link);
    await expect.poll(() => page.textContent("#notice")).toContain(reason);
    expect(await text(page)).toBe(before);
  }
  const odd = linkOf(page, { text: modelAt(3), settings: { methods: "auto,magic", tolerance: "-1" }, sweep: 5 });
  await page.evaluate((address) => location.assign(address), odd);
  await expect.poll(() => answer(page)).toEqual(near([3, 1]));
  expect([await page.inputValue("#tolerance"), ...(await column(page, "runs", 1))]).toEqual(["1e-8", "auto"]);
});

// Firefox saves the file, but Playwright does not hear of it.
test.skipIf(isFirefox)("a saved file is JSON if it can be, and otherwise the text as it is", async () => {
  const page = await visit();
  async function saved(): Promise<[string, string]> {
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
  }
  await enter(page, "{ name: 'My pond', variables: { u: { upper: Infinity } }, minimize: 'u^2' }");
  const [name, json] = await saved();
  expect([name, JSON.parse(json).variables]).toEqual(["my-pond.json", { u: { upper: null } }]);
  await enter(page, "{ half");
  expect(await saved()).toEqual(["untitled.txt", "{ half"]);
});

test("files open in any encoding, with the tables that they link", async () => {
  const page = await visit();
  const buffer = Buffer.from(`\uFEFF${modelAt(3)}\r\n`, "utf16le");
  await page.setInputFiles("#files", { name: "windows.json", mimeType: "application/json", buffer });
  await expect.poll(() => text(page)).toBe(`${modelAt(3)}\n`);
  await page.setInputFiles("#files", "examples/transport-market.json");
  await expect.poll(() => page.textContent("#notice")).toContain("links transport-market-distance.csv");
  await page.setInputFiles("#files", ["examples/transport-market-distance.csv", "examples/transport-market.json"]);
  await expect.poll(() => column(page, "answer", 1)).toContain("ship[ridge,ashby]");
  expect(await page.textContent("#status")).toBe("solved");
});

test("an answer to an earlier text is marked so, and its picture cannot edit the new one", async () => {
  const page = await visit("shared-well");
  // In one task, so that the pause after typing cannot end between the two.
  const changeAndEscape = (field: HTMLInputElement, value: string): void => {
    field.value = value;
    field.dispatchEvent(new Event("input"));
    dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" }));
  };
  async function expectOutOfDate(reason: string): Promise<void> {
    await settle(page);
    expect(await page.textContent("#status")).toBe("out of date");
    expect(await page.textContent("#message")).toContain(reason);
    const before = await text(page);
    const [x, y] = await centre(page, "#plane .ring");
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 40, y - 40);
    await page.mouse.up();
    expect(await text(page)).toBe(before);
  }
  await page.locator("#parameter-0").evaluate(changeAndEscape, "5");
  await expectOutOfDate("Press Solve");
  await press(page, "Solve");
  await page.locator("#text").evaluate(changeAndEscape, modelAt(3));
  await expectOutOfDate("Press Solve");
  await enter(page, modelAt(3).replace("minimize", "minimise"));
  await expectOutOfDate("error");

  await enter(page, modelAt(3));
  expect(await page.textContent("#status")).toBe("solved");
  await page.locator("#plane .start").press("ArrowRight");
  expect(await start(page)).toHaveLength(2);
});
