// A family of players: its members, and which of them owns each coordinate that it controls.
import { ProblemError } from "../../base/error.js";
import { choices, quoted, unexpected } from "../../base/messages.js";
import { type Axis, describeShape, type Shape } from "../../base/shape.js";
import { areStrangers, outerSum, reorderingOf } from "../../formula/arrays/axes.js";
import { joined, picked, ramp } from "../../graph/indices.js";
import { type Labels, type ModelParameter, readAxis, readShapeAxis } from "./arrays.js";
import type { CheckedVariable } from "./variables.js";

export interface Family {
  readonly members: Axis;
  /** The member of each coordinate, control after control. */
  readonly ownerOf: Int32Array;
}

/** If an array's first axis does not run over `axis`: what it is, and what was expected. */
export function mismatchAlong(shape: Shape, axis: Axis, role: string): string | undefined {
  const [first] = shape;
  if (first?.size === axis.size && !areStrangers(first, axis)) return undefined;
  const found = first?.size === axis.size ? `other labels on the first axis` : describeShape(shape);
  return `found ${found}, expected a first axis of ${axis.size}, one for each ${role}`;
}

/** The axis that the controls begin with, and the member of each of its places. */
function ownersOf(
  name: string,
  members: Axis,
  parameters: ReadonlyMap<string, ModelParameter>,
  path: string,
): [Axis, Int32Array] {
  const { shape, values, of } = parameters.get(name) ?? {};
  if (!of || shape?.length !== 1) {
    const known = [...parameters].flatMap(([key, parameter]) => (parameter.of ? key : []));
    const expected = 'a parameter of one axis that is "of" the players\' labels';
    throw unexpected(path, name, known.length > 0 ? `${expected}: ${choices(name, known)}` : expected);
  }
  if (mismatchAlong([of], members, ""))
    throw new ProblemError(path, `found labels of ${quoted(of.name as string)}, expected those of "each"`);
  const places = Int32Array.from(values as Float64Array);
  return [shape[0], picked(reorderingOf(members, of) ?? ramp(of.size), places)];
}

export function readFamily(
  { each, owner }: { each?: unknown; owner?: string },
  controls: readonly CheckedVariable[],
  { labels, parameters }: { labels: Labels; parameters: ReadonlyMap<string, ModelParameter> },
  path: string,
): Family | undefined {
  if (each === undefined) {
    if (owner === undefined) return undefined;
    throw unexpected(`${path}.each`, each, `the name of the list that ${quoted(owner)} is of`);
  }
  const members = Array.isArray(each) ? readAxis(each, `${path}.each`) : readShapeAxis(each, labels, `${path}.each`);
  const [axis, owners] = owner === undefined ? [members] : ownersOf(owner, members, parameters, `${path}.owner`);
  const lists = controls.map(({ shape, length }, k) => {
    const role = owner === undefined ? 'player; or say who owns each in "owner"' : `entry of ${quoted(owner)}`;
    const mismatch = mismatchAlong(shape, axis, role);
    if (mismatch) throw new ProblemError(`${path}.controls[${k}]`, mismatch);
    const places = reorderingOf(axis, shape[0]) ?? ramp(axis.size);
    return outerSum([owners ? picked(owners, places) : places, new Int32Array(length / axis.size)]);
  });
  return { members, ownerOf: joined(lists) };
}
