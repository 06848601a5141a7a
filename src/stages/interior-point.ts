// The interior-point stage, for an affine map on a polyhedron. Its ordering is found once, and its scaling once a revision.

import { isPast } from "../base/deadline.js";
import { COST } from "../inequality/costs.js";
import type { Inequality } from "../inequality/inequality.js";
import { Jacobian } from "../inequality/jacobian.js";
import { Program } from "../kernel/algorithms/interior/program.js";
import { InteriorPoint } from "../kernel/algorithms/interior/state.js";
import { MatrixField } from "../kernel/records.js";
import { Shared } from "../kernel/shared.js";
import { analyseInTime, factorCost, layOutFactors } from "../linear/factors.js";
import { isBox } from "../problem/checked.js";
import type { Analysis } from "../sparse/analysis.js";
import type { Context, Progress, Stage } from "./stage.js";

/** About 1 GB. */
const MAX_ENTRIES = 3e7;
/** The steps that a solve is expected to take. */
const STEPS = 15;

function layOutProgram(vi: Inequality): Shared<Program> | undefined {
  const { arena, heap, structure, problem, lifting } = vi;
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
  const matrix = arena.reserve(MatrixField.bytes);
  heap.setWord(matrix + MatrixField.rows, size);
  heap.setWord(matrix + MatrixField.columns, size);
  heap.setWord(matrix + MatrixField.data, arrays.data);
  heap.setWord(matrix + MatrixField.indices, arrays.indices);
  heap.setWord(matrix + MatrixField.indptr, arrays.indptr);
  return new Shared(arena, Program, {
    vi: vi.shared.handle,
    jacobian: jacobian.layOut(0, false).handle,
    size,
    firstRow: jacobian.size,
    entries,
    matrix,
    ...arrays,
    ...arena.vectors(size, "units", "offset", "lower", "upper", "sizes"),
  });
}

export class InteriorPointStage implements Stage {
  private readonly program?: Shared<Program>;
  #analysis?: Analysis | null;
  #revision = 0;
  /** For an unsymmetric matrix, and for a symmetric one. */
  readonly #records: Shared<InteriorPoint>[] = [];
  #record?: Shared<InteriorPoint>;
  #cost = Infinity;

  constructor(private readonly context: Context) {
    this.program = layOutProgram(context.vi);
  }

  begin(budget: number): number {
    const { vi } = this.context;
    const { program } = this;
    if (!program) return Infinity;
    if (this.#revision !== vi.revision) vi.kernel.writeMatrix(program.handle);
    this.#revision = vi.revision;
    if (this.#analysis === undefined) {
      const [rows, columns] = [program.get("rows"), program.get("indices")].map((list) =>
        vi.heap.integers(list, program.get("entries")),
      );
      this.#analysis = analyseInTime(program.get("size"), rows, columns, vi.deadline);
      this.#cost = STEPS * (factorCost(vi.arena, this.#analysis) / 2 + COST.newtonEntry * program.get("entries"));
    }
    if (isPast(vi.deadline)) return Infinity;
    if (this.#cost > budget || this.#cost === Infinity) return this.#cost;
    const kind = program.get("isSymmetric");
    this.#records[kind] ??= this.#layOut(program, this.#analysis as Analysis, kind === 1);
    this.#record = this.#records[kind];
    return vi.kernel.beginInteriorPoint(this.#record.handle) ? this.#cost : Infinity;
  }

  step(): Progress {
    const { vi, work } = this.context;
    const record = this.#record as Shared<InteriorPoint>;
    if (!vi.kernel.stepInteriorPoint(record.handle)) return "ended";
    work.residual = record.get("residual");
    return "moved";
  }

  #layOut(program: Shared<Program>, analysis: Analysis, isSymmetric: boolean): Shared<InteriorPoint> {
    const { vi, work } = this.context;
    const { arena } = vi;
    const size = program.get("size");
    const factors = layOutFactors(arena, analysis, isSymmetric);
    // A formula's extra unknowns leave the signs of the pivots open.
    if (program.get("firstRow") === vi.structure.variables) factors.set(arena.vectors(size, "leastPivots"));
    const record = new Shared(arena, InteriorPoint, {
      program: program.handle,
      factors: factors.handle,
      isSymmetric,
      ...arena.lists(program.get("entries") + size, "slots"),
      ...arena.lists(size, "roles"),
      ...arena.vectors(size, "unknowns", "products", "step", "right", "diagonal", "remainder", "correction"),
      ...arena.lists(2 * size, "owners"),
      ...arena.vectors(
        2 * size,
        "signs",
        "bounds",
        "gaps",
        "duals",
        "gapSteps",
        "dualSteps",
        "misses",
        "inverses",
        "targets",
      ),
      point: work.point.address,
      value: work.value.address,
    });
    vi.kernel.placeProgram(record.handle);
    return record;
  }
}
