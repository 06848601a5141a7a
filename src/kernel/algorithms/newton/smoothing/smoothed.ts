import { type Address, unset } from "../../../algebra.js";

/**
 * A smoothed projection x = P(z) and its derivative. With S = diag(√slope), a block's derivative is given by
 *
 *     S (P′⁻¹ − I) S = I − S² + Σ weight · b bᵀ,
 *
 * a diagonal and at most two borders b, each a unit vector with a weight above −1 that may be infinite.
 */
export class Smoothed {
  /** Each coordinate's unit, in which the width of the smoothing is measured. */
  scale: Address = 0;
  point: Address = 0;
  /** s = (x − z) / scale. At a solution it equals F(x), in scaled units. */
  normal: Address = 0;
  slope: Address = 0;
  /** The part of the normal that is due to the smoothing, and so is proportional to w². */
  push: Address = 0;
  /** Every block's first border, and every cone's second, each in its block's coordinates. */
  border: Address = 0;
  secondBorder: Address = 0;
  weights: Address = 0;
  /** Room for the positive and negative parts of an ℓ₁ ball's coordinates. */
  parts: Smoothed = unset<Smoothed>();
  /** Of the last rounded clamp: its value, value − z free of cancellation, ∂value/∂z, and the barrier's push. */
  clamped: number = NaN;
  clampedNormal: number = NaN;
  clampedSlope: number = NaN;
  clampedPush: number = NaN;
}
