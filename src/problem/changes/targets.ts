// The places in a checked problem that a change can write.

import { MAX_AXES } from "../../base/limits.js";
import type { CheckedMatrix } from "../../base/matrix.js";
import { unexpected } from "../../base/messages.js";
import { type Shape, sizeOf } from "../../base/shape.js";
import type { Block } from "../checked.js";
import { claimedShape, readNested } from "../validation/arrays.js";
import { checkBlockValues, checkBounded } from "../validation/block-values.js";
import { EXPECTED_FINITE, firstNotFinite } from "../validation/vectors.js";

/** A number, a vector or a matrix of a checked problem, or one element or dense row of it. */
export interface Target {
  readonly path: string;
  readonly length: number;
  /** The array of the checked problem that it lies in, from `offset` on; absent for a set's scalar. */
  readonly array?: Float64Array;
  readonly offset: number;
  /** The set block that it belongs to, if any. */
  readonly block?: Block;
  /** The matrix, if the target is the whole of one. */
  readonly matrix?: CheckedMatrix;
  /** Brings what one solve is given, such as rows or a number that is to broadcast, into a form that any target takes. */
  readonly normalised?: (input: unknown) => unknown;
  /** For a model's array that was broadcast: a batch gives `length` values an instance, and entry k is the places[k]th. */
  readonly narrow?: { readonly length: number; readonly places: Int32Array };
  /** What null stands for: in a bound the infinity of that side, elsewhere NaN. */
  readonly nullValue: number;
  /** Below 1 for a whole, 2 for an element, and between them for a part. Of two that overlap, the more specific is written last. */
  readonly specificity: number;
  /** Copies the present values to the start of `into`. */
  read(into: Float64Array): void;
  /** Puts `length` values, from `values[from]` on, into the checked problem. */
  write(values: Float64Array, from: number): void;
  /** After ALL of an instance's targets are written: throws if the values make no valid problem. */
  check(): void;
  /** Whether `check` judges the whole of `block`, and so speaks for its other targets too. */
  readonly checksBlock?: boolean;
  /** Whether `check` may refuse finite numbers that leave all bounds in order, which is all that the kernel looks at. */
  readonly checksMore?: boolean;
}

/** An array of the checked problem, and the rule for its values. */
export interface Store {
  readonly array: Float64Array;
  readonly block?: Block;
  readonly nullValue: number;
  /** Throws if the values in [from, to) make no valid problem. */
  check(from: number, to: number): void;
  readonly checksBlock?: boolean;
}

/** A store whose values need only be finite. `pathOf` names an element. */
export function finiteStore(array: Float64Array, pathOf: (index: number) => string): Store {
  return {
    array,
    nullValue: NaN,
    check(from, to) {
      const fault = firstNotFinite(array, from, to);
      if (fault >= 0) throw unexpected(pathOf(fault), array[fault], EXPECTED_FINITE);
    },
  };
}

export function nullValueOf(field: string): number {
  if (field === "lower" || field === "min") return -Infinity;
  return field === "upper" || field === "max" ? Infinity : NaN;
}

/** The check of a whole block, since its numbers are valid only together. */
export function blockCheck(block: Block, path: string, mustBeBounded: boolean): () => void {
  return () => {
    checkBlockValues(block, path);
    if (mustBeBounded) checkBounded(block, path);
  };
}

/** The values [offset, offset + length) of a store. */
export function rangeTarget(path: string, store: Store, offset: number, length: number, specificity: number): Target {
  const { array, block, nullValue, checksBlock } = store;
  return {
    path,
    length,
    array,
    offset,
    block,
    nullValue,
    specificity,
    // Loops, because a subarray would be an allocation for each instance.
    read(into) {
      for (let i = 0; i < length; i++) into[i] = array[offset + i];
    },
    write(values, from) {
      if (values.length === length) array.set(values, offset);
      else for (let i = 0; i < length; i++) array[offset + i] = values[from + i];
    },
    check: () => store.check(offset, offset + length),
    checksBlock,
  };
}

/** Of the array that lies in a store from `offset` on, the part at these places of its first axes. */
export function partTarget(
  path: string,
  store: Store,
  offset: number,
  shape: Shape,
  places: readonly number[],
): Target {
  const rest = shape.slice(places.length);
  const index = places.reduce((outer, place, k) => outer * shape[k].size + place, 0);
  const specificity = places.length === 0 ? 0 : 2 - rest.length / MAX_AXES;
  return {
    ...rangeTarget(path, store, offset + index * sizeOf(rest), sizeOf(rest), specificity),
    normalised: (input) => (rest.length > 1 && claimedShape(input).length > 1 ? readNested(input, rest, path) : input),
  };
}

/** All of an array that no path names. */
export function wholeTarget(array: Float64Array): Target {
  return rangeTarget("", finiteStore(array, String), 0, array.length, 0);
}

/** A number that a block holds as a field, such as `total`. */
export function scalarTarget(path: string, block: Block, field: string, check: () => void): Target {
  const numbers = block as unknown as Record<string, number>;
  return {
    path,
    length: 1,
    offset: 0,
    block,
    nullValue: nullValueOf(field),
    specificity: 0,
    read(into) {
      into[0] = numbers[field];
    },
    write(values, from) {
      numbers[field] = values[from];
    },
    check,
  };
}
