// A lifted problem in a kernel's memory: all that a method sees of it.
import type { Arena, Region } from "../kernel/arena.js";
import type { Heap } from "../kernel/heap.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import { FamilyField, ModelField, Opcode, Operand, type Test } from "../kernel/records.js";
import { blocksOf, type CheckedOperator, type CheckedProblem } from "../problem/checked.js";
import { Assembler, type Assembly, output } from "./assembler.js";
import { registerFunction, registerSupport } from "./callbacks.js";
import { COST } from "./costs.js";
import { Layout } from "./layout.js";
import { type Lifting, lift } from "./lifting.js";

/** A point of the lifted set, the map's value there, and the contract's residual. */
export interface Iterate {
  readonly point: Region;
  readonly value: Region;
  residual: number;
}

export class Model {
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
  /** With constraints, a value is followed by its ξ and its A x, from these places on. */
  readonly ownValueStart: number;
  readonly levelsStart: number;
  private readonly record: Address;
  private readonly set: Address;
  /** The sets of (x, t) and of s, and a family's `over`. */
  private readonly primalSet: Address;
  private readonly levelSet: Address;
  private readonly over: Address = 0;
  private readonly program: Assembly;
  private isScaled = true;

  constructor(
    readonly problem: CheckedProblem,
    readonly arena: Arena,
  ) {
    this.kernel = arena.kernel;
    this.heap = arena.heap;
    this.lifting = lift(problem);
    const { size, rows, dimension, blocks } = this.lifting;
    const layout = new Layout(arena);
    this.layout = layout;
    this.size = size;
    // The kernel reads an odd length's padding as 0, so nothing may be kept there.
    this.ownValueStart = rows > 0 ? size + (size % 2) : 0;
    this.levelsStart = this.ownValueStart + dimension;

    this.set = layout.set(blocks);
    this.primalSet = rows > 0 ? layout.set(blocks.slice(0, -2)) : this.set;
    this.levelSet = rows > 0 ? layout.set(blocks.slice(-1)) : 0;
    this.program = this.assemble();
    this.evaluationCost = this.program.cost;
    this.stepCost = 2 * this.evaluationCost + COST.step + COST.stepEntry * size + COST.stepBlock * blocks.length;
    this.trialPoint = this.vector();
    this.trialValue = this.valueVector();
    this.gap = this.vector();
    this.metric = this.vector();
    this.inverseMetric = this.vector();

    this.record = arena.reserve(ModelField.bytes);
    this.setField(ModelField.set, this.set);
    this.setField(ModelField.program, this.program.body.address);
    this.setField(ModelField.instructionCount, this.program.body.count);
    this.setField(ModelField.metric, this.metric.address);
    this.setField(ModelField.inverseMetric, this.inverseMetric.address);
    this.setField(ModelField.trialPoint, this.trialPoint.address);
    this.setField(ModelField.trialValue, this.trialValue.address);
    this.setField(ModelField.gap, this.gap.address);
    const { operator } = problem;
    if (operator.type === "family") this.over = this.layOutFamily(operator);
    if (operator.type === "oracle") this.layOutOracle(operator);
  }

  get evaluations(): number {
    return this.heap.number(this.record + ModelField.evaluations);
  }

  set evaluations(count: number) {
    this.heap.setNumber(this.record + ModelField.evaluations, count);
  }

  /** On the clock of `performance.now`. */
  get deadline(): number {
    return this.heap.number(this.record + ModelField.deadline);
  }

  /** ‖r‖², ⟨u − v, r⟩ and ‖u − v‖² of the last linesearch, in the metric. */
  get gapSquared(): number {
    return this.heap.number(this.record + ModelField.gapSquared);
  }

  get alignment(): number {
    return this.heap.number(this.record + ModelField.alignment);
  }

  get changeSquared(): number {
    return this.heap.number(this.record + ModelField.changeSquared);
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
    heap.setNumber(this.record + ModelField.deadline, deadline);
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
        value.address + 8 * this.levelsStart,
        point.address + y,
        -1,
        gap.address + y,
      );
    }
    return Math.sqrt(squares);
  }

  private valueVector(): Region {
    return this.arena.region(this.lifting.rows > 0 ? this.levelsStart + this.lifting.rows : this.size);
  }

  private setField(field: ModelField, value: number): void {
    this.heap.setWord(this.record + field, value);
  }

  private assemble(): Assembly {
    const { graph, dimension, callback, operatorPieces, constraintPieces, levels } = this.lifting;
    const roots = [...operatorPieces, ...constraintPieces].map(({ node }) => node);
    if (levels) roots.push(levels);
    const assembler = new Assembler(this.layout, graph.nodes, roots);
    let written = 0;
    if (callback) {
      assembler.add(
        Opcode.callback,
        dimension,
        output(0),
        Operand.inPoint,
        registerFunction(this.arena, dimension, callback),
      );
      written = dimension;
    }
    for (const pieces of [operatorPieces, constraintPieces]) {
      if (pieces === constraintPieces && levels) {
        assembler.add(Opcode.copy, dimension, output(this.ownValueStart), output(0));
        assembler.store(levels, output(this.levelsStart), false);
      }
      for (const { start, node } of pieces) {
        assembler.store(node, output(start), start < written);
        written = Math.max(written, start + node.length);
      }
    }
    return assembler.finish();
  }

  private layOutFamily({ matrix, over }: Extract<CheckedOperator, { type: "family" }>): Address {
    const { arena, heap, layout } = this;
    const record = arena.reserve(FamilyField.bytes);
    const set = layout.set(blocksOf(over));
    heap.setWord(record + FamilyField.matrix, layout.matrix(matrix));
    heap.setWord(record + FamilyField.over, set);
    heap.setWord(record + FamilyField.pick, this.pickAddress());
    heap.setWord(record + FamilyField.gradient, arena.reserve(8 * over.dimension));
    heap.setWord(record + FamilyField.selection, arena.reserve(8 * over.dimension));
    this.setField(ModelField.family, record);
    this.setField(ModelField.shift, this.vector().address);
    return set;
  }

  private layOutOracle({ support }: Extract<CheckedOperator, { type: "oracle" }>): void {
    if (!support) return;
    this.setField(ModelField.support, registerSupport(this.arena, this.lifting.dimension, support));
    this.setField(ModelField.shift, this.vector().address);
    this.setField(ModelField.dimension, this.lifting.dimension);
    this.setField(ModelField.ownValue, this.trialValue.address + 8 * this.ownValueStart);
  }
}
