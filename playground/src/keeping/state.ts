// What outlasts a reload, and what a link carries. Either may come from another release, so it is checked when read.
import * as v from "valibot";

/** The value of each control, by its name. A control that does not offer the value keeps its own. */
const CHOICES = v.fallback(v.record(v.string(), v.string()), {});

export const SHARED = v.object({ text: v.string(), settings: CHOICES, sweep: CHOICES });
/** `source` is an example's name, or a draft's key. */
export const STATE = v.object({ ...SHARED.entries, source: v.string() });

export type Choices = v.InferOutput<typeof CHOICES>;
export type Shared = v.InferOutput<typeof SHARED>;
export type State = v.InferOutput<typeof STATE>;

/** Undefined unless `json` has that shape. */
export function decoded<Shape extends v.GenericSchema>(shape: Shape, json: string): v.InferOutput<Shape> | undefined {
  try {
    return v.parse(shape, JSON.parse(json));
  } catch {
    return undefined;
  }
}
