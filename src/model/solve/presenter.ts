// From the answers of a compiled problem to those of its model.

import { listed } from "../../base/messages.js";
import { largestSize } from "../../base/sums.js";
import type { Node } from "../../graph/node.js";
import type { Layout } from "../../inequality/layout.js";
import { Meter } from "../../inequality/meter.js";
import type { Region } from "../../kernel/arena.js";
import type { CompiledModel } from "../../model/compiled.js";
import type { Column } from "../../problem/changes/changes.js";
import type { CheckedProblem } from "../../problem/checked.js";
import type { BatchResult, Result } from "../../problem/result.js";
import type { ModelArrays, Shown } from "./outputs.js";

/** A share of a direction below this is rounding, as in the check of a certificate. */
const VANISHING = 1e-8;

/** The answers of the compiled problem, one instance after another. */
export type Answers = Pick<Result, "x" | "value" | "multipliers">;

/** Copies the first `length` values of one instance to another. */
function copyInstance(
  from: Float64Array,
  width: number,
  index: number,
  into: Float64Array,
  at: number,
  length: number,
): void {
  for (let i = 0, first = index * width; i < length; i++) into[at + i] = from[first + i];
}

export class Presenter {
  /** The compiled problem's x, and then the multipliers of its rows. */
  private readonly point: Region;
  /** Whether an instance's results need its parameters. */
  readonly measures: boolean;
  private readonly size: number;
  private readonly meter: Meter;
  /** Each node of the meter, and the array that it fills. The pieces of the model's value follow. */
  private readonly readings: { node: Node; arrayIn(arrays: ModelArrays): Float64Array | undefined }[];
  #multiplierMeter?: Meter;
  /** Whether the model's multipliers are just those of the rows, and whether the meter needs those. */
  readonly hasPlainMultipliers: boolean;
  readonly #readsRows: boolean;

  constructor(
    { set, constraints }: CheckedProblem,
    private readonly model: CompiledModel,
    private readonly layout: Layout,
    readonly shown: readonly Shown[],
  ) {
    const { multipliers, source, value = [] } = model;
    this.size = set.dimension;
    this.point = layout.arena.region(this.size + (constraints?.matrix.rows ?? 0));
    this.readings = shown.map(({ group, name, node }) => ({ node, arrayIn: (arrays) => arrays[group][name] }));
    if (source.objective) this.readings.push({ node: source.objective, arrayIn: ({ objective }) => objective });
    const y = multipliers?.operation === "point" && multipliers.start === this.size;
    this.hasPlainMultipliers = !multipliers || (y && this.size + multipliers.length === this.point.length);
    if (multipliers && !this.hasPlainMultipliers)
      this.readings.push({ node: multipliers, arrayIn: (arrays) => arrays.multipliers });
    const nodes = [...this.readings, ...value].map(({ node }) => node);
    this.measures = nodes.length > 0;
    this.#readsRows = !this.hasPlainMultipliers || value.length > 0 || shown.some(({ group }) => group === "prices");
    this.meter = new Meter(layout, source.graph, nodes);
  }

