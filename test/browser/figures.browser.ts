// The playground's numbers, axes and reasons say what is so.
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { column, enter, legend, settle, sweep, usePlayground } from "./visitor.js";

const visit = usePlayground();

const solving = (conditions: Record<string, string>, more = {}): string => {
  const variables = Object.fromEntries(Object.keys(conditions).map((name) => [name, {}]));
  return JSON.stringify({ variables, conditions, ...more });
};

interface Mark {
  label: string;
  isAcross: boolean;
  left: number;
  right: number;
  room: number;
}

/** The numbers that a sweep writes on its canvas, when it last draws it. */
async function marksOf(page: Page, from: number, to: number): Promise<Mark[]> {
  const spy = await page.evaluateHandle(() => {
    const marks: Mark[] = [];
    const { prototype } = CanvasRenderingContext2D;
    const { fillText, clearRect } = prototype;
    const isSweep = ({ canvas }: CanvasRenderingContext2D): boolean => canvas.closest("#sweep-plot") !== null;
    prototype.clearRect = function (...area) {
      if (isSweep(this)) marks.length = 0;
      clearRect.apply(this, area);
    };
    prototype.fillText = function (label, x, y) {
      const [{ width }, isAcross] = [this.measureText(label), this.textAlign === "center"];
      const left = x - (isAcross ? width / 2 : width);
      if (isSweep(this) && /\d/.test(label))
        marks.push({ label, isAcross, left, right: left + width, room: this.canvas.width });
      fillText.call(this, label, x, y);
    };
    return marks;
  });
  await sweep(page, from, to);
  return spy.jsonValue();
}

test("a sweep's axes are whole, apart and evenly spaced, at any size", async () => {
  const page = await visit();
  await enter(page, solving({ u: "u - a" }, { parameters: { a: 1 } }));
  for (const [from, to] of [
    [0, 0.001],
    [0, 5e6],
    [-3e-7, 2e-7],
    [1e6, 1e6 + 0.01],
    [-4e25, 0],
  ]) {
    const marks = await marksOf(page, from, to);
    expect(marks.filter(({ left, right, room }) => left < 0 || right > room)).toEqual([]);
    const across = marks.filter(({ isAcross }) => isAcross);
    expect(across.filter(({ left }, k) => k > 0 && left < across[k - 1].right)).toEqual([]);
    for (const axis of [across, marks.filter(({ isAcross }) => !isAcross)]) {
      const shares = axis.map(({ label }) => (Number(label) - from) / (to - from));
      const step = shares[1] - shares[0];
      const told = axis.map(({ label }) => label).join(" ");
      expect(step, told).toBeGreaterThan(0.05);
      expect(shares, told).toEqual(shares.map((_, k) => expect.closeTo(shares[0] + k * step, 5)));
      expect(Math.max(Math.abs(shares[0]), Math.abs(1 - shares[shares.length - 1])), told).toBeLessThan(step + 1e-5);
    }
    expect(((await legend(page))[0] - from) / (to - from)).toBeCloseTo(0.5, 1);
  }
  await sweep(page, 2, 2);
  expect(await page.textContent("#sweep-note")).toBe("From and To must differ.");
});

test("an answer has six digits at any size, and noise is 0", async () => {
  const page = await visit();
  const values = (): Promise<string[]> => column(page, "answer .bars", 2);
  await enter(page, solving({ a: "a - 8.42271e9", b: "b - 123456789", c: "c + 1.23456e-5" }));
  expect(await values()).toEqual(["8.42271e9", "123456789", "-1.23456e-5"]);

  const noisy = { parameters: { p: 1 }, where: { gap: "0.1 * p + 0.2 * p - 0.3 * p" } };
  await enter(page, solving({ a: "a - 2", b: "b - gap", c: "c - 3e-9" }, noisy));
  expect(await column(page, "answer", 2)).toEqual(["2", "0", "3e-9", "0"]);
  expect(await page.locator("#answer [title]").last().getAttribute("title")).toContain("5.55112e-17");
  await page.selectOption("#sweep-shown", "gap");
  expect((await marksOf(page, 0, 2)).filter(({ label }) => label.includes("e"))).toEqual([]);

  const operator = { type: "formula", expressions: ["x - (0.1 + 0.2 - 0.3)"] };
  await enter(page, JSON.stringify({ operator, set: { type: "reals", dimension: 1 } }));
  expect([await values(), await column(page, "answer .bars", 3)]).toEqual([["0"], ["0"]]);
});

test("a run that ends without an answer says why, in the table, the timings and a sweep", async () => {
  const page = await visit("shared-well");
  await page.selectOption("#limit", "100");
  await settle(page);
  expect(await page.locator("#reasons p").allTextContents()).toEqual([
    expect.stringMatching(/^fang-chen-yang: Stopped after 100 iterations.*raise the iteration limit/),
  ]);

  await enter(page, solving({ u: "u^2 + a" }, { parameters: { a: 1 } }));
  await sweep(page, 1, 2);
  expect(await page.textContent("#sweep-note")).toMatch(/Solved 0 of 201.*At a = 1: \w+/);

  await enter(page, solving({ u: "u - 1", v: "1e-4 * (v - 1)" }));
  await page.click("#time");
  await settle(page);
  expect((await column(page, "timings", 1))[0]).toContain("iteration-limit after 100 steps");
  expect(await page.textContent("#timing-note")).toContain("did not solve this problem");
});

test("objectives can be swept, and a plot goes when its choices change", async () => {
  const page = await visit("shared-well");
  await page.selectOption("#sweep-shown", "objective of herder");
  await sweep(page, 10.999, 11.001);
  expect((await legend(page))[1]).toBeCloseTo((19 - 11) * 4, 2);

  const firm = { variables: { objective0: {} }, maximize: "a * objective0 - objective0^2" };
  await enter(page, JSON.stringify({ parameters: { a: 1, b: 2 }, ...firm }));
  await page.selectOption("#sweep-shown", "the objective");
  await sweep(page, 0, 8);
  const [a, objective] = await legend(page);
  expect(objective).toBeCloseTo(a ** 2 / 4, 4);

  for (const change of [
    () => page.fill("#sweep-to", "9"),
    () => page.selectOption("#sweep-shown", "the variables"),
    () => page.selectOption("#sweep-parameter", "b"),
  ]) {
    await sweep(page);
    expect(await page.locator("#sweep-plot canvas").count()).toBe(1);
    await change();
    expect([await page.locator("#sweep-plot canvas").count(), await page.textContent("#sweep-note")]).toEqual([0, ""]);
  }
});
