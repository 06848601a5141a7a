// Newton's system K = F′ + P′⁻¹ − I at an answer, unsmoothed and factored once.
//
// If K is singular, the factors are those of K + ρI. With R their inverse, the powers of ρR tend to the projection Π
// onto the null space, and Σ (ρR)ᵏ R (I − Π) is the inverse on all the rest: for a monotone map, the pseudo-inverse.

import { isPast, OutOfTime } from "../base/deadline.js";
import { ProblemError } from "../base/error.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { Stepped } from "../kernel/algorithms/newton/normal-map.js";
import { SUBSTITUTE_PIVOT } from "../kernel/constants.js";
import { OVERHANG } from "../kernel/records.js";
import type { Linearisation } from "../linear/linearisation.js";
import { type Face, generic, largest } from "./face.js";
import { placeAt } from "./placement.js";

/** Sparse solves are refined this far, and count as exact at the second error, beyond what rounding explains. */
const ACCURACY = 1e-13;
const EXACT = 1e-10;
/** An inverse as large as this is that of a singular system. From the second size on, a second solve measures it better. */
const VAST = 1e11;
const LARGE = 100;
/** ρ. A smaller one would tell more systems from singular ones, but its square must stay well above rounding. */
const REGULARISATION = 1e-6;
/** The equations of the sets are this much softer than ρ makes the rest. */
const STIFFNESS = 1e-3;
const MAX_ROUNDS = 40;
/** A vector has settled when a round changes it by this share, and a part of it below the second share is rounding. */
const SETTLED = 1e-8;
const NEGLIGIBLE = 1e-12;

export function tooLargeToFactor(path: string): ProblemError {
  return new ProblemError(
    path,
    "found a problem whose Jacobian is too large to factor, expected a smaller or sparser one",
  );
}

function probeFor({ size }: Inequality): Float64Array {
  return new Float64Array(size).map((_, i) => generic(i));
}

export class Inverse {
  readonly face: Face;
  /** If K is singular: some vector of its null space, in balanced units. */
  readonly nullVector?: Float64Array;
  /** Those of the unknowns, and the factors of the entries of F. */
  readonly units: Float64Array;
  readonly rowUnits: Float64Array;
  /** About that of K⁻¹ in balanced units, or 0 if K is singular. */
  size = 0;
  /** Whether some right side has had no exact solution. */
  isInconsistent = false;
  private readonly linearisation: Linearisation;
  private regularisation = 0;

  /** It lasts until the next solve, whose records it shares. */
  constructor(
    private readonly vi: Inequality,
    whole: Linearisation,
    answer: Iterate,
  ) {
    const { linearisation, face, units, rowUnits } = placeAt(vi, whole, answer);
    [this.linearisation, this.face] = [linearisation, face];
    [this.units, this.rowUnits] = [units.values.slice(), rowUnits.values.slice()];

    const probe = vi.once(probeFor);
    if (this.factor(0, () => this.isRegular(probe))) return;
    this.size = 0;
    const regularised = (): Float64Array | undefined => {
      this.factor(REGULARISATION, () => largest(this.resolve(probe)) >= 0 && this.error <= REGULARISATION);
      return this.nullPart(probe);
    };
    let nullVector = regularised();
    if (!nullVector && vi.structure.isBox) {
      // Rows that depend on one another can make K nilpotent in part, which uneven units undo.
      for (let i = 0; i < vi.size; i++) rowUnits.values[i] = this.rowUnits[i] *= Math.abs(generic(i));
      nullVector = regularised();
    }
    if (!nullVector || largest(nullVector) > 0) this.nullVector = nullVector ?? probe;
  }

  /** −K⁻¹ right, or the same with Kᵀ, in the user's units. What is not finite in it is taken as 0. */
  step(right: Float64Array, isTransposed: boolean): Float64Array {
    const [inner, outer] = isTransposed ? [this.units, this.rowUnits] : [this.rowUnits, this.units];
    const roots = this.vi.heap.numbers.subarray(this.linearisation.records.system.get("roots") / 8);
    const scaled = new Float64Array(right.length);
    for (let i = 0; i < scaled.length; i++) {
      if (roots[i] === 0) continue;
      if (Number.isFinite(right[i])) scaled[i] = -inner[i] * right[i];
      else this.isInconsistent = true;
    }
    const move =
      this.regularisation > 0 ? this.pseudoInverse(scaled, isTransposed) : this.resolve(scaled, isTransposed);
    for (let i = 0; i < move.length; i++) move[i] *= outer[i];
    return move;
  }

