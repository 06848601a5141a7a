// Writes .nl files for tests and the benchmark. An expression is in the file's own prefix words: "o2 v0 n3" is 3·x₀.

export interface TestBody {
  expression?: string;
  /** Coefficients by the variable's number. */
  linear?: Record<number, number>;
}

export interface TestModel {
  variables: { lower?: number; upper?: number; start?: number }[];
  /** Numbered on from the variables. */
  defined?: TestBody[];
  rows?: (TestBody & { lower?: number; upper?: number; equals?: number; partner?: number; dual?: number })[];
  objectives?: (TestBody & { maximizes?: boolean })[];
}

/** A letter, a whole number, or in brackets a real one. */
type Token = string | number | [number];

function expressionRecords(expression = "n0"): Token[][] {
  return expression.split(" ").map((word) => {
    const number = Number(word.slice(1));
    return word[0] === "n" ? ["n", [number]] : "ov".includes(word[0]) ? [word[0], number] : [Number(word)];
  });
}

const pairs = (entries: Record<number, number> = {}): Token[][] =>
  Object.entries(entries).map(([index, value]) => [Number(index), [value]]);

function limits({ lower, upper, equals, partner }: NonNullable<TestModel["rows"]>[number]): Token[] {
  if (partner !== undefined) return ["5", 1, partner + 1];
  if (equals !== undefined) return ["4", [equals]];
  if (lower === undefined) return upper === undefined ? ["3"] : ["1", [upper]];
  return upper === undefined ? ["2", [lower]] : ["0", [lower], [upper]];
}

function* records({ variables, defined = [], rows = [], objectives = [] }: TestModel): Generator<Token[]> {
  for (const [i, { linear, expression }] of defined.entries()) {
    yield* [["V", variables.length + i, pairs(linear).length, 0], ...pairs(linear), ...expressionRecords(expression)];
  }
  for (const [i, { expression }] of rows.entries()) yield* [["C", i], ...expressionRecords(expression)];
  for (const [i, { expression, maximizes }] of objectives.entries()) {
    yield* [["O", i, maximizes ? 1 : 0], ...expressionRecords(expression)];
  }
  if (rows.some(({ dual }) => dual)) yield* [["d", rows.length], ...pairs(rows.map(({ dual = 0 }) => dual))];
  yield* [["x", variables.length], ...pairs(variables.map(({ start = 0 }) => start))];
  yield* [["r"], ...rows.map(limits), ["b"], ...variables.map(limits)];
  for (const [letter, bodies] of [["J", rows] as const, ["G", objectives] as const]) {
    for (const [i, { linear }] of bodies.entries()) {
      if (linear) yield* [[letter, i, pairs(linear).length], ...pairs(linear)];
    }
  }
}

function header({ variables, defined = [], rows = [], objectives = [] }: TestModel, form: string, arithmetic = 0) {
  const entries = (bodies: TestBody[]) => bodies.reduce((sum, { linear }) => sum + pairs(linear).length, 0);
  const sizes = `${variables.length} ${rows.length} ${objectives.length} 0 0`;
  const nonzeros = `${entries(rows)} ${entries(objectives)}`;
  const lines = [sizes, "0 0", "0 0", "0 0 0", `0 0 ${arithmetic} 1`, "0 0 0 0 0", nonzeros, "0 0"];
  return `${form}3 1 1 0\n ${lines.join("\n ")}\n ${defined.length} 0 0 0 0\n`;
}

export function textNl(model: TestModel): string {
  const lines = Array.from(records(model), (record) => record.join(" ").replace(/^([a-z]) /i, "$1"));
  return `${header(model, "g")}${lines.join("\n")}\n`;
}

export function binaryNl(model: TestModel, isLittleEndian = true): Buffer {
  const spell = (token: Token): Buffer => {
    if (typeof token === "string") return Buffer.from(token);
    const bytes = Buffer.from((typeof token === "number" ? Int32Array.of(token) : Float64Array.from(token)).buffer);
    return isLittleEndian ? bytes : bytes.reverse();
  };
  return Buffer.concat([header(model, "b", isLittleEndian ? 1 : 2), ...[...records(model)].flat()].map(spell));
}
