// A model as nodes of a graph, whether it was read from formulas or from a file.
import type { Graph } from "../graph/graph.js";
import type { Node, Piece } from "../graph/node.js";
import type { CheckedSet } from "../problem/checked.js";

/** Coordinates of the point that follow one another. */
export interface Span {
  readonly start: number;
  readonly length: number;
}

/** The next coordinates of x. Each node is constant, and has their length or spreads. */
export interface Unknowns {
  readonly length: number;
  readonly start?: Node;
  readonly lower?: Node;
  readonly upper?: Node;
  /** The value of each entry that is fixed, and NaN for each that is free. Among the equations', no change alters which. */
  readonly fixed?: Node;
  /** In place of the bounds. For coordinates of the equations it is a product of boxes. */
  readonly set?: CheckedSet;
}

/** Values that have a name in messages, entry by entry. */
export interface Named {
  readonly node: Node;
  readonly nameOf: (entry: number) => string;
}

/** lower ≤ node ≤ upper in each entry. A bound is infinite if absent, and is a node if it is finite and differs by entry. */
export interface Constraint extends Named {
  readonly lower: number | Node;
  /** For an equation it is the same number or node as `lower`. */
  readonly upper: number | Node;
  /** The index of the player that it binds alone. Without one, all face the same price. */
  readonly player?: number;
  /** For a `ProblemError`. */
  readonly path?: string;
}

/** The players of a family, each of whom chooses its own coordinates and takes all others as given. */
export interface Members {
  readonly count: number;
  /** The member of each coordinate, in the order of `controls`. */
  readonly ownerOf: Int32Array;
  readonly nameOf: (member: number) => string;
}

export interface Player {
  /** What messages call its objective. */
  readonly name?: string;
  readonly controls: readonly Span[];
  /** For a family. Each member then has an equal run of the entries of each of the player's own constraints. */
  readonly members?: Members;
  /** For a `ProblemError`. */
  readonly path?: string;
  /** A scalar, or one for each member. Its `abs`, `min`, `max` and `norm` are kinks, as are those of a constraint. */
  readonly objective: Node;
  readonly maximizes: boolean;
}

/**
 * A coordinate belongs to one condition or one player, or else to the equations, which have as many entries as there are
 * such coordinates that are not fixed. The maker of the model sees to that.
 *
 * A result has the model's own x and value. Its `multipliers` have one number for each entry of each constraint, in
 * order, positive at the upper bound and negative at the lower: ∇f + Σ y ∇node = 0 for the f that is minimised, which is
 * the negative of an objective that is maximised.
 */
export interface GraphModel {
  readonly name?: string;
  /** Its `point` nodes count the coordinates of `unknowns` from 0. */
  readonly graph: Graph;
  readonly unknowns: readonly Unknowns[];
  readonly nameOf: (coordinate: number) => string;
  readonly conditions: readonly Piece[];
  /** Each is to be 0. */
  readonly equations: readonly Named[];
  /** One objective is one player. */
  readonly players: readonly Player[];
  readonly constraints: readonly Constraint[];
  /**
   * The indices of the constraints whose multipliers some of these nodes read. Those follow the coordinates in the point, in
   * this order, and every player takes them as given. Each has one finite bound, or is an equation.
   */
  readonly pricesRead?: readonly number[];
  /** What the result reports as its `objective`. */
  readonly objective?: Node;
  /** A guess at the result's `multipliers`. */
  readonly startMultipliers?: Float64Array;
}
