// The arrays of a batch's result, whatever their names and depth. Each holds as many entries for one instance as for another.
import type { BatchResult } from "../problem/result.js";
import { isRecord } from "../problem/validation/fields.js";

export type List = Float64Array | Uint8Array | unknown[];

export interface Arrays {
  readonly [name: string]: List | Arrays;
}

const isList = (value: unknown): value is List => ArrayBuffer.isView(value) || Array.isArray(value);

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

/** All of a result but its count and its statuses, which `unsolved` stands for. */
export function arraysOf({ count: _, status: __, unsolved: ___, ...arrays }: BatchResult): Arrays {
  return arrays as unknown as Arrays;
}

/** Every typed array in some data. */
export function viewsIn(data: unknown): ArrayBufferView<ArrayBuffer>[] {
  if (ArrayBuffer.isView(data)) return [data as ArrayBufferView<ArrayBuffer>];
  return isRecord(data) ? Object.values(data).flatMap(viewsIn) : [];
}

export const bytesIn = (data: unknown): number => viewsIn(data).reduce((sum, { byteLength }) => sum + byteLength, 0);

/** Room for `count` instances like this one. */
export function roomFor(count: number, instance: Arrays): Arrays {
  return mapValues(instance, (part) =>
    isList(part) ? new (part.constructor as new (length: number) => List)(count * part.length) : roomFor(count, part),
  );
}

/** The instances from `first` up to, and not including, `end`. */
export interface Range {
  readonly first: number;
  readonly end: number;
}

/** Copies the arrays of a range into those of all `count` instances. They come from a worker, and so are checked. */
export function copyRange(range: Range, from: unknown, into: List | Arrays, count: number, name = "answer"): void {
  if (!isList(into)) {
    for (const [key, part] of Object.entries(into)) {
      copyRange(range, (from as Arrays | undefined)?.[key], part, count, key);
    }
    return;
  }
  const width = into.length / count;
  if (!isList(from) || from.length !== (range.end - range.first) * width) {
    throw new Error(`A worker's ${name} has the wrong length. Run the same version of varineq everywhere.`);
  }
  if (Array.isArray(into)) for (let i = 0; i < from.length; i++) into[range.first * width + i] = from[i];
  else into.set(from as ArrayLike<number>, range.first * width);
}
