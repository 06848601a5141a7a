// A .nl file as a model of graph nodes. Rows of one shape make one node, so the model has its own order of both.
import { unexpected } from "../base/messages.js";
import { Graph } from "../graph/graph.js";
import type { Piece } from "../graph/node.js";
import type { Constraint, GraphModel, Named } from "../model/graph-model.js";
import type { Limits, Names, NlFile, Objective } from "./file.js";
import { placeEquations } from "./mirror.js";
import type { FileRow } from "./pairs.js";
import { type Roles, rolesOf } from "./roles.js";
import { Vectoriser } from "./vectorise.js";

export interface NlModel {
  readonly file: NlFile;
  readonly names: Names;
  /** The one that was chosen, even if it is constant. */
  readonly objective?: Objective;
  readonly roles: Roles;
  readonly model: GraphModel;
  /** The file's variable at each coordinate of x, and its row at each multiplier. */
  readonly columns: readonly number[];
  readonly constraintRows: readonly number[];
  /** The row that is the condition of each coordinate, up to those of the objective. */
  readonly placedRows: readonly FileRow[];
  /** A multiplier times this is AMPL's dual: the rate of the optimum in the row's bound. */
  readonly dualSign: number;
}

function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => number): Item[][] {
  const groups = new Map<number, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The same for rows that have the same sides, or are both equations. */
function sidesOf({ lower, upper }: Limits, row: number): number {
  return lower[row] === upper[row] ? 0 : Number(lower[row] > -Infinity) + 2 * Number(upper[row] < Infinity);
}

function limitsOf(graph: Graph, rows: Limits, group: readonly FileRow[]): Pick<Constraint, "lower" | "upper"> {
  const [lower, upper] = [rows.lower, rows.upper].map((all) => {
    const bounds = Float64Array.from(group, ({ index }) => all[index]);
    return bounds.every((bound) => bound === bounds[0]) ? bounds[0] : graph.data(bounds);
  });
  return { lower, upper: sidesOf(rows, group[0].index) === 0 ? lower : upper };
}

/** `objno` counts the objectives from 1, and 0 is none. */
export function modelOf(file: NlFile, names: Names, objno = 1): NlModel {
  const { rows, objectives } = file;
  if (objno > Math.max(objectives.length, 1)) {
    throw unexpected("options.objno", objno, `at most ${objectives.length}, the number of objectives`);
  }
  const chosen: Objective | undefined = objectives[objno - 1];
  const roles = rolesOf(file, names, chosen);
  const { analysis, objective } = roles;
  const byShape = <Item extends FileRow>(items: readonly Item[]): Item[][] =>
    groupsOf(items, ({ body }) => analysis.sumShape(body.expression));

  const conditionGroups = byShape(roles.conditions);
  const equationGroups = byShape(placeEquations(roles));
  const placedRows = [...conditionGroups, ...equationGroups].flat();
  const controlled = roles.equations.length > 0 ? [] : roles.free;
  const columns = [...placedRows.map(({ column }) => column), ...controlled];
  const coordinates = new Int32Array(roles.fixed.length);
  for (const [coordinate, column] of columns.entries()) coordinates[column] = coordinate;
  const graph = new Graph();
  const vectoriser = new Vectoriser(graph, analysis, roles.fixed, coordinates, columns.length);
  const named = (group: readonly FileRow[]): Named => ({
    node: vectoriser.vector(group),
    nameOf: (entry) => names.row(group[entry].index),
  });

  const conditions: Piece[] = [];
  for (const group of conditionGroups)
    conditions.push({ start: coordinates[group[0].column], node: vectoriser.vector(group) });
  const constraintGroups = byShape(
    roles.constraints.map((index) => ({ index, body: rows.bodies[index], factor: 1, offset: 0 })),
  ).flatMap((group) => groupsOf(group, ({ index }) => sidesOf(rows, index)));
  // Where there are conditions or equations, a constraint that all had to pay for would change them.
  const player = placedRows.length > 0 ? 0 : undefined;
  const constraints = constraintGroups.map(
    (group): Constraint => ({ ...named(group), ...limitsOf(graph, rows, group), player }),
  );
  const constraintRows = constraintGroups.flat().map(({ index }) => index);
  const dualSign = !objective ? 0 : objective.maximizes ? 1 : -1;
  const { length } = columns;
  const inOrder = (values: Float64Array) => graph.data(Float64Array.from(columns, (column) => values[column]));
  const side = (bounds: Float64Array) =>
    columns.some((column) => Number.isFinite(bounds[column])) ? inOrder(bounds) : undefined;
  const unknowns = {
    length,
    start: inOrder(file.variables.start),
    lower: side(roles.bounds.lower),
    upper: side(roles.bounds.upper),
  };
  const model: GraphModel = {
    graph,
    // The solver needs an unknown, even where the file has fixed all of its own.
    unknowns: [length > 0 ? unknowns : { length: 1, fixed: graph.number(0) }],
    nameOf: (coordinate) => names.variable(columns[coordinate] ?? 0),
    conditions,
    equations: equationGroups.map(named),
    players:
      controlled.length > 0 || constraints.length > 0
        ? [
            {
              controls: controlled.length > 0 ? [{ start: placedRows.length, length: controlled.length }] : [],
              objective: objective
                ? vectoriser.vector([{ body: objective.body, factor: 1, offset: 0 }])
                : graph.number(0),
              maximizes: objective?.maximizes ?? false,
            },
          ]
        : [],
    constraints,
    startMultipliers: Float64Array.from(constraintRows, (row) => dualSign * rows.startDuals[row]),
  };
  return { file, names, objective: chosen, roles, model, columns, placedRows, constraintRows, dualSign };
}
