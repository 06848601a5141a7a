// Private copies of a caller's data.
import { isRecord } from "../problem/validation/fields.js";
import { isPattern } from "../problem/validation/portable.js";
import { mapValues } from "./arrays.js";

/** A copy of checked data. `structuredClone` would refuse a framework's proxy, and copy all of a view's buffer. */
export function plainCopy(value: unknown, key = ""): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Float64Array || value instanceof Int32Array) return value.slice();
  // A slice keeps numbers unboxed, in a third of the memory.
  if (Array.isArray(value)) return typeof value[0] === "number" ? value.slice() : value.map((item) => plainCopy(item));
  if (isPattern(key, value) || ArrayBuffer.isView(value)) return Array.from(value as ArrayLike<number>);
  return mapValues(value as Record<string, unknown>, plainCopy);
}

/** Whether a value, which may be anything, equals a plain copy in its kinds of array, its order of fields and its bits. */
export function equalsCopy(value: unknown, copy: unknown): boolean {
  if (typeof copy !== "object" || copy === null) return Object.is(value, copy);
  if (isRecord(copy)) {
    const keys = Object.keys(copy);
    if (!isRecord(value) || !equalsCopy(Object.keys(value), keys)) return false;
    return keys.every((key) => equalsCopy(value[key], copy[key]));
  }
  const [items, copies] = [value, copy] as ArrayLike<unknown>[];
  if (items?.constructor !== copies.constructor || items.length !== copies.length) return false;
  for (let i = 0; i < copies.length; i++) if (!equalsCopy(items[i], copies[i])) return false;
  return true;
}
