// What kind of problem it is, found once from its graph and its blocks.
import type { Node } from "../graph/node.js";
import { LINEAR } from "../graph/stretch.js";
import type { Target } from "../problem/changes/targets.js";
import { blocksOf, type CheckedProblem, isBox } from "../problem/checked.js";
import type { Lifting } from "./lifting.js";

/** For each variable. */
const MANY_CONSTRAINTS = 0.02;

const KINKED = new Set<Node["operation"]>(["abs", "min", "max", "argmax", "atLeast", "above", "equal"]);

/** The constant operand by which a varying node multiplies or divides its other one. */
function factorOf({ operation, operands: [left, right] }: Node): Node | undefined {
  if ((operation === "multiply" || operation === "gate") && !left.varies) return left;
  return (operation === "multiply" || operation === "divide") && !right.varies ? right : undefined;
}

export class Structure {
  readonly isAffine: boolean;
  /** Whether F is known to have no kink or jump. A subdifferential's are lifted away. */
  readonly isSmooth: boolean;
  /** Whether the set and `over` are made of boxes alone, or of those, simplices and sections. */
  readonly isBox: boolean;
  readonly isPolyhedral: boolean;
  readonly hasCustomSet: boolean;
  /** Whether anything at all holds x back. */
  readonly isFree: boolean;
  /** Whether the constraints are so many that contraction is nearly always slow, as in a linear or quadratic program. */
  readonly hasManyConstraints: boolean;
  /** The length of (x, t), and the constraints together with one row for each block that is not a box. */
  readonly variables: number;
  readonly rows: number;
  /** About how many entries the operator's Jacobian and the rows have together. */
  readonly entries: number;
  /** The varying nodes that the operator needs, each before its operands. */
  private readonly nodes: Node[] = [];
  private matrixSources?: Set<Float64Array>;

  constructor(
    private readonly problem: CheckedProblem,
    private readonly lifting: Lifting,
  ) {
    const { graph, operatorPieces, callback, rows, dimension, selections } = lifting;
    const isNeeded = new Uint8Array(graph.nodes.length);
    for (const { node } of operatorPieces) isNeeded[node.id] = 1;
    let entries = callback ? dimension ** 2 : 0;
    for (let id = graph.nodes.length - 1; id >= 0; id--) {
      const node = graph.nodes[id];
      if (!isNeeded[id] || !node.varies) continue;
      this.nodes.push(node);
      for (const operand of node.operands) isNeeded[operand.id] = 1;
      entries += node.operation === "product" ? node.matrix.data.length : node.length;
    }
    this.isAffine = !callback && this.nodes.every((node) => LINEAR.has(node.operation) || factorOf(node));
    this.isSmooth = !callback && !this.nodes.some((node) => KINKED.has(node.operation));

    const blocks = rows > 0 ? lifting.blocks.slice(0, -2) : lifting.blocks;
    const others = blocks.filter((block) => !isBox(block));
    this.isBox = others.length === 0;
    this.isPolyhedral = others.every(({ type }) => type === "simplex" || type === "boxSection");
    this.hasCustomSet = others.some(({ type }) => type === "custom");
    this.isFree = rows === 0 && blocks.every(({ type }) => type === "reals");
    this.variables = dimension + selections;
    this.hasManyConstraints = rows > MANY_CONSTRAINTS * dimension;
    this.rows = rows + others.length;
    this.entries = others.reduce(
      (sum, block) => sum + block.dimension,
      entries + (problem.constraints?.matrix.data.length ?? 0),
    );
  }

  /** Whether a change can alter a matrix: that of an affine map, a constraint's, or a section's. */
  changesMatrices({ array, block }: Target): boolean {
    this.matrixSources ??= this.findMatrixSources();
    const { family, pick } = this.lifting;
    // The pick is projected onto `over`, and in a formula it may be a factor of x.
    if (family && (array === family.pick || (block && blocksOf(family.over).includes(block))))
      return this.matrixSources.has(pick as Float64Array);
    return array !== undefined && this.matrixSources.has(array);
  }

  private findMatrixSources(): Set<Float64Array> {
    const { problem, lifting } = this;
    const sources = new Set<Float64Array>();
    const constants = new Set<Node>();
    if (problem.constraints) sources.add(problem.constraints.matrix.data);
    for (const block of lifting.blocks) if (block.type === "boxSection") sources.add(block.weights);
    for (const node of this.nodes) {
      const factor = factorOf(node);
      if (factor) constants.add(factor);
      if (node.operation === "product") sources.add(node.matrix.data);
    }
    for (const { array, node } of problem.derived ?? []) if (sources.has(array)) constants.add(node);
    // A set's iterator reaches what is added on the way.
    for (const node of constants) {
      if (node.operation === "data") sources.add(node.values);
      if (node.operation === "product") sources.add(node.matrix.data);
      for (const operand of node.operands) constants.add(operand);
    }
    return sources;
  }
}
