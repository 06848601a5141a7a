import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PAGE, withCurrentTable } from "../../scripts/example-table.js";

test("the manual's table of Example 4.1 is current", () => {
  const page = readFileSync(PAGE, "utf8");
  expect(page, "run `npm run docs:table`").toBe(withCurrentTable(page));
});
