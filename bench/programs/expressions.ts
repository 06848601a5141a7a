// Expressions in the prefix words of a .nl file: written, read back as numbers, and saved as any solver expects them.
import { type TestBody, type TestModel, textNl } from "../../test/ampl/write-nl.js";

type Term = string | number;

const word = (term: Term): string => (typeof term === "number" ? `n${term}` : term);
const operator =
  (code: number) =>
  (...terms: Term[]): string =>
    `o${code} ${terms.map(word).join(" ")}`;

export const variable = (index: number): string => `v${index}`;
export const [minus, product, power, sqrt, sin, log, exp] = [1, 2, 5, 39, 41, 43, 44].map(operator);
export const square = (term: Term): string => power(term, 2);
/** The format's own sum has at least three terms. */
export const sum = (terms: readonly Term[]): string =>
  terms.length > 2 ? `o54 ${terms.length} ${terms.map(word).join(" ")}` : operator(0)(terms[0], terms[1] ?? 0);

export function valueAt({ expression = "n0", linear = {} }: TestBody, x: readonly number[]): number {
  const words = expression.split(" ");
  let place = 0;
  const total = (count: number): number => Array.from({ length: count }, next).reduce((a, b) => a + b);
  const operations: Record<string, () => number> = {
    o0: () => total(2),
    o1: () => next() - next(),
    o2: () => next() * next(),
    o5: () => next() ** next(),
    o39: () => Math.sqrt(next()),
    o41: () => Math.sin(next()),
    o43: () => Math.log(next()),
    o44: () => Math.exp(next()),
    o54: () => total(Number(words[place++])),
  };
  function next(): number {
    const text = words[place++];
    return text[0] === "o" ? operations[text]() : text[0] === "v" ? x[Number(text.slice(1))] : Number(text.slice(1));
  }
  return Object.entries(linear).reduce((value, [index, weight]) => value + weight * x[Number(index)], next());
}

function withPattern<Body extends TestBody>(body: Body): Body {
  const zeros = (body.expression?.match(/(?<=v)\d+/g) ?? []).map((index) => [index, 0]);
  return { ...body, linear: { ...Object.fromEntries(zeros), ...body.linear } };
}

/** The AMPL Solver Library also needs every Jacobian entry listed, the columns' lengths, and what may be nonlinear. */
export function completeNl({ variables, rows = [], objectives = [] }: TestModel): string {
  const model = { variables, rows: rows.map(withPattern), objectives: objectives.map(withPattern) };
  const size = variables.length;
  const lengths = variables.map(() => 0);
  for (const { linear = {} } of model.rows) for (const index of Object.keys(linear)) lengths[Number(index)]++;
  for (let i = 1; i < size; i++) lengths[i] += lengths[i - 1];
  const curved = rows.findLastIndex(({ expression }) => expression) + 1;
  const inRows = curved > 0 ? size : 0;
  const lines = textNl(model).split("\n");
  lines[2] = ` ${curved} ${objectives.length}`;
  lines[4] = ` ${inRows} ${size} ${inRows}`;
  return lines.join("\n").replace(/^(?=[JG])/m, `${[`k${size - 1}`, ...lengths.slice(0, -1)].join("\n")}\n`);
}
