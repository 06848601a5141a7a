// Measures a model's objective and constraints about one point: values, slopes, curvature and normals.

import { tick } from "../../base/deadline.js";
import { Constants } from "../../graph/constants.js";
import type { Piece } from "../../graph/node.js";
import type { Inequality, Iterate } from "../../inequality/inequality.js";
import { Meter } from "../../inequality/meter.js";
import type { Region } from "../../kernel/arena.js";
import type { Crease, Landscape } from "../../model/compile/landscape.js";
import { boundNode, entriesOf, rowTermsOf } from "../../model/compile/rows.js";
import type { CompiledModel } from "../../model/compiled.js";
import type { Normal } from "./tangent.js";

interface NormalMeter {
  readonly meter: Meter;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

export class Survey {
  /** The bounds of each entry of the constraints. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly hasRidges: boolean;
  /** The Hessian's product. */
  readonly curvaturePieces: readonly Piece[];
  readonly #slopePieces: readonly Piece[];
  readonly #dimension: number;
  /** x, y and v; and room for a point of the compiled problem. */
  readonly #point: Region;
  readonly #lifted: Iterate;
  readonly #levelMeter: Meter;
  readonly #slopeMeter: Meter;
  readonly #curvatureMeter: Meter;
  readonly #creases: readonly Crease[];
  /** Made when a constraint or a crease is first active; null if the normals are too many to write out. */
  #normalMeter?: NormalMeter | null;

  constructor(
    private readonly vi: Inequality,
    private readonly model: CompiledModel,
    landscape: Landscape,
  ) {
    const { graph, constraints } = model.source;
    const count = model.multipliers?.length ?? 0;
    this.#dimension = model.dimension;
    const constants = new Constants();
    [this.lower, this.upper] = (["lower", "upper"] as const).map((side) =>
      constants.of(
        graph.join(
          constraints.map((constraint) => graph.spread(boundNode(graph, constraint[side]), constraint.node.length)),
        ),
      ),
    );
    ({ creases: this.#creases, hasRidges: this.hasRidges } = landscape.creases());
    ({ slope: this.#slopePieces, curvature: this.curvaturePieces } = landscape.derivatives());
    this.#point = vi.arena.region(2 * this.#dimension + count);
    this.#lifted = vi.iterate();
    const levels = graph.join([
      landscape.objective,
      ...constraints.map(({ node }) => node),
      ...this.#creases.map(({ gap }) => gap),
    ]);
    this.#levelMeter = new Meter(vi.layout, graph, [levels]);
    [this.#slopeMeter, this.#curvatureMeter] = [this.#slopePieces, this.curvaturePieces].map(
      (pieces) =>
        new Meter(
          vi.layout,
          graph,
          pieces.map(({ node }) => node),
        ),
    );
  }

  /** Takes up the problem's present numbers, and returns its projected start. */
  refresh(deadline: number): Float64Array {
    this.vi.begin(this.#lifted, deadline);
    for (const meter of [this.#levelMeter, this.#slopeMeter, this.#curvatureMeter]) meter.refresh();
    return this.#lifted.point.values.slice(0, this.#dimension);
  }

  /** In place, onto the variables' own bounds and sets. */
  project(x: Float64Array): Float64Array {
    this.#lifted.point.values.set(x);
    this.vi.project(this.#lifted.point);
    this.vi.heap.copyOut(this.#lifted.point.address, x);
    return x;
  }

  /** The objective, then each entry of the constraints, and then the gap of each crease. */
  levelsAt(x: Float64Array): Float64Array {
    tick(x.length);
    this.#point.values.set(x);
    this.#levelMeter.measure(this.#point.address);
    return this.#levelMeter.values(0).slice();
  }

  /** The Lagrangian's gradient. Its y stays for `curvatureAt`. */
  slopeAt(x: Float64Array, y: Float64Array): Float64Array {
    this.#point.values.set(x);
    this.#point.values.set(y, this.#dimension);
    return this.#summed(this.#slopeMeter, this.#slopePieces);
  }

  /** The Lagrangian's Hessian times v. */
  curvatureAt(x: Float64Array, v: Float64Array): Float64Array {
    tick(x.length);
    this.#point.values.set(x);
    this.#point.values.set(v, this.#point.length - this.#dimension);
    return this.#summed(this.#curvatureMeter, this.curvaturePieces);
  }

  /** The gradients of these entries of the constraints and creases, which are numbered together from 0. */
  normalsAt(x: Float64Array, entries: readonly number[]): Normal[] {
    const normals = new Map(entries.map((entry): [number, Normal] => [entry, { columns: [], values: [] }]));
    if (entries.length > 0 && this.#normalMeter === undefined) this.#normalMeter = this.#meterOfNormals();
    if (entries.length > 0 && this.#normalMeter) {
      const { meter, rows, columns } = this.#normalMeter;
      this.#point.values.set(x);
      meter.refresh();
      meter.measure(this.#point.address);
      const values = meter.values(0);
      for (let k = 0; k < rows.length; k++) {
        const normal = values[k] === 0 ? undefined : normals.get(rows[k]);
        normal?.columns.push(columns[k]);
        normal?.values.push(values[k]);
      }
    }
    return [...normals.values()];
  }

  #meterOfNormals(): NormalMeter | null {
    const { graph, constraints } = this.model.source;
    const terms = rowTermsOf(graph, [...constraints, ...this.#creases]);
    if (!terms?.length) return null;
    const { rows, columns, values } = entriesOf(graph, terms);
    return { meter: new Meter(this.vi.layout, graph, [values]), rows, columns };
  }

  #summed(meter: Meter, pieces: readonly Piece[]): Float64Array {
    const total = new Float64Array(this.#dimension);
    meter.measure(this.#point.address);
    for (let k = 0; k < pieces.length; k++) meter.add(k, total, pieces[k].start);
    return total;
  }
}
