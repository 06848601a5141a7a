import { describe, expect, it } from "vitest";
import { Graph } from "../../src/graph/graph.js";
import { denseMatrix, evaluateNodes } from "../support/graph-evaluator.js";

describe("a graph", () => {
  it("makes equal parts one node, and keeps unequal ones apart", () => {
    const graph = new Graph();
    const values = Float64Array.of(1, 2);
    const matrix = denseMatrix([values, values].map((row) => [...row]));
    const [x, q] = [graph.point(0, 2), graph.data(values)];
    const build = () => [
      graph.binary("add", x, q),
      graph.binary("subtract", x, q),
      graph.binary("subtract", q, x),
      graph.product(matrix, x),
      graph.product(matrix, x, true),
      graph.data(values),
      graph.point(2, 0),
      graph.point(2 ** 30, 1),
      graph.point(2 ** 30, 2),
      graph.sum(x),
      ...[0, -0, Number.NaN].map((value) => graph.number(value)),
    ];
    const ids = build().map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
    expect(build().map(({ id }) => id)).toEqual(ids);
    expect(graph.binary("add", q, x).id).toBe(ids[0]);
    expect(graph.data(values.slice())).not.toBe(q);
    expect(graph.product({ ...matrix }, x).id).not.toBe(ids[3]);
  });

  it("folds literals, but not data", () => {
    const graph = new Graph();
    expect(graph.unary("sqrt", graph.binary("add", graph.number(7), graph.number(9)))).toBe(graph.number(4));
    expect(graph.unary("sqrt", graph.data(Float64Array.of(4)))).toMatchObject({ operation: "sqrt", varies: false });
  });

  it("takes a small power by multiplying", () => {
    const graph = new Graph();
    const x = graph.point(0, 3);
    expect(graph.binary("power", x, graph.number(1))).toBe(x);
    expect(graph.binary("power", x, graph.number(2))).toBe(graph.binary("multiply", x, x));
  });

  it("keeps every value and length when it simplifies", () => {
    const x = [0, -0, 2, -0.5, Infinity, -Infinity, Number.NaN];
    for (const operation of ["add", "subtract", "multiply", "divide", "power", "min", "max", "atLeast"] as const) {
      for (const value of [0, -0, 1, -1, 0.5, 2, 3, 7, 8, 9, -2]) {
        const graph = new Graph();
        const point = graph.point(0, x.length);
        const [simplified, plain] = [graph.number(value), graph.data(Float64Array.of(value))].map((constant) => [
          graph.binary(operation, point, constant).id,
          graph.binary(operation, constant, point).id,
        ]);
        const values = evaluateNodes(graph, x);
        expect(simplified.map((id) => values[id])).toEqual(plain.map((id) => values[id]));
      }
    }
  });
});
