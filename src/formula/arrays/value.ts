// The values of the language: arrays of up to eight axes, each held in one node with its last axis running fastest.

import { tick } from "../../base/deadline.js";
import { MAX_ARRAY_ENTRIES, MAX_AXES, MAX_FORMULA_INDICES } from "../../base/limits.js";
import type { CheckedMatrix } from "../../base/matrix.js";
import { type Axis, describeShape, type Shape, sizeOf } from "../../base/shape.js";
import { Constants } from "../../graph/constants.js";
import type { Graph } from "../../graph/graph.js";
import { tabulated } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import type { Step } from "../syntax.js";
import { faultAt, type Place } from "../tokens.js";
import { broadcastPlaces, isHeldAs, orderedAs, outerSum, stepsOf } from "./axes.js";

export interface ArrayValue {
  readonly kind: "array";
  readonly shape: Shape;
  readonly node: Node;
  /** Set if it is a comparison's zeros and ones. */
  readonly isTruth?: boolean;
  /** If it holds labels: their list, in which its values are places. */
  readonly of?: Axis;
}

/** A matrix parameter, or its transpose. */
export interface Factor {
  readonly name: string;
  readonly matrix: CheckedMatrix;
  readonly transposed: boolean;
}

/** A scalar times a product of matrix parameters. It is not formed if it only goes on to `@`, as in `-A.T @ A @ v`. */
export interface MatrixValue {
  readonly kind: "matrix";
  readonly shape: Shape;
  readonly scale: Node;
  readonly factors: readonly Factor[];
}

export type Value = ArrayValue | MatrixValue;

export const SCALAR: Shape = [];

export function arrayOf(node: Node, shape: Shape): ArrayValue {
  return { kind: "array", shape, node };
}

export function vectorOf(node: Node): ArrayValue {
  return arrayOf(node, [{ size: node.length }]);
}

export function mismatch(a: Value, b: Value, step: Step, expected: string): Error {
  const found = `${describeShape(a.shape)} and ${describeShape(b.shape)}`;
  return faultAt(step, `found ${found} for "${step.token}", expected ${expected}`);
}

export function allowAxes(shape: Shape, place: Place): Shape {
  if (shape.length <= MAX_AXES) return shape;
  throw faultAt(place, `found an array of ${shape.length} axes, expected at most ${MAX_AXES}`);
}

/** The graph of one formula or model, with its account of memory. */
export class Workspace {
  readonly constants = new Constants();
  /** Constants whose present values have gone into the graph's structure, as indices. */
  readonly indices: Node[] = [];
  private spent = 0;

  /** `lists` are a model's labels. */
  constructor(
    readonly graph: Graph,
    readonly lists: ReadonlyMap<string, Axis> = new Map(),
  ) {}

  /** Refuses an array that is too large to hold, before anything is made for it. */
  allow(count: number, place: Place, remedy = ""): void {
    if (count <= MAX_ARRAY_ENTRIES) return;
    throw faultAt(place, `found an array of ${count} entries, expected at most ${MAX_ARRAY_ENTRIES}${remedy}`);
  }

  /** A list of indices that the graph is to keep. */
  tabulate(count: number, place: Place, indexAt: (k: number) => number): Int32Array {
    this.spend(count, place);
    return tabulated(count, indexAt);
  }

  /** Accounts for so many indices. */
  spend(count: number, place: Place): void {
    this.allow(count, place);
    this.spent += count;
    if (this.spent > MAX_FORMULA_INDICES) {
      const found = `found ${this.spent} entries indexed, broadcast or reduced so far`;
      throw faultAt(place, `${found}, expected at most ${MAX_FORMULA_INDICES}; name repeated parts in "where"`);
    }
    tick(count);
  }

  /** A value's node, broadcast to a shape. A scalar stays one, since it spreads by itself. */
  stretched({ node, shape }: ArrayValue, to: Shape, place: Place): Node {
    if (node.length === 1 || isHeldAs(shape, to)) return node;
    this.spend(sizeOf(to), place);
    return this.graph.gather(node, broadcastPlaces(shape, to));
  }

  /** A value with its labels in the order of those that they meet in a shape. Nothing spreads. */
  matched(value: ArrayValue, to: Shape, place: Place): ArrayValue {
    const shape = orderedAs(value.shape, to);
    return { ...value, shape, node: this.stretched(value, shape, place) };
  }

  /** Axis k of the result is the value's axis order[k]. Without an order, they are reversed. */
  transposed(value: ArrayValue, place: Place, order = [...value.shape.keys()].reverse()): ArrayValue {
    if (order.every((axis, k) => axis === k)) return value;
    this.spend(value.node.length, place);
    const steps = stepsOf(value.shape);
    const node = this.graph.gather(value.node, outerSum(order.map((axis) => steps[axis])));
    return { ...value, shape: order.map((axis) => value.shape[axis]), node };
  }

  /** The value with one axis moved to another place among the others. */
  moved(value: ArrayValue, from: number, to: number, place: Place): ArrayValue {
    const order = [...value.shape.keys()].filter((axis) => axis !== from);
    order.splice(to, 0, from);
    return this.transposed(value, place, order);
  }
}
