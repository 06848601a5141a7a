// A lifted problem in a kernel's memory: all that a method sees of it.
import type { Arena, Region } from "../kernel/arena.js";
import type { Heap } from "../kernel/heap.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import { InequalityField, type Test } from "../kernel/records.js";
import type { CheckedProblem } from "../problem/checked.js";
import type { Assembly } from "./assembler.js";
import { COST } from "./costs.js";
import { Layout } from "./layout.js";
import { type Lifting, lift } from "./lifting.js";
import { assembleOperator } from "./operator-program.js";
import { layOutSetValued } from "./set-valued.js";

/** A point of the lifted set, the map's value there, and the contract's residual. */
export interface Iterate {
  readonly point: Region;
  readonly value: Region;
  residual: number;
}

export class Inequality {
  readonly kernel: Kernel;
  readonly heap: Heap;
  readonly layout: Layout;
  readonly lifting: Lifting;
  readonly size: number;
  /** What the last linesearch accepted: y, v and r. */
  readonly trialPoint: Region;
  readonly trialValue: Region;
  readonly gap: Region;
  /** The diagonal D, constant on each block that is not a box, so that P is the projection in its norm too. */
  readonly metric: Region;
  readonly inverseMetric: Region;
  /** The estimated cost of an evaluation, and of a step that takes two. */
  readonly evaluationCost: number;
  readonly stepCost: number;
  private readonly record: Address;
  private readonly set: Address;
  /** The sets of (x, t) and of s, and a family's `over`. */
  private readonly primalSet: Address;
  private readonly levelSet: Address;
  private readonly over: Address;
  private readonly program: Assembly;
  private isScaled = true;

  constructor(
    readonly problem: CheckedProblem,
    readonly arena: Arena,
  ) {
    this.kernel = arena.kernel;
    this.heap = arena.heap;
    this.lifting = lift(problem);
    const { size, rows, blocks } = this.lifting;
    const layout = new Layout(arena);
    this.layout = layout;
    this.size = size;

    this.set = layout.set(blocks);
    this.primalSet = rows > 0 ? layout.set(blocks.slice(0, -2)) : this.set;
    this.levelSet = rows > 0 ? layout.set(blocks.slice(-1)) : 0;
    this.program = assembleOperator(layout, this.lifting, problem);
    this.evaluationCost = this.program.cost;
    this.stepCost = 2 * this.evaluationCost + COST.step + COST.stepEntry * size + COST.stepBlock * blocks.length;
    this.trialPoint = this.vector();
    this.trialValue = this.valueVector();
    this.gap = this.vector();
    this.metric = this.vector();
    this.inverseMetric = this.vector();

    this.record = arena.reserve(InequalityField.bytes);
    this.setField(InequalityField.set, this.set);
    this.setField(InequalityField.program, this.program.body.address);
    this.setField(InequalityField.instructionCount, this.program.body.count);
    this.setField(InequalityField.metric, this.metric.address);
    this.setField(InequalityField.inverseMetric, this.inverseMetric.address);
    this.setField(InequalityField.trialPoint, this.trialPoint.address);
    this.setField(InequalityField.trialValue, this.trialValue.address);
    this.setField(InequalityField.gap, this.gap.address);
    this.over = layOutSetValued(layout, problem.operator, this.lifting, this.record, this.trialValue.address);
  }

  get evaluations(): number {
    return this.heap.number(this.record + InequalityField.evaluations);
  }

  set evaluations(count: number) {
    this.heap.setNumber(this.record + InequalityField.evaluations, count);
  }

  /** On the clock of `performance.now`. */
  get deadline(): number {
    return this.heap.number(this.record + InequalityField.deadline);
  }

  /** ‖r‖², ⟨u − v, r⟩ and ‖u − v‖² of the last linesearch, in the metric. */
  get gapSquared(): number {
    return this.heap.number(this.record + InequalityField.gapSquared);
  }

  get alignment(): number {
    return this.heap.number(this.record + InequalityField.alignment);
  }

  get changeSquared(): number {
    return this.heap.number(this.record + InequalityField.changeSquared);
  }

  vector(): Region {
    return this.arena.region(this.size);
  }

  iterate(): Iterate {
    return { point: this.vector(), value: this.valueVector(), residual: Infinity };
  }

