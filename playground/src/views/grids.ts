// An array of three axes or more reads better with its last axis across the page than as a list of its entries.
import { type Child, html, table } from "../dom.js";
import { type AnswerTable, entryName } from "../shared.js";

type Row = AnswerTable["rows"][number];
type Span = NonNullable<AnswerTable["arrays"]>[number];

/** With fewer, a list has room to show all that is known of each entry in one row. */
const LEAST_AXES = 3;

const isGrid = ({ shape }: Span): boolean => shape.length >= LEAST_AXES && shape[shape.length - 1].size > 1;

/** One column of an array's rows. A value that is on a bound says which. */
function gridOf({ headings, rows }: AnswerTable, span: Span, column: number, cellOf: (cell: Row[number]) => Child) {
  const { name, shape, first, count } = span;
  const { size, labels } = shape[shape.length - 1];
  function cellAt(entry: number): Child {
    if (entry >= count) return "…";
    const row = rows[first + entry];
    const bound = column === 1 && row[headings.indexOf("bound")];
    return bound ? html("i", { title: `Bound: ${bound}` }, cellOf(row[column])) : cellOf(row[column]);
  }
  const places = [...Array(Math.min(size, count)).keys()];
  const lines = Array.from({ length: Math.ceil(count / size) }, (_, i) => [
    `${entryName(name, shape.slice(0, -1), i).slice(0, -1)},:]`,
    ...places.map((j) => cellAt(i * size + j)),
  ]);
  const made = table([`${name}: ${headings[column]}`, ...places.map((j) => labels?.[j] ?? String(j))], lines);
  made.classList.add("grid");
  return made;
}

/** Such arrays as grids, one for their values and one for each other column that is not all 0, and the rows that are left. */
export function takeGrids(
  whole: AnswerTable,
  cellOf: (cell: Row[number]) => Child,
): { grids: HTMLTableElement[]; rest: AnswerTable } {
  const spans = whole.arrays?.filter(isGrid) ?? [];
  const grids = spans.flatMap((span) => {
    const own = whole.rows.slice(span.first, span.first + span.count);
    const tells = (j: number): boolean => j === 1 || own.some((row) => typeof row[j] === "number" && row[j] !== 0);
    return [...whole.headings.keys()].filter(tells).map((j) => gridOf(whole, span, j, cellOf));
  });
  const rows = whole.rows.filter((_, i) => !spans.some(({ first, count }) => i >= first && i < first + count));
  return { grids, rest: { headings: whole.headings, rows } };
}
