// The Jacobian of a graph, as terms whose coefficients are nodes of the same graph.
//
// Between its sums and products a formula acts element by element, so there its Jacobian is diagonal, and one reverse
// sweep finds it for all rows at once. The sums and products become extra unknowns, each with an equation of its own.
// Indexing, broadcasting and joining fold into the rows and columns, unless that would fill the Jacobian.

import { tick } from "../base/deadline.js";
import { isElementwise, pullBack } from "./adjoint.js";
import { Folding, type Reach, widthsOf } from "./folding.js";
import { type Graph, TooManyNodes } from "./graph.js";
import { isRun, ramp } from "./indices.js";
import type { Derivative, Node, NodeOf, Piece, Term } from "./node.js";
import { downFrom } from "./order.js";
import { MANY, sharedScalars } from "./sharing.js";

/** Nodes swept, nodes made and terms, together. It bounds the time and memory spent before the first iteration. */
const WORK_LIMIT = 2_000_000;
/** Entries of the lists that folding makes, together. It bounds their memory. */
const ENTRY_LIMIT = 2 ** 26;
/** A node is written out while its rows have at most this many entries, or are each used at most this often. */
const FILL = 4;
/** The product of a larger matrix with an indexed vector keeps its matrix term, at the price of unknowns. */
const LARGEST_FOLDED_MATRIX = 2 ** 20;

/**
 * A differential, d node[i] = Σ coefficient[i] · d input[i], as the coefficient of each input. An input is a part of
 * the point, a node that moves entries, or a shared scalar. An input or a coefficient of length 1 spreads.
 */
type Differential = ReadonlyMap<Node, Node>;

class TooMuchWork extends Error {}

/** Undefined if the work passes the limit. The nodes made until then stay in the graph, unused. */
export function differentiate(
  graph: Graph,
  pieces: readonly Piece[],
  dimension: number,
  workLimit: number = WORK_LIMIT,
): Derivative | undefined {
  return attempt(new Differentiation(graph, dimension, workLimit), pieces);
}

/** The plain Jacobian, with no extra unknowns and no `matrix` terms, however much fill that takes. */
export function writtenOut(graph: Graph, pieces: readonly Piece[]): readonly Term[] | undefined {
  return attempt(new Differentiation(graph, undefined, WORK_LIMIT + 2 * graph.nodes.length), pieces)?.terms;
}

function attempt(differentiation: Differentiation, pieces: readonly Piece[]): Derivative | undefined {
  try {
    return differentiation.of(pieces);
  } catch (error) {
    if (error instanceof TooMuchWork || error instanceof TooManyNodes) return undefined;
    throw error;
  }
}

function isRearrangement({ operation }: Node): boolean {
  return operation === "gather" || operation === "scatter" || operation === "join";
}

class Differentiation {
  private readonly graph: Graph;
  /** Where the extra unknowns begin. Absent if there may be none. */
  private readonly dimension: number | undefined;
  private readonly one: Node;
  private readonly terms: Term[] = [];
  private readonly differentials = new Map<Node, Differential>();
  /** The first column of each node that is an extra unknown, which is also the first row of its equation. */
  private readonly unknowns = new Map<Node, number>();
  /** The differential that defines each shared scalar which is an input to the rest. */
  private readonly definitions = new Map<Node, Differential>();
  private extraUnknowns = 0;
  /** The work is past its limit when the graph has more nodes than this. Other work lowers it. */
  private allowance: number;
  private entries = 0;
  private readonly folding: Folding;
  /** Entries that are yet to be followed down to columns. */
  private readonly pending: Reach[] = [];
  /** How many entries have been folded through each node. */
  private readonly folded = new Map<Node, number>();
  private widths?: Float64Array;
  private shared = new Set<Node>();

  constructor(graph: Graph, dimension: number | undefined, workLimit: number) {
    this.graph = graph;
    this.dimension = dimension;
    this.one = graph.number(1);
    this.allowance = graph.nodes.length + workLimit;
    this.folding = new Folding(graph, (entries) => this.spend(entries));
  }