  /** Takes up the problem's present numbers, and puts its projected start into `point`. */
  begin(point: Region, deadline: number): void {
    const { kernel, heap, layout, problem, lifting } = this;
    this.evaluations = 0;
    heap.setNumber(this.record + InequalityField.deadline, deadline);
    if (this.isScaled) {
      this.metric.values.fill(1);
      this.inverseMetric.values.fill(1);
      this.isScaled = false;
    }
    if (problem.operator.type === "family") {
      const pick = this.pickAddress();
      heap.numbers.set(problem.operator.pick, pick / 8);
      kernel.project(this.over, pick);
    }
    kernel.run(this.program.setup.address, this.program.setup.count, 0, 0);
    for (const { array } of problem.derived ?? []) heap.copyOut(layout.vector(array), array);

    if (this.size > lifting.dimension) point.values.fill(0);
    point.values.set(problem.start);
    kernel.project(this.primalSet, point.address);
    if (!problem.constraints) return;
    const levels = point.address + 8 * (this.size - lifting.rows);
    kernel.product(layout.matrix(problem.constraints.matrix), point.address, levels);
    kernel.project(this.levelSet, levels);
  }

  /** Where a family's projected pick is. */
  pickAddress(): Address {
    return this.layout.vector(this.lifting.pick as Float64Array);
  }

  /** D ← scale² */
  rescale(scale: Float64Array): void {
    const metric = this.metric.values;
    const inverse = this.inverseMetric.values;
    for (let i = 0; i < this.size; i++) {
      metric[i] = scale[i] * scale[i];
      inverse[i] = 1 / metric[i];
    }
    this.isScaled = true;
  }

  project(point: Region): void {
    this.kernel.project(this.set, point.address);
  }

  /** out ← P(x − step·D·direction) */
  projectStep(x: Region, step: number, direction: Region, out: Region): void {
    this.kernel.projectStep(this.record, x.address, step, direction.address, out.address);
  }

  /** out ← the projection of x onto the set cut by ⟨normal, x − w⟩ ≥ depth. */
  projectOntoCut(x: Region, normal: Region, depth: number, out: Region): void {
    this.kernel.projectOntoCut(this.record, x.address, normal.address, depth, out.address);
  }

  /** out ← a·left + b·right */
  combine(a: number, left: Region, b: number, right: Region, out: Region): void {
    this.kernel.combine(this.size, a, left.address, b, right.address, out.address);
  }

  dot(left: Region, right: Region): number {
    return this.kernel.dot(this.size, left.address, right.address);
  }

  /** The greatest size of an entry, or NaN if one is not finite. */
  largest(vector: Region): number {
    return this.kernel.largest(this.size, vector.address);
  }

  /** Returns η, or a SearchFailure. */
  linesearch(
    { point, value }: Iterate,
    test: Test,
    step: number,
    sigma: number,
    gamma: number,
    maxTrials = Infinity,
  ): number {
    return this.kernel.linesearch(this.record, point.address, value.address, test, step, sigma, gamma, maxTrials);
  }

  /** Fills in the value and the residual of a point of the set. False if either is not finite. It overwrites `gap`. */
  evaluate(iterate: Iterate): boolean {
    iterate.residual = Infinity;
    if (Number.isNaN(this.largest(iterate.point))) return false;
    this.kernel.run(this.program.body.address, this.program.body.count, iterate.point.address, iterate.value.address);
    this.evaluations++;
    if (Number.isNaN(this.largest(iterate.value))) return false;
    const residual = this.residualOf(iterate);
    if (Number.isNaN(residual)) return false;
    iterate.residual = residual;
    return true;
  }

  /** The contract's residual. Its parts for x and t are left in `gap`. */
  residualOf({ point, value }: Iterate): number {
    const { kernel, gap } = this;
    const { rows } = this.lifting;
    let squares = kernel.residual(this.primalSet, point.address, value.address, 1, gap.address);
    if (rows > 0) {
      // A x − clamp(A x + y, lower, upper) is the residual r₋₁ of the point A x and the value y.
      const y = 8 * (this.size - 2 * rows);
      squares += kernel.residual(
        this.levelSet,
        value.address + 8 * this.lifting.levelsStart,
        point.address + y,
        -1,
        gap.address + y,
      );
    }
    // Squares vanish below 1e-162.
    return squares === 0 ? kernel.largest(this.size - rows, gap.address) : Math.sqrt(squares);
  }

  private valueVector(): Region {
    return this.arena.region(this.lifting.valueSize);
  }

  private setField(field: InequalityField, value: number): void {
    this.heap.setWord(this.record + field, value);
  }
}
