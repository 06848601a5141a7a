// Finds which label of an axis a cell spells.
import { type Axis, placeOfLabel } from "../../base/shape.js";

export const folded = (text: string): string => text.normalize("NFC").toLowerCase().trim().replace(/\s+/g, " ");

/** As pandas writes a whole number in a column of reals. */
const WHOLE = /^(\d+)\.0$/;

const FOLDED = new WeakMap<Axis, Map<string, number | undefined>>();

/** Letter case counts only between labels that differ in nothing else. */
export function placeOfCell(axis: Axis, cell: string): number | undefined {
  if (!axis.labels) return undefined;
  let places = FOLDED.get(axis);
  if (!places) {
    places = new Map();
    for (const [place, key] of axis.labels.map(folded).entries()) places.set(key, places.has(key) ? undefined : place);
    FOLDED.set(axis, places);
  }
  return placeOfLabel(axis, cell) ?? places.get(folded(cell)) ?? places.get(WHOLE.exec(cell)?.[1] ?? "");
}

export const isSameName = (a: string, b: string): boolean => folded(a) === folded(b);