  of(pieces: readonly Piece[]): Derivative {
    this.shared = new Set(sharedScalars(pieces, this.graph.nodes.length));
    for (const node of this.shared) this.sweepShared(node);

    for (const { start, node } of pieces) this.addRows(start, node, this.one);
    this.followPending();
    // An equation may bring in further unknowns. A map's iterator reaches those too.
    for (const [node, row] of this.unknowns) {
      this.addEquation(node, row);
      this.followPending();
    }
    return { extraUnknowns: this.extraUnknowns, terms: this.terms };
  }

  /** The rows from `row` on gain factor · d node. */
  private addRows(row: number, node: Node, factor: Node): void {
    for (const [input, slope] of this.differentialOf(node)) {
      const coefficient = this.chained(factor, slope);
      const isWhole = input.length === node.length && !this.shared.has(input) && this.dimension !== undefined;
      if (input.operation === "product" && isWhole) this.addMatrixTerms(row, coefficient, input);
      else this.addDiagonalTerm(row, 1, node.length, input, coefficient);
    }
  }

  /**
   * factor · slope, with the slope taken at `places`. A factor of 0 may mark what an `if` did not choose, whose slope may be
   * NaN. A constant gate in the slope marks entries that do not exist, whose factor may be.
   */
  private chained(factor: Node, slope: Node, places?: Int32Array, mayBeShut = factor.operation !== "number"): Node {
    const at = (node: Node): Node => (places ? this.folding.at(node, places) : node);
    const [mask, inner] = slope.operands;
    if (slope.operation === "gate" && !mask.varies && factor.operation !== "number")
      return this.graph.binary("gate", at(mask), this.times(factor, at(inner), mayBeShut));
    return this.times(factor, at(slope), mayBeShut);
  }

  private times(factor: Node, slope: Node, mayBeShut: boolean): Node {
    return this.graph.binary(mayBeShut && slope.operation !== "number" ? "gate" : "multiply", factor, slope);
  }

  /** Whether to write a node out for this many more entries, rather than make it an unknown. */
  private folds(node: Node, count: number): boolean {
    if (this.dimension === undefined) return node.operation !== "point";
    if (!isRearrangement(node) || this.unknowns.has(node)) return false;
    this.widths ??= widthsOf(this.graph.nodes);
    const total = (this.folded.get(node) ?? 0) + count;
    this.folded.set(node, total);
    return total <= FILL * node.length || this.widths[node.id] <= FILL;
  }

  private fold(reach: Reach): void {
    for (const next of this.folding.through(reach)) if (next.places.length > 0) this.pending.push(next);
  }

  private followPending(): void {
    for (let reach = this.pending.pop(); reach; reach = this.pending.pop()) {
      const { node, rows, places } = reach;
      if (places.length === node.length && isRun(places) && isRun(rows)) this.addRows(rows[0], node, reach.coefficient);
      else for (const [input, slope] of this.differentialOf(node)) this.addEntries(reach, input, slope);
    }
  }

  /** The part of a reach that goes through one input of its node. */
  private addEntries({ rows, places: outer, coefficient: factor }: Reach, input: Node, slope: Node): void {
    this.spend(rows.length);
    const coefficient = this.chained(factor, slope, outer);
    const places = input.length === 1 ? new Int32Array(rows.length) : outer;
    if (this.folds(input, rows.length)) this.fold({ node: input, rows, places, coefficient });
    else this.terms.push({ kind: "entries", row: 0, column: this.columnOf(input), rows, columns: places, coefficient });
  }

  /** Sweeps a shared scalar once for all its rows. If it has many inputs, it stands in for them from now on. */
  private sweepShared(node: Node): void {
    const differential = this.differentialOf(node);
    if (differential.size < MANY || this.dimension === undefined) return;
    this.definitions.set(node, differential);
    this.differentials.set(node, new Map([[node, this.one]]));
  }

