// The derivatives of an answer u, by the implicit function theorem: Newton's system, with the derivative of the lifted
// map in the problem's numbers on the right. A gradient takes the same steps backward.

import { ProblemError } from "../base/error.js";
import { partsOf } from "../graph/order.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import type { Part, Readout } from "../inequality/readout.js";
import { Linearisation } from "../linear/linearisation.js";
import type { Target } from "../problem/changes/targets.js";
import { type Block, baseOf, blocksOf, isBox } from "../problem/checked.js";
import { Inverse, tooLargeToFactor } from "./inverse.js";
import { type Slot, Sweep } from "./links.js";
import { setLinksOf } from "./set-numbers.js";
import { Tape } from "./tape.js";

/** An inverse is trusted while its size times the residual is below this. Otherwise these many steps may follow. */
const TRUSTED = 1e-3;
const MAX_STEPS = 4;

/** The parts of a readout that have derivatives. */
export function differentiableParts({ parts }: Readout): Readout["parts"] {
  return parts.filter(([name]) => /^(x|multipliers|objective)$|\./.test(name));
}

/** How many numbers a path has: as many as a batch takes for each instance. */
export function widthOf(target: Target): number {
  return (target.narrow ?? target).length;
}

/** What a problem needs for derivatives, whatever its numbers. `path` is where it is refused, if it has none. */
export class Differentiator {
  readonly tape: Tape;
  readonly linearisation: Linearisation;
  /** 1 for each unknown that is part of x or of the multipliers, and not a mere means to them. */
  readonly isShown: Uint8Array;
  private readonly polished: Iterate;

  constructor(
    readonly vi: Inequality,
    readout: Readout,
    path: string,
  ) {
    const { operator, set } = vi.problem;
    const base = baseOf(operator);
    const refuse = (found: string, remedy: string): never => {
      throw new ProblemError(path, `found ${found}, which has no derivatives, expected ${remedy}`);
    };
    if (base.type === "oracle") refuse("an oracle", "another operator, such as a subdifferential");
    if (vi.structure.hasCustomSet) refuse("a custom set", "built-in sets and constraints");
    const linearisation = vi.once(Linearisation.of);
    // Differences are taken inside the set, so only a box shows every column.
    if (base.type === "custom" && !base.jacobian && !(linearisation && blocksOf(set).every(isBox)))
      refuse("a custom operator without a `jacobian`", "it to have one, unless the set is a small box");
    if (!linearisation || linearisation.leastStepCost === Infinity) throw tooLargeToFactor(path);
    this.linearisation = linearisation;
    this.polished = vi.iterate();

    const { jacobian } = linearisation.records;
    const callback = jacobian.get("values") + 8 * (jacobian.get("count") - set.dimension ** 2);
    const named = differentiableParts(readout);
    const parts = named.map(([, part]): Part => part);
    this.tape = new Tape(vi, parts, base.type === "custom" ? callback : undefined);
    this.isShown = new Uint8Array(vi.size);
    for (const part of parts) {
      const runs = part.of === "node" ? partsOf([part.node], ({ varies }) => varies) : [part];
      for (const run of runs) if ("start" in run) this.isShown.fill(1, run.start, run.start + run.length);
    }
  }

  /**
   * Factors the system at an answer. A Jacobian that varies is no more exact than its point, so a large inverse may be that
   * of one which is singular at the true answer. Newton's steps towards that tell.
   */
  at(answer: Iterate): Inverse {
    const { vi, linearisation, polished } = this;
    let inverse = new Inverse(vi, linearisation, answer);
    for (let steps = 0, last = answer; steps < MAX_STEPS && !vi.structure.isAffine; steps++, last = polished) {
      const { residual } = last;
      if (!(inverse.size * residual > TRUSTED)) break;
      const step = inverse.step(
        inverse.face.value.map((normal, i) => last.value.values[i] - normal),
        false,
      );
      polished.point.values.set(step.map((move, i) => last.point.values[i] + move));
      vi.project(polished.point);
      if (!vi.evaluate(polished) || !(polished.residual < residual)) break;
      inverse = new Inverse(vi, linearisation, polished);
    }
    this.tape.meter.refresh().measure(answer.point.address);
    return inverse;
  }
}

/** The linear map from the numbers of some paths to the outputs, at one answer. */
export class Sensitivity {
  /** Where a block begins whose face comes apart when these numbers change. */
  readonly vertex?: number;
  private readonly slots: readonly Slot[];
  private readonly toValue: Sweep;
  private readonly toOutputs: Sweep;

  constructor(
    private readonly differentiator: Differentiator,
    readonly inverse: Inverse,
    readonly targets: readonly Target[],
  ) {
    const { tape, vi } = differentiator;
    const holders = targets.map(({ array, block }) => array ?? (block as Block));
    this.slots = holders.map((holder) => tape.slotOf(holder));
    const moving = new Set(this.slots);
    for (const { source, target } of tape.constantLinks) if (moving.has(source)) moving.add(target);
    const sets = setLinksOf(vi.lifting.blocks, inverse.face, tape, moving);
    const links = [...tape.constantLinks, ...sets.links, ...tape.varyingLinks];
    this.vertex = sets.vertex;
    this.toValue = new Sweep(links, this.slots, [tape.value]);
    this.toOutputs = new Sweep(links, [...this.slots, tape.point], [...tape.outputs, tape.switches.slot]);
  }

  /** Leaves in the tape the derivatives along a direction, which `seed` writes for each path that it moves. */
  forward(seed: (path: number, direction: Float64Array) => unknown): void {
    const { point, value } = this.differentiator.tape;
    for (const slot of this.slots) slot.values.fill(0);
    for (const [k, target] of this.targets.entries()) {
      const direction = new Float64Array(widthOf(target));
      const tangent = this.numbersOf(k);
      seed(k, direction);
      for (let i = 0; i < tangent.length; i++) tangent[i] += direction[target.narrow?.places[i] ?? i];
    }
    this.toValue.forward();
    point.values.set(this.inverse.step(value.values, false));
    this.toOutputs.forward();
  }

  /** For each path, the gradient of the outputs' sum with the weights that `seed` writes into their slots. */
  backward(seed: (outputs: readonly Slot[]) => void): Float64Array[] {
    const { point, value, outputs } = this.differentiator.tape;
    for (const slot of [...this.slots, point]) slot.values.fill(0);
    this.toOutputs.backward(() => seed(outputs));
    const step = this.inverse.step(point.values, true);
    this.toValue.backward(() => value.values.set(step));
    return this.targets.map(({ narrow }, k) => {
      const adjoint = this.numbersOf(k);
      if (!narrow) return adjoint.slice();
      const gradient = new Float64Array(narrow.length);
      for (let i = 0; i < adjoint.length; i++) gradient[narrow.places[i]] += adjoint[i];
      return gradient;
    });
  }

  /** The part of its slot that a path names. */
  private numbersOf(k: number): Float64Array {
    const { array, offset, length, path } = this.targets[k];
    const first = array ? offset : Number(path.endsWith(".max"));
    return this.slots[k].values.subarray(first, first + length);
  }
}
