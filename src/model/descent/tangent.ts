// The directions that leave some coordinates and some linear forms as they are.
import { tick } from "../../base/deadline.js";
import { norm } from "../../base/sums.js";
import type { Arena } from "../../kernel/arena.js";
import { factorGram, type Gram } from "./gram.js";
import { addScaled, dot } from "./lanczos.js";

/** Conjugate gradients stop at this share of the vector, or after so many steps. */
const ACCURACY = 1e-12;
const MAX_STEPS = 100;
/** With more normals than steps they need a preconditioner, as in a discretised control, and then about so many. */
const PRECONDITIONED_STEPS = 3;

/** A sparse vector. Entries that meet are summed. */
export interface Normal {
  readonly columns: number[];
  readonly values: number[];
}

export function along({ columns, values }: Normal, vector: Float64Array): number {
  let total = 0;
  for (let k = 0; k < columns.length; k++) total += values[k] * vector[columns[k]];
  return total;
}

export function addNormal(into: Float64Array, factor: number, { columns, values }: Normal): void {
  for (let k = 0; k < columns.length; k++) into[columns[k]] += factor * values[k];
}

/** Its part on the coordinates that are not held, with length 1; nothing if it has none. */
export function freePart({ columns, values }: Normal, isHeld: Uint8Array): Normal[] {
  const sums = new Map<number, number>();
  for (const [k, column] of columns.entries()) {
    if (!isHeld[column] && Number.isFinite(values[k])) sums.set(column, (sums.get(column) ?? 0) + values[k]);
  }
  const entries = [...sums.values()];
  const length = norm(Float64Array.from(entries));
  return length > 0 ? [{ columns: [...sums.keys()], values: entries.map((entry) => entry / length) }] : [];
}

export class Tangent {
  private readonly normals: readonly Normal[];
  readonly #gram?: Gram;
  /** At most about so many multiply-adds go into one projection. */
  readonly work: number;

  constructor(
    private readonly isHeld: Uint8Array,
    normals: readonly Normal[],
    arena: Arena,
  ) {
    this.normals = normals.flatMap((normal) => freePart(normal, isHeld));
    const entries = this.normals.reduce((total, { columns }) => total + columns.length, isHeld.length);
    if (this.normals.length > MAX_STEPS) this.#gram = factorGram(arena, this.normals, isHeld.length);
    this.work = this.#gram
      ? (2 * entries + this.#gram.work) * PRECONDITIONED_STEPS
      : 2 * entries * Math.min(this.normals.length + 1, MAX_STEPS);
  }

  /** In place, as the residual of a least-squares fit by the normals (CGLS). They may depend on one another. */
  project(vector: Float64Array): Float64Array {
    const { isHeld, normals } = this;
    for (let i = 0; i < vector.length; i++) if (isHeld[i] || !Number.isFinite(vector[i])) vector[i] = 0;
    if (normals.length === 0) return vector;
    const enough = ACCURACY ** 2 * dot(vector, vector);
    const [slopes, search] = [new Float64Array(normals.length), new Float64Array(normals.length)];
    const move = new Float64Array(vector.length);
    for (let step = 0, before = Infinity; step < MAX_STEPS; step++) {
      tick(vector.length);
      for (let k = 0; k < normals.length; k++) slopes[k] = along(normals[k], vector);
      if (!(dot(slopes, slopes) > enough)) break;
      const weights = this.#gram?.solve(slopes) ?? slopes;
      const squares = dot(slopes, weights);
      if (!(squares > 0)) break;
      move.fill(0);
      for (let k = 0; k < normals.length; k++) {
        search[k] = weights[k] + (squares / before) * search[k];
        addNormal(move, search[k], normals[k]);
      }
      addScaled(vector, -squares / dot(move, move), move);
      before = squares;
    }
    return vector;
  }
}
