// Principal pivoting, for a small dense matrix on a box. A run reads its inputs where they were copied in.
import type { Inequality } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import type { Region } from "../kernel/arena.js";
import type { Address } from "../kernel/kernel.js";
import { MAX_PIVOTING_SIZE, PIVOTING_PADDING, PivotingField, WORK_VECTORS } from "../kernel/records.js";
import type { Column } from "../problem/changes/changes.js";
import { writeBounds } from "../problem/checked.js";
import { DerivedColumns, plainAffineOf } from "./plain-affine.js";
import type { Context, Progress, Stage } from "./stage.js";

/** Up to here the eliminations stay in cache and take milliseconds. Beyond, a blocked LU makes better use of memory. */
const LARGEST_SIZE = Math.min(768, MAX_PIVOTING_SIZE);

/** Random problems need about half a pivot a variable. Far more than that is a cycle, or a case for another method. */
const PIVOTS_PER_VARIABLE = 2;
const SPARE_PIVOTS = 8;

/** It reads no clock, so in a run a time limit must be above its worst case: this many milliseconds times n³. */
const WORST_MS = 1e-5;
/** Nor does it allow for squares that underflow. */
const LEAST_TOLERANCE = 1e-150;

const FIELD_OF = {
  matrix: PivotingField.matrix,
  offset: PivotingField.offset,
  lower: PivotingField.lower,
  upper: PivotingField.upper,
  start: PivotingField.start,
} as const;
type Input = keyof typeof FIELD_OF;

/** An input that changes: room for a chunk of it, and the columns that write to it, each from its place on. */
interface Staged {
  readonly region: Region;
  readonly length: number;
  readonly columns: { readonly column: Column; readonly place: number; readonly isDerived: boolean }[];
}

function copyIn({ region, length, columns }: Staged, run: Run): void {
  const staged = region.values;
  for (const { column, place, isDerived } of columns) {
    const [first, count] = [isDerived ? 0 : run.first, run.count];
    const width = column.target.length;
    if (width === length) staged.set(column.values.subarray(first * width, (first + count) * width));
    else {
      for (let k = 0; k < count; k++) {
        for (let i = 0; i < width; i++) staged[k * length + place + i] = column.values[(first + k) * width + i];
      }
    }
  }
}

export class BoxPivoting implements Stage {
  private readonly vi: Inequality;
  private readonly matrix: Float64Array;
  private readonly offset: Float64Array;
  /** The bounds of all the blocks together. */
  readonly #lower: Region;
  readonly #upper: Region;
  readonly #record: Address;
  private readonly scalars: Region;
  /** The kernel reuses the eliminations of the last solve while this is the problem's revision. */
  #revision = 0;
  #hasPivoted = false;
  #staged?: Map<Input, Staged>;
  #derived?: DerivedColumns;
  readonly #unstaged: Column[] = [];

