// From many scalar expressions to a few nodes of a graph, whose operations work on whole vectors.
//
// A vector of sums is  c + A x + Σ Wₛ tₛ,  where tₛ holds all its terms of one shape. Those share an operator, so tₛ is
// that operator on vectors of sums again. The sums are opened from the top down, and their nodes made from the bottom up.

import { toCsr } from "../base/matrix.js";

import type { Graph } from "../graph/graph.js";
import { tabulated } from "../graph/indices.js";
import type { Node } from "../graph/node.js";
import { type ExpressionAnalysis, FEW } from "./analysis.js";
import { compose } from "./compose.js";
import type { Expression, Part } from "./expression.js";
import type { Body } from "./file.js";
import type { Operator } from "./operators.js";

/** factor · body + offset. */
export interface Row {
  readonly body: Body;
  readonly factor: number;
  readonly offset: number;
}

/** A sparse matrix, row after row, that a vector of sums applies to some vector. */
class Weights {
  readonly rows: number[] = [];
  readonly columns: number[] = [];
  readonly values: number[] = [];

  add(row: number, column: number, value: number): void {
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }
}

interface TermGroup {
  readonly weights: Weights;
  readonly terms: Part[];
  /** One for each operand, or for an extreme one in all, term after term. */
  operands: Sums[];
}

/** The least or greatest of a list, which is one kink however long it is. */
function isExtreme({ operator, operands }: Part): boolean {
  return (operator?.name === "min" || operator?.name === "max") && operands.length > 2;
}

class Sums {
  readonly constants: Float64Array;
  readonly ofVariables = new Weights();
  readonly ofShared = new Map<Node, Weights>();
  readonly groups = new Map<number, TermGroup>();
  node?: Node;

  constructor(readonly length: number) {
    this.constants = new Float64Array(length);
  }
}

export class Vectoriser {
  private readonly point: Node;
  private readonly shared = new Map<Part, { readonly node: Node; readonly entry: number }>();

  /** A variable has its value in `fixed`, or else NaN there and in `coordinates` its place in the point. */
  constructor(
    private readonly graph: Graph,
    private readonly analysis: ExpressionAnalysis,
    private readonly fixed: Float64Array,
    private readonly coordinates: Int32Array,
    dimension: number,
  ) {
    this.point = graph.point(0, dimension);
    for (const group of analysis.sharedGroups()) {
      const node = this.nodeOf(this.sumsOf(group));
      for (const [entry, part] of group.entries()) this.shared.set(part, { node, entry });
    }
  }

  /** The rows as one node of their length. The fewer their shapes, the fewer nodes lie under it. */
  vector(rows: readonly Row[]): Node {
    const sums = new Sums(rows.length);
    for (const [i, { body, factor, offset }] of rows.entries()) {
      sums.constants[i] = offset;
      for (const [k, coefficient] of body.coefficients.entries()) {
        // A file lists a variable that is only in the expression too, with 0.
        if (coefficient === 0) continue;
        const column = body.columns[k];
        if (Number.isNaN(this.fixed[column])) sums.ofVariables.add(i, this.coordinates[column], factor * coefficient);
        else sums.constants[i] += factor * coefficient * this.fixed[column];
      }
      this.open(sums, i, body.expression, factor);
    }
    const node = this.nodeOf(sums);
    return node.length === rows.length ? node : this.graph.data(sums.constants);
  }

  private sumsOf(expressions: readonly Expression[]): Sums {
    const sums = new Sums(expressions.length);
    for (const [i, expression] of expressions.entries()) this.open(sums, i, expression, 1);
    return sums;
  }

  private readonly waiting: Expression[] = [];
  private readonly waitingWeights: number[] = [];

  /** Adds weight · expression to a row, as constants, variables, shared parts and terms. */
  private open(sums: Sums, row: number, expression: Expression, weight: number): void {
    const { analysis, waiting, waitingWeights } = this;
    let outer = weight;
    const wait = (summand: Expression, inner: number): void => {
      waiting.push(summand);
      waitingWeights.push(outer * inner);
    };
    wait(expression, 1);
    for (let next = 0; next < waiting.length; next++) {
      const part = waiting[next] as Part;
      outer = waitingWeights[next];
      if (analysis.isConstant(part)) sums.constants[row] += outer * analysis.constant(part);
      else if (!part.operator) sums.ofVariables.add(row, this.coordinates[part.id], outer);
      else if (!this.addShared(sums, row, part, outer) && !analysis.eachSummand(part, wait)) {
        this.addTerm(sums, row, part, outer);
      }
    }
    waiting.length = waitingWeights.length = 0;
  }

