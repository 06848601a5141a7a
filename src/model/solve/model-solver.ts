// Solves a compiled model as any problem is solved, and gives the results in the model's own terms.

import { deadlineOf, inTime } from "../../base/deadline.js";
import { readFormula } from "../../formula/formula.js";
import { backendNamed } from "../../kernel/backends.js";
import { compileGraphModel } from "../../model/compile/compile.js";
import type { CompiledModel } from "../../model/compiled.js";
import type { ChangePlan } from "../../problem/changes/changes.js";
import type { Target } from "../../problem/changes/targets.js";
import type { CheckedProblem } from "../../problem/checked.js";
import type { CheckedOptions } from "../../problem/options.js";
import { refuseOutputs } from "../../problem/options.js";
import type { BatchResult, Result } from "../../problem/result.js";
import { Solver } from "../../solver/solver.js";
import type { CompiledInput } from "../compiled.js";
import { Descent, firstOptions, terrainOf } from "../descent/descent.js";
import { Assumptions } from "./assumptions.js";
import { arraysFor, groupsOf, type ModelArrays, nested, type Shown, shownOf } from "./outputs.js";
import { Presenter } from "./presenter.js";

const LEAST_OUTPUT_MS = 100;

/** How an instance ended. */
type Ending = Omit<Result, keyof ModelArrays>;

/** A batch shows nothing by name unless it is asked to. */
export function solverFor(problem: CompiledInput, options: CheckedOptions, isBatch = false): Solver {
  const { model } = problem;
  if (model)
    return new ModelSolver(problem, model, options, shownOf(model, options.outputs ?? (isBatch ? [] : undefined)));
  refuseOutputs(options);
  readFormula(problem);
  return new Solver(problem, options, backendNamed(options.backend));
}

function showingOwnPoint(options: CheckedOptions, { dimension }: CompiledModel): CheckedOptions {
  const { onIteration } = options;
  return onIteration
    ? { ...options, onIteration: (report) => onIteration({ ...report, x: report.x.subarray(0, dimension) }) }
    : options;
}

export class ModelSolver extends Solver {
  private readonly presenter: Presenter;
  private readonly assumptions: Assumptions;
  readonly #descent?: Descent;
  readonly #given: CheckedOptions;

  constructor(
    problem: CheckedProblem,
    private readonly model: CompiledModel,
    options: CheckedOptions,
    shown: readonly Shown[],
  ) {
    const [terrain, own] = [terrainOf(model), showingOwnPoint(options, model)];
    super(problem, firstOptions(own, terrain), backendNamed(options.backend));
    this.#given = options;
    try {
      const { layout } = this.vi;
      const { graph } = model.source;
      this.presenter = new Presenter(problem, model, layout, shown);
      this.assumptions = new Assumptions(layout, graph, model.assumptions);
      this.#descent =
        terrain && new Descent(this, model, terrain, own, (result) => this.presenter.multipliersOf(result));
    } catch (error) {
      this.arena.release();
      throw error;
    }
  }

  override write(target: Target, values: Float64Array, from: number): void {
    super.write(target, values, from);
    this.#descent?.notice(target);
  }

  override solve(): Result {
    const { shown } = this.presenter;
    const arrays = arraysFor(this.model, shown, 1);
    const { status, message, ...rest } = this.#solveInto(arrays, 0);
    const { named: _, prices: __, objective, ...vectors } = arrays;
    const groups = groupsOf(shown, ({ group, name, shape }) => nested(arrays[group][name], shape));
    return { status, message, ...vectors, ...rest, ...groups, ...(objective && { objective: objective[0] }) };
  }

