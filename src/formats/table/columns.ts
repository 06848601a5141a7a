// The columns that a link names, read from top to bottom.
import { choices, quoted } from "../../base/messages.js";
import { isLabel } from "../cells.js";
import { lineError } from "../text.js";
import { isTotalLabel, totalsWarning } from "../totals.js";
import { claimColumns, columnsNamed, refuseWider } from "./headings.js";
import { folded } from "./labels.js";
import { describeRow, type Row } from "./rows.js";

export interface Columns {
  /** Row after row. */
  readonly cells: readonly { readonly cell: string; readonly line: number }[];
  readonly passedOver: string[];
  readonly warnings: string[];
}

/** Such as "Source: …", or a rule or a fence of signs. */
const NOTE = /^(sources?|notes?) ?:|^[-=_*~`]{3,}$/i;

const widest = (rows: readonly Row[]): Row => rows.reduce((a, b) => (b.cells.length > a.cells.length ? b : a));

/** A title may have the name too, but has fewer cells. */
function headerWith(rows: readonly Row[], name: string): Row {
  const naming = rows.filter(({ cells }) => columnsNamed(cells, name).length > 0);
  if (naming.length > 0) return widest(naming);
  if (rows.length === 0) throw lineError(1, `found an empty file, expected a column headed ${quoted(name)}`);
  const { line, cells } = widest(rows);
  throw lineError(line, `found no column headed ${quoted(name)}, expected "column" to be ${choices(name, cells)}`);
}

export function readColumns(rows: readonly Row[], names: readonly string[]): Columns {
  const header = headerWith(rows, names[0]);
  const columns = names.map((name) => claimColumns(headerWith([header], name).cells, [name], header.line)[0]);
  const below = rows.filter(({ line }) => line > header.line);
  const isDoubleSpaced = below.every(({ followsGap }) => followsGap);
  // A row of one cell may be data that lacks its remarks, so a note must stand apart, or read as one.
  const isNote = ({ cells, followsGap }: Row): boolean =>
    cells.filter(Boolean).length === 1 &&
    ((followsGap && !isDoubleSpaced && header.cells.length > 1) || NOTE.test(cells.join("")));
  const found: Columns["cells"][number][] = [];
  const passedOver = rows.filter(({ line }) => line <= header.line).map(describeRow);
  const warnings: string[] = [];
  const last = below.findLast((row) => !isNote(row));
  for (const row of below) {
    const { line, cells } = row;
    const total = [cells.find(isLabel) ?? "", ...columns.map((j) => cells[j] ?? "")].find(isTotalLabel);
    if (total && row !== last) warnings.push(totalsWarning(line, total, "read it as data"));
    else if (total)
      warnings.push(`line ${line}: passed over a last row named ${quoted(total)}; if it is data, move it up`);
    if ((total && row === last) || isNote(row) || cells.join() === header.cells.join()) {
      passedOver.push(describeRow(row));
      continue;
    }
    refuseWider(row, header);
    for (const column of columns) found.push({ cell: cells[column] ?? "", line });
  }
  if (found.length === 0) throw lineError(header.line, "found a header alone, expected a row below it");
  return { cells: found, passedOver, warnings };
}

/** In the order and the spelling in which they first come. It warns of two that are all but the same. */
export function distinctLabels({ cells, warnings }: Columns): string[] {
  const labels = new Map<string, string>();
  const lookalikes = new Map<string, string>();
  for (const { cell, line } of cells) {
    if (cell === "")
      throw lineError(line, 'found an empty cell, expected a label; if the line is no data, start it with "# "');
    if (labels.has(folded(cell))) continue;
    labels.set(folded(cell), cell);
    const look = folded(cell.normalize("NFKC")).replace(/\.0?$/, "");
    const other = lookalikes.get(look);
    if (other)
      warnings.push(
        `line ${line}: took ${quoted(cell)} and ${quoted(other)} for two labels; if they are one, spell them alike`,
      );
    lookalikes.set(look, cell);
  }
  return [...labels.values()];
}
