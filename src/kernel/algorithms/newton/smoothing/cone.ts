// A second-order cone. In units that make its slope 1, z has the eigenvalues head ± ‖tail‖, on the two boundary rays
// over the tail, and the projection clamps each of them at 0 (Fukushima, Luo and Tseng 2002).

import { type Address, at, copy, greater, type Int, put, scale } from "../../../algebra.js";
import type { BlockRecord } from "../../../records.js";
import { scalarOf } from "../../blocks.js";
import { roundedClamp, smoothCoordinate } from "./interval.js";
import type { Smoothed } from "./smoothed.js";

/** Changes the equal units of a cone's coordinates to those in which its slope is 1. */
export function rightAngleUnits(units: Address, block: BlockRecord): void {
  const root = Math.sqrt(scalarOf(block));
  if (root === 0) return;
  put(units, 0, at(units, 0) / root);
  scale(block.length - 1, root, units + 8, units + 8);
}

/** A cone of slope 0: the head is at least 0, and the tail is 0. */
function smoothRay(out: Smoothed, z: Address, start: Int, end: Int, width: number): void {
  for (let i = start; i < end; i++) {
    smoothCoordinate(out, i, at(z, i), 0, i === start ? Infinity : 0.0, width);
    put(out.border, i, 0);
    put(out.secondBorder, i, 0);
  }
}

export function smoothCone(out: Smoothed, z: Address, start: Int, width: number, block: BlockRecord, first: Int): void {
  const end = start + block.length;
  put(out.weights, first, 0);
  put(out.weights, first + 1, 0);
  if (scalarOf(block) === 0) {
    smoothRay(out, z, start, end, width);
    return;
  }
  const head = at(z, start) / at(out.scale, start);
  const perUnit = 1 / at(out.scale, end - 1);
  let squares = 0.0;
  for (let i = start + 1; i < end; i++) squares += at(z, i) * at(z, i);
  const reach = Math.sqrt(squares) * perUnit;
  let outer = greater(head + reach, 0);
  let inner = greater(head - reach, 0);
  let outerNormal = outer - (head + reach);
  let innerNormal = inner - (head - reach);
  let outerSlope = outerNormal === 0 ? 1.0 : 0.0;
  let innerSlope = innerNormal === 0 ? 1.0 : 0.0;
  if (width > 0) {
    roundedClamp(out, head + reach, 0, Infinity, width);
    outer = out.clamped;
    outerNormal = out.clampedNormal;
    outerSlope = out.clampedSlope;
    roundedClamp(out, head - reach, 0, Infinity, width);
    inner = out.clamped;
    innerNormal = out.clampedNormal;
    innerSlope = out.clampedSlope;
  }
  // The divided difference of the clamp between the two eigenvalues, written without a subtraction.
  const tangential = outer > 0 ? (outer + inner) / (outer + outerNormal + inner + innerNormal) : outerSlope;

  const perReach = reach > 0 ? perUnit / reach : 0.0;
  const point = out.point;
  const normals = out.normal;
  const border = out.border;
  const secondBorder = out.secondBorder;
  for (let i = start; i < end; i++) {
    const along = i === start ? 1.0 : at(z, i) * perReach;
    const against = i === start ? 1.0 : -along;
    put(point, i, 0.5 * at(out.scale, i) * (outer * along + inner * against));
    put(normals, i, 0.5 * (outerNormal * along + innerNormal * against));
    put(out.slope, i, tangential);
    put(border, i, Math.SQRT1_2 * against);
    put(secondBorder, i, Math.SQRT1_2 * along);
  }
  if (width > 0) copy(end - start, normals + 8 * start, out.push + 8 * start);
  if (tangential === 0) return;
  put(out.weights, first, tangential / innerSlope - 1);
  put(out.weights, first + 1, tangential / outerSlope - 1);
}
