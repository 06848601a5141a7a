// Holds one object against its shape, and turns a mismatch into a ProblemError.
import * as v from "valibot";
import { ProblemError } from "../../base/error.js";
import { choices, describe, fieldPath, unexpected } from "../../base/messages.js";

type Shape = v.ObjectSchema<v.ObjectEntries, undefined>;

const FIRST_ISSUE = { abortEarly: true };

/** An object of named fields: not an array, a Map or a promise, whose contents would be passed over in silence. */
export function isRecord(input: unknown): input is Record<string, unknown> {
  if (typeof input !== "object" || input === null) return false;
  return input.constructor === Object || /^\[object (Object|Module)]$/.test(Object.prototype.toString.call(input));
}

function issueError(shape: Shape, issue: v.BaseIssue<unknown>, path: string): ProblemError {
  const [field, ...indices] = (issue.path ?? []).map((step) => String(step.key));
  const place = fieldPath(path, field) + indices.map((index) => `[${index}]`).join("");
  if (issue.type !== "object") return unexpected(place, issue.input, issue.message);
  const required = Object.keys(shape.entries).filter((key) => !("wrapped" in shape.entries[key]));
  return unexpected(place, undefined, `a value (${path || "a problem"} needs ${required.join(", ")})`);
}

/** The fields of `input`, with their defaults. A field set to undefined counts as absent. */
export function readFields<S extends Shape>(shape: S, input: unknown, path: string): v.InferOutput<S> {
  if (!isRecord(input)) throw unexpected(path || "problem", input, "an object");
  for (const key in input) {
    if (Object.hasOwn(shape.entries, key) || input[key] === undefined) continue;
    const known = choices(key, Object.keys(shape.entries));
    throw new ProblemError(fieldPath(path, key), `found the unknown field ${describe(key)}, expected ${known}`);
  }
  const { issues, output } = v.safeParse(shape, input, FIRST_ISSUE);
  if (issues) throw issueError(shape, issues[0], path);
  return output as v.InferOutput<S>;
}

/** The fields of `input` by the shape that its `type` names. */
export function readVariant<Shapes extends Record<string, Shape>>(
  shapes: Shapes,
  input: unknown,
  path: string,
): v.InferOutput<Shapes[keyof Shapes]> {
  if (!isRecord(input)) throw unexpected(path, input, `an object whose type is ${choices("", Object.keys(shapes))}`);
  const { type } = input;
  if (typeof type !== "string" || !Object.hasOwn(shapes, type)) {
    throw unexpected(`${path}.type`, type, choices(type, Object.keys(shapes)));
  }
  return readFields(shapes[type], input, path);
}
