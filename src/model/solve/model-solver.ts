// Solves a compiled model as any problem is solved, checks the answer against the model, and gives it in the model's terms.

import { deadlineOf, inTime } from "../../base/deadline.js";
import { ProblemError } from "../../base/error.js";
import { readFormula } from "../../formula/formula.js";
import type { Node } from "../../graph/node.js";
import { Assumptions } from "../../inequality/assumptions.js";
import type { Inequality } from "../../inequality/inequality.js";
import type { Vectors } from "../../inequality/readout.js";
import { Readout } from "../../inequality/readout.js";
import type { Arena } from "../../kernel/arena.js";
import { backendNamed } from "../../kernel/backends.js";
import type { ChangePlan } from "../../problem/changes/changes.js";
import type { Target } from "../../problem/changes/targets.js";
import type { CheckedProblem } from "../../problem/checked.js";
import type { CheckedOptions, Limits } from "../../problem/options.js";
import { refuseOutputs } from "../../problem/options.js";
import type { BatchResult, Result } from "../../problem/result.js";
import { solveInstances } from "../../solver/batch.js";
import { differentiating } from "../../solver/differentiate.js";
import type { Ending } from "../../solver/messages.js";
import type { Engine, OnSolved, Verdict } from "../../solver/solver.js";
import { resultOf, Solver } from "../../solver/solver.js";
import { FULL_REPERTOIRE } from "../../stages/repertoire.js";
import type { Finding } from "../audit/audit.js";
import { Audit, UNCONFIRMED } from "../audit/audit.js";
import { curvedConflict, ownProof } from "../audit/conflict.js";
import { seekDomain } from "../audit/domain.js";
import { compileGraphModel } from "../compile/compile.js";
import type { CompiledInput, CompiledModel } from "../compiled.js";
import type { Shown } from "./outputs.js";
import { grouped, modelParts, nested, shownOf } from "./outputs.js";

/** A batch shows nothing by name unless it is asked to. */
export function solverFor(problem: CompiledInput, options: CheckedOptions, isBatch = false): Engine {
  return differentiating(plainSolverFor(problem, options, isBatch), options);
}

function plainSolverFor(problem: CompiledInput, options: CheckedOptions, isBatch: boolean): Engine {
  const { model } = problem;
  if (model)
    return new ModelSolver(problem, model, options, shownOf(model, options.outputs ?? (isBatch ? [] : undefined)));
  refuseOutputs(options);
  readFormula(problem);
  return new Solver(problem, options, backendNamed(options.backend), FULL_REPERTOIRE);
}

function showingOwnPoint(options: CheckedOptions, { dimension }: CompiledModel): CheckedOptions {
  const { onIteration } = options;
  return onIteration
    ? { ...options, onIteration: (report) => onIteration({ ...report, x: report.x.subarray(0, dimension) }) }
    : options;
}

/** What must be finite at an answer that is not audited: the objectives and constraints, and the signs that were assumed. */
function guardOf(vi: Inequality, { source, assumptions }: CompiledModel): Node | undefined {
  const { graph, players, constraints } = source;
  const signs = [...assumptions, ...(vi.problem.objectives?.convexIf ?? [])].map((node) =>
    graph.unary("nonnegative", node),
  );
  const nodes = [...players.map(({ objective }) => objective), ...constraints.map(({ node }) => node), ...signs];
  return nodes.length > 0 ? graph.join(nodes) : undefined;
}

class ModelSolver implements Engine {
  readonly arena: Arena;
  last: Solver;
  private readonly solver: Solver;
  /** The memory of a solver that was compiled for one solve. It is kept until the next such. */
  private afresh?: Arena;
  private assumptions?: Assumptions;
  private audit?: Audit;

  constructor(
    readonly problem: CheckedProblem,
    private readonly model: CompiledModel,
    private readonly options: CheckedOptions,
    private readonly shown: readonly Shown[],
    arena?: Arena,
  ) {
    const readoutOf = (vi: Inequality): Readout =>
      new Readout(vi, modelParts(vi, model, shown), () => guardOf(vi, model));
    this.solver = new Solver(
      problem,
      showingOwnPoint(options, model),
      backendNamed(options.backend),
      FULL_REPERTOIRE,
      readoutOf,
      arena,
    );
    this.last = this.solver;
    this.arena = this.solver.arena;
  }

  write(target: Target, values: Float64Array, from: number): void {
    this.solver.write(target, values, from);
  }

  limit(limits: Required<Limits>): void {
    this.solver.limit(limits);
    Object.assign(this.options, limits);
  }

  solve(deadline = deadlineOf(this.options)): Result {
    const vectors = this.solver.readout.room(1);
    const verdict = this.solveInto(vectors, 0, deadline);
    const objective = vectors.objective && { objective: vectors.objective[0] };
    return resultOf({ ...grouped(vectors, this.shown, nested), ...objective }, verdict);
  }

  solveBatch(plan: ChangePlan, onSolved?: OnSolved): BatchResult {
    const flat = solveInstances(
      this.solver,
      plan,
      (vectors, index) => this.solveInto(vectors, index, deadlineOf(this.options)),
      onSolved,
    );
    return grouped(flat, this.shown, (values) => values) as BatchResult;
  }

  private solveInto(vectors: Vectors, index: number, deadline: number): Verdict | ProblemError {
    const solver = this.solver;
    this.last = solver;
    this.assumptions ??= new Assumptions(solver.vi, this.model.assumptions);
    if (!this.assumptions.hold()) return this.solveAfresh(vectors, index, deadline);
    const first = solver.run(deadline);
    if (first instanceof ProblemError) return first;
    const { ending, message } =
      inTime(deadline, () => this.review(first)) ?? (first === "solved" ? UNCONFIRMED : { ending: first });
    const verdict = solver.conclude(ending, vectors, index) as Verdict;
    if (message) verdict.message = message;
    return verdict.certificate
      ? ownProof(solver.vi, this.audited().levels.refresh(), this.model.dimension, verdict)
      : verdict;
  }

  private review(first: Ending): Finding {
    const { vi, iteration } = this.solver;
    const { players, constraints } = this.model.source;
    const inside =
      first === "not-finite-at-start" && this.options.method === "auto" && seekDomain(vi, iteration.trajectory.best);
    const ending = inside ? iteration.resume("cold", inside) : first;
    if (players.length + constraints.length === 0) return { ending };
    if (ending === "solved") return this.audited().review();
    const mayConflict =
      ["stalled", "diverged", "fading", "iteration-limit"].includes(ending) &&
      !(vi.structure.isAffine && vi.structure.isPolyhedral);
    return {
      ending,
      message: mayConflict ? curvedConflict(this.solver, this.model, this.audited().levels.refresh()) : undefined,
    };
  }

  private audited(): Audit {
    this.audit ??= new Audit(this.solver, this.model);
    return this.audit;
  }

  /** A change has turned the sign of a kink's weight. The model's arrays hold the change, so a new compilation sees it. */
  private solveAfresh(vectors: Vectors, index: number, deadline: number): Verdict | ProblemError {
    const problem = compileGraphModel(this.model.source);
    const { multipliers } = problem.model;
    const shown = this.shown.map((output) => ({ ...output, node: output.nodeOf(multipliers) }));
    this.afresh ??= this.arena.part();
    this.afresh.release();
    const solver = new ModelSolver(problem, { ...problem.model, assumptions: [] }, this.options, shown, this.afresh);
    this.last = solver.last;
    return solver.solveInto(vectors, index, deadline);
  }
}
