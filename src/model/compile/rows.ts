// Affine constraints as the rows of a matrix, whose entries and bounds follow the parameters.

import { ProblemError } from "../../base/error.js";
import type { CheckedMatrix } from "../../base/matrix.js";
import { toCsr } from "../../base/matrix.js";
import { writtenOut } from "../../graph/derivative.js";
import type { Graph } from "../../graph/graph.js";
import { joined, ramp } from "../../graph/indices.js";
import type { Node, NodeOf, Piece, Term } from "../../graph/node.js";
import { partsOf } from "../../graph/order.js";
import type { CheckedConstraints } from "../../problem/checked.js";
import { firstNotFinite, isInterval } from "../../problem/validation/vectors.js";
import type { Requirement } from "./epigraphs.js";
import type { Ledger } from "./ledger.js";

/** A matrix is dense from this share of its entries on, where the dense product is the faster. */
const DENSE_SHARE = 0.5;

export function boundNode(graph: Graph, bound: number | Node): Node {
  return typeof bound === "number" ? graph.number(bound) : bound;
}

/** The values of affine nodes at the origin; undefined for one that is 0 there by its form. */
function offsetsOf(graph: Graph, roots: readonly Node[]): (Node | undefined)[] {
  const offsets = new Map<Node, Node | undefined>();
  const offsetOf = (node: Node): Node | undefined => (node.varies ? offsets.get(node) : node);
  for (const node of partsOf(roots, ({ varies }) => varies)) {
    const parts = node.operands.map(offsetOf);
    const [a, b] = parts;
    let offset: Node | undefined;
    if (node.operation === "point" || parts.every((part) => !part)) continue;
    if (parts.every((part) => part)) offset = graph.rebuilt(node, parts as Node[]);
    else if (node.operation === "add") offset = a ?? b;
    else if (node.operation === "subtract") offset = a ?? graph.unary("negate", b as Node);
    else if (node.operation === "join") {
      offset = graph.join(parts.map((part, k) => part ?? graph.spread(graph.number(0), node.operands[k].length)));
    }
    offsets.set(node, offset && graph.spread(offset, node.length));
  }
  return roots.map(offsetOf);
}

/** The product of a matrix with all the unknowns, if the node only adds constants to one. */
function productIn(root: Node, size: number): NodeOf<"product"> | undefined {
  let node = root;
  while (
    (node.operation === "add" || (node.operation === "subtract" && node.operands[0].varies)) &&
    node.operands[0].varies !== node.operands[1].varies
  ) {
    node = node.operands[node.operands[0].varies ? 0 : 1];
  }
  if (node.operation !== "product" || node.length !== root.length) return undefined;
  return node.operands[0].operation === "point" && node.operands[0].length === size ? node : undefined;
}

/** A map that adds constants to one product, as that product and one array: the form that is pivoted fastest. */
export function withOneOffset(ledger: Ledger, pieces: Piece[]): Piece[] {
  const { graph } = ledger;
  const node = pieces.length === 1 && productIn(pieces[0].node, ledger.size);
  if (!node) return pieces;
  const [offset = graph.spread(graph.number(0), node.length)] = offsetsOf(graph, [pieces[0].node]);
  return [{ start: 0, node: graph.binary("add", node, graph.data(ledger.arrayOf(offset))) }];
}

export function entriesOf(
  graph: Graph,
  terms: readonly Term[],
): { rows: Int32Array; columns: Int32Array; values: Node } {
  const lists = terms.flatMap((term) => {
    if (term.kind === "matrix") return [];
    const isDiagonal = term.kind === "diagonal";
    const rows = isDiagonal ? ramp(term.count, term.row, term.rowStep) : term.rows.map((row) => term.row + row);
    const columns = isDiagonal
      ? ramp(term.count, term.column, term.columnStep)
      : term.columns.map((column) => term.column + column);
    return { rows, columns, values: graph.spread(term.coefficient, rows.length) };
  });
  return {
    rows: joined(lists.map(({ rows }) => rows)),
    columns: joined(lists.map(({ columns }) => columns)),
    values: graph.join(lists.map(({ values }) => values)),
  };
}

