// Replaces each { "file": … } of a problem or a model by the numbers of that file. Opening a file is the caller's business.
import * as v from "valibot";
import { MAX_NESTING } from "../base/limits.js";
import { choices, fieldPath, unexpected } from "../base/messages.js";
import { type Labels, readLabels, readShape } from "../model/validation/arrays.js";
import { LABEL_ARRAY_SHAPE, MODEL_SHAPE, VARIABLE_SHAPE } from "../model/validation/shapes.js";
import { isModel } from "../model/validation/validate.js";
import { nullValueOf } from "../problem/changes/targets.js";
import { refuseVastShape } from "../problem/validation/arrays.js";
import { isRecord, readFields } from "../problem/validation/fields.js";
import { CONSTRAINTS_SHAPE, OPERATOR_SHAPES, PROBLEM_SHAPE, part, SET_SHAPES } from "../problem/validation/shapes.js";
import { type Reading, readLinked, readLinkedLabels } from "./linked-numbers.js";
import type { Reserve } from "./text.js";

const FILE_NAME = "the name of a .mtx or .csv file";

export const LINK_SHAPE = v.object({
  file: v.pipe(v.string(FILE_NAME), v.minLength(1, FILE_NAME)),
  header: v.optional(v.boolean("true or false: whether the table's first row is a header")),
});

const HEADING = "the heading of a column";
const heading = v.pipe(v.string(HEADING), v.minLength(1, HEADING));

const HEADED = { file: LINK_SHAPE.entries.file, header: v.optional(v.literal(true, 'true: "column" is a heading')) };

/** For an array of a model, which may have labels. */
export const SHAPED_LINK_SHAPE = v.object({
  ...LINK_SHAPE.entries,
  shape: v.optional(part("axes")),
  column: v.optional(heading),
  missing: v.optional(v.nullable(v.number("a number: the value of each entry that has no row"))),
});

/** For a parameter that holds labels. */
export const HELD_LABELS_LINK_SHAPE = v.object({
  ...HEADED,
  shape: v.optional(part("axes")),
  column: heading,
  of: LABEL_ARRAY_SHAPE.entries.of,
});

/** For a list of labels. */
export const LABELS_LINK_SHAPE = v.object({
  ...HEADED,
  column: v.union([heading, v.pipe(v.array(heading), v.minLength(1, HEADING))], `${HEADING}, or a list of several`),
});

export interface Link {
  /** As the problem file writes it. */
  readonly file: string;
  /** The field that it fills. */
  readonly path: string;
  read(text: string, reserve?: Reserve): Reading;
}

type Follow = (link: Link) => unknown;
type Shape = { entries: v.ObjectEntries };

const MODEL_ARRAYS = ["modelParameter", "modelBounds", "modelArray"];
const ARRAYS = ["vector", "bounds", "matrix", "parameter", ...MODEL_ARRAYS];
/** The parts whose fields the user names, and what each of those is. */
const MEMBERS: Record<string, string | undefined> = {
  parameters: "parameter",
  modelParameters: "modelParameter",
  modelVariables: "variable",
};
const SHAPES: Record<string, Shape | undefined> = {
  problem: PROBLEM_SHAPE,
  constraints: CONSTRAINTS_SHAPE,
  model: MODEL_SHAPE,
  variable: VARIABLE_SHAPE,
};

const isLink = (value: unknown): value is Record<string, unknown> => isRecord(value) && Object.hasOwn(value, "file");

function shapeOf(kind: string, node: Record<string, unknown>): Shape | undefined {
  const types = kind === "set" ? SET_SHAPES : kind === "operator" || kind === "base" ? OPERATOR_SHAPES : {};
  return typeof node.type === "string" && Object.hasOwn(types, node.type)
    ? Reflect.get(types, node.type)
    : SHAPES[kind];
}

class LinkWalk {
  private labels?: Labels;

  constructor(
    private readonly follow: Follow,
    private readonly labelLists: unknown,
  ) {}