  /** Π vector, in balanced units, with some of what belongs to eigenvalues below ρ. Undefined if the powers of ρR grow. */
  nullPart(vector: Float64Array, isTransposed = false): Float64Array | undefined {
    const given = largest(vector);
    for (let round = 0, last = vector; ; round++) {
      const next = this.resolve(last, isTransposed, this.regularisation);
      const size = largest(next);
      if (size <= NEGLIGIBLE * given) return next.fill(0);
      if (next.every((entry, i) => Math.abs(entry - last[i]) <= SETTLED * size + NEGLIGIBLE * given)) return next;
      if (round === MAX_ROUNDS) return size < LARGE * given ? next : undefined;
      last = next;
    }
  }

  private pseudoInverse(right: Float64Array, isTransposed: boolean): Float64Array {
    const beyond = this.nullPart(right, isTransposed) ?? right;
    this.isInconsistent ||= largest(beyond) > REGULARISATION * largest(right);
    const sum = this.resolve(
      right.map((entry, i) => entry - beyond[i]),
      isTransposed,
    );
    // Rounding leaves a little of the null space in each term, which R has made large.
    let term: Float64Array = sum.slice();
    let count = 1;
    for (; count < MAX_ROUNDS; count++) {
      const last = term;
      term = this.resolve(last, isTransposed, this.regularisation);
      for (let i = 0; i < sum.length; i++) sum[i] += term[i];
      const negligible = NEGLIGIBLE * largest(sum);
      if (term.every((entry, i) => Math.abs(entry - last[i]) <= negligible)) break;
    }
    return sum.map((entry, i) => entry - (count + 1) * term[i]);
  }

  /** Of the last solve. A dense LU is exact, unless it has had to make a pivot up. */
  private get error(): number {
    const { linear } = this.linearisation.records;
    if (!linear.get("isDense")) return linear.get("error");
    const [size, matrix] = [linear.get("size"), linear.get("matrix")];
    for (let k = 0; k < size; k++)
      if (this.vi.heap.number(matrix + 8 * k * (size + OVERHANG + 1)) === SUBSTITUTE_PIVOT) return 1;
    return 0;
  }

  /** Inverse iteration estimates the size of K⁻¹. */
  private isRegular(probe: Float64Array): boolean {
    const first = this.resolve(probe);
    const growth = largest(first);
    if (!(this.error <= EXACT + 100 * Number.EPSILON * growth)) return false;
    this.size = growth < LARGE ? growth : largest(this.resolve(first)) / growth;
    return this.size < VAST;
  }

  /** Factors K + ρI, and once more in another order if the factors do not pass. Returns whether they do. */
  private factor(regularisation: number, passes: () => boolean): boolean {
    const { linearisation } = this;
    const { kernel, deadline } = this.vi;
    const { map, system, sparse } = linearisation.records;
    this.regularisation = regularisation;
    map.set({ regularisation });
    const isOrdered = linearisation.order(Infinity) < Infinity;
    const attempt = (): Stepped => {
      kernel.writeSystem(system.handle, regularisation);
      if (sparse) kernel.writeBorders(system.handle, STIFFNESS * regularisation);
      system.set({ isFactored: false });
      return kernel.factorNewtonSystem(system.handle) && passes() ? Stepped.done : Stepped.needsOrder;
    };
    const hasPassed = isOrdered && linearisation.inOrder(attempt) === Stepped.done;
    if (isPast(deadline)) throw new OutOfTime();
    if (!isOrdered && regularisation > 0) throw tooLargeToFactor("problem");
    return hasPassed;
  }

  /** factor · R vector, in balanced units. */
  private resolve(vector: Float64Array, isTransposed = false, factor = 1): Float64Array {
    const { kernel, heap, trialPoint } = this.vi;
    const { system, linear } = this.linearisation.records;
    const accuracy = linear.get("accuracy");
    trialPoint.values.set(vector);
    linear.set({ accuracy: ACCURACY });
    (isTransposed ? kernel.solveNewtonTransposed : kernel.solveNewtonSystem)(system.handle, trialPoint.address);
    linear.set({ accuracy });
    const [move, units] = [heap.numbers.subarray(system.get("move") / 8), isTransposed ? this.rowUnits : this.units];
    const out = new Float64Array(vector.length);
    for (let i = 0; i < out.length; i++) out[i] = (factor * move[i]) / units[i];
    return out;
  }
}
