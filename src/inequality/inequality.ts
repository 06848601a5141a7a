// A lifted problem in a kernel's memory: all that a method sees of it.

import { Memo } from "../base/memo.js";
import type { Family } from "../kernel/algorithms/family.js";
import type { Lifted } from "../kernel/algorithms/lifted.js";
import type { Arena, Region } from "../kernel/arena.js";
import type { Heap } from "../kernel/heap.js";
import type { Kernel } from "../kernel/kernel.js";
import type { Test } from "../kernel/records.js";
import type { Shared } from "../kernel/shared.js";
import type { Target } from "../problem/changes/targets.js";
import type { CheckedProblem } from "../problem/checked.js";
import type { Code } from "./assembler.js";
import { COST } from "./costs.js";
import { Layout } from "./layout.js";
import { layOutFamily, layOutLifted } from "./lifted-record.js";

import { type Lifting, lift } from "./lifting.js";
import { assembleOperator } from "./operator-program.js";

import { Structure } from "./structure.js";

/** A point of the lifted set, the map's value there, and its residual. */
export interface Iterate {
  readonly point: Region;
  readonly value: Region;
  residual: number;
  /** If the value is a mean of a black box's elements: how far away they were given. `residual` is then no less than this. */
  spread?: number;
  /** The stage or method that it came from. */
  stage: string;
}

function withResidual(iterate: Iterate, residual: number): boolean {
  iterate.residual = Number.isNaN(residual) ? Infinity : residual;
  iterate.spread = undefined;
  return !Number.isNaN(residual);
}

export class Inequality {
  readonly kernel: Kernel;
  readonly heap: Heap;
  readonly layout: Layout;
  readonly lifting: Lifting;
  readonly structure: Structure;
  /** What the kernel's algorithms are given. */
  readonly shared: Shared<Lifted>;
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

  /** Where a direct stage keeps its iterate. */
  readonly work: Iterate;
  /** By `element`, since `begin`. */
  elementsGiven = 0;
  /** Whether a family is held at another t than its pick. */
  hasLeftPick = false;
  private readonly family?: Shared<Family>;
  private isScaled = true;
  private memo?: Memo<Inequality>;

  /** Problems that share a `layout` share the arrays that they have in common, and their changes. */
  constructor(
    readonly problem: CheckedProblem,
    readonly arena: Arena,
    layout = new Layout(arena),
  ) {
    this.kernel = arena.kernel;
    this.heap = arena.heap;
    this.lifting = lift(problem);
    this.structure = new Structure(problem, this.lifting);
    const { size, blocks } = this.lifting;
    this.layout = layout;
    this.size = size;

    this.family = layOutFamily(layout, this.lifting);
    this.shared = layOutLifted(layout, problem, this.lifting, this.family);
    const { setup, body, cost } = assembleOperator(layout, this.lifting, problem);
    this.evaluationCost = cost;
    this.stepCost = 2 * this.evaluationCost + COST.step + COST.stepEntry * size + COST.stepBlock * blocks.length;
    this.trialPoint = this.vector();
    this.trialValue = this.valueVector();
    this.gap = this.vector();
    this.work = this.iterate();
    this.metric = this.vector();
    this.inverseMetric = this.vector();

    this.shared.set({
      metric: this.metric.address,
      inverseMetric: this.inverseMetric.address,
      trialPoint: this.trialPoint.address,
      trialValue: this.trialValue.address,
      gap: this.gap.address,
    });
    this.use(setup, body);
  }

  /** It grows whenever a number changes that a matrix depends on. */
  get revision(): number {
    return this.shared.get("revision");
  }

  get evaluations(): number {
    return this.shared.get("evaluations");
  }

  set evaluations(count: number) {
    this.shared.set({ evaluations: count });
  }

  /** On the clock of `performance.now`. */
  get deadline(): number {
    return this.shared.get("deadline");
  }

  /** ‖r‖², ⟨u − v, r⟩ and ‖u − v‖² of the last linesearch, in the metric. */
  get gapSquared(): number {
    return this.shared.get("gapSquared");
  }

  get alignment(): number {
    return this.shared.get("alignment");
  }

  get changeSquared(): number {
    return this.shared.get("changeSquared");
  }

  /** What `make` gives. It is made when first asked for, and kept from solve to solve. */
  once<Part>(make: (vi: Inequality) => Part): Part {
    this.memo ??= new Memo<Inequality>(this);
    return this.memo.of(make);
  }

  /** 1 for each unknown of the lifted problem that is a multiplier or a selection. */
  multiplierMask(): Uint8Array {
    const mask = new Uint8Array(this.size).fill(1, this.lifting.dimension, this.size - this.lifting.rows);
    mask.set(this.problem.multipliers ?? []);
    return mask;
  }

  vector(): Region {
    return this.arena.region(this.size);
  }

  iterate(): Iterate {
    return { point: this.vector(), value: this.valueVector(), residual: Infinity, spread: undefined, stage: "start" };
  }

  /** Copies a changed part of the checked problem into the kernel's memory. */
  update(target: Target): void {
    this.layout.update(target);
    if (this.structure.changesMatrices(target)) this.shared.set({ revision: this.revision + 1 });
  }