  constructor(private readonly context: Context) {
    const { arena, size } = context.vi;
    const maxPivots = PIVOTS_PER_VARIABLE * size + SPARE_PIVOTS;
    const padded = Math.ceil(size / PIVOTING_PADDING) * PIVOTING_PADDING;
    const { matrix, offset } = plainAffineOf(context.vi) as Record<"matrix" | "offset", Float64Array>;
    [this.vi, this.matrix, this.offset] = [context.vi, matrix, offset];
    [this.#lower, this.#upper, this.scalars] = [size, size, 2].map((length) => arena.region(length));
    this.#record = arena.reserve(PivotingField.bytes);
    this.#setField(PivotingField.size, size);
    this.#setField(PivotingField.maxPivots, maxPivots);
    this.#setField(PivotingField.work, arena.reserve(8 * padded * (WORK_VECTORS + maxPivots)));
    this.#setField(PivotingField.places, arena.reserve(4 * maxPivots));
    this.#setField(PivotingField.sizes, arena.reserve(8 * maxPivots));
  }

  static suits(vi: Inequality): boolean {
    const { structure, size, problem } = vi;
    return structure.rows === 0 && size <= LARGEST_SIZE && !problem.confinement && plainAffineOf(vi) !== undefined;
  }

  begin(): number {
    this.#hasPivoted = false;
    return 0;
  }

  step(): Progress {
    if (this.#hasPivoted) return "ended";
    this.#hasPivoted = true;
    const { vi, scalars } = this;
    const { work } = this.context;
    this.#aimAtProblem();
    this.#pivot(1, Infinity, [work.point.address, work.value.address, scalars.address, scalars.address + 8]);
    vi.evaluations++;
    work.residual = scalars.values[0] === 0 ? vi.residualOf(work) : scalars.values[0];
    return work.residual < Infinity ? "moved" : "ended";
  }

  run(run: Run): boolean {
    const { timeoutMs, tolerance } = this.context.options;
    if (!(timeoutMs > WORST_MS * this.vi.size ** 3 && tolerance > LEAST_TOLERANCE)) return false;
    if (!this.#staged) {
      this.#aimAtProblem();
      this.#derived = new DerivedColumns(this.vi, run);
      this.#staged = this.#stage(run, this.#derived.columns);
    }
    this.#derived?.derive(run);
    for (const staged of this.#staged.values()) copyIn(staged, run);
    const results = [run.output("x"), run.output("value"), run.residuals, run.iterations];
    this.#pivot(
      run.count,
      tolerance,
      results.map(({ address }) => address),
    );
    // What reaches no input directly has not been checked by the kernel.
    for (const { target, values } of this.#unstaged) {
      for (let i = 0, at = run.first * target.length; i < run.count * target.length; i++) {
        if (!Number.isFinite(values[at + i]) && values[at + i] !== target.nullValue)
          run.residuals.values[Math.floor(i / target.length)] = NaN;
      }
    }
    this.#revision = 0;
    return true;
  }

  /** The kernel's residual is NaN where rounding could exceed what is tolerated. With a finite limit it is the final check. */
  #pivot(count: number, toleratedRounding: number, [points, values, residuals, iterations]: Address[]): void {
    this.vi.heap.setNumber(this.#record + PivotingField.toleratedRounding, toleratedRounding);
    this.#setField(PivotingField.points, points);
    this.#setField(PivotingField.values, values);
    this.#setField(PivotingField.residuals, residuals);
    this.#setField(PivotingField.iterations, iterations);
    this.vi.kernel.pivot(this.#record, count, this.context.options.tolerance);
  }

  #aimAtProblem(): void {
    const { layout, lifting, problem, revision } = this.vi;
    if (this.#revision !== revision) this.#setField(PivotingField.storedPivots, 0);
    this.#revision = revision;
    writeBounds(lifting.blocks, this.#lower.values, this.#upper.values);
    this.#aim("matrix", layout.vector(this.matrix), 0);
    this.#aim("offset", layout.vector(this.offset), 0);
    this.#aim("lower", this.#lower.address, 0);
    this.#aim("upper", this.#upper.address, 0);
    this.#aim("start", layout.vector(problem.start), 0);
  }

  /** Instance k reads the input at `address` + k · `stride`. */
  #aim(input: Input, address: Address, stride: number): void {
    this.#setField(FIELD_OF[input], address);
    this.#setField(FIELD_OF[input] + 4, stride);
  }

  #stage({ columns, capacity }: Run, derived: readonly Column[]): Map<Input, Staged> {
    const { arena, problem, lifting } = this.vi;
    const { matrix, offset } = this;
    const present = {
      matrix,
      offset,
      lower: this.#lower.values.slice(),
      upper: this.#upper.values.slice(),
      start: problem.start,
    };
    const destinations = new Map<Float64Array | undefined, [Input, number]>([
      [matrix, ["matrix", 0]],
      [offset, ["offset", 0]],
      [problem.start, ["start", 0]],
    ]);
    let start = 0;
    for (const block of lifting.blocks) {
      if (block.type === "box") destinations.set(block.lower, ["lower", start]).set(block.upper, ["upper", start]);
      start += block.dimension;
    }
    const all = new Map<Input, Staged>();
    for (const column of [...columns, ...derived]) {
      const isDerived = derived.includes(column);
      if (!destinations.has(column.target.array)) {
        if (!isDerived) this.#unstaged.push(column);
        continue;
      }
      const [input, first] = destinations.get(column.target.array) as [Input, number];
      let staged = all.get(input);
      if (!staged) {
        const { length } = present[input];
        staged = { region: arena.region(capacity * length), length, columns: [] };
        for (let k = 0; k < capacity && column.target.length < length; k++)
          staged.region.values.set(present[input], k * length);
        this.#aim(input, staged.region.address, 8 * length);
        all.set(input, staged);
      }
      staged.columns.push({ column, place: first + column.target.offset, isDerived });
    }
    return all;
  }

  #setField(field: number, value: number): void {
    this.vi.heap.setWord(this.#record + field, value);
  }
}
