// A set: its size first, then its blocks.
import type * as v from "valibot";
import { ProblemError } from "../../base/error.js";
import { MAX_BLOCKS, MAX_NESTING, MAX_VARIABLES } from "../../base/limits.js";
import { unexpected } from "../../base/messages.js";
import type { Block, CheckedSet } from "../checked.js";
import { checkBlockValues, checkBounded } from "./block-values.js";
import { readVariant } from "./fields.js";
import { SET_SHAPES } from "./shapes.js";
import { checkVector, isList, lengthOf, readBounds } from "./vectors.js";

type BlockFields = v.InferOutput<(typeof SET_SHAPES)[Block["type"]]>;

/** The dimension that an unchecked block claims; 0 if it is at fault itself, which reading it will report. */
function claimedDimension(block: Record<string, unknown>): number {
  const vector = block.weights ?? block.center ?? block.lower;
  const dimension = isList(vector) ? vector.length : block.dimension;
  return typeof dimension === "number" && dimension > 0 && dimension <= MAX_VARIABLES ? dimension : 0;
}

/**
 * Walks an unchecked set without copying it, and stops at the first limit passed. A few shared objects can describe a
 * vast product, so the size of the input bounds nothing.
 */
function checkLimits(root: unknown, path: string): void {
  let [blocks, products, variables] = [0, 0, 0];
  const refuse = (limit: number, what: string) =>
    new ProblemError(path, `found more than ${limit} ${what}, expected at most that many`);
  function visit(input: unknown, depth: number): void {
    const set = (input ?? {}) as Record<string, unknown>;
    if (set.type === "product" && Array.isArray(set.sets)) {
      if (depth >= MAX_NESTING) throw refuse(MAX_NESTING, "products inside one another (does one hold itself?)");
      if (++products > MAX_BLOCKS) throw refuse(MAX_BLOCKS, "products");
      for (const part of set.sets) visit(part, depth + 1);
      return;
    }
    variables += claimedDimension(set);
    if (++blocks > MAX_BLOCKS) throw refuse(MAX_BLOCKS, "blocks");
    if (variables > MAX_VARIABLES) throw refuse(MAX_VARIABLES, "variables");
  }
  visit(root, 0);
}

function readBlock(fields: BlockFields, path: string): Block {
  switch (fields.type) {
    case "box": {
      const dimension = lengthOf(fields.lower, `${path}.lower`);
      const lower = readBounds(fields.lower, dimension, -Infinity, `${path}.lower`);
      lengthOf(fields.upper, `${path}.upper`); // Only a section may leave a side out.
      const upper = readBounds(fields.upper, dimension, Infinity, `${path}.upper`);
      return { type: "box", dimension, lower, upper };
    }
    case "boxSection": {
      const dimension = lengthOf(fields.weights, `${path}.weights`);
      return {
        type: "boxSection",
        dimension,
        weights: checkVector(fields.weights, dimension, `${path}.weights`),
        lower: readBounds(fields.lower, dimension, -Infinity, `${path}.lower`),
        upper: readBounds(fields.upper, dimension, Infinity, `${path}.upper`),
        min: fields.min ?? -Infinity,
        max: fields.max ?? Infinity,
      };
    }
    case "ball": {
      const dimension = lengthOf(fields.center, `${path}.center`);
      const center = checkVector(fields.center, dimension, `${path}.center`);
      return { type: "ball", dimension, center, radius: fields.radius };
    }
    default:
      return fields;
  }
}

function readSet(input: unknown, path: string, mustBeBounded: boolean): CheckedSet {
  const fields = readVariant(SET_SHAPES, input, path);
  if (fields.type !== "product") {
    const block = readBlock(fields, path);
    checkBlockValues(block, path);
    if (mustBeBounded) checkBounded(block, path);
    return block;
  }
  if (!Array.isArray(fields.sets) || fields.sets.length === 0) {
    throw unexpected(`${path}.sets`, fields.sets, "an array of one or more sets");
  }
  const sets: CheckedSet[] = [];
  let dimension = 0;
  for (let i = 0; i < fields.sets.length; i++) {
    sets.push(readSet(fields.sets[i], `${path}.sets[${i}]`, mustBeBounded));
    dimension += sets[i].dimension;
  }
  return { type: "product", dimension, sets };
}

/** A copy of the set, with its defaults filled in. */
export function checkSet(input: unknown, path: string): CheckedSet {
  checkLimits(input, path);
  return readSet(input, path, false);
}

/** As `checkSet`, for the `over` of an operator, which must be bounded and not custom. */
export function checkOver(input: unknown, path: string): CheckedSet {
  checkLimits(input, path);
  return readSet(input, path, true);
}