  /** Takes another program of the same map in place of its own. A family stays at the t that it is held at. */
  adopt(setup: Code, body: Code): void {
    this.use(setup, body);
    if (setup.count > 0) this.kernel.run(setup.address, setup.count, 0, 0);
  }

  /** Takes up the problem's present numbers, and evaluates its start. False if F is not finite there. */
  begin(start: Iterate, deadline: number): boolean {
    const { kernel, heap, layout, shared } = this;
    shared.set({ evaluations: 0, deadline });
    this.elementsGiven = 0;
    this.returnToPick();
    if (this.isScaled) {
      this.metric.values.fill(1);
      this.inverseMetric.values.fill(1);
      this.isScaled = false;
    }
    kernel.takeUpNumbers(shared.handle);
    for (const { array } of this.problem.derived ?? []) heap.copyOut(layout.vector(array), array);
    return withResidual(start, kernel.begin(shared.handle, start.point.address, start.value.address));
  }

  /** The same from another x, and with another guess at y, which is 0 if absent. */
  beginAt(start: Iterate, x: Float64Array, y?: Float64Array): boolean {
    const { kernel, shared, trialPoint } = this;
    const given = { start: shared.get("start"), startMultipliers: shared.get("startMultipliers") };
    trialPoint.values.fill(0).set(x);
    if (y) trialPoint.values.set(y, x.length);
    shared.set({ start: trialPoint.address, startMultipliers: trialPoint.address + 8 * x.length });
    try {
      return withResidual(start, kernel.begin(shared.handle, start.point.address, start.value.address));
    } finally {
      shared.set(given);
    }
  }

  /** Holds a family at this t, until the next solve begins. */
  holdAt(t: Float64Array): void {
    const family = this.family as Shared<Family>;
    const givenPick = family.get("givenPick");
    this.heap.numbers.set(t, family.get("pick") / 8);
    family.set({ givenPick: family.get("pick") });
    this.takeUpPick(true);
    family.set({ givenPick });
  }

  returnToPick(): void {
    if (this.hasLeftPick) this.takeUpPick(false);
  }

  private takeUpPick(isOther: boolean): void {
    this.hasLeftPick = isOther;
    this.shared.set({ revision: this.revision + 1 });
    this.kernel.takeUpNumbers(this.shared.handle);
  }

  /** The first `dimension` entries of the map at 0. */
  valueAtZero(): Float64Array {
    const { shared, heap } = this;
    const [point, value] = [shared.get("sparePoint"), shared.get("spareValue")];
    heap.numbers.fill(0, point / 8, point / 8 + this.size);
    this.kernel.run(shared.get("body"), shared.get("bodyCount"), point, value);
    return heap.numbers.slice(value / 8, value / 8 + this.lifting.dimension);
  }

  /** An element of the map at any point, in the set or not: with a direction, the one that is furthest that way. */
  element(point: Float64Array, direction?: Float64Array): Float64Array {
    const { kernel, shared, trialPoint, trialValue } = this;
    this.elementsGiven++;
    trialPoint.values.set(point);
    kernel.run(shared.get("body"), shared.get("bodyCount"), trialPoint.address, trialValue.address);
    if (direction) {
      this.gap.values.set(direction);
      kernel.selectFurthest(shared.handle);
    }
    return trialValue.values.slice(0, this.size);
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
    this.kernel.projectInside(this.shared.handle, point.address);
  }

  /** Projects (x, t), and gives s the levels nearest A x. */
  complete(point: Region): void {
    this.kernel.completePoint(this.shared.handle, point.address);
  }

  /** out ← P(x − step·D·direction) */
  projectStep(x: Region, step: number, direction: Region, out: Region): void {
    this.kernel.projectStep(this.shared.handle, x.address, step, direction.address, out.address);
  }

  /** out ← the projection of x onto the set cut by ⟨normal, x − w⟩ ≥ depth. */
  projectOntoCut(x: Region, normal: Region, depth: number, out: Region): void {
    this.kernel.projectOntoCut(this.shared.handle, x.address, normal.address, depth, out.address);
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
    return this.kernel.linesearch(
      this.shared.handle,
      point.address,
      value.address,
      test,
      step,
      sigma,
      gamma,
      maxTrials,
    );
  }

  /** Fills in the value and the residual of a point of the set. False if either is not finite. It overwrites `gap`. */
  evaluate(iterate: Iterate): boolean {
    return withResidual(
      iterate,
      this.kernel.evaluate(this.shared.handle, iterate.point.address, iterate.value.address),
    );
  }

  /** The natural residual. Its parts are left in `gap`. */
  residualOf({ point, value }: Iterate): number {
    return this.kernel.residualOf(this.shared.handle, point.address, value.address);
  }

  /** The final check: the iterate's residual, or what it may be without the luck of rounding. */
  check({ point, value, residual }: Iterate): number {
    return this.kernel.check(this.shared.handle, point.address, value.address, residual);
  }

  private use(setup: Code, body: Code): void {
    this.shared.set({ setup: setup.address, setupCount: setup.count, body: body.address, bodyCount: body.count });
  }

  private valueVector(): Region {
    return this.arena.region(this.lifting.valueSize);
  }
}
