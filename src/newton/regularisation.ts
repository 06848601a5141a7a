// The weight ρ of the proximal term ρ(x − xₖ), in scaled units. It keeps Newton's system solvable, and slows the steps
// along directions in which F hardly changes, so it falls as far as the accuracy of the LU allows.

const DECAY = 0.2;
const LEAST = 1e-13;

/** An LU without pivoting loses digits as 1/ρ. After a solve with this error the floor rises, up to a limit. */
const TOLERATED_ERROR = 1e-5;
const HIGHEST_FLOOR = 1e-9;

/** Beyond this, a larger ρ is no cure for an inaccurate solve. */
const HIGHEST_FOR_ACCURACY = 1e-6;

export class Regularisation {
  weight = 0;
  private floor = 0;

  reset(weight: number): void {
    this.weight = weight;
    this.floor = LEAST;
  }

  relax(): void {
    this.weight = Math.max(DECAY * this.weight, this.floor);
  }

  /** Whether to use a solve with this error. If not, ρ has been raised for another try. */
  accepts(error: number): boolean {
    if (error <= TOLERATED_ERROR || this.weight >= HIGHEST_FOR_ACCURACY) return true;
    this.weight *= 10;
    this.floor = Math.min(this.weight, HIGHEST_FLOOR);
    return false;
  }
}
