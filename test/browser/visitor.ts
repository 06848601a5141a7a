// What a visitor does in the playground's static build, and what can be read off it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { BrowserContextOptions, Page } from "playwright-core";
import { expect, inject } from "vitest";
import { runTool } from "../package/commands.js";
import { isFirefox, useSite } from "./site.js";

export const PHONE: BrowserContextOptions = { viewport: { width: 340, height: 700 }, isMobile: true, hasTouch: true };
export const near = (values: number[], digits = 4): unknown[] => values.map((value) => expect.closeTo(value, digits));

export async function settle(page: Page): Promise<void> {
  // A locator's own wait would soon look only twice a second.
  await page.waitForFunction(() => document.querySelector("#activity:empty"), null, { polling: 15, timeout: 60_000 });
}

export async function write(page: Page, text: string): Promise<void> {
  await page.locator("#text").fill(text);
  await settle(page);
}

/** In Firefox, Playwright's `fill` only sets a value by script, and adds to a number. So real keys clear it first. */
export async function replace(page: Page, field: string, value: string | number): Promise<void> {
  if (isFirefox) for (const key of ["Control+a", "Delete"]) await page.press(field, key);
  await page.fill(field, String(value));
}

/** As `write`, but presses Solve and so spares the pause after typing. */
export async function enter(page: Page, text: string): Promise<void> {
  await replace(page, "#text", text);
  await page.locator("#solve").dispatchEvent("click");
  await settle(page);
}

export function column(page: Page, table: string, index: number): Promise<string[]> {
  return page.locator(`#${table} tbody tr > :nth-child(${index})`).allTextContents();
}

export const answer = async (page: Page): Promise<number[]> => (await column(page, "answer .bars", 2)).map(Number);
export const start = async (page: Page): Promise<number[]> => JSON.parse(await page.inputValue("#text")).start;

export async function centre(page: Page, selector: string): Promise<[number, number]> {
  const box = await page.locator(selector).boundingBox();
  if (!box) throw new Error(`${selector} is not shown`);
  return [box.x + box.width / 2, box.y + box.height / 2];
}

export async function choose(page: Page, example: string): Promise<void> {
  await page.getByLabel("Example").selectOption(example);
  await settle(page);
}

export async function sweep(page: Page, from?: number, to?: number): Promise<void> {
  if (from !== undefined) await replace(page, "#sweep-from", from);
  if (to !== undefined) await replace(page, "#sweep-to", to);
  await page.click("#sweep");
  await settle(page);
}

/** The parameter and each line, at the middle of the sweep's plot. */
export async function legend(page: Page): Promise<number[]> {
  await page.hover("#sweep-plot .u-over");
  await page.locator(".u-value", { hasText: /\d/ }).first().waitFor();
  return (await page.locator(".u-value").allTextContents()).map(Number);
}

/** Gives a test file its way to open the page. The first file to ask builds it. */
export function usePlayground(): (example?: string, options?: BrowserContextOptions) => Promise<Page> {
  // Away from the root, only relative paths work.
  const open = useSite("/some/folder/", async () => {
    const { repository } = inject("packed");
    const folder = join(repository, "build/playground");
    // Packing has built the library already.
    if (!existsSync(folder)) await runTool(repository, "vite", "build", "playground");
    return folder;
  });
  return async (example, options) => {
    const page = await open(options);
    await (example ? choose(page, example) : settle(page));
    return page;
  };
}
