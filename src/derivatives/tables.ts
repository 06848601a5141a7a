// Tables of derivatives, and the weights of a gradient, in the form that users see.

import { lookAtClock } from "../base/deadline.js";
import { ProblemError } from "../base/error.js";
import { MAX_MATRIX_ENTRIES } from "../base/limits.js";
import { choices, unexpected } from "../base/messages.js";
import type { Readout } from "../inequality/readout.js";
import { resolveTarget } from "../problem/changes/paths.js";
import type { Target } from "../problem/changes/targets.js";
import type { CheckedProblem } from "../problem/checked.js";
import type { Derivatives } from "../problem/result.js";
import { readNested } from "../problem/validation/arrays.js";
import { isRecord } from "../problem/validation/fields.js";
import { isList } from "../problem/validation/vectors.js";
import type { Slot } from "./links.js";
import { type Sensitivity, widthOf } from "./sensitivity.js";

type Parts = Readout["parts"];

const GROUPS = ["named", "prices"];

/** `place` is where the list of paths stands, for a refusal. `cache` keeps the targets from call to call. */
export function targetsOf(
  problem: CheckedProblem,
  paths: unknown,
  place: string,
  cache?: Map<string, Target>,
): Target[] {
  if (!Array.isArray(paths)) throw unexpected(place, paths, 'an array of paths, such as ["operator.offset"]');
  return Array.from(paths, (path, k) => {
    if (typeof path !== "string") throw unexpected(`${place}[${k}]`, path, "a path");
    try {
      const target = cache?.get(path) ?? resolveTarget(problem, path);
      cache?.set(path, target);
      return target;
    } catch (error) {
      throw error instanceof ProblemError ? new ProblemError(`${place}[${k}]`, `in ${error.message}`) : error;
    }
  });
}

export function refuseVastTables(entries: number): void {
  if (entries <= MAX_MATRIX_ENTRIES) return;
  const remedy =
    "ask for fewer paths, outputs or instances, or take `gradient` of a prepared solver, which needs no table";
  throw new ProblemError(
    "options.derivatives",
    `found tables of ${entries} numbers, expected at most ${MAX_MATRIX_ENTRIES}: ${remedy}`,
  );
}

/** Puts 0 for what is not finite. */
export function makeFinite(values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) values[i] = 0;
  return values;
}

/** A table for each path and each part, for `count` instances. They are NaN until they are filled. */
export class Tables {
  private readonly tables: Float64Array[][];
  private readonly rows: number;
  private readonly columns: number;

  constructor(
    private readonly parts: Parts,
    private readonly targets: readonly Target[],
    private readonly count: number,
  ) {
    this.rows = parts.reduce((sum, [, { length }]) => sum + length, 0);
    this.columns = targets.reduce((sum, target) => sum + widthOf(target), 0);
    refuseVastTables(count * this.rows * this.columns);
    this.tables = targets.map((target) =>
      parts.map(([, { length }]) => new Float64Array(count * length * widthOf(target)).fill(NaN)),
    );
  }

  /** By rows or by columns, whichever takes fewer solves. */
  fill(index: number, sensitivity: Sensitivity, outputs: readonly Slot[]): void {
    const tables = this.instance(index);
    for (let part = 0; part < outputs.length && this.rows < this.columns; part++) {
      for (let row = 0; row < outputs[part].length; row++) {
        lookAtClock();
        const gradients = sensitivity.backward(() => outputs[part].values.fill(1, row, row + 1));
        for (const [path, gradient] of gradients.entries()) tables[path][part].set(gradient, row * gradient.length);
      }
    }
    for (let path = 0; path < tables.length && this.rows >= this.columns; path++) {
      for (let column = 0, width = widthOf(this.targets[path]); column < width; column++) {
        lookAtClock();
        sensitivity.forward((own, direction) => own === path && direction.fill(1, column, column + 1));
        for (const [part, { values }] of outputs.entries())
          for (let row = 0; row < values.length; row++) tables[path][part][row * width + column] = values[row];
      }
    }
    for (const table of tables.flat()) makeFinite(table);
  }

  clear(index: number): void {
    for (const table of this.instance(index).flat()) table.fill(NaN);
  }

  /** By path. A model's have `named` and `prices`, even if those are empty. */
  byPath(isModel: boolean): Record<string, Derivatives> {
    const entries = this.targets.map(({ path }, k) => {
      const all = this.parts.map(([name], part) => [name, this.tables[k][part]] as const);
      const groups = GROUPS.map((group) => {
        const own = all.filter(([name]) => name.startsWith(`${group}.`));
        return [group, Object.fromEntries(own.map(([name, table]) => [name.slice(group.length + 1), table]))];
      });
      return [path, Object.fromEntries([...all.filter(([name]) => !name.includes(".")), ...(isModel ? groups : [])])];
    });
    return Object.fromEntries(entries);
  }

  private instance(index: number): Float64Array[][] {
    const { count } = this;
    return this.tables.map((own) =>
      own.map((table) => table.subarray((index * table.length) / count, ((index + 1) * table.length) / count)),
    );
  }
}

/** The weights of each part, where it has any. They may be flat, or in the shape that the result gives the part. */
export function readWeights(input: unknown, parts: Parts): (Float64Array | undefined)[] {
  const weights: (Float64Array | undefined)[] = [];
  function read(record: unknown, prefix: string): void {
    if (!isRecord(record))
      throw unexpected(`weights.${prefix}`.slice(0, -1), record, "an object, such as { x: [1, 0] }");
    for (const [field, given] of Object.entries(record)) {
      const [name, path] = [prefix + field, `weights.${prefix}${field}`];
      const k = parts.findIndex(([own]) => own === name);
      if (given === undefined) continue;
      if (GROUPS.includes(name)) read(given, `${name}.`);
      else if (k < 0) {
        const known = parts.map(([own]) => own);
        throw new ProblemError(path, `found no such part of the answer, expected ${choices(name, known)}`);
      } else {
        const { length, shape = [] } = parts[k][1];
        const isNested = shape.length > 1 && isList(given) && isList(given[0]);
        weights[k] = readNested(given, isNested ? shape : length > 1 || isList(given) ? [{ size: length }] : [], path);
      }
    }
  }
  read(input, "");
  return weights;
}
