// A model's variables as unknowns. What a formula gives of their bounds, starts and presence is a constant node, which
// follows every change of the parameters.
import { ProblemError } from "../base/error.js";
import { unexpected } from "../base/messages.js";
import { entryName } from "../base/shape.js";
import { truthOf } from "../formula/arrays/operations.js";
import { type ArrayValue, arrayOf, type Workspace } from "../formula/arrays/value.js";
import type { Reader } from "../formula/reader.js";
import { faultAt } from "../formula/tokens.js";
import { arraysIn, Constants } from "../graph/constants.js";
import type { Graph } from "../graph/graph.js";
import type { Node } from "../graph/node.js";
import { intervalError, isInterval } from "../problem/validation/vectors.js";
import type { Unknowns } from "./graph-model.js";
import { mismatchOf } from "./validation/arrays.js";
import type { CheckedModel } from "./validation/validate.js";
import type { CheckedVariable, FormulaField } from "./validation/variables.js";

/** What the numbers of some arrays must meet, beyond being finite, for a variable to make sense. */
export interface Guard {
  readonly arrays: ReadonlySet<Float64Array>;
  /** Those of them that decide how many equations there are. */
  readonly counting: ReadonlySet<Float64Array>;
  check(): void;
  /** Whether it has passed since they were last written. */
  isChecked?: boolean;
}

export interface Declarations {
  readonly unknowns: readonly Unknowns[];
  readonly guards: readonly Guard[];
  /** For a variable that has `only`: 1 at the entries that exist, and 0 at the others. */
  readonly masks: ReadonlyMap<CheckedVariable, Node>;
  /** For each variable of the equations, how many of its entries are free. */
  readonly freeCounts: readonly number[];
}

type Formulas = Partial<Record<FormulaField, Node>>;

function formulasOf(space: Workspace, reader: Reader, { shape, length, formulas, only }: CheckedVariable): Formulas {
  const { graph } = space;
  const nodes: Formulas = only ? { only: truthOf(space, arrayOf(graph.data(only), shape)) } : {};
  for (const [field, source] of formulas) {
    const place = { source, offset: 0 };
    const value: ArrayValue = reader.readConstant(source, field === "only");
    const mismatch = mismatchOf(value.shape, shape);
    if (mismatch) throw faultAt(place, mismatch);
    const node = field === "only" ? truthOf(space, value) : value.node;
    nodes[field] = graph.spread(space.stretched({ ...value, node }, shape, place), length);
  }
  return nodes;
}

/** `given` has the variable's numbers. A start there is NaN unless it replaces the formula's. */
function withFormulas(graph: Graph, given: Unknowns, { lower, upper, start, only }: Formulas): Unknowns {
  const own = given.start as Node;
  const first = start ? graph.choose(graph.binary("equal", own, own), own, start) : own;
  const unknowns = { ...given, ...(lower && { lower }), ...(upper && { upper }), start: first };
  if (!only) return unknowns;
  const [present, fixed] = [first, given.fixed ?? graph.number(NaN)].map((node) => graph.binary("gate", only, node));
  return { ...unknowns, start: present, fixed };
}

/** `counted` is the mask with which the equations were counted, if they were. */
function guardOf(variable: CheckedVariable, unknowns: Unknowns, only?: Node, counted?: Float64Array): Guard {
  const { name, shape, length } = variable;
  const nodes = [unknowns.lower, unknowns.upper, unknowns.start, unknowns.fixed, only];
  const at = (field: string, entry: number): string => entryName(`variables.${name}.${field}`, shape, entry);
  function check(): void {
    const constants = new Constants();
    const [lower, upper, start, fixed, mask] = nodes.map((node) => node && constants.of(node));
    for (let i = 0; i < length; i++) {
      if (counted && counted[i] !== mask?.[i]) {
        const found = `found that a change ${counted[i] ? "removes" : "adds"} this entry`;
        throw new ProblemError(at("only", i), `${found}, expected the entries for which the equations were counted`);
      }
      if (Number.isNaN(start?.[i])) throw unexpected(at("start", i), NaN, "a number");
      if (!lower || !upper || !Number.isNaN(fixed?.[i] ?? NaN) || isInterval(lower[i], upper[i])) continue;
      throw intervalError(lower[i], upper[i], at("lower", i), at("upper", i));
    }
  }
  const arraysOf = (list: (Node | undefined)[]): Set<Float64Array> => arraysIn(list.flatMap((node) => node ?? []));
  check();
  return { arrays: arraysOf(nodes), counting: arraysOf(counted ? [only] : []), check };
}

/** Variables with plain bounds are taken together, so that most models' box is the very arrays that changes write to. */
function runsOf({ variables }: CheckedModel): CheckedVariable[] {
  const isPlain = ({ set, fixed, only, formulas }: CheckedVariable): boolean =>
    !(set || fixed || only || formulas.size);
  const runs: CheckedVariable[] = [];
  for (const variable of variables.values()) {
    const last = runs.at(-1);
    if (last && isPlain(last) && isPlain(variable))
      runs[runs.length - 1] = { ...last, length: last.length + variable.length };
    else runs.push(variable);
  }
  return runs;
}

export function declarationsOf(space: Workspace, reader: Reader, model: CheckedModel): Declarations {
  const { graph, constants } = space;
  const guards: Guard[] = [];
  const masks = new Map<CheckedVariable, Node>();
  const fixings = new Map<CheckedVariable, Node | undefined>();
  const unowned = new Set(model.unowned);
  const unknowns = runsOf(model).map((variable): Unknowns => {
    const { start, length, set, fixed } = variable;
    const part = (array: Float64Array): Node => graph.slice(graph.data(array), start, length);
    const numbers = set
      ? { set }
      : { lower: part(model.lower), upper: part(model.upper), fixed: fixed && graph.data(fixed) };
    const formulas = formulasOf(space, reader, variable);
    const { only } = formulas;
    const own = withFormulas(graph, { length, start: part(model.start), ...numbers }, formulas);
    if (only) masks.set(variable, only);
    if (Object.keys(formulas).length > 0)
      guards.push(guardOf(variable, own, only, only && unowned.has(variable) ? constants.of(only) : undefined));
    fixings.set(variable, own.fixed);
    return own;
  });
  const freeCounts = model.unowned.map((variable) => {
    const fixed = fixings.get(variable);
    return fixed ? constants.of(fixed).filter(Number.isNaN).length : variable.length;
  });
  return { unknowns, guards, masks, freeCounts };
}
