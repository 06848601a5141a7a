// Text for a terminal: names, numbers and tables.

/** A name from a file must not move the cursor or break a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** A mistyped flag or a misplaced argument is echoed whole, and may be a queue's URL. */
export function withoutPassword(text: string): string {
  return text.replace(/:\/\/.*@/g, "://***@");
}

/** Seven digits, about what the default tolerance earns, without trailing zeros. */
export function formatNumber(value: number): string {
  const rounded = Number(value.toPrecision(7));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? Number(value.toPrecision(3)).toExponential() : String(rounded);
}

export function formatResidual(residual: number): string {
  return residual === 0 ? "0" : residual.toExponential(1);
}

export function formatMilliseconds(milliseconds: number): string {
  return milliseconds < 1000 ? `${milliseconds.toFixed(1)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
}

/** The first `textColumns` columns are set to the left, and the others to the right. */
export function formatTable(rows: string[][], textColumns: number): string {
  const widths = rows[0].map((_, j) => Math.max(...rows.map((row) => row[j].length)));
  const pad = (cell: string, j: number) => (j < textColumns ? cell.padEnd(widths[j]) : cell.padStart(widths[j]));
  return rows.map((row) => printable(row.map(pad).join("  ")).trimEnd()).join("\n");
}