  private addEquation(node: Node, row: number): void {
    if (node.operation === "product") {
      this.addMatrixTerms(row, this.one, node);
      return;
    }
    if (isRearrangement(node)) {
      this.fold({ node, rows: ramp(node.length, row), places: ramp(node.length), coefficient: this.one });
      return;
    }
    // A sum is its operand with every element on the one row, and a shared scalar is a sum of one element.
    const summed = node.operation === "sum" ? node.operands[0] : node;
    for (const [input, coefficient] of this.definitions.get(node) ?? this.differentialOf(summed)) {
      this.addDiagonalTerm(row, 0, summed.length, input, coefficient);
    }
  }

  private addDiagonalTerm(row: number, rowStep: 0 | 1, count: number, input: Node, coefficient: Node): void {
    this.spend();
    const columnStep = input.length === 1 ? 0 : 1;
    if (this.folds(input, count)) {
      this.spend(count);
      this.fold({ node: input, rows: ramp(count, row, rowStep), places: ramp(count, 0, columnStep), coefficient });
      return;
    }
    this.terms.push({ kind: "diagonal", row, rowStep, column: this.columnOf(input), columnStep, count, coefficient });
  }

  /** left · d(A v) = Σ diag(left) A diag(right) d input, over the inputs of v. */
  private addMatrixTerms(row: number, left: Node, node: NodeOf<"product">): void {
    const { matrix, transposed, length } = node;
    for (const [input, right] of this.differentialOf(node.operands[0])) {
      this.spend();
      if (isRearrangement(input) && matrix.data.length > 0 && matrix.data.length <= LARGEST_FOLDED_MATRIX) {
        const [reach] = this.folding.through({
          node,
          rows: ramp(length, row),
          places: ramp(length),
          coefficient: left,
        });
        this.addEntries(reach, input, right);
        continue;
      }
      const columnStep = input.length === 1 ? 0 : 1;
      this.terms.push({
        kind: "matrix",
        row,
        column: this.columnOf(input),
        columnStep,
        matrix,
        transposed,
        left,
        right,
      });
    }
  }

  private columnOf(input: Node): number {
    if (input.operation === "point") return input.start;
    let column = this.unknowns.get(input);
    if (column === undefined) {
      column = (this.dimension ?? 0) + this.extraUnknowns;
      this.unknowns.set(input, column);
      this.extraUnknowns += input.length;
    }
    return column;
  }

  /** The reverse sweep. The adjoint of a node is ∂root/∂node, element by element. */
  private differentialOf(root: Node): Differential {
    const remembered = this.differentials.get(root);
    if (remembered) return remembered;

    const differential = new Map<Node, Node>();
    const adjoints = new Map([[root, this.one]]);
    const gated = new Set<Node>();
    for (const node of this.sweepOrder(root)) {
      this.spend();
      const adjoint = adjoints.get(node);
      if (!adjoint) continue;
      adjoints.delete(node);
      const known = this.differentials.get(node);
      const isGated = gated.delete(node);
      if (known) {
        for (const [input, coefficient] of known) {
          this.spend();
          this.accumulate(differential, input, this.chained(adjoint, coefficient, undefined, isGated));
        }
      } else if (isElementwise(node)) {
        for (const [side, operand] of node.operands.entries()) {
          if (!operand.varies) continue;
          this.accumulate(adjoints, operand, pullBack(this.graph, node, side, adjoint, isGated));
          if (isGated || node.operation === "gate") gated.add(operand);
        }
      } else {
        this.accumulate(differential, node, adjoint);
      }
    }
    this.differentials.set(root, differential);
    return differential;
  }

  /** The varying nodes from the root down to its inputs and to parts already swept, each before its operands. */
  private sweepOrder(root: Node): Node[] {
    const opens = (node: Node): boolean => isElementwise(node) && !this.differentials.has(node);
    return downFrom([root], ({ varies, length }) => varies && length > 0, opens);
  }

  private accumulate(totals: Map<Node, Node>, key: Node, part: Node | undefined): void {
    if (!part) return;
    const total = totals.get(key);
    totals.set(key, total ? this.graph.binary("add", total, part) : part);
  }

  private spend(entries = 0): void {
    tick(entries);
    this.entries += entries;
    if (--this.allowance < this.graph.nodes.length || this.entries > ENTRY_LIMIT) throw new TooMuchWork();
  }
}
