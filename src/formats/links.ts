// Replaces each { "file": … } of a problem by the numbers of that file. Opening a file is the caller's business.
import * as v from "valibot";
import { nullValueOf } from "../problem/changes/targets.js";
import { MAX_NESTING } from "../problem/limits.js";
import { counted, fieldPath } from "../problem/messages.js";
import { isRecord, readFields } from "../problem/validation/fields.js";
import { CONSTRAINTS_SHAPE, OPERATOR_SHAPES, PROBLEM_SHAPE, SET_SHAPES } from "../problem/validation/shapes.js";
import { type MarketMatrix, readMatrixMarket } from "./matrix-market.js";
import { type NumberTable, parseNumberTable, type TableUse } from "./number-table.js";
import { lineError, type Reserve } from "./text.js";

const FILE_NAME = "the name of a .mtx or .csv file";

export const LINK_SHAPE = v.object({
  file: v.pipe(v.string(FILE_NAME), v.minLength(1, FILE_NAME)),
  header: v.optional(v.boolean("true or false: whether the table's first row is a header")),
});

/** What a linked file gave. */
export interface Reading extends Pick<NumberTable, "passedOver" | "warnings"> {
  /** For the link's field. */
  readonly value: unknown;
  /** In words, such as "3 numbers". */
  readonly shape: string;
}

export interface Link {
  /** As the problem file writes it. */
  readonly file: string;
  /** The field that it fills. */
  readonly path: string;
  read(text: string, reserve?: Reserve): Reading;
}

type Follow = (link: Link) => unknown;
type Shape = { entries: v.ObjectEntries };

const isVectorShaped = ({ shape }: MarketMatrix) => shape[0] === 1 || shape[1] === 1;

function toVector(matrix: MarketMatrix): Float64Array {
  const [rows, columns] = matrix.shape;
  if (!isVectorShaped(matrix))
    throw lineError(1, `found a ${rows} × ${columns} matrix, expected one row or one column`);
  if (!("indptr" in matrix)) return matrix.data;
  const vector = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = matrix.indptr[i]; k < matrix.indptr[i + 1]; k++) vector[i + matrix.indices[k]] += matrix.data[k];
  }
  return vector;
}

function parseLinked(text: string, file: string, part: string, use: TableUse): Reading {
  const isMarket = /\.mtx$/i.test(file) || text.trimStart().startsWith("%%");
  const { matrix, passedOver, warnings } = isMarket
    ? { matrix: readMatrixMarket(text, use.noBound ? [use.noBound] : []), passedOver: [], warnings: [] }
    : parseNumberTable(text, use);
  if (use.isVector || (part === "parameter" && isVectorShaped(matrix))) {
    const value = toVector(matrix);
    return { value, shape: counted(value.length, "number"), passedOver, warnings };
  }
  const stored = "indptr" in matrix ? ` with ${matrix.data.length} stored` : "";
  return { value: matrix, shape: `a ${matrix.shape.join(" × ")} matrix${stored}`, passedOver, warnings };
}

function followIfLink(input: unknown, part: string, field: string, path: string, follow: Follow): unknown {
  if (!isRecord(input) || !Object.hasOwn(input, "file")) return input;
  const { file, header } = readFields(LINK_SHAPE, input, path);
  const isVector = part === "vector" || part === "bounds";
  const noBound = part === "bounds" ? nullValueOf(field) : undefined;
  return follow({
    file,
    path,
    read: (text, reserve) => parseLinked(text, file, part, { isVector, noBound, header, reserve }),
  });
}

function shapeOf(part: string, node: Record<string, unknown>): Shape | undefined {
  if (part === "problem") return PROBLEM_SHAPE;
  if (part === "constraints") return CONSTRAINTS_SHAPE;
  const shapes = part === "set" ? SET_SHAPES : part === "operator" || part === "base" ? OPERATOR_SHAPES : {};
  return typeof node.type === "string" && Object.hasOwn(shapes, node.type) ? Reflect.get(shapes, node.type) : undefined;
}

/** The shapes say where a link may stand, so a formula's name `file` is left alone. Faults are left to validation. */
function walk(node: unknown, part: string, path: string, depth: number, follow: Follow): void {
  if (depth > MAX_NESTING + 2) return;
  if (part === "sets" && Array.isArray(node)) {
    for (let i = 0; i < node.length; i++) walk(node[i], "set", `${path}[${i}]`, depth + 1, follow);
  }
  if (!isRecord(node)) return;
  const entries = shapeOf(part, node)?.entries ?? {};
  for (const [field, value] of Object.entries(node)) {
    if (typeof value !== "object") continue;
    const schema = Object.hasOwn(entries, field) ? entries[field] : {};
    const inner = part === "parameters" ? "parameter" : Reflect.get(Reflect.get(schema, "wrapped") ?? schema, "part");
    const place = fieldPath(path, field);
    if (["vector", "bounds", "matrix", "parameter"].includes(inner)) {
      node[field] = followIfLink(value, inner, field, place, follow);
    } else if (inner) {
      walk(value, inner, place, inner === "sets" ? depth : depth + 1, follow);
    }
  }
}

/** Fills, in place, every link of a problem fresh from JSON with what `follow` returns for it. */
export function followLinks(problem: unknown, follow: Follow): void {
  walk(problem, "problem", "", 0, follow);
}
