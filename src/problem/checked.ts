// A problem after validation: the same tree as the user's, but a private copy, with every default filled in, every
// vector a Float64Array, and every missing bound an infinity.
import type { CheckedMatrix } from "../base/matrix.js";
import type { Shape } from "../base/shape.js";
import type { Graph } from "../graph/graph.js";
import type { Node, Piece } from "../graph/node.js";
import type { Target } from "./changes/targets.js";

/** A set that is not a product. */
export type Block = { readonly dimension: number } & (
  | { readonly type: "reals" }
  | { readonly type: "orthant" }
  | { readonly type: "box"; readonly lower: Float64Array; readonly upper: Float64Array }
  | { readonly type: "simplex"; total: number }
  | {
      readonly type: "boxSection";
      readonly weights: Float64Array;
      readonly lower: Float64Array;
      readonly upper: Float64Array;
      min: number;
      max: number;
    }
  | { readonly type: "ball"; readonly center: Float64Array; radius: number }
  | { readonly type: "l1Ball"; radius: number }
  | { readonly type: "secondOrderCone"; slope: number }
  | { readonly type: "custom"; readonly project: (x: Float64Array, out: Float64Array) => void }
);

export type BlockOf<Type extends Block["type"]> = Extract<Block, { type: Type }>;

export type CheckedSet = Block | { readonly type: "product"; readonly dimension: number; readonly sets: CheckedSet[] };

/** A formula's parameter. A number is a vector of length 1, and the last form has three axes or more. */
export type CheckedParameter = Float64Array | CheckedMatrix | { readonly shape: Shape; readonly data: Float64Array };

/** The values that t may take in a family. `pick` is zeros if the user gave none, and the solver projects it onto `over`. */
export interface Selections {
  readonly over: CheckedSet;
  readonly pick: Float64Array;
}

export interface CheckedFormula {
  readonly type: "formula";
  readonly expressions: readonly string[];
  readonly parameters: ReadonlyMap<string, CheckedParameter>;
  readonly where: ReadonlyMap<string, string>;
  /** If it is set-valued. Its graph then has t as the coordinates after x. */
  readonly selections?: Selections;
  /** Once its texts are read: their nodes, and the parameters that serve as indices and so cannot be changed. */
  parsed?: CheckedGraph & { readonly indices: ReadonlySet<Float64Array> };
}

/** A map as a graph. Its pieces cover the coordinates in order, and others add to those covered. */
export interface CheckedGraph {
  readonly type: "graph";
  readonly graph: Graph;
  readonly pieces: readonly Piece[];
}

export type CheckedBase =
  | { readonly type: "affine"; readonly matrix: CheckedMatrix; readonly offset: Float64Array }
  | CheckedFormula
  | CheckedGraph
  | {
      readonly type: "custom";
      readonly evaluate: (x: Float64Array, out: Float64Array) => void;
      readonly jacobian?: (x: Float64Array, out: Float64Array) => void;
      /** What is added to its values, in a problem that is made from another. */
      readonly added?: CheckedGraph;
    };

export type CheckedOperator =
  | CheckedBase
  | ({ readonly type: "family"; readonly base: CheckedBase; readonly matrix: CheckedMatrix } & Selections)
  | {
      readonly type: "subdifferential";
      readonly base: CheckedBase;
      readonly matrix: CheckedMatrix;
      readonly offset: Float64Array;
      readonly over: CheckedSet;
    }
  | {
      readonly type: "oracle";
      readonly select: (x: Float64Array, out: Float64Array) => void;
      readonly support?: (x: Float64Array, direction: Float64Array, out: Float64Array) => void;
    };

