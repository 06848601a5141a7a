// Puts the normal map at an answer: in balanced units, on the answer's face, and without the rows that take no part.

import type { Inequality, Iterate } from "../inequality/inequality.js";
import { Region } from "../kernel/arena.js";
import type { Linearisation } from "../linear/linearisation.js";
import { isBox } from "../problem/checked.js";
import { type Face, faceOf, largest } from "./face.js";

/** A row is clearly slack if its level is this share of 1 and of itself from both bounds. */
const CLEARLY_SLACK = 1e-4;
/** In a block that is not a box, D F is at most this many times the point or 1: the point would drown in z. */
const LONGEST_NORMAL = 1e6;

export interface Placement {
  /** The form of Newton's system that suits what is left. */
  readonly linearisation: Linearisation;
  readonly face: Face;
  /** Those of the unknowns, and the factors of the entries of F. */
  readonly units: Region;
  readonly rowUnits: Region;
}

/** The multipliers and the levels of the rows that are clearly slack. Nothing else depends on how they move. */
function idleIn({ problem: { constraints }, lifting: { rows, size }, work }: Inequality): number[] {
  const { values } = work.point;
  const idle: number[] = [];
  for (let row = 0, y = size - 2 * rows; constraints && row < rows; row++, y++) {
    const level = values[y + rows];
    const slack = Math.min(level - constraints.lower[row], constraints.upper[row] - level);
    if (values[y] === 0 && slack > CLEARLY_SLACK * (1 + Math.abs(level))) idle.push(y, y + rows);
  }
  return idle;
}

function shortenNormals({ lifting, work }: Inequality, units: Float64Array, rowUnits: Float64Array): void {
  let end = 0;
  for (const block of lifting.blocks) {
    const start = end;
    end += block.dimension;
    if (isBox(block)) continue;
    const [point, value] = [work.point, work.value].map(({ values }) => largest(values, start, end));
    const most = (LONGEST_NORMAL * Math.max(point, 1)) / (units[start] * value);
    if (most < rowUnits[start]) rowUnits.fill(most, start, end);
  }
}

export function placeAt(vi: Inequality, whole: Linearisation, answer: Iterate): Placement {
  const { kernel, heap, work, size } = vi;
  const { rows } = vi.lifting;
  work.point.copyFrom(answer.point);
  // The residual does not look at the levels, so a method may have left them behind.
  if (rows > 0) vi.complete(work.point);
  vi.evaluate(work);
  const idle = idleIn(vi);
  const linearisation = whole.formFor(size - idle.length);
  linearisation.linearise();
  const { map, system, smoothed } = linearisation.records;
  const [units, rowUnits] = [smoothed.get("scale"), system.get("rowScale")].map((at) => new Region(heap, at, size));
  const [columnScale, rowScale] = [units.values.fill(1), rowUnits.values.fill(1)];
  // Idle rows have no say in the units. Nor have the levels, whose units follow from their multipliers'.
  for (const scale of [columnScale, rowScale]) {
    for (const i of idle) scale[i] = 0;
    scale.fill(0, size - rows);
  }
  kernel.scaleApart(system.handle);
  for (const i of idle) columnScale[i] = rowScale[i] = 1;
  for (let i = size - rows; i < size; i++) {
    columnScale[i] = 1 / rowScale[i - rows];
    rowScale[i] = 1 / columnScale[i - rows];
  }
  shortenNormals(vi, columnScale, rowScale);

  const face = faceOf(vi, columnScale, rowScale);
  work.point.values.set(face.point);
  work.value.values.set(face.value);
  kernel.beginMap(map.handle);
  const slopes = smoothed.get("slope") / 8;
  for (const i of idle) heap.numbers[slopes + i] = 0;
  return { linearisation, face, units, rowUnits };
}
