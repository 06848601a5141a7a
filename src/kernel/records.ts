// The records through which TypeScript describes a problem to a kernel, as byte offsets. A field is a 32-bit count or
// address unless it is marked f64. AssemblyScript compiles this file too, so both sides share one layout.

/** A set is this header, then its blocks. */
export const enum SetField {
  dimension = 0,
  blockCount = 4,
  blocks = 8,
}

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

export const enum BlockField {
  kind = 0,
  dimension = 4,
  lower = 8,
  upper = 12,
  /** The weights of a section, the centre of a ball, or the callback of a custom set. */
  vector = 16,
  /** f64: the total, the radius, the slope, or a section's least level. */
  first = 24,
  /** f64: a section's greatest level. */
  second = 32,
  bytes = 40,
}

/** Dense, row after row, if `indptr` is 0; otherwise CSR. */
export const enum MatrixField {
  rows = 0,
  columns = 4,
  data = 8,
  indices = 12,
  indptr = 16,
  bytes = 24,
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

/** A variational inequality, and the vectors and results of its linesearch. */
export const enum InequalityField {
  set = 0,
  program = 4,
  instructionCount = 8,
  /** The diagonal D: a step is P(x − ηDu), points are measured by D⁻¹ and values by D. */
  metric = 12,
  inverseMetric = 16,
  trialPoint = 20,
  trialValue = 24,
  /** r */
  gap = 28,
  /** For a set-valued F: room for the shift from its own element of F(y) to another, and a family's record. */
  shift = 32,
  family = 36,
  /** For an oracle: its callback, the length of x, and where the trial value keeps its ξ. */
  support = 40,
  dimension = 44,
  ownValue = 48,
  /** f64 from here on. */
  deadline = 56,
  evaluations = 64,
  /** ‖r‖², ⟨u − v, r⟩ and ‖u − v‖² at the last trial. */
  gapSquared = 72,
  alignment = 80,
  changeSquared = 88,
  bytes = 96,
}

/** The values base(x) + B t, for t in a set. */
export const enum FamilyField {
  matrix = 0,
  over = 4,
  pick = 8,
  /** Room for two vectors as long as t. */
  gradient = 12,
  selection = 16,
  bytes = 24,
}

/** A run of affine problems on boxes. Each input is an address, then the bytes from one instance to the next. */
export const enum PivotingField {
  size = 0,
  maxPivots = 4,
  matrix = 8,
  offset = 16,
  lower = 24,
  upper = 32,
  start = 40,
  /** Results, an instance after another. A residual is Infinity if the pivoting failed, and NaN for bad numbers. */
  points = 48,
  values = 52,
  residuals = 56,
  iterations = 60,
  /** Room for WORK_VECTORS + maxPivots padded vectors, and for the place and the size of each pivot. */
  work = 64,
  places = 68,
  sizes = 72,
  /** How many of the stored pivots belong to the present matrix. */
  storedPivots = 76,
  /** f64. A residual is also NaN if ε · max|M| · ‖x‖₁ · √n, a bound on the rounding of M x, exceeds this. */
  toleratedRounding = 80,
  bytes = 88,
}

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