  /** The shapes say where a link may stand, so a formula's name `file` is left alone. Faults are left to validation. */
  walk(node: unknown, kind: string, path: string, depth: number): void {
    if (depth > MAX_NESTING + 3) return;
    if (kind === "sets" && Array.isArray(node)) {
      for (let i = 0; i < node.length; i++) this.walk(node[i], "set", `${path}[${i}]`, depth + 1);
    }
    if (!isRecord(node)) return;
    const entries = shapeOf(kind, node)?.entries ?? {};
    for (const [field, value] of Object.entries(node)) {
      if (typeof value !== "object") continue;
      const schema = Object.hasOwn(entries, field) ? entries[field] : {};
      const inner = MEMBERS[kind] ?? Reflect.get(Reflect.get(schema, "wrapped") ?? schema, "part");
      const place = fieldPath(path, field);
      if (ARRAYS.includes(inner)) {
        if (isLink(value)) node[field] = this.followLink(value, inner, field, place);
      } else if (inner) {
        this.walk(value, inner, place, inner === "sets" ? depth : depth + 1);
      }
    }
  }

  private followLink(input: Record<string, unknown>, kind: string, name: string, path: string): unknown {
    const ofModel = kind === "modelParameter" && "of" in input ? HELD_LABELS_LINK_SHAPE : SHAPED_LINK_SHAPE;
    const link: v.InferOutput<typeof SHAPED_LINK_SHAPE> & { of?: string } = readFields(
      MODEL_ARRAYS.includes(kind) ? ofModel : LINK_SHAPE,
      input,
      path,
    );
    this.labels ??= readLabels(this.labelLists);
    const labels = this.labels;
    const { file, header, column, missing, shape: written } = link;
    const shape = written === undefined ? undefined : readShape(written, labels, `${path}.shape`);
    // A matrix may be sparse, unless what it leaves out is filled in.
    if (shape && (shape.length !== 2 || missing !== undefined)) refuseVastShape(shape, `${path}.shape`);
    const of = link.of === undefined ? undefined : labels.get(link.of);
    if (link.of !== undefined && !of) throw unexpected(`${path}.of`, link.of, choices(link.of, [...labels.keys()]));
    const noBound = kind === "bounds" || kind === "modelBounds" ? nullValueOf(name) : undefined;
    if (missing !== undefined && !shape?.some((axis) => axis.labels)) {
      throw unexpected(`${path}.missing`, missing, 'none, or a "shape" of labels that tell which entries have no row');
    }
    if (missing === null && noBound === undefined) throw unexpected(`${path}.missing`, missing, "a number");
    const use = {
      file,
      header,
      column,
      missing: missing === null ? noBound : missing,
      of,
      name,
      labels,
      shaped: shape && { written, shape },
      isVector: kind === "vector" || kind === "bounds",
      isMatrix: kind === "matrix",
      maySparse: kind !== "modelBounds" && kind !== "modelArray",
      noBound,
    };
    return this.follow({ file, path, read: (text, reserve) => readLinked(text, { ...use, reserve }) });
  }
}

/** These come first, since the other links are matched by them. */
function followLabels(lists: unknown, follow: Follow): void {
  if (!isRecord(lists)) return;
  for (const [name, list] of Object.entries(lists)) {
    if (!isLink(list)) continue;
    const path = `labels.${name}`;
    const { file, column } = readFields(LABELS_LINK_SHAPE, list, path);
    lists[name] = follow({ file, path, read: (text, reserve) => readLinkedLabels(text, [column].flat(), reserve) });
  }
}

/** Fills, in place, every link of a problem or a model fresh from JSON with what `follow` returns for it. */
export function followLinks(problem: unknown, follow: Follow): void {
  const labels = isModel(problem) ? problem.labels : undefined;
  followLabels(labels, follow);
  new LinkWalk(follow, labels).walk(problem, isModel(problem) ? "model" : "problem", "", 0);
}
