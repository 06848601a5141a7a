// A batch on the lean path: the changes of a chunk are copied in at once, and one kernel call solves and checks it.
import type { Region } from "../kernel/arena.js";
import type { Input, Pivoting } from "../methods/auto/pivoting.js";
import type { ChangePlan, Column } from "../problem/changes/changes.js";
import type { BatchResult } from "../problem/result.js";
import type { Solver } from "./solver.js";

/** A chunk's inputs and results stay in the second-level cache between the copy and the solve. */
const CHUNK_BYTES = 96 * 1024;

/** An input that changes: room for a chunk of it, and the columns that write to it, each from its place on. */
interface Stage {
  readonly region: Region;
  readonly length: number;
  readonly columns: { readonly column: Column; readonly place: number }[];
}

/** The input that a column writes to, and from which place. */
function destinationOf({ vi, problem }: Solver, pivoting: Pivoting, { target }: Column): [Input, number] {
  const { array, offset, block } = target;
  if (array === pivoting.matrix) return ["matrix", offset];
  if (array === pivoting.offset) return ["offset", offset];
  if (array === problem.start) return ["start", offset];
  const { blocks } = vi.lifting;
  const start = blocks.slice(0, block && blocks.indexOf(block)).reduce((sum, { dimension }) => sum + dimension, 0);
  return [block?.type === "box" && array === block.lower ? "lower" : "upper", start + offset];
}

function stageInputs(solver: Solver, pivoting: Pivoting, columns: readonly Column[], chunk: number): Stage[] {
  const { arena, problem } = solver;
  pivoting.aimAtProblem(arena.store(problem.start));
  const present: Record<Input, Float64Array> = {
    matrix: pivoting.matrix,
    offset: pivoting.offset,
    lower: pivoting.lower.values.slice(),
    upper: pivoting.upper.values.slice(),
    start: problem.start,
  };
  const stages = new Map<Input, Stage>();
  for (const column of columns) {
    const [input, place] = destinationOf(solver, pivoting, column);
    let stage = stages.get(input);
    if (!stage) {
      const { length } = present[input];
      stage = { region: arena.region(chunk * length), length, columns: [] };
      if (column.target.length < length)
        for (let k = 0; k < chunk; k++) stage.region.values.set(present[input], k * length);
      pivoting.aim(input, stage.region.address, 8 * length);
      stages.set(input, stage);
    }
    stage.columns.push({ column, place });
  }
  return [...stages.values()];
}

function copyIn({ region, length, columns }: Stage, first: number, count: number): void {
  const staged = region.values;
  for (const { column, place } of columns) {
    const width = column.target.length;
    if (width === length) staged.set(column.values.subarray(first * width, (first + count) * width));
    else {
      for (let k = 0; k < count; k++) {
        for (let i = 0; i < width; i++) staged[k * length + place + i] = column.values[(first + k) * width + i];
      }
    }
  }
}

/** Pivots every instance. Where `result.residual` is then not within the tolerance, the instance is still to solve. */
export function pivotBatch(
  solver: Solver,
  pivoting: Pivoting,
  { count, columns }: ChangePlan,
  result: BatchResult,
): void {
  const { arena, vi, options } = solver;
  const { size, heap } = vi;
  const changesMatrix = columns.some(({ target }) => target.array === pivoting.matrix);
  const chunk = Math.min(Math.ceil(CHUNK_BYTES / (8 * size * (changesMatrix ? size + 3 : 3))), count);
  const stages = stageInputs(solver, pivoting, columns, chunk);
  const [points, values, residuals, iterations] = [size, size, 1, 1].map((width) => arena.reserve(8 * chunk * width));
  pivoting.tolerateRounding(options.tolerance);
  for (let first = 0; first < count; first += chunk) {
    const length = Math.min(chunk, count - first);
    for (const stage of stages) copyIn(stage, first, length);
    pivoting.run(length, options.tolerance, points, values, residuals, iterations);
    heap.copyOut(points, result.x, first * size, length * size);
    heap.copyOut(values, result.value, first * size, length * size);
    heap.copyOut(residuals, result.residual, first, length);
    heap.copyOut(iterations, result.iterations, first, length);
  }
  pivoting.forgetMatrix();
}
