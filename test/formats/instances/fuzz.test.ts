import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ProblemError } from "../../../src/base/error.js";
import { numberCell, textCell } from "../../../src/formats/instances/results.js";
import { readTable } from "./read.js";

const SETTINGS = { seed: 6, numRuns: 1500 };
const piece = fc.constantFrom(...'012-.,,;;""e#= \t\n\n\r\0\u00A0é', "\r\n", "a", "id", "1.234", "1,5", "none", "[0]");
const noise = fc.array(piece, { maxLength: 40, size: "max" }).map((pieces) => pieces.join(""));

test("any text gives rows or a refusal with a line, the same however it is cut", async () => {
  const outcome = (...call: Parameters<typeof readTable>) =>
    readTable(...call).catch((error) => {
      expect(error).toBeInstanceOf(ProblemError);
      expect(error.path).toMatch(/^line \d+$/);
      return error.message;
    });
  const header = fc.constantFrom("", "a\n", "id,a\n", "a;b\r\n", "id\ta\r", "a b\n");
  const property = fc.asyncProperty(header, noise, fc.integer({ min: 1, max: 7 }), async (top, body, cut) => {
    const whole = await outcome(top + body);
    expect(await outcome(top + body, { pieceLength: cut, chunkRows: cut })).toEqual(whole);
    for (const { values, fault } of whole.rows ?? []) expect(values.some(Number.isNaN)).toBe(fault !== undefined);
  });
  await fc.assert(property, SETTINGS);
});

test("quoted ids and written numbers read back bit for bit", async () => {
  const rows = fc.array(fc.tuple(noise, fc.double({ noNaN: true })), { maxLength: 5 });
  const property = fc.asyncProperty(rows, fc.constantFrom(",", ";", "\t"), async (written, delimiter) => {
    const lines = written.map(([id, value]) => `"${id.replaceAll('"', '""')}"${delimiter}${numberCell(value)}`);
    const read = await readTable([`id${delimiter}a`, ...lines].join("\r\n"), { mark: ".", pieceLength: 11 });
    expect(read.rows.map(({ id, values }) => [id, values[0]])).toEqual(written.map(([id, x]) => [id.trim(), x]));
  });
  await fc.assert(property, SETTINGS);
});

test("a text cell is one cell, and changed by an apostrophe at most", () => {
  const property = fc.property(noise, (text) => {
    const [[cell, next]] = parse(`${textCell(text)},next`);
    expect([text, `'${text}`]).toContain(cell);
    expect(next).toBe("next");
  });
  fc.assert(property, SETTINGS);
});

test("formulas are guarded, and plain numbers are not", () => {
  const formulas = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "＝1", "-"];
  expect(formulas.map(textCell)).toEqual(formulas.map((text) => `'${text}`));
  const harmless = ["-5", "+1.5e-3", "-.5", "a=b", ""];
  expect(harmless.map(textCell)).toEqual(harmless);
  expect(["\tx", "x;=1"].map(textCell)).toEqual([`"'\tx"`, '"x;=1"']);
});