  override solveBatch(plan: ChangePlan): BatchResult {
    const { columns, count } = plan;
    const lifted = super.solveBatch(plan);
    const { presenter, assumptions } = this;
    const reused = { ...lifted, multipliers: presenter.hasPlainMultipliers ? lifted.multipliers : undefined };
    const arrays = arraysFor(this.model, presenter.shown, count, reused);
    const targets = columns.map(({ target }) => target);
    const mayTurn = targets.some(({ array }) => array && assumptions.arrays.has(array));
    const mayDescend = this.#descent?.isConvexDespite(targets) === false;
    const { status, residual, iterations } = lifted;
    const unsolved: BatchResult["unsolved"] = [];
    const isPlain = !mayTurn && !mayDescend;
    if (isPlain && (presenter.measures || arrays.x !== lifted.x)) presenter.presentSolved(lifted, columns, arrays);
    const entries = new Map(lifted.unsolved.map((entry) => [entry.index, entry]));
    for (const index of isPlain ? entries.keys() : status.keys()) {
      const entry = entries.get(index);
      if (entry && status[index] === "invalid") {
        fillWithNaN(arrays, index, count);
        unsolved.push(entry);
        continue;
      }
      for (const { target, values } of columns) this.write(target, values, index * target.length);
      const hasTurned = mayTurn && !assumptions.hold();
      const ending = hasTurned
        ? this.#solveAfresh(arrays, index)
        : this.#finish(instanceOf(lifted, index, entry), deadlineOf(this.options), arrays, index);
      const { message, certificate } = ending;
      [status[index], residual[index], iterations[index]] = [ending.status, ending.residual, ending.iterations];
      if (ending.status !== "solved") unsolved.push({ index, message, ...(certificate && { certificate }) });
    }
    return { count, status, ...arrays, residual, iterations, unsolved };
  }

  #solveInto(arrays: ModelArrays, index: number): Ending {
    if (!this.assumptions.hold()) return this.#solveAfresh(arrays, index);
    const deadline = this.deadline ?? deadlineOf(this.options);
    return this.#finish(super.solve(), deadline, arrays, index);
  }

  /** From a result of the compiled problem to an instance of the model's. */
  #finish(first: Result, deadline: number, arrays: ModelArrays, index: number): Ending {
    const { x, value, multipliers, ...ending } = this.#descent?.settled(first, deadline) ?? first;
    const present = (): true => {
      this.presenter.present({ x, value, multipliers }, 0, arrays, index);
      return true;
    };
    // Outputs are taken after any deadline, in as much time again. If even that is too short, they are NaN.
    if (!inTime(deadlineOf({ timeoutMs: Math.max(this.options.timeoutMs, LEAST_OUTPUT_MS) }), present)) {
      const { x: _, value: __, ...measured } = arrays;
      fillWithNaN(measured, index, arrays.x.length / this.model.dimension);
    }
    return this.presenter.proofOf(ending);
  }

  /** A change has turned the sign of a kink's weight. The model's arrays hold the change, so a new compilation sees it. */
  #solveAfresh(arrays: ModelArrays, index: number): Ending {
    const problem = compileGraphModel(this.model.source);
    const { multipliers } = problem.model;
    const shown = this.presenter.shown.map((output) => ({ ...output, node: output.nodeOf(multipliers) }));
    const solver = new ModelSolver(problem, { ...problem.model, assumptions: [] }, this.#given, shown);
    try {
      solver.deadline = this.deadline;
      return solver.#solveInto(arrays, index);
    } finally {
      solver.arena.release();
    }
  }
}

/** One instance of a batch, as a result. */
function instanceOf(batch: BatchResult, index: number, entry: BatchResult["unsolved"][number] | undefined): Result {
  const own = (array: Float64Array): Float64Array =>
    array.slice((index * array.length) / batch.count, ((index + 1) * array.length) / batch.count);
  return {
    status: batch.status[index] as Result["status"],
    message: entry?.message ?? "",
    x: own(batch.x),
    value: own(batch.value),
    multipliers: batch.multipliers && own(batch.multipliers),
    certificate: entry?.certificate,
    residual: batch.residual[index],
    iterations: batch.iterations[index],
    evaluations: 0,
    stage: "",
  };
}

function fillWithNaN(
  { named, prices, ...vectors }: Omit<ModelArrays, "x" | "value">,
  index: number,
  count: number,
): void {
  for (const array of [vectors, named, prices].flatMap(Object.values) as Float64Array[]) {
    array.fill(NaN, (index * array.length) / count, ((index + 1) * array.length) / count);
  }
}
