// The Jacobian of a graph, as terms whose coefficients are nodes of the same graph.
//
// Between its sums and products a formula acts element by element, so there its Jacobian is diagonal, and one reverse
// sweep finds it for all rows at once. The sums and products become extra unknowns, each with an equation of its own.
import { isElementwise, pullBack } from "./adjoint.js";
import type { Graph } from "./graph.js";
import type { Derivative, Node, Piece, Term } from "./node.js";
import { MANY, sharedScalars } from "./sharing.js";

/** Nodes swept, nodes made and terms, together. It bounds the time and memory spent before the first iteration. */
const WORK_LIMIT = 2_000_000;

/**
 * A differential, d node[i] = Σ coefficient[i] · d input[i], as the coefficient of each input. An input is a part of
 * the point, a sum, a product, or a shared scalar. An input or a coefficient of length 1 spreads.
 */
type Differential = ReadonlyMap<Node, Node>;

type Product = Extract<Node, { operation: "product" }>;

class TooMuchWork extends Error {}

/** Undefined if the work passes the limit. The nodes made until then stay in the graph, unused. */
export function differentiate(
  graph: Graph,
  pieces: readonly Piece[],
  dimension: number,
  workLimit: number = WORK_LIMIT,
): Derivative | undefined {
  try {
    return new Differentiation(graph, dimension, workLimit).of(pieces);
  } catch (error) {
    if (error instanceof TooMuchWork) return undefined;
    throw error;
  }
}

class Differentiation {
  private readonly graph: Graph;
  private readonly dimension: number;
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

  constructor(graph: Graph, dimension: number, workLimit: number) {
    this.graph = graph;
    this.dimension = dimension;
    this.one = graph.number(1);
    this.allowance = graph.nodes.length + workLimit;
  }

  of(pieces: readonly Piece[]): Derivative {
    const shared = new Set(sharedScalars(pieces, this.graph.nodes.length));
    for (const node of shared) this.sweepShared(node);

    for (const { start, node } of pieces) {
      for (const [input, coefficient] of this.differentialOf(node)) {
        const inline = input.operation === "product" && input.length === node.length && !shared.has(input);
        if (inline) this.addMatrixTerms(start, coefficient, input);
        else this.addDiagonalTerm(start, 1, node.length, input, coefficient);
      }
    }
    // An equation may bring in further unknowns. A map's iterator reaches those too.
    for (const [node, row] of this.unknowns) this.addEquation(node, row);
    return { extraUnknowns: this.extraUnknowns, terms: this.terms };
  }

  /** Sweeps a shared scalar once for all its rows. If it has many inputs, it stands in for them from now on. */
  private sweepShared(node: Node): void {
    const differential = this.differentialOf(node);
    if (differential.size < MANY) return;
    this.definitions.set(node, differential);
    this.differentials.set(node, new Map([[node, this.one]]));
  }

  private addEquation(node: Node, row: number): void {
    if (node.operation === "product") {
      this.addMatrixTerms(row, this.one, node);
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
    this.terms.push({ kind: "diagonal", row, rowStep, column: this.columnOf(input), columnStep, count, coefficient });
  }

  /** left · d(A v) = Σ diag(left) A diag(right) d input, over the inputs of v. */
  private addMatrixTerms(row: number, left: Node, { matrix, transposed, operands }: Product): void {
    for (const [input, right] of this.differentialOf(operands[0])) {
      this.spend();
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
      column = this.dimension + this.extraUnknowns;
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
    for (const node of this.sweepOrder(root)) {
      this.spend();
      const adjoint = adjoints.get(node);
      if (!adjoint) continue;
      const known = this.differentials.get(node);
      if (known) {
        for (const [input, coefficient] of known) {
          this.spend();
          this.accumulate(differential, input, this.graph.binary("multiply", adjoint, coefficient));
        }
      } else if (isElementwise(node)) {
        for (const [side, operand] of node.operands.entries()) {
          if (operand.varies) this.accumulate(adjoints, operand, pullBack(this.graph, node, side, adjoint));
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
    const reached = new Set(root.varies && root.length > 0 ? [root] : []);
    for (const node of reached) {
      if (!isElementwise(node) || this.differentials.has(node)) continue;
      for (const operand of node.operands) if (operand.varies) reached.add(operand);
    }
    return [...reached].sort((a, b) => b.id - a.id);
  }

  private accumulate(totals: Map<Node, Node>, key: Node, part: Node | undefined): void {
    if (!part) return;
    const total = totals.get(key);
    totals.set(key, total ? this.graph.binary("add", total, part) : part);
  }

  private spend(): void {
    if (--this.allowance < this.graph.nodes.length) throw new TooMuchWork();
  }
}
