// The plainest reading of a graph and of its derivative terms, for checking both.

import type { CheckedMatrix } from "../../src/base/matrix.js";
import { parseFormula } from "../../src/formula/formula.js";
import { Graph } from "../../src/graph/graph.js";
import type { Derivative, Node, Piece } from "../../src/graph/node.js";
import type { CheckedParameter } from "../../src/problem/checked.js";

export interface Definitions {
  parameters?: Record<string, number | number[] | number[][]>;
  where?: Record<string, string>;
  variables?: string[];
  path?: string;
}

export interface Parsed {
  graph: Graph;
  pieces: Piece[];
}

export function denseMatrix(rows: number[][]): CheckedMatrix {
  return { rows: rows.length, columns: rows[0].length, data: Float64Array.from(rows.flat()) };
}

export function parse(expressions: string[], dimension: number, definitions: Definitions = {}): Parsed {
  const parameters = new Map<string, CheckedParameter>();
  for (const [name, value] of Object.entries(definitions.parameters ?? {})) {
    const isMatrix = Array.isArray(value) && Array.isArray(value[0]);
    parameters.set(name, isMatrix ? denseMatrix(value as number[][]) : Float64Array.from([value].flat() as number[]));
  }
  const where = new Map(Object.entries(definitions.where ?? {}));
  const graph = new Graph();
  const formula = { type: "formula", expressions, parameters, where } as const;
  return {
    graph,
    pieces: parseFormula(graph, formula, dimension, definitions.variables, definitions.path ?? "operator"),
  };
}

const at = (values: number[], i: number): number => values[values.length === 1 ? 0 : i];
const zeros = (length: number): number[] => new Array(length).fill(0);

/** By Simpson's rule on its integral. */
export function erf(x: number): number {
  const [steps, end] = [2000, Math.max(-7, Math.min(x, 7))];
  let total = 0;
  for (let k = 0; k <= steps; k++)
    total += (k % steps === 0 ? 1 : k % 2 ? 4 : 2) * Math.exp(-(((k * end) / steps) ** 2));
  return (2 * total * end) / (3 * steps * Math.sqrt(Math.PI));
}

const ELEMENTWISE: Record<string, (a: number, b: number) => number> = {
  negate: (a) => -a,
  nonnegative: (a) => (a < 0 ? NaN : a),
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  power: Math.pow,
  atLeast: (a, b) => Number(a >= b),
  above: (a, b) => Number(a > b),
  equal: (a, b) => Number(a === b),
  gate: (a, b) => (a === 0 ? 0 : a * b),
  erf,
  ...Object.fromEntries(
    (["sqrt", "exp", "log", "abs", "sin", "cos", "tanh", "tan", "atan", "min", "max"] as const).map((name) => [
      name,
      Math[name],
    ]),
  ),
};

function forEachEntry(
  matrix: CheckedMatrix,
  transposed: boolean,
  visit: (i: number, j: number, a: number) => void,
): void {
  for (const [k, entry] of matrix.data.entries()) {
    const [row, column] = [Math.floor(k / matrix.columns), k % matrix.columns];
    visit(transposed ? column : row, transposed ? row : column, entry);
  }
}

function valueOfNode(node: Node, operands: number[][], x: number[]): number[] {
  const [a, b = a] = operands;
  switch (node.operation) {
    case "number":
      return [node.value];
    case "data":
      return [...node.values];
    case "point":
      return x.slice(node.start, node.start + node.length);
    case "sum":
      return [a.reduce((total, value) => total + value, 0)];
    case "gather":
      return Array.from(node.indices, (index) => a[index]);
    case "argmax":
      return a.map((value, k) => {
        const run = a.slice(k - (k % node.width), k - (k % node.width) + node.width);
        return Number.isNaN(value) ? NaN : Number(run.indexOf(Math.max(...run)) === k % node.width);
      });
    case "scatter":
      return zeros(node.length).map((_, i) =>
        a.reduce((total, value, k) => (node.indices[k] === i ? total + value : total), 0),
      );
    case "join":
      return operands.flat();
    case "product": {
      const result = zeros(node.length);
      forEachEntry(node.matrix, node.transposed, (i, j, entry) => {
        result[i] += entry * a[j];
      });
      return result;
    }
    default:
      return zeros(node.length).map((_, i) => ELEMENTWISE[node.operation](at(a, i), at(b, i)));
  }
}

/** The value of every node, by id. Matrices must be dense. */
export function evaluateNodes(graph: Graph, x: number[]): number[][] {
  const values: number[][] = [];
  for (const node of graph.nodes) {
    const operands = node.operands.map(({ id }) => values[id]);
    values.push(valueOfNode(node, operands, x));
  }
  return values;
}

export function evaluate({ graph, pieces }: Parsed, x: number[]): number[] {
  const values = evaluateNodes(graph, x);
  const result = zeros(x.length);
  for (const { start, node } of pieces) for (const [i, value] of values[node.id].entries()) result[start + i] += value;
  return result;
}

/** The plain n × n Jacobian, by substituting the rows of the extra unknowns. */
export function jacobian(graph: Graph, { extraUnknowns, terms }: Derivative, x: number[]): number[][] {
  const values = evaluateNodes(graph, x);
  const n = x.length;
  const table = zeros(n + extraUnknowns).map(() => zeros(n + extraUnknowns));
  for (const term of terms) {
    const { row, column } = term;
    if (term.kind === "entries") {
      for (const [k, i] of term.rows.entries())
        table[row + i][column + term.columns[k]] += at(values[term.coefficient.id], k);
      continue;
    }
    const { columnStep } = term;
    if (term.kind === "diagonal") {
      const coefficient = values[term.coefficient.id];
      for (let i = 0; i < term.count; i++) table[row + i * term.rowStep][column + i * columnStep] += at(coefficient, i);
    } else {
      forEachEntry(term.matrix, term.transposed, (i, j, entry) => {
        table[row + i][column + j * columnStep] += at(values[term.left.id], i) * entry * at(values[term.right.id], j);
      });
    }
  }
  const solved: number[][] = [];
  const solve = (row: number): number[] => {
    solved[row] ??= table[row]
      .slice(n)
      .reduce(
        (total, weight, k) => (weight === 0 ? total : solve(n + k).map((entry, j) => total[j] + weight * entry)),
        table[row].slice(0, n),
      );
    return solved[row];
  };
  return x.map((_, row) => solve(row));
}

/** The Jacobian by central differences. */
export function differences(parsed: Parsed, x: number[], step = 1e-6): number[][] {
  const columns = x.map((value, j) => {
    const [above, below] = [step, -step].map((move) => evaluate(parsed, x.with(j, value + move)));
    return above.map((entry, i) => (entry - below[i]) / (2 * step));
  });
  return x.map((_, i) => columns.map((column) => column[i]));
}
