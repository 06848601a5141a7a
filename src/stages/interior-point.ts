// The interior-point stage, for an affine map on a polyhedron. Its ordering is found once, and its scaling once a revision.

import { COST } from "../inequality/costs.js";
import type { Inequality } from "../inequality/inequality.js";
import { Jacobian } from "../inequality/jacobian.js";
import type { AffineProgram } from "../kernel/algorithms/interior/program.js";
import type { InteriorPoint } from "../kernel/algorithms/interior/state.js";
import { AFFINE_PROGRAM, INTERIOR_POINT, MATRIX_RECORD } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import { SparseSystem } from "../linear/sparse.js";
import { isBox } from "../problem/checked.js";
import type { Context, Progress, Stage } from "./stage.js";

/** About 1 GB. */
const MAX_ENTRIES = 3e7;
/** The steps that a solve is expected to take. */
const STEPS = 15;
const ACCURACY = 1e-6;

interface Records {
  readonly program: Shared<AffineProgram>;
  readonly system: SparseSystem;
}

function layOutProgram(vi: Inequality): Records | undefined {
  const { arena, structure, problem, lifting } = vi;
  const jacobian = Jacobian.of(vi, "operator");
  if (!jacobian) return undefined;
  const size = jacobian.size + structure.rows;
  const normals = lifting.blocks.reduce(
    (sum, block) => sum + (isBox(block) ? 0 : block.dimension),
    problem.constraints?.matrix.data.length ?? 0,
  );
  const entries = jacobian.entries + jacobian.size - jacobian.dimension + 2 * normals;
  if (entries + 6 * size > MAX_ENTRIES) return undefined;
  const arrays = {
    ...arena.lists(entries, "indices", "rows"),
    ...arena.lists(size + 1, "indptr", "cursors"),
    ...arena.vectors(entries, "data"),
  };
  const { rows, indices, indptr, data } = arrays;
  const matrix = new Shared(arena, MATRIX_RECORD, { rows: size, columns: size, data, indices, indptr }).handle;
  const lists = { count: entries, rows, columns: indices, values: data, byRows: matrix };
  const system = new SparseSystem(arena, {
    size,
    ...lists,
    ...arena.vectors(size, "diagonal", "padding"),
    accuracy: ACCURACY,
  });
  // A formula's extra unknowns leave the signs of the pivots open.
  system.knowsSigns = jacobian.size === structure.variables;
  const program = new Shared(arena, AFFINE_PROGRAM, {
    vi: vi.shared.handle,
    jacobian: jacobian.layOut(0, false).handle,
    size,
    firstRow: jacobian.size,
    entries,
    matrix,
    ...arrays,
    ...arena.vectors(size, "units", "offset", "lower", "upper", "sizes", "diagonal"),
  });
  return { program, system };
}

export class InteriorPointStage implements Stage {
  private readonly records?: Records;
  private revision = 0;
  private record?: Shared<InteriorPoint>;

  constructor(private readonly context: Context) {
    this.records = layOutProgram(context.vi);
  }

  begin(budget: number): number {
    const { vi } = this.context;
    if (!this.records) return Infinity;
    const { program, system } = this.records;
    if (this.revision !== vi.revision) vi.kernel.writeMatrix(program.handle);
    this.revision = vi.revision;
    const cost = STEPS * (system.order(vi.deadline) / 2 + COST.newtonEntry * program.get("entries"));
    if (cost > budget || cost === Infinity) return cost;
    system.takeUp(program.get("isSymmetric") === 1);
    this.record ??= this.layOut(this.records);
    return vi.kernel.beginInteriorPoint(this.record.handle) ? cost : Infinity;
  }

  step(): Progress {
    const { vi, work } = this.context;
    const record = this.record as Shared<InteriorPoint>;
    if (!vi.kernel.stepInteriorPoint(record.handle)) return "ended";
    work.residual = record.get("residual");
    return "moved";
  }

  private layOut({ program, system }: Records): Shared<InteriorPoint> {
    const { vi, work } = this.context;
    const { arena } = vi;
    const size = program.get("size");
    return new Shared(arena, INTERIOR_POINT, {
      program: program.handle,
      system: system.record.handle,
      ...arena.lists(size, "roles"),
      ...arena.vectors(size, "unknowns", "products", "step", "right", "correction"),
      ...arena.lists(2 * size, "owners"),
      ...arena.vectors(2 * size, "signs", "bounds", "gaps", "duals", "gapSteps", "dualSteps"),
      ...arena.vectors(2 * size, "misses", "inverses", "targets"),
      point: work.point.address,
      value: work.value.address,
    });
  }
}
