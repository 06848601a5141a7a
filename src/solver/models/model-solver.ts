// Solves a compiled model as any problem is solved, and gives the results in the model's own terms.
import { compileGraphModel } from "../../model/compile/compile.js";
import type { CompiledModel } from "../../model/compiled.js";
import type { ChangePlan } from "../../problem/changes/changes.js";
import type { CheckedProblem } from "../../problem/checked.js";
import { unexpected } from "../../problem/messages.js";
import type { CheckedOptions } from "../../problem/options.js";
import type { BatchResult, Result } from "../../problem/result.js";
import { Solver } from "../solver.js";
import { Meter } from "./meter.js";
import { arraysFor, groupsOf, type ModelArrays, nested, type Shown, shownOf } from "./outputs.js";
import { type Lifted, Presenter } from "./presenter.js";

/** How an instance ended. */
type Ending = Omit<Result, keyof ModelArrays>;

/** A batch shows nothing by name unless it is asked to. */
export function solverFor(problem: CheckedProblem, options: CheckedOptions, isBatch = false): Solver {
  const { model } = problem;
  if (model)
    return new ModelSolver(problem, model, options, shownOf(model, options.outputs ?? (isBatch ? [] : undefined)));
  if (options.outputs) throw unexpected("options.outputs", options.outputs, "none: only a model has results by name");
  return new Solver(problem, options);
}

function showingOwnPoint(options: CheckedOptions, { dimension }: CompiledModel): CheckedOptions {
  const { onIteration } = options;
  return onIteration
    ? { ...options, onIteration: (report) => onIteration({ ...report, x: report.x.subarray(0, dimension) }) }
    : options;
}

export class ModelSolver extends Solver {
  private readonly presenter: Presenter;
  private readonly assumptions?: Meter;

  constructor(
    problem: CheckedProblem,
    private readonly model: CompiledModel,
    options: CheckedOptions,
    shown: readonly Shown[],
  ) {
    super(problem, showingOwnPoint(options, model));
    try {
      const { layout } = this.vi;
      this.presenter = new Presenter(problem, model, layout, shown);
      if (model.assumptions.length > 0) this.assumptions = new Meter(layout, model.source.graph, model.assumptions);
    } catch (error) {
      this.arena.release();
      throw error;
    }
  }

  override solve(): Result {
    const { shown } = this.presenter;
    const arrays = arraysFor(this.model, shown, 1);
    const { status, message, ...rest } = this.solveInto(arrays, 0);
    const { named: _, prices: __, objective, ...vectors } = arrays;
    const groups = groupsOf(shown, ({ group, name, shape }) => nested(arrays[group][name], shape));
    return { status, message, ...vectors, ...rest, ...groups, ...(objective && { objective: objective[0] }) };
  }

  /** The results of a batch of the compiled problem, whose arrays it may take over. */
  presentBatch({ columns, count }: ChangePlan, lifted: BatchResult): BatchResult {
    const { presenter } = this;
    const arrays = arraysFor(this.model, presenter.shown, count, {
      ...lifted,
      multipliers: presenter.measures ? undefined : lifted.multipliers,
    });
    const needsNumbers = presenter.measures || this.assumptions !== undefined;
    const { status, residual, iterations } = lifted;
    const unsolved: BatchResult["unsolved"] = [];
    for (let index = 0, next = 0; index < count; index++) {
      const entry = lifted.unsolved[next]?.index === index ? lifted.unsolved[next++] : undefined;
      if (entry && status[index] === "invalid") {
        fillWithNaN(arrays, index, count);
        unsolved.push(entry);
        continue;
      }
      if (needsNumbers) for (const { target, values } of columns) this.write(target, values, index * target.length);
      let ending: (Pick<Ending, "message" | "certificate"> & { status: BatchResult["status"][number] }) | undefined;
      if (this.holdsAssumptions()) {
        presenter.present(lifted, index, arrays, index);
        ending = entry && presenter.proofOf({ ...entry, status: status[index] });
      } else {
        const again = this.solveInto(arrays, index);
        [ending, residual[index], iterations[index]] = [again, again.residual, again.iterations];
      }
      if (!ending) continue;
      const { message, certificate } = ending;
      status[index] = ending.status;
      if (ending.status !== "solved") unsolved.push({ index, message, ...(certificate && { certificate }) });
    }
    return { count, status, ...arrays, residual, iterations, unsolved };
  }

  private holdsAssumptions(): boolean {
    const { assumptions } = this;
    assumptions?.refresh();
    return !assumptions || this.model.assumptions.every((_, k) => assumptions.values(k).every((value) => value >= 0));
  }

  private solveInto(arrays: ModelArrays, index: number): Ending {
    if (!this.holdsAssumptions()) return this.solveAfresh(arrays, index);
    const { x, value, multipliers, ...ending } = super.solve();
    const lifted: Lifted = { x, value, multipliers };
    this.presenter.present(lifted, 0, arrays, index);
    return this.presenter.proofOf(ending);
  }

  /** A change has turned the sign of a kink's weight. The model's arrays hold the change, so a new compilation sees it. */
  private solveAfresh(arrays: ModelArrays, index: number): Ending {
    const problem = compileGraphModel(this.model.source);
    const { multipliers } = problem.model;
    const shown = this.presenter.shown.map((output) => ({ ...output, node: output.nodeOf(multipliers) }));
    const solver = new ModelSolver(problem, { ...problem.model, assumptions: [] }, this.options, shown);
    try {
      return solver.solveInto(arrays, index);
    } finally {
      solver.arena.release();
    }
  }
}

function fillWithNaN({ named, prices, ...vectors }: ModelArrays, index: number, count: number): void {
  for (const array of [vectors, named, prices].flatMap(Object.values) as Float64Array[]) {
    array.fill(NaN, (index * array.length) / count, ((index + 1) * array.length) / count);
  }
}
