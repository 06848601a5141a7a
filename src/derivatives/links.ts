// A linear map as a list of links between vectors, each of which acts forward or transposed.

import type { CheckedMatrix } from "../base/matrix.js";

/** The tangent of some quantity on the way forward, and its adjoint on the way back. */
export class Slot {
  private held?: Float64Array;

  constructor(readonly length: number) {}

  get values(): Float64Array {
    this.held ??= new Float64Array(this.length);
    return this.held;
  }
}

/** Each way adds to what is there. */
export interface Link {
  readonly source: Slot;
  readonly target: Slot;
  forward(source: Float64Array, target: Float64Array): void;
  backward(source: Float64Array, target: Float64Array): void;
}

/** Numbers that are known only at an answer. */
export type Values = () => Float64Array;

/** A factor of 0 marks what an `if` did not choose or a bound holds still, and gives 0 even if the other is not finite. */
function addEntries(
  slopes: Float64Array,
  from: Float64Array,
  at: Int32Array,
  into: Float64Array,
  to: Int32Array,
): void {
  const step = slopes.length > 1 ? 1 : 0;
  for (let k = 0; k < at.length; k++) {
    const entry = from[at[k]];
    if (entry !== 0 && slopes[k * step] !== 0) into[to[k]] += slopes[k * step] * entry;
  }
}

/** For each k, target[rows[k]] += slopes[k] · source[columns[k]]. A single slope spreads. */
export function entriesLink(source: Slot, target: Slot, rows: Int32Array, columns: Int32Array, slopes: Values): Link {
  return {
    source,
    target,
    forward: (from, into) => addEntries(slopes(), from, columns, into, rows),
    backward: (into, from) => addEntries(slopes(), from, rows, into, columns),
  };
}

type Pattern = Omit<CheckedMatrix, "data">;

/** out += A v, or Aᵀv, for the matrix with these entries. */
function addProduct(
  pattern: Pattern,
  data: Float64Array,
  isTransposed: boolean,
  v: Float64Array,
  out: Float64Array,
): void {
  const { rows, columns, indices, indptr } = pattern;
  for (let i = 0, first = 0, end = 0; i < rows; i++, first = end) {
    end = indptr ? indptr[i + 1] : first + columns;
    if (isTransposed) {
      const factor = v[i];
      for (let k = first; k < end && factor !== 0; k++)
        if (data[k] !== 0) out[indices ? indices[k] : k - first] += data[k] * factor;
    } else {
      let sum = 0;
      for (let k = first; k < end; k++) if (data[k] !== 0) sum += data[k] * v[indices ? indices[k] : k - first];
      out[i] += sum;
    }
  }
}

/** data += left rightᵀ, on the pattern. */
function addOuter(
  { rows, columns, indices, indptr }: Pattern,
  left: Float64Array,
  right: Float64Array,
  data: Float64Array,
): void {
  for (let i = 0, first = 0, end = 0; i < rows; i++, first = end) {
    end = indptr ? indptr[i + 1] : first + columns;
    const factor = left[i];
    if (factor === 0) continue;
    if (indices) for (let k = first; k < end; k++) data[k] += factor * right[indices[k]];
    else for (let j = 0; j < columns; j++) data[first + j] += factor * right[j];
  }
}

/** A dv, or Aᵀdv. */
export function matrixLink(source: Slot, target: Slot, pattern: Pattern, isTransposed: boolean, data: Values): Link {
  return {
    source,
    target,
    forward: (from, into) => addProduct(pattern, data(), isTransposed, from, into),
    backward: (into, from) => addProduct(pattern, data(), !isTransposed, from, into),
  };
}

/** dA v, or dAᵀv, where the source holds the entries of dA. */
export function vectorLink(source: Slot, target: Slot, pattern: Pattern, isTransposed: boolean, v: Values): Link {
  return {
    source,
    target,
    forward: (from, into) => addProduct(pattern, from, isTransposed, v(), into),
    backward: (into, from) => addOuter(pattern, isTransposed ? v() : from, isTransposed ? from : v(), into),
  };
}

/** Of links in order of evaluation, those that lie on a way from some sources to some targets. */
export class Sweep {
  private readonly links: Link[] = [];
  /** All that it touches, but for the sources. */
  private readonly slots: Set<Slot>;

  constructor(links: readonly Link[], sources: readonly Slot[], targets: readonly Slot[]) {
    const reached = new Set(sources);
    const live = links.filter(({ source, target }) => reached.has(source) && reached.add(target));
    this.slots = new Set(targets);
    for (const link of live.reverse()) {
      if (!this.slots.has(link.target)) continue;
      this.slots.add(link.source);
      this.links.push(link);
    }
    this.links.reverse();
    for (const source of sources) this.slots.delete(source);
  }

  /** From the tangents in the sources, those of the targets. */
  forward(): void {
    for (const slot of this.slots) slot.values.fill(0);
    for (const link of this.links) link.forward(link.source.values, link.target.values);
  }

  /** Adds to the sources the gradient for the weights that `seed` gives the targets. */
  backward(seed: () => void): void {
    for (const slot of this.slots) slot.values.fill(0);
    seed();
    for (let k = this.links.length - 1; k >= 0; k--) {
      const link = this.links[k];
      link.backward(link.source.values, link.target.values);
    }
  }
}
