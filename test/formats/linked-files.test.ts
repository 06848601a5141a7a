// A saved model whose labels and parameters are all in tables.
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { readProblemFile } from "../../src/cli/problem-file.js";
import { solve } from "../../src/index.js";

const FILE = "test/fixtures/version-1-links/network.json";
const json = (path: string) => JSON.parse(readFileSync(path, "utf8"));

test("a network is read from its tables", async () => {
  const { problem, readings } = await readProblemFile(FILE);
  expect([...solve(problem).x]).toEqual([0, 4, 14.5].map((value) => expect.closeTo(value, 7)));
  expect(readings[1]).toMatch(/^labels\.node: 3 labels from .*roads\.csv/);
});

test("the schema knows its links", () => {
  expect(new Ajv().validate(json("schema/problem.schema.json"), json(FILE))).toBe(true);
});
