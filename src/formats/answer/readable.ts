// Solves a model for a person to read: with its slacks and its players' objectives, and without its large arrays.

import { deadlineOf, inTime } from "../../base/deadline.js";
import { placesOf, sizeOf } from "../../base/shape.js";
import { Constants } from "../../graph/constants.js";
import type { Node } from "../../graph/node.js";
import { solveChecked } from "../../model/calls.js";
import type { CompiledModel, Output } from "../../model/compiled.js";
import type { GraphModel } from "../../model/graph-model.js";
import { compileModel } from "../../model/input.js";
import { shownOf } from "../../model/solve/outputs.js";
import { unreadModel } from "../../model/solve/unread.js";
import type { Model } from "../../model/types.js";
import { checkModel } from "../../model/validation/validate.js";
import { checkOptions, type Options } from "../../problem/options.js";
import type { Result } from "../../problem/result.js";
import { derivativeColumnsOf } from "../derivative-paths.js";
import { outputsOf } from "../opened.js";
import { type DifferentiatedArray, derivativeTable } from "./derivatives.js";
import { type AnswerTable, constraintTable, type Listing, type Row, valueTable, variableTable } from "./tables.js";

/** A `where` entry with more numbers than this is shown only if `outputs` names it. */
const SMALL_WHERE = 20;

export interface ReadableAnswer {
  /** Without `named` and `prices`. */
  readonly result: Result;
  readonly tables: AnswerTable[];
  /** The `where` entries that are too large to show unasked. */
  readonly withheld: string[];
}

/** An output that no model can name, since a name has no space. */
function extra(name: string, node: Node): Output {
  return { name, group: "named", shape: [{ size: node.length }], nodeOf: () => node };
}

/** How far each entry of a constraint is from its limit, and negative where it is broken. For `==`, left − right. */
function slacksOf({ graph, constraints }: GraphModel): Output[] {
  return constraints.map(({ node, lower }, k) =>
    extra(`slack ${k}`, lower === -Infinity ? graph.unary("negate", node) : node),
  );
}

/** The bounds of x as the formulas give them. Those of a fixed entry are equal. */
function boundsOf({ source, dimension }: CompiledModel): Record<"lower" | "upper", Float64Array> {
  const constants = new Constants();
  const [lower, upper] = (["lower", "upper"] as const).map((side) => {
    const bounds = new Float64Array(dimension);
    let at = 0;
    for (const { length, fixed, [side]: bound } of source.unknowns) {
      const [values, given] = [bound, fixed].map((node) => node && constants.of(node));
      for (let i = 0; i < length; i++, at++)
        bounds[at] = given && !Number.isNaN(given[i]) ? given[i] : (values?.[i] ?? Number.NaN);
    }
    return bounds;
  });
  return { lower, upper };
}

export function solveReadably(input: Model, options: Options): ReadableAnswer {
  const settings = checkOptions(options);
  const deadline = deadlineOf(settings);
  const written = checkModel(input);
  const asked = settings.outputs && new Set(settings.outputs);
  const isShown = ({ name }: { name: string }): boolean => asked?.has(name) ?? true;
  const variables = [...written.variables.values()].filter(isShown);
  const problem = inTime(deadline, () => compileModel(written));
  if (!problem?.model) {
    const result = unreadModel(written, settings);
    return { result, tables: variableTable(written, variables, result, 0), withheld: [] };
  }

  const { model } = problem;
  // This refuses an unknown name, before the extra ones could be offered in its place.
  if (asked) shownOf(model, settings.outputs);
  const all = outputsOf(problem);
  const where = all.filter((output) => output.group === "named" && written.where.has(output.name) && isShown(output));
  const isSmall = ({ shape }: Output): boolean => asked !== undefined || sizeOf(shape) <= SMALL_WHERE;
  const prices = all.filter(({ group }) => group === "prices");
  const slacks = slacksOf(model.source);
  const players = written.players.flatMap(({ name, family }, k) => {
    if (name === undefined || asked) return [];
    return {
      name,
      shape: family ? [family.members] : [],
      output: extra(`player ${k}`, model.source.players[k].objective),
    };
  });
  const outputs = [...where.filter(isSmall), ...prices, ...slacks, ...players.map(({ output }) => output)];
  const measured = { ...problem, model: { ...model, outputs } };
  const { named, prices: priced, ...result } = solveChecked(measured, { ...settings, outputs: undefined }, deadline);

  function readerOf({ group, name, shape }: Output): (entry: number) => number {
    const values = (group === "named" ? named : priced)?.[name] ?? Number.NaN;
    if (typeof values === "number") return () => values;
    return (entry) =>
      placesOf(shape, entry).reduce<unknown>((list, place) => (list as unknown[])[place], values) as number;
  }
  const listing = (output: Output, name = output.name, shape = output.shape): Listing => {
    const read = readerOf(output);
    return { name, shape, cellsOf: (entry): Row => [read(entry)] };
  };
  const noise = result.status === "solved" ? settings.tolerance : 0;
  const constraints = prices.map((output, k) => ({ ...output, price: readerOf(output), slack: readerOf(slacks[k]) }));
  const differentiated = [...where.filter(isSmall), ...prices.filter(isShown)].map(
    ({ name, shape, group }): DifferentiatedArray => ({
      name: group === "prices" ? `price of ${name}` : name,
      shape,
      tableIn: (tables) => tables[group]?.[name],
    }),
  );
  if (model.source.objective) differentiated.push({ name: "objective", shape: [], tableIn: (own) => own.objective });
  const tables = [
    ...variableTable({ ...written, ...boundsOf(model) }, variables, result, noise),
    ...constraintTable(constraints, isShown, result, noise),
    ...valueTable(
      ["where", "value"],
      where.filter(isSmall).map((output) => listing(output)),
    ),
    ...valueTable(
      ["player", "objective"],
      players.map(({ name, shape, output }) => listing(output, name, shape)),
    ),
    ...derivativeTable(result, derivativeColumnsOf({ ...problem, written }, settings.derivatives), [
      ...variables.map((variable): DifferentiatedArray => ({ ...variable, tableIn: ({ x }) => x })),
      ...differentiated,
    ]),
  ];
  return { result, tables, withheld: where.filter((output) => !isSmall(output)).map(({ name }) => name) };
}