  #load({ x, multipliers }: Answers, index: number, withRows = true): void {
    const { size, point } = this;
    const { heap } = this.layout.arena;
    const rows = point.length - size;
    heap.copyIn(x, index * size, point.address, size);
    if (multipliers && withRows) heap.copyIn(multipliers, index * rows, point.address + 8 * size, rows);
  }

  /** Writes an instance into `arrays`. If it `measures`, the problem must have that instance's numbers. */
  present(
    lifted: Answers,
    index: number,
    arrays: ModelArrays,
    at: number,
    destinations = this.#destinationsIn(arrays),
  ): void {
    const { meter, readings, size } = this;
    const { dimension, value } = this.model;
    if (arrays.x !== lifted.x) {
      copyInstance(lifted.x, size, index, arrays.x, at * dimension, dimension);
      copyInstance(lifted.value, size, index, arrays.value, at * dimension, dimension);
    }
    if (
      this.hasPlainMultipliers &&
      lifted.multipliers &&
      arrays.multipliers &&
      arrays.multipliers !== lifted.multipliers
    ) {
      const rows = this.point.length - size;
      copyInstance(lifted.multipliers, rows, index, arrays.multipliers, at * rows, rows);
    }
    if (!this.measures) return;
    this.#load(lifted, index, this.#readsRows);
    meter.refresh();
    meter.measure(this.point.address);
    for (let k = 0; k < readings.length; k++) meter.copy(k, destinations[k], at);
    if (!value) return;
    arrays.value.fill(0, at * dimension, (at + 1) * dimension);
    for (let k = 0; k < value.length; k++)
      meter.add(readings.length + k, arrays.value, at * dimension + value[k].start);
  }

  /** Presents every solved instance of a batch. It leaves the laid-out arrays with some instance's numbers. */
  presentSolved(lifted: BatchResult, columns: readonly Column[], arrays: ModelArrays): void {
    const { heap } = this.layout.arena;
    const changes = this.measures ? columns.filter(({ target }) => target.array) : [];
    const addresses = changes.map(({ target }) => this.layout.addressesOf(target)[0]);
    const destinations = this.#destinationsIn(arrays);
    for (let index = 0; index < lifted.count; index++) {
      if (lifted.status[index] !== "solved") continue;
      for (let k = 0; k < changes.length; k++) {
        const { target, values } = changes[k];
        heap.copyIn(values, index * target.length, addresses[k], target.length);
      }
      this.present(lifted, index, arrays, index, destinations);
    }
  }

  #destinationsIn(arrays: ModelArrays): Float64Array[] {
    return this.readings.map(({ arrayIn }) => arrayIn(arrays) as Float64Array);
  }

  /** Those of the model's constraints. */
  multipliersOf(lifted: Answers): Float64Array {
    if (!this.model.multipliers) return new Float64Array(0);
    this.#load(lifted, 0);
    return this.#multipliersAtPoint();
  }

  #multipliersAtPoint(): Float64Array {
    this.#multiplierMeter ??= new Meter(this.layout, this.model.source.graph, [this.model.multipliers as Node]);
    this.#multiplierMeter.refresh();
    this.#multiplierMeter.measure(this.point.address);
    return this.#multiplierMeter.values(0).slice();
  }

  /**
   * A proof in the model's terms: one number for each entry of its constraints, or a direction of its own x. A direction
   * that moves multipliers alone shows that their constraints conflict.
   */
  proofOf<Ending extends Pick<Result, "message" | "certificate"> & { status: string }>(ending: Ending): Ending {
    const { status, certificate } = ending;
    if (!certificate) return ending;
    const { dimension, multipliers } = this.model;
    const direction = certificate.slice(0, dimension);
    if (!multipliers || (status === "no-solution" && largestSize(direction) > VANISHING)) {
      return { ...ending, certificate: normalised(direction) };
    }
    this.point.values.fill(0).set(certificate, status === "infeasible" ? this.size : 0);
    const weights = normalised(this.#multipliersAtPoint());
    return { ...ending, status: "infeasible", message: this.#conflictOf(weights), certificate: weights };
  }

  #conflictOf(weights: Float64Array): string {
    const names: string[] = [];
    let first = 0;
    for (const { node, nameOf } of this.model.source.constraints) {
      for (let i = 0; i < node.length; i++) if (Math.abs(weights[first + i]) > VANISHING) names.push(nameOf(i));
      first += node.length;
    }
    return `No point within the bounds meets all the constraints. These conflict, with the weights in \`certificate\`: ${listed(names)}. Relax one of them, or widen the bounds.`;
  }
}

function normalised(values: Float64Array): Float64Array {
  const largest = largestSize(values) || 1;
  return values.map((value) => value / largest);
}
