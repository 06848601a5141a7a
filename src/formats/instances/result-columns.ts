// The columns of a batch's results after its status, residual and iterations.

import { choices, unexpected } from "../../base/messages.js";
import { entryName, sizeOf } from "../../base/shape.js";
import type { Output } from "../../model/compiled.js";
import type { BatchResult } from "../../problem/result.js";
import { type Opened, outputsOf } from "../opened.js";

/** Columns that follow one another, both in the table and in an array of the result. */
export interface ColumnRun {
  readonly length: number;
  /** Where it starts among an instance's values. */
  readonly offset: number;
  /** What goes before a heading that is taken, as in `variables.status`. The objective has none: it keeps its heading. */
  readonly section?: "variables" | "where" | "prices";
  headingOf(entry: number): string;
  arrayIn(result: BatchResult): Float64Array | undefined;
}

export interface ResultColumns {
  readonly runs: readonly ColumnRun[];
  /** What the solver has to be asked for, beside x. */
  readonly outputs?: string[];
}

const OBJECTIVE: ColumnRun = {
  length: 1,
  offset: 0,
  headingOf: () => "objective",
  arrayIn: ({ objective }) => objective,
};

function variablesOf({ written, variables, set }: Opened, isSplit: boolean): Map<string, ColumnRun[]> {
  const arrayIn = ({ x }: BatchResult): Float64Array => x;
  const section = "variables";
  if (written) {
    return new Map(
      Array.from(written.variables, ([name, { shape, start, length }]) => [
        name,
        [{ length, offset: start, section, headingOf: (entry) => entryName(name, shape, entry), arrayIn }],
      ]),
    );
  }
  const nameOf = (i: number): string => variables?.[i] ?? `x${i + 1}`;
  if (!isSplit) return new Map([["x", [{ length: set.dimension, offset: 0, section, headingOf: nameOf, arrayIn }]]]);
  return new Map(
    Array.from({ length: set.dimension }, (_, i) => [
      nameOf(i),
      [{ length: 1, offset: i, section, headingOf: () => nameOf(i), arrayIn }],
    ]),
  );
}

function runOf({ name, group, shape }: Output, heading: string): ColumnRun {
  return {
    length: sizeOf(shape),
    offset: 0,
    section: group === "prices" ? group : "where",
    headingOf: (entry) => entryName(heading, shape, entry),
    arrayIn: (result) => result[group]?.[name],
  };
}

/** The variables, or what `names` lists, in its order. */
export function resultColumnsOf(problem: Opened, names?: readonly string[]): ResultColumns {
  const known = variablesOf(problem, names !== undefined);
  if (!names) return { runs: [...known.values()].flat() };
  const measured = new Set<string>();
  for (const output of outputsOf(problem)) {
    const { name, group } = output;
    const namesake = known.get(name);
    if (namesake && group === "named") continue;
    // A constraint may be named as a variable or a `where` entry is.
    known.set(name, namesake ? [...namesake, runOf(output, `prices.${name}`)] : [runOf(output, name)]);
    measured.add(name);
  }
  if (problem.model?.source.objective) known.set("objective", [OBJECTIVE, ...(known.get("objective") ?? [])]);
  const runs = [...new Set(names)].flatMap((name) => {
    const found = known.get(name);
    if (found) return found;
    throw unexpected("options.outputs", name, choices(name, [...known.keys()]));
  });
  return { runs, outputs: problem.written && names.filter((name) => measured.has(name)) };
}
