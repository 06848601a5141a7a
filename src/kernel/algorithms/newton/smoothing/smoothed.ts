import type { Address } from "../../../algebra.js";

/**
 * A smoothed projection x = P(z) and its derivative. With S = diag(√slope), a block's derivative is given by
 *
 *     S (P′⁻¹ − I) S = I − S² + Σ weight · b bᵀ,
 *
 * a diagonal and at most two borders b, each a unit vector with a weight above −1 that may be infinite.
 */
export interface Smoothed {
  /** Each coordinate's unit, in which the width of the smoothing is measured. */
  scale: Address;
  point: Address;
  /** s = (x − z) / scale. At a solution it equals F(x), in scaled units. */
  normal: Address;
  slope: Address;
  /** The part of the normal that is due to the smoothing, and so is proportional to w². */
  push: Address;
  /** Every block's first border, and every cone's second, each in its block's coordinates. */
  border: Address;
  secondBorder: Address;
  weights: Address;
  /** Room for the positive and negative parts of an ℓ₁ ball's coordinates. */
  parts: Smoothed;
  /** Of the last rounded clamp: its value, value − z free of cancellation, ∂value/∂z, and the barrier's push. */
  clamped: number;
  clampedNormal: number;
  clampedSlope: number;
  clampedPush: number;
}
