// Replaces each { "file": … } of a problem or a model by the numbers of that file. Opening a file is the caller's business.
import * as v from "valibot";
import { MAX_NESTING } from "../base/limits.js";
import { fieldPath } from "../base/messages.js";
import { type Labels, readAxis, readShape } from "../model/validation/arrays.js";
import { MODEL_SHAPE, VARIABLE_SHAPE } from "../model/validation/shapes.js";
import { isModel } from "../model/validation/validate.js";
import { nullValueOf } from "../problem/changes/targets.js";
import { isRecord, readFields } from "../problem/validation/fields.js";
import { readNamed } from "../problem/validation/operators.js";
import { CONSTRAINTS_SHAPE, OPERATOR_SHAPES, PROBLEM_SHAPE, part, SET_SHAPES } from "../problem/validation/shapes.js";
import { type Reading, readLinked } from "./linked-numbers.js";
import type { Reserve } from "./text.js";

const FILE_NAME = "the name of a .mtx or .csv file";

export const LINK_SHAPE = v.object({
  file: v.pipe(v.string(FILE_NAME), v.minLength(1, FILE_NAME)),
  header: v.optional(v.boolean("true or false: whether the table's first row is a header")),
});

/** For an array of a model, which may have labels. */
export const SHAPED_LINK_SHAPE = v.object({ ...LINK_SHAPE.entries, shape: v.optional(part("axes")) });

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

function shapeOf(kind: string, node: Record<string, unknown>): Shape | undefined {
  const types = kind === "set" ? SET_SHAPES : kind === "operator" || kind === "base" ? OPERATOR_SHAPES : {};
  return typeof node.type === "string" && Object.hasOwn(types, node.type)
    ? Reflect.get(types, node.type)
    : SHAPES[kind];
}

class LinkWalk {
  #labels?: Labels;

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
        if (isRecord(value) && Object.hasOwn(value, "file")) node[field] = this.#followLink(value, inner, field, place);
      } else if (inner) {
        this.walk(value, inner, place, inner === "sets" ? depth : depth + 1);
      }
    }
  }

  #followLink(input: unknown, kind: string, name: string, path: string): unknown {
    const isOfModel = MODEL_ARRAYS.includes(kind);
    const link: v.InferOutput<typeof SHAPED_LINK_SHAPE> = readFields(
      isOfModel ? SHAPED_LINK_SHAPE : LINK_SHAPE,
      input,
      path,
    );
    this.#labels ??= readNamed(this.labelLists, "labels", readAxis);
    const { file, header, shape: written } = link;
    const use = {
      file,
      header,
      name,
      labels: this.#labels,
      shaped: written === undefined ? undefined : { written, shape: readShape(written, this.#labels, `${path}.shape`) },
      isVector: kind === "vector" || kind === "bounds",
      isMatrix: kind === "matrix",
      maySparse: kind !== "modelBounds" && kind !== "modelArray",
      noBound: kind === "bounds" || kind === "modelBounds" ? nullValueOf(name) : undefined,
    };
    return this.follow({ file, path, read: (text, reserve) => readLinked(text, { ...use, reserve }) });
  }
}

/** Fills, in place, every link of a problem or a model fresh from JSON with what `follow` returns for it. */
export function followLinks(problem: unknown, follow: Follow): void {
  if (isModel(problem)) new LinkWalk(follow, problem.labels).walk(problem, "model", "", 0);
  else new LinkWalk(follow, undefined).walk(problem, "problem", "", 0);
}
