// From a vector that may be a certificate to a checked proof, and the direct search for one.
import { AffineForm } from "../../inequality/affine-form.js";
import type { Inequality } from "../../inequality/inequality.js";
import type { Witness } from "../../methods/method.js";
import type { CheckedProblem } from "../../problem/checked.js";
import { leastViolation, steepestEscape } from "./auxiliary.js";
import { findInfeasibility, findNoSolution, type Proof } from "./certificates.js";

/** The best lifted point met, or undefined if the second problem has no memory, no start, or no answer that it must have. */
export type SolveAuxiliary = (
  problem: CheckedProblem,
  first: Inequality,
  mustSolve?: boolean,
) => Float64Array | undefined;

export class Prover {
  private form?: AffineForm;

  constructor(
    private readonly vi: Inequality,
    private readonly options: { readonly tolerance: number },
    private readonly solveAuxiliary?: SolveAuxiliary,
  ) {}

  /** The problem with an `affine` base, if it has that form. */
  affineProblem(): CheckedProblem {
    this.form ??= new AffineForm(this.vi);
    return this.form.problem();
  }

  of({ status, vector }: Witness): Proof | undefined {
    return status === "infeasible" ? this.infeasibility(vector) : this.escape(vector);
  }

  infeasibility(weights: Float64Array): Proof | undefined {
    return findInfeasibility(this.vi, weights, this.options.tolerance);
  }

  /** An empty C is infeasible, also where F would push to infinity. */
  noSolution(direction: Float64Array): Proof | undefined {
    const proof = this.escape(direction);
    return proof && (this.searchForInfeasibility() ?? proof);
  }

  /** For when the drift of the iterates gives no certificate. */
  search(): Proof | undefined {
    const proof = this.searchForInfeasibility();
    if (proof) return proof;
    const escaping = steepestEscape(this.affineProblem());
    const direction = escaping && this.solveAuxiliary?.(escaping, this.vi);
    return direction && this.escape(direction.subarray(0, this.vi.lifting.dimension));
  }

  private escape(direction: Float64Array): Proof | undefined {
    return findNoSolution(this.vi, this.affineProblem(), direction, this.options.tolerance);
  }

  private searchForInfeasibility(): Proof | undefined {
    const { problem, lifting } = this.vi;
    const { dimension, rows } = lifting;
    const point = problem.constraints && this.solveAuxiliary?.(leastViolation(problem, problem.constraints), this.vi);
    return (
      point &&
      this.infeasibility(
        point.subarray(dimension, dimension + rows).map((entry, i) => entry - point[dimension + rows + i]),
      )
    );
  }
}
