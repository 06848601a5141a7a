// What a result's message says in the file's own terms.
import { listed } from "../base/messages.js";
import type { Status } from "../problem/result.js";
import { type Limits, MAY_BE_NEGATIVE, MAY_BE_POSITIVE, UNPAIRED } from "./file.js";
import type { NlModel } from "./model.js";

/** An entry of a certificate below this is rounding. Its largest has size 1. */
const NEGLIGIBLE = 1e-6;

/** If some variable or row has crossed bounds, the message that says so. */
export function crossedMessage({ file, names }: NlModel): string | undefined {
  const crossed = ({ lower, upper }: Limits, nameOf: (index: number) => string): string | undefined => {
    const i = lower.findIndex((bound, k) => bound > upper[k]);
    if (i < 0) return undefined;
    return `Infeasible: ${nameOf(i)} has the lower bound ${lower[i]}, above its upper bound ${upper[i]}. Relax one of them.`;
  };
  return crossed(file.variables, names.variable) ?? crossed(file.rows, names.row);
}

/** What a certificate says, by name. It has the model's order. */
export function proofMessage(nl: NlModel, status: Status, certificate: Float64Array): string {
  const { names, columns, placedRows, constraintRows } = nl;
  const involved = (nameOf: (entry: number) => string): string =>
    listed([...certificate.keys()].filter((k) => Math.abs(certificate[k]) > NEGLIGIBLE).map(nameOf));
  if (status === "infeasible") {
    const rows = involved((k) => names.row(constraintRows[k]));
    return `Infeasible: no point within the variables' bounds meets ${rows}. Relax a constraint or a bound.`;
  }
  if (nl.roles.objective) {
    const variables = involved((k) => names.variable(columns[k]));
    return `Unbounded: the objective improves without end along a direction that moves ${variables}. Add a bound there.`;
  }
  const rows = involved((k) => (placedRows[k] ? names.row(placedRows[k].index) : names.variable(columns[k])));
  return `Infeasible: no point within the variables' bounds meets the conditions ${rows}. Check their signs and data.`;
}

/** A variable may have a bound that its complementarity does not state. Resting there, it gives the row the other sign. */
export function signRemark({ file, names }: NlModel, values: Float64Array, tolerance: number): string | undefined {
  const { partners, signs } = file.rows;
  const isBroken = (row: number): boolean =>
    Math.abs(values[row]) > tolerance && !(signs[row] & (values[row] > 0 ? MAY_BE_POSITIVE : MAY_BE_NEGATIVE));
  const broken = [...partners.keys()].filter((row) => partners[row] !== UNPAIRED && isBroken(row));
  if (broken.length === 0) return undefined;
  const pairs = broken.map((row) => {
    const sign = values[row] > 0 ? "positive" : "negative";
    return `${names.row(row)} is ${sign} with ${names.variable(partners[row])}`;
  });
  return `Against the sign that the complementarity states, ${listed(pairs)} on a bound of its own.`;
}

export function objectiveRemark({ file: { objectives }, objective }: NlModel): string | undefined {
  if (!objective || objectives.length < 2) return undefined;
  return `Of ${objectives.length} objectives, number ${objectives.indexOf(objective) + 1} was used.`;
}
