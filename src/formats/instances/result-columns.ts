// The columns of a batch's results after its status, residual and iterations.

import { choices, unexpected } from "../../base/messages.js";
import { entryName, sizeOf } from "../../base/shape.js";
import type { Output } from "../../model/compiled.js";
import type { BatchResult, Derivatives } from "../../problem/result.js";
import { derivativeColumnsOf } from "../derivative-paths.js";
import { type Opened, outputsOf } from "../opened.js";

/** Columns that follow one another, both in the table and in an array of the result. */
export interface ColumnRun {
  readonly length: number;
  /** Where it starts among an instance's values. */
  readonly offset: number;
  /** What goes before a heading that is taken, as in `variables.status`. The objective has none: it keeps its heading. */
  readonly section?: "variables" | "where" | "prices";
  headingOf(entry: number): string;
  arrayIn(result: Derivatives & Partial<BatchResult>): Float64Array | undefined;
}

export interface ResultColumns {
  readonly runs: readonly ColumnRun[];
  /** What the solver has to be asked for, beside x. */
  readonly outputs?: string[];
  readonly derivatives?: readonly string[];
  /** About how many numbers those add to the result of an instance. */
  readonly added: number;
}

const OBJECTIVE: ColumnRun = {
  length: 1,
  offset: 0,
  headingOf: () => "objective",
  arrayIn: ({ objective }) => objective,
};

const DIFFERENTIABLE: ColumnRun = {
  length: 1,
  offset: 0,
  headingOf: () => "differentiable",
  arrayIn: ({ isDifferentiable = [] }) => Float64Array.from(isDifferentiable, Number),
};

function variablesOf({ written, variables, set }: Opened, isSplit: boolean): Map<string, ColumnRun[]> {
  const arrayIn = ({ x }: Derivatives): Float64Array => x;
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
function valueColumnsOf(problem: Opened, names?: readonly string[]): Pick<ResultColumns, "runs" | "outputs"> {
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

/** The values, and then for each path their derivatives, headed as `d price/d tax`. */
export function resultColumnsOf(
  problem: Opened,
  names?: readonly string[],
  derivatives?: readonly string[],
): ResultColumns {
  const { runs, outputs } = valueColumnsOf(problem, names);
  const measured = outputs ? runs.reduce((total, { length }) => total + length, 0) : 0;
  if (!derivatives) return { runs, outputs, added: measured };
  const paths = derivativeColumnsOf(problem, derivatives);
  const slopes = paths.flatMap(({ path, width, nameOf }) =>
    runs.map(
      (run): ColumnRun => ({
        ...run,
        length: run.length * width,
        offset: run.offset * width,
        headingOf: (entry) => `d ${run.headingOf(Math.floor(entry / width))}/d ${nameOf(entry % width)}`,
        arrayIn: (result) => result.derivatives && run.arrayIn(result.derivatives[path]),
      }),
    ),
  );
  const rows = measured + problem.set.dimension + (problem.constraints?.matrix.rows ?? 0);
  const added = paths.reduce((total, { width }) => total + rows * width, measured);
  return { runs: [...runs, DIFFERENTIABLE, ...slopes], outputs, derivatives, added };
}
