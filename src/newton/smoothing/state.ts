/**
 * A smoothed projection x = P(z) and its derivative. With S = diag(√slope), a block's derivative is given by
 *
 *     S (P′⁻¹ − I) S = I − S² + Σ weight · b bᵀ,
 *
 * a diagonal and at most two borders b, each a unit vector with a weight above −1 that may be infinite.
 */
export class Smoothed {
  readonly point: Float64Array;
  /** s = (x − z) / scale. At a solution it equals scale · F(x). */
  readonly normal: Float64Array;
  readonly slope: Float64Array;
  /** The part of the normal that is due to the smoothing, and so is proportional to w². */
  readonly push: Float64Array;
  /** Every block's first border, and every cone's second, each in its block's coordinates. */
  readonly borders: readonly [Float64Array, Float64Array];
  readonly weights: Float64Array;
  /** Room for the positive and negative parts of an ℓ₁ ball's coordinates. */
  parts?: Smoothed;

  /** `scale` is each coordinate's unit, in which the width of the smoothing is measured. */
  constructor(
    readonly scale: Float64Array,
    borderCount: number,
  ) {
    const size = scale.length;
    const bordered = borderCount > 0 ? size : 0;
    [this.point, this.normal, this.slope, this.push] = [0, 1, 2, 3].map(() => new Float64Array(size));
    this.borders = [new Float64Array(bordered), new Float64Array(bordered)];
    this.weights = new Float64Array(borderCount);
  }
}
