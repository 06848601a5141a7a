// The paths of derivatives as people write and read them: a parameter by its bare name, and an entry by its labels.

import { entryName, indexPath, plainShape, type Shape, sizeOf } from "../base/shape.js";
import { widthOf } from "../derivatives/sensitivity.js";
import { targetsOf } from "../derivatives/tables.js";
import { isModel } from "../model/validation/validate.js";
import { isRecord } from "../problem/validation/fields.js";
import type { Opened } from "./opened.js";

const ROOTS = /^((parameters|variables|operator|set|constraints)\.|start(Multipliers)?(\[|$))/;
const PARAMETERS = /^(operator\.(base\.)?)?parameters\./;

/** The path that a name stands for in a problem or a model, which need not be valid. */
export function pathOfName(input: unknown, name: string): string {
  let [holder, prefix] = [input, ""];
  for (const field of isModel(input) ? [] : ["operator", "base"]) {
    if (isRecord(holder) && holder[field]) [holder, prefix] = [holder[field], `${prefix}${field}.`];
  }
  const parameters = isRecord(holder) && holder.parameters;
  if (!isRecord(parameters)) return name;
  return ROOTS.test(name) && !Object.hasOwn(parameters, name.split(/[.[]/)[0]) ? name : `${prefix}parameters.${name}`;
}

/** The numbers of one path, which are the columns of its tables. */
export interface DerivativeColumns {
  readonly path: string;
  readonly width: number;
  nameOf(column: number): string;
}

/** Of the model's array that a path leads into. A bound has the shape in which it was given. */
function shapeAlong({ written }: Opened, path: string): Shape | undefined {
  const [root, name, field] = path.replace(/\[.*/s, "").split(".");
  if (root === "parameters") return written?.parameters.get(name)?.shape;
  const variable = root === "variables" && field !== "set" ? written?.variables.get(name) : undefined;
  return (!path.includes("[") && variable?.given[field as "lower"]) || variable?.shape;
}

export function derivativeColumnsOf(problem: Opened, paths: readonly string[] = []): DerivativeColumns[] {
  return targetsOf(problem, paths, "options.derivatives").map((target) => {
    const { path, matrix } = target;
    const [width, name] = [widthOf(target), path.replace(PARAMETERS, "")];
    const whole = shapeAlong(problem, path);
    const labelled = whole?.map((_, k) => whole.slice(k)).find((shape) => sizeOf(shape) === width);
    const plain = plainShape(matrix && !matrix.indptr ? [matrix.rows, matrix.columns] : [width]);
    function nameOf(column: number): string {
      if (matrix?.indptr) return `${name}.data[${column}]`;
      return width === 1 ? name : labelled ? entryName(name, labelled, column) : name + indexPath(plain, column);
    }
    return { path, width, nameOf };
  });
}