  private addShared({ ofShared }: Sums, row: number, part: Part, weight: number): boolean {
    const place = this.shared.get(part);
    if (!place) return false;
    if (!ofShared.has(place.node)) ofShared.set(place.node, new Weights());
    ofShared.get(place.node)?.add(row, place.entry, weight);
    return true;
  }

  private addTerm({ groups }: Sums, row: number, term: Part, weight: number): void {
    const shape = this.analysis.termShape(term);
    const group = groups.get(shape) ?? { weights: new Weights(), terms: [], operands: [] };
    groups.set(shape, group);
    group.weights.add(row, group.terms.push(term) - 1, weight);
  }

  private nodeOf(top: Sums): Node {
    const all = [top];
    for (const sums of all) {
      for (const group of sums.groups.values()) {
        const { terms } = group;
        const lists = isExtreme(terms[0])
          ? [terms.flatMap(({ operands }) => operands)]
          : terms[0].operands.map((_, k) => terms.map(({ operands }) => operands[k]));
        group.operands = lists.map((list) => this.sumsOf(list));
        for (const operand of group.operands) all.push(operand);
      }
    }
    for (const sums of all.reverse()) sums.node = this.total(sums, sums === top);
    return top.node as Node;
  }

  /** At the top the linear part stays one matrix, however short its rows, as the direct methods want it. */
  private total({ length, constants, ofVariables, ofShared, groups }: Sums, isTop: boolean): Node {
    const { graph } = this;
    const addends: Node[] = [];
    const gathered = ({ rows, values }: Weights, entries: Node): Node =>
      graph.scatter(
        graph.binary("multiply", this.numbers(Float64Array.from(values)), entries),
        Int32Array.from(rows),
        length,
      );
    if (ofVariables.rows.length > 0) {
      addends.push((isTop ? undefined : this.bySlots(ofVariables, length)) ?? this.product(ofVariables, length));
    }
    for (const [node, weights] of ofShared)
      addends.push(gathered(weights, graph.gather(node, Int32Array.from(weights.columns))));
    for (const group of groups.values()) addends.push(gathered(group.weights, this.termsOf(group)));
    if (addends.length === 0 || constants.some((value) => value !== 0)) addends.push(this.numbers(constants));
    return addends.reduce((sum, addend) => graph.binary("add", sum, addend));
  }

  private termsOf({ terms, operands }: TermGroup): Node {
    const { graph } = this;
    const { name, arity } = terms[0].operator as Operator;
    const nodes = operands.map(({ node }) => node as Node);
    if (isExtreme(terms[0])) return graph.extreme(name as "min" | "max", nodes[0], terms.length);
    return arity === "list" ? nodes.reduce((a, b) => compose(graph, name, [a, b])) : compose(graph, name, nodes);
  }

  /** A x entry by entry, if every row has the same few entries. Unlike a product's, its derivative adds no unknowns. */
  private bySlots({ rows, columns, values }: Weights, length: number): Node | undefined {
    const { graph } = this;
    const width = rows.length / length;
    if (width > FEW || !Number.isInteger(width) || rows.some((row, k) => row !== Math.floor(k / width)))
      return undefined;
    return Array.from({ length: width }, (_, slot) => {
      const indices = tabulated(length, (row) => columns[row * width + slot]);
      const factors = new Float64Array(length).map((_, row) => values[row * width + slot]);
      return graph.binary("multiply", this.numbers(factors), graph.gather(this.point, indices));
    }).reduce((sum, addend) => graph.binary("add", sum, addend));
  }

  private product({ rows, columns, values }: Weights, length: number): Node {
    const csr = toCsr(length, (visit) => {
      for (const [k, row] of rows.entries()) visit(row, columns[k], values[k]);
    });
    return this.graph.product({ rows: length, columns: this.point.length, ...csr }, this.point);
  }

  /** Equal numbers are one that spreads, which the graph can simplify. */
  private numbers(values: Float64Array): Node {
    return values.every((value) => value === values[0]) ? this.graph.number(values[0]) : this.graph.data(values);
  }
}
