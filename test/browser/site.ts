// Serves a built folder on this machine, and opens it in Chromium, or in the Firefox that the variable FIREFOX names.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, firefox, type Page } from "playwright-core";
import { preview } from "vite";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

/** Chromium's own calls home have no place in a test. */
const FLAGS: string[] = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM || candidates.find((path) => existsSync(path));
  if (!found) throw new Error("No chromium is on PATH. Install it, or set CHROMIUM to the path of its program.");
  return found;
}

export const isFirefox = Boolean(process.env.FIREFOX);

/**
 * The channel drives an ordinary Firefox, over WebDriver BiDi, in place of Playwright's patched one. Playwright is held
 * at 1.64, since later ones send `emulation.setMediaFeaturesOverride`, which Firefox 157 does not know.
 */
function launch(): Promise<Browser> {
  if (!isFirefox) return chromium.launch({ executablePath: findChromium(), args: FLAGS });
  // Playwright loses track of a page that Back takes from the cache. It turns that cache off in Chromium itself.
  const firefoxUserPrefs = { "browser.sessionhistory.max_total_viewers": 0 };
  return firefox.launch({ channel: "moz-firefox", executablePath: process.env.FIREFOX, firefoxUserPrefs });
}

type Open = (options?: BrowserContextOptions, provoked?: RegExp) => Promise<Page>;

/**
 * Serves the folder that `build` returns at the path `base`, for one test file. A test that opens a page fails if the
 * page throws, logs an error or asks for anything outside that path. `provoked` matches an error that the test causes.
 */
export function useSite(base: string, build: () => Promise<string>): Open {
  let open: Open;
  const closers: (() => Promise<void>)[] = [];
  afterAll(() => Promise.all(closers.map((close) => close())));

  beforeAll(async () => {
    const settings = { base, appType: "mpa", build: { outDir: await build() } } as const;
    const server = await preview({ ...settings, configFile: false, preview: { host: "127.0.0.1", port: 0 } });
    closers.push(() => server.close());
    const browser = await launch();
    closers.push(() => browser.close());
    const address = server.resolvedUrls?.local[0] ?? "";

    open = async (options, provoked) => {
      const context = await browser.newContext({ viewport: { width: 1360, height: 1000 }, ...options });
      const faults: string[] = [];
      onTestFinished(async () => {
        await context.close();
        expect(faults.filter((fault) => !provoked?.test(fault))).toEqual([]);
      });
      await context.route(
        ({ href }) => !href.startsWith(address),
        (route) => {
          faults.push(`asked for ${route.request().url()}`);
          return route.abort();
        },
      );
      context.on("weberror", (failure) => faults.push(String(failure.error())));
      context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      const page = await context.newPage();
      await page.goto(address);
      return page;
    };
  });
  return (options, provoked) => open(options, provoked);
}
