// The records of sets and matrices, and the codes that go with them. AssemblyScript compiles this file too.
import type { Address, Int, List } from "./algebra.js";

export enum BlockKind {
  reals,
  orthant,
  box,
  simplex,
  boxSection,
  ball,
  l1Ball,
  secondOrderCone,
  custom,
}

export interface BlockRecord {
  kind: BlockKind;
  length: Int;
  lower: Address;
  upper: Address;
  /** The weights of a section, the centre of a ball, or the callback of a custom set. */
  vector: Address;
  /** The total, the radius, the slope, or a section's least level; and then its greatest. */
  scalars: Address;
}

export interface SetRecord {
  dimension: Int;
  count: Int;
  blocks: List<BlockRecord>;
}

/** Dense, row after row, if `indptr` is 0; otherwise CSR. */
export interface MatrixRecord {
  rows: Int;
  columns: Int;
  data: Address;
  indices: Address;
  indptr: Address;
}

/** What a linesearch asks of the trial point y and its value v, where u is the value at x. */
export enum Test {
  /** η⟨u − v, r⟩ ≤ σ‖r‖², along y = P(x − ηu), r = x − y. */
  paper,
  /** η‖u − v‖ ≤ σ‖r‖, along the same arc. It implies the paper's test. */
  lipschitz,
  /** ⟨v, r⟩ ≥ σ‖r‖², along y = x − ηr with r = r_μ fixed. */
  segmentValue,
  /** ⟨u − v, r⟩ ≤ σ‖r‖², along the same segment. */
  segmentChange,
}

/** What a linesearch returns in place of a step size. */
export const enum SearchFailure {
  noStepPasses = 0,
  notFinite = -1,
}

/** An unknown with the first as its owner belongs to no objective, and one with the second to all. */
export const NOBODY = -1;
export const EVERYBODY = -2;

/** Pivoting pads its vectors to a multiple of this length. */
export const PIVOTING_PADDING = 4;

/** Its work vectors, in order. `rest` is where xⱼ rests, or NaN if it is in the basis. */
export const enum Work {
  basic,
  low,
  high,
  rest,
  unit,
}
export const WORK_VECTORS = 5;

/** Pivoting keeps a place in the low bits of a double, so a problem has at most this many variables. */
export const MAX_PIVOTING_SIZE = 1024;

/** Likewise, a polyhedron has at most this many variables and rows together. */
export const MAX_PLACES = 8192;

/** A dense LU works in tiles of 4 × 4, which may overhang: its matrix has this many more rows and columns, of zeros. */
export const OVERHANG = 3;
