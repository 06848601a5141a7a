// The one rule about headings: a heading that names an axis or the array decides its column.
import { counted, describe, quoted } from "../../base/messages.js";
import { lineError } from "../text.js";
import { folded } from "./labels.js";
import type { Row } from "./rows.js";

/** The names that a heading spells, the closer first. `Unit cost (EUR)` names `unitCost`, and `from\to` names `from`. */
const SPELLINGS: readonly ((text: string) => string)[] = [
  (text) => text,
  (text) => folded(text).replace(/[\s_.-]/g, ""),
  (text) => folded(text).replace(/[\s_.-]|(?<=.)[([\\/].*/g, ""),
];

/** The columns whose headings spell the name most closely. */
export function columnsNamed(headings: readonly string[], name: string): number[] {
  for (const spell of SPELLINGS) {
    const wanted = spell === SPELLINGS[0] ? name : SPELLINGS[1](name);
    const columns = [...headings.keys()].filter((j) => spell(headings[j]) === wanted);
    if (columns.length > 0) return columns;
  }
  return [];
}

/** The column of each name, or −1. A name that is asked for twice, as by a list on two axes, takes two in their order. */
export function claimColumns(headings: readonly string[], names: readonly string[], line: number): number[] {
  const open = new Map(names.map((name) => [name, name ? columnsNamed(headings, name) : []]));
  const columns = names.map((name) => open.get(name)?.shift() ?? -1);
  for (const [name, [surplus]] of open) {
    if (surplus === undefined) continue;
    const found = `found the heading ${describe(headings[surplus])} beside another that names ${quoted(name)}`;
    throw lineError(line, `${found}, expected one of the two`);
  }
  return columns;
}

/** In `ridge,1,200` under two headings, a cell has been cut at its comma, and those after it lie under the wrong ones. */
export function refuseWider(row: Row, header: Row): void {
  if (row.cells.length <= header.cells.length || row.width <= header.width) return;
  const found = `found ${counted(row.cells.length, "cell")}, expected ${header.cells.length} as in the header on line ${header.line}`;
  throw lineError(row.line, `${found}; put quotes around a cell that has the delimiter in it, or head every column`);
}