export interface CheckedConstraints {
  readonly matrix: CheckedMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The objectives whose gradients are in F. */
export interface Objectives {
  readonly count: number;
  /** For each coordinate of x, the objective that it serves, `NOBODY` or `EVERYBODY`. */
  readonly owners: Int32Array;
  /** If the rules of composition prove them convex: constants that the proof needs to be 0 or more. */
  readonly convexIf?: readonly Node[];
  /** Whether a kink or a change of branch may be a ridge, which no Hessian shows. */
  readonly hasRidges: boolean;
  /** Whether all sets are boxes and all kinks are constraints. */
  readonly isSmooth: boolean;
  /** The guess at the multipliers of the constraints, whichever form they have taken. */
  readonly guesses?: Float64Array;
  /** If F is the gradient of one Lagrangian. It is made when it is first needed. */
  readonly program?: () => SmoothProgram;
}

/** A program with bounds for its sets and constraints for its kinks. Its graph is the first problem's. */
export interface SmoothProgram {
  /** To be minimised. */
  readonly objective: Node;
  /** Absent if the first problem is such a program already. */
  readonly restated?: {
    readonly problem: CheckedProblem;
    /** From the first problem's point, a start for its x. */
    readonly forth: Node;
    /** From its lifted point, the first problem's x and the multipliers of its rows. A selection is NaN. */
    readonly back: Node;
    /** The numbers of the sets, as it reads them, and what brings them up to date. */
    readonly scalars: Float64Array;
    refresh(): void;
  };
}

export interface CheckedProblem {
  readonly name?: string;
  readonly variables?: readonly string[];
  readonly operator: CheckedOperator;
  readonly set: CheckedSet;
  readonly constraints?: CheckedConstraints;
  /** Zeros if the user gave none. */
  readonly start: Float64Array;
  /** A guess at y, with constraints. Zeros if the user gave none. */
  readonly startMultipliers?: Float64Array;
  /** Arrays of this problem, such as its rows' bounds, that are the values of constant nodes of its graph. */
  readonly derived?: readonly { readonly array: Float64Array; readonly node: Node }[];
  /** Bounds on x that take no part in its conditions. An answer lies within them, but they have no multipliers. */
  readonly confinement?: { readonly lower: Float64Array; readonly upper: Float64Array };
  /** Where a solve would begin if the user had given no `start`, if that is not 0. */
  readonly coldStart?: Float64Array;
  /** 1 for each coordinate of x that is the multiplier of a constraint, or the selection of a kink. */
  readonly multipliers?: Uint8Array;
  readonly objectives?: Objectives;
  /** What messages call a coordinate of x, its entry of F, and a row of the constraints. */
  readonly names?: Readonly<Record<"variable" | "condition" | "row", (index: number) => string>>;
  /** Where the path of a change leads, if not down these fields. */
  readonly targetOf?: (path: string) => Target;
}

/** The operator itself, or the base to which a family or a subdifferential adds. */
export function baseOf(operator: CheckedOperator): CheckedBase | Extract<CheckedOperator, { type: "oracle" }> {
  return operator.type === "family" || operator.type === "subdifferential" ? operator.base : operator;
}

/** Of a `family`, or of a formula with `over`. */
export function selectionsOf(operator: CheckedOperator): Selections | undefined {
  return operator.type === "family" ? operator : operator.type === "formula" ? operator.selections : undefined;
}

/** The blocks of a set in order, with nested products opened. */
export function blocksOf(set: CheckedSet, blocks: Block[] = []): Block[] {
  if (set.type !== "product") blocks.push(set);
  else for (const part of set.sets) blocksOf(part, blocks);
  return blocks;
}

/** A block's one number. A section has two, and this is the first. */
export function scalarOf(block: Block): number {
  if (block.type === "simplex") return block.total;
  if (block.type === "ball" || block.type === "l1Ball") return block.radius;
  if (block.type === "secondOrderCone") return block.slope;
  return block.type === "boxSection" ? block.min : 0;
}

/** Whether each coordinate of a block is projected by itself. */
export function isBox({ type }: Block): boolean {
  return type === "box" || type === "orthant" || type === "reals";
}

/** Writes the bounds of a product of boxes. */
export function writeBounds(blocks: readonly Block[], lower: Float64Array, upper: Float64Array): void {
  let at = 0;
  for (const block of blocks) {
    for (let i = 0; i < block.dimension; i++, at++) {
      lower[at] = block.type === "box" ? block.lower[i] : block.type === "orthant" ? 0 : -Infinity;
      upper[at] = block.type === "box" ? block.upper[i] : Infinity;
    }
  }
}