function matrixOf(ledger: Ledger, terms: readonly Term[], rows: number): CheckedMatrix {
  const { graph, size: columns } = ledger;
  if (terms.length === 0) return { rows, columns, ...toCsr(rows, () => {}) };
  const entries = entriesOf(graph, terms);
  const count = entries.rows.length;
  const byRow = toCsr(rows, (visit) => {
    for (let k = 0; k < count; k++) visit(entries.rows[k], k, 0);
  });
  // Entries that meet share a place.
  const places = new Int32Array(count);
  const indices = new Int32Array(count);
  const indptr = new Int32Array(rows + 1);
  const lastPlace = new Int32Array(columns).fill(-1);
  for (let i = 0, stored = 0; i < rows; indptr[++i] = stored) {
    for (let at = byRow.indptr[i]; at < byRow.indptr[i + 1]; at++) {
      const column = entries.columns[byRow.indices[at]];
      if (lastPlace[column] < indptr[i]) lastPlace[column] = stored++;
      indices[lastPlace[column]] = column;
      places[byRow.indices[at]] = lastPlace[column];
    }
  }
  const stored = indptr[rows];
  if (stored < DENSE_SHARE * rows * columns) {
    return {
      rows,
      columns,
      indptr,
      indices: indices.slice(0, stored),
      data: ledger.arrayOf(graph.scatter(entries.values, places, stored)),
    };
  }
  for (let k = 0; k < count; k++) places[k] = entries.rows[k] * columns + entries.columns[k];
  return { rows, columns, data: ledger.arrayOf(graph.scatter(entries.values, places, rows * columns)) };
}

function refuseNotFinite({ matrix, lower, upper }: CheckedConstraints, requirements: readonly Requirement[]): void {
  let row = 0;
  const startOf = (i: number): number => matrix.indptr?.[i] ?? i * matrix.columns;
  for (const { node, nameOf, path = "constraints" } of requirements) {
    for (let entry = 0; entry < node.length; entry++, row++) {
      if (isInterval(lower[row], upper[row]) && firstNotFinite(matrix.data, startOf(row), startOf(row + 1)) < 0)
        continue;
      throw new ProblemError(
        path,
        `found that ${nameOf(entry)} has a term that is not finite, expected finite numbers`,
      );
    }
  }
}

/** The Jacobian of the requirements, one below another; undefined if it is too much to write out. */
export function rowTermsOf(graph: Graph, requirements: readonly { node: Node }[]): readonly Term[] | undefined {
  let rows = 0;
  const pieces = requirements.map(({ node }) => {
    rows += node.length;
    return { start: rows - node.length, node };
  });
  return writtenOut(graph, pieces);
}

/** To be called once the ledger has all its unknowns. */
export function rowsOf(
  ledger: Ledger,
  requirements: readonly Requirement[],
  terms: readonly Term[],
): CheckedConstraints {
  const { graph } = ledger;
  const offsets = offsetsOf(
    graph,
    requirements.map(({ node }) => node),
  );
  const [lower, upper] = (["lower", "upper"] as const).map((side) => {
    const parts = requirements.map((requirement, k) => {
      const [bound, offset] = [requirement[side], offsets[k]];
      if (!offset || bound === Infinity || bound === -Infinity)
        return graph.spread(boundNode(graph, bound), requirement.node.length);
      return bound === 0 ? graph.unary("negate", offset) : graph.binary("subtract", boundNode(graph, bound), offset);
    });
    return ledger.arrayOf(graph.join(parts));
  });
  // A parameter that is the whole matrix serves as it is, so a batch does not write it out for each instance.
  const product = requirements.length === 1 && productIn(requirements[0].node, ledger.size);
  const matrix = product && !product.transposed ? product.matrix : matrixOf(ledger, terms, lower.length);
  const constraints = { matrix, lower, upper };
  refuseNotFinite(constraints, requirements);
  return constraints;
}
