// The quick ways of reading and writing numbers, against the language's own.
import fc from "fast-check";
import { expect, test } from "vitest";
import { ResultTable } from "../../../src/formats/instances/results.js";
import { readNumeral, readShortDecimal } from "../../../src/formats/numerals.js";

const SETTINGS = { seed: 21, numRuns: 3000 };

test("a short decimal is the double that Number gives", () => {
  const property = fc.property(
    fc.bigInt(0n, 10n ** 17n),
    fc.nat(17),
    fc.nat(17),
    fc.boolean(),
    (whole, cut, at, isNegative) => {
      const digits = `${whole}`.padStart(17, "0").slice(cut) || "0";
      const cell = `${isNegative ? "-" : ""}${digits.slice(0, at)}.${digits.slice(at)}`;
      expect(readShortDecimal(cell, ".")).toBe(digits.length <= 15 ? Number(cell) : NaN);
    },
  );
  fc.assert(property, SETTINGS);
});

test("nothing is taken for a short decimal that the general reader would read otherwise", () => {
  const cells = fc.string({ unit: fc.constantFrom(..."00119-+.,e /:"), maxLength: 5 });
  const property = fc.property(cells, fc.constantFrom(".", ","), (cell, mark) => {
    expect([NaN, readNumeral(cell, mark)]).toContainEqual(readShortDecimal(cell, mark));
  });
  fc.assert(property, SETTINGS);
});

test.each([0, 1, 1022, 1023, 70_000])("rows of %i numbers are written in full, in bounded pieces", (length) => {
  const odd = [-0, NaN, Infinity, -Infinity, 5e-324, 1e21];
  const x = Float64Array.from({ length: 2 * length }, (_, i) => (i % 3000 === 0 ? odd[(i / 3000) % 6] : Math.sin(i)));
  const result = { count: 2, status: ["solved", "invalid"], residual: [1e-9, NaN], iterations: [3, 0], x };
  const run = { length, offset: 0, headingOf: () => "x", arrayIn: () => x };
  const pieces = [...new ResultTable([run], false).pieces(result)];
  const cells = Array.from(x, (value) => (Object.is(value, -0) ? "-0" : `${value}`.replace("NaN", "")));
  expect(pieces.join("").split("\n").slice(1)).toEqual([
    ["solved,1e-9,3", ...cells.slice(0, length)].join(),
    ["invalid,,0", ...cells.slice(length)].join(),
    "",
  ]);
  expect(Math.max(...pieces.map((piece) => piece.length))).toBeLessThan(1.1 * 2 ** 20);
});
