// Whatever a reader is given, it returns something valid or throws a ProblemError.
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ProblemError } from "../../src/base/error.js";
import { decodeText } from "../../src/formats/decode.js";
import { parseMatrixMarket, parseProblem, stringifyProblem } from "../../src/formats/index.js";
import { followLinks } from "../../src/formats/links.js";
import { parseNumberTable } from "../../src/formats/number-table.js";
import { checkMatrix } from "../../src/problem/validation/matrices.js";
import { checkProblem } from "../../src/problem/validation/validate.js";

const FOLDER = "test/fixtures/version-1";
const problems = readdirSync(FOLDER).map((file) => readFileSync(`${FOLDER}/${file}`, "utf8"));
const piece = fc.constantFrom(...'0129-.,;"e%#[]{}: \t\n\r\0é', "", "null", "1e999", "99999999999", "\n\n");

/** The samples, with a few stretches replaced. */
function damaged(samples: string[]): fc.Arbitrary<string> {
  const edits = fc.array(fc.tuple(fc.nat(9999), fc.nat(3), piece), { minLength: 1, maxLength: 3 });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, list]) =>
    list.reduce((text, [place, cut, put]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + put + text.slice(at + cut);
    }, sample),
  );
}

function fuzz<Input, Output>(
  inputs: fc.Arbitrary<Input>,
  read: (input: Input) => Output,
  judge: (output: Output) => unknown,
): void {
  const seen = { read: 0, refused: 0 };
  const property = fc.property(inputs, (input) => {
    let output: Output;
    try {
      output = read(input);
    } catch (error) {
      if (!(error instanceof ProblemError)) throw error;
      seen.refused++;
      return;
    }
    seen.read++;
    judge(output);
  });
  fc.assert(property, { seed: 7, numRuns: 3000 });
  expect(Math.min(seen.read, seen.refused)).toBeGreaterThan(10);
}

const survivesSaving = (problem: ReturnType<typeof parseProblem>) =>
  expect(checkProblem(parseProblem(stringifyProblem(problem)))).toEqual(checkProblem(problem));
const isMatrix = (matrix: unknown) => checkMatrix(matrix, {}, "matrix");

test("damaged problem text", () => fuzz(damaged(problems), parseProblem, survivesSaving));

test("a problem with any value in any field", () => {
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom({ file: "1,2" }, { type: "product" }, [[]], 1));
  const read = ([text, place, replacement]: [string, number, unknown]) => {
    let [count, index] = [0, 0];
    JSON.parse(text, () => count++);
    const problem = JSON.parse(text, (_, field) => (index++ === place % count ? structuredClone(replacement) : field));
    followLinks(problem, (link) => link.read(link.file).value);
    checkProblem(problem);
    return problem;
  };
  fuzz(fc.tuple(fc.constantFrom(...problems), fc.nat(9999), value), read, survivesSaving);
});

test("damaged Matrix Market text", () => {
  const bodies = ["array real symmetric\n2 2\n1\n2\n3\n", "coordinate real skew-symmetric\n3 3 2\n2 1 4.5\n3 1 -1\n"];
  fuzz(damaged(bodies.map((body) => `%%MatrixMarket matrix ${body}`)), parseMatrixMarket, isMatrix);
});

test("damaged tables", () => {
  const tables = damaged(['a,b\n1.5,"2"\n3,4\n', "sep=;\n1,5;2\n", ",0\n0,7\n", "x\t1\ny\t2", "1 2\n3 4"]);
  fuzz(fc.tuple(tables, fc.boolean()), ([text, isVector]) => parseNumberTable(text, { isVector }).matrix, isMatrix);
});

test("any bytes", () =>
  fuzz(fc.uint8Array({ maxLength: 12 }), decodeText, (text) => expect(text).not.toMatch(/^\uFEFF/)));
