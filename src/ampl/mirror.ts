// Which variable to put beside each equation. The answers do not depend on it, but monotonicity does.
//
// In a market or in conditions of optimality, a free variable is the price of one equation: it enters the condition of
// each xᵢ as xᵢ enters that equation. With the two side by side, and opposite in sign, that part of the Jacobian is skew.
import type { PlacedRow } from "./pairs.js";
import type { Roles } from "./roles.js";

/** Sums over the entries of a row or a column, with a weight for each complementary variable. */
interface Signature {
  pattern: number;
  values: number;
}

/** Spread over [1, 2) by a hash, so that different lists of entries all but never have the same sum. */
function weightOf(column: number): number {
  const bits = Math.imul(column + 1, 0x9e3779b1);
  return 1 + (Math.imul(bits ^ (bits >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

function enter(signature: Signature, column: number, coefficient: number): void {
  signature.pattern += weightOf(column);
  signature.values += weightOf(column) * coefficient;
}

/** The same entries up to sign, and failing that the same places, which is all that a file shows of a nonlinear row. */
const LIKENESSES: readonly ((signature: Signature) => string)[] = [
  ({ pattern, values }) => `${pattern} ${Math.abs(values).toPrecision(10)}`,
  ({ pattern }) => `${pattern}`,
];

/** The equations, each with a variable. Those that mirror none keep their order, since a file often has its diagonal so. */
export function placeEquations({ conditions, equations, free }: Roles): PlacedRow[] {
  if (conditions.length === 0) return equations.map((row, k) => ({ ...row, column: free[k] }));
  const openColumns = new Map(free.map((column) => [column, { pattern: 0, values: 0 }]));
  for (const { column: own, body, factor } of conditions) {
    for (const [k, column] of body.columns.entries()) {
      const signature = openColumns.get(column);
      if (signature) enter(signature, own, factor * body.coefficients[k]);
    }
  }
  const paired = new Set(conditions.map(({ column }) => column));
  const openRows = new Map(equations.map((row) => [row, { pattern: 0, values: 0 }]));
  for (const [{ body }, signature] of openRows) {
    for (const [k, column] of body.columns.entries())
      if (paired.has(column)) enter(signature, column, body.coefficients[k]);
  }

  const placed: PlacedRow[] = [];
  for (const keyOf of LIKENESSES) {
    const candidates = new Map<string, [number, Signature][]>();
    for (const entry of [...openColumns].reverse()) {
      if (!candidates.get(keyOf(entry[1]))?.push(entry)) candidates.set(keyOf(entry[1]), [entry]);
    }
    for (const [row, signature] of openRows) {
      const [column, mirror] = (signature.pattern > 0 && candidates.get(keyOf(signature))?.pop()) || [];
      if (column === undefined || !mirror) continue;
      const sign = signature.values * mirror.values > 0 ? -1 : 1;
      placed.push({ ...row, column, factor: sign * row.factor, offset: sign * row.offset });
      openRows.delete(row);
      openColumns.delete(column);
    }
  }
  const rest = [...openColumns.keys()];
  return [...placed, ...Array.from(openRows.keys(), (row, k) => ({ ...row, column: rest[k] }))];
}
