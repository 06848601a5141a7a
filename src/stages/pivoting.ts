// The stages that pivot on a dense polyhedron: a dual active set, Lemke's method, and a search.

import { Jacobian } from "../inequality/jacobian.js";
import type { Run } from "../inequality/run.js";
import type { Structure } from "../inequality/structure.js";
import { type Pivoting, PivotingMethod } from "../kernel/algorithms/pivoting/pivoting.js";
import { Pivoted, type Polyhedron } from "../kernel/algorithms/pivoting/polyhedron.js";
import type { ActiveSet } from "../kernel/algorithms/pivoting/responses.js";
import type { Tableau } from "../kernel/algorithms/pivoting/tableau.js";
import { ACTIVE_SET, PIVOTING, POLYHEDRON, TABLEAU } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import { baseOf } from "../problem/checked.js";
import type { Context, Progress, Stage } from "./stage.js";

/** The dual active set takes about one pivot for each variable. Far more is a cycle, as with an M that is mostly skew. */
const PIVOTS_PER_VARIABLE = 4;
const SPARE_PIVOTS = 24;

/** The most numbers for the kept columns of an active set, and for a formula's dense Jacobian with its extra unknowns. */
const MOST_KEPT = 2 ** 22;
const MOST_DERIVED = 2 ** 24;

const padded = (length: number): number => Math.ceil(length / 4) * 4;

export function pivotingCost(method: PivotingMethod, { variables, rows }: Structure): number {
  const pairs = variables + rows;
  return method === PivotingMethod.activeSet ? 0.3 * variables ** 2 * pairs : 0.4 * pairs ** 3;
}

function layOutPolyhedron({ vi, work }: Context): Shared<Polyhedron> | undefined {
  const { arena, layout, problem, structure } = vi;
  const { variables: size, rows } = structure;
  const base = baseOf(problem.operator);
  let map: Partial<Polyhedron>;
  if (base === problem.operator && base.type === "affine" && !base.matrix.indptr) {
    map = { matrix: layout.vector(base.matrix.data), offset: layout.vector(base.offset) };
  } else {
    const jacobian = Jacobian.of(vi, "operator");
    if (!jacobian || jacobian.size * size > MOST_DERIVED) return undefined;
    const record = jacobian.layOut(0, true);
    map = { isDerived: true, jacobian: record.handle, matrix: record.get("dense"), offset: arena.reserve(8 * size) };
  }
  const places = padded(size) + padded(rows);
  return new Shared(arena, POLYHEDRON, {
    vi: vi.shared.handle,
    size,
    rows,
    firstRow: padded(size),
    places,
    ...map,
    columns: arena.reserve(8 * size * padded(rows)),
    ...arena.vectors(places, "lower", "upper", "position", "multipliers", "reducedCosts", "witness"),
    point: work.point.address,
    value: work.value.address,
  });
}

function layOutActiveSet({ vi }: Context, polyhedron: Shared<Polyhedron>): Shared<ActiveSet> {
  const { arena } = vi;
  const [size, places] = [polyhedron.get("size"), polyhedron.get("places")];
  const capacity = PIVOTS_PER_VARIABLE * size + SPARE_PIVOTS;
  return new Shared(arena, ACTIVE_SET, {
    polyhedron: polyhedron.handle,
    capacity,
    factors: arena.reserve(8 * size * padded(size)),
    factorPlaces: arena.store(new Int32Array(size).map((_, j) => 8 * j)),
    basic: arena.reserve(8 * 5 * places),
    ...arena.vectors(places, "inversePivots", "inverseNorms", "sides", "column"),
    ...arena.lists(places, "active", "known"),
    ...arena.lists(capacity, "eliminated"),
    eliminations: arena.reserve(8 * capacity * places),
  });
}

/** There is room for every variable to be split. */
function layOutTableau(context: Context): Shared<Tableau> {
  const { arena, structure, lifting } = context.vi;
  const unsplit = lifting.blocks.reduce(
    (sum, { type, dimension }) => sum + (type === "orthant" || type === "simplex" ? dimension : 0),
    0,
  );
  const pairs = padded(2 * structure.variables - unsplit + structure.rows);
  return new Shared(arena, TABLEAU, {
    polyhedron: context.once(layOutPolyhedron)?.handle,
    entries: arena.reserve(8 * pairs * (pairs + 2)),
    ...arena.vectors(pairs + 1, "units", "dualFactors", "rowLow", "rowHigh", "basic", "sizes", "resting", "costs"),
    ...arena.vectors(2 * pairs + 1, "low", "high"),
    ...arena.lists(2 * pairs + 1, "slotOf", "placeOf", "inRow", "inColumn"),
  });
}

export class PivotingStage implements Stage {
  private readonly polyhedron?: Shared<Polyhedron>;
  private readonly activeSet?: Shared<ActiveSet>;
  private readonly record?: Shared<Pivoting>;
  private hasPivoted = false;

  constructor(
    private readonly context: Context,
    private readonly method: PivotingMethod,
  ) {
    this.polyhedron = context.once(layOutPolyhedron);
    if (!this.polyhedron) return;
    if (method === PivotingMethod.activeSet) this.activeSet = layOutActiveSet(context, this.polyhedron);
    this.record = new Shared(context.vi.arena, PIVOTING, {
      method,
      polyhedron: this.polyhedron.handle,
      ...(this.activeSet ? { activeSet: this.activeSet.handle } : { tableau: context.once(layOutTableau).handle }),
    });
  }

  begin(): number {
    const { vi } = this.context;
    this.hasPivoted = false;
    if (this.activeSet?.get("revision") === vi.revision) this.keepColumns();
    return this.record ? pivotingCost(this.method, vi.structure) : Infinity;
  }

  step(): Progress {
    const { vi, work } = this.context;
    const { polyhedron, record } = this;
    if (this.hasPivoted || !record || !polyhedron) return "ended-exactly";
    this.hasPivoted = true;
    const outcome = vi.kernel.pivotOnPolyhedron(record.handle);
    work.residual = polyhedron.get("residual");
    if (outcome === Pivoted.atPoint) return "moved";
    if (outcome === Pivoted.failed) return "ended";
    const isEmpty = outcome === Pivoted.infeasible;
    const vector = new Float64Array(isEmpty ? vi.lifting.rows : vi.lifting.dimension);
    vi.heap.copyOut(polyhedron.get("witness") + (isEmpty ? 8 * polyhedron.get("firstRow") : 0), vector);
    return { status: isEmpty ? "infeasible" : "no-solution", vector };
  }

  run(run: Run): boolean {
    if (!this.record) return false;
    if (!run.changesMatrices) this.keepColumns();
    this.context.vi.kernel.runPivoting(this.record.handle, run.record.handle);
    return true;
  }

  /** Once the same matrices are met again, their columns are worth keeping. That changes no bit of an answer. */
  private keepColumns(): void {
    const numbers = (this.polyhedron as Shared<Polyhedron>).get("places") ** 2;
    if (this.activeSet?.get("responses") === 0 && numbers <= MOST_KEPT) {
      this.activeSet.set({ responses: this.context.vi.arena.reserve(8 * numbers) });
    }
  }
}
