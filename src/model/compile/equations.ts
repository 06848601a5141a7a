// Equations are paired with the coordinates that nothing else owns, in order. Their bounds only confine the search.
import type { Constants } from "../../graph/constants.js";
import type { Graph } from "../../graph/graph.js";
import { isRun, placeIn } from "../../graph/indices.js";
import type { Node, Piece } from "../../graph/node.js";
import { blocksOf, type CheckedSet } from "../../problem/checked.js";
import type { GraphModel, Span, Unknowns } from "../graph-model.js";
import { type NameOf, Names } from "./ledger.js";

export interface Pairing {
  /** The model's unknowns, with the bounds that have multipliers. */
  readonly unknowns: readonly Unknowns[];
  /** With the bounds that do not, if there are any. */
  readonly confined?: readonly Unknowns[];
  /** The coordinates of the conditions and the players. */
  readonly owned: readonly Span[];
  readonly pieces: readonly Piece[];
  /** The equation at a coordinate, if it has one. */
  readonly nameOf: (coordinate: number) => ReturnType<NameOf> | undefined;
}

/** A product of boxes as bounds. */
function boundsOf(graph: Graph, set: CheckedSet): Pick<Unknowns, "lower" | "upper"> {
  const [lower, upper] = (["lower", "upper"] as const).map((side) => {
    const parts = blocksOf(set).map((block) => {
      if (block.type === "box") return graph.data(block[side]);
      return graph.spread(
        graph.number(side === "upper" ? Infinity : block.type === "orthant" ? 0 : -Infinity),
        block.dimension,
      );
    });
    return graph.join(parts);
  });
  return { lower, upper };
}

function withFixed(graph: Graph, unknowns: Unknowns): Unknowns {
  const { fixed } = unknowns;
  if (!fixed) return unknowns;
  const isFixed = graph.binary("equal", fixed, fixed);
  const { lower = graph.number(-Infinity), upper = graph.number(Infinity) } = unknowns;
  return { ...unknowns, lower: graph.choose(isFixed, fixed, lower), upper: graph.choose(isFixed, fixed, upper) };
}

/** The bounds where `holds` is 1, and none elsewhere. */
function masked(graph: Graph, unknowns: Unknowns, holds: Uint8Array): Unknowns {
  if (!holds.includes(0)) return unknowns;
  const mask = holds.includes(1)
    ? graph.gather(graph.join([graph.number(0), graph.number(1)]), Int32Array.from(holds))
    : undefined;
  const side = (bound: Node | undefined, none: number): Node | undefined =>
    mask && bound && graph.choose(mask, bound, graph.number(none));
  return { ...unknowns, lower: side(unknowns.lower, -Infinity), upper: side(unknowns.upper, Infinity) };
}

export function pairEquations(model: GraphModel, dimension: number, constants: Constants): Pairing {
  const { graph, equations } = model;
  const owned = [
    ...model.conditions.map(({ start, node }) => ({ start, length: node.length })),
    ...model.players.flatMap(({ controls }) => controls),
  ];
  const isOwned = new Uint8Array(dimension);
  for (const { start, length } of owned) isOwned.fill(1, start, start + length);

  const unknowns: Unknowns[] = [];
  const confined: Unknowns[] = [];
  const free: number[] = [];
  let start = 0;
  for (const given of model.unknowns) {
    const { length, set } = given;
    const fixed = given.fixed && constants.of(given.fixed);
    const holds = isOwned.subarray(start, start + length);
    for (let i = 0; i < length; i++) if (!holds[i] && Number.isNaN(fixed?.[i] ?? NaN)) free.push(start + i);
    start += length;
    const plain = set && holds.includes(0) ? { length, start: given.start, ...boundsOf(graph, set) } : given;
    unknowns.push(withFixed(graph, masked(graph, plain, holds)));
    confined.push(
      masked(
        graph,
        plain,
        holds.map((flag, i) => Number(!flag && Number.isNaN(fixed?.[i] ?? NaN))),
      ),
    );
  }

  const names = new Names();
  const pieces = equations.map(({ node, nameOf }): Piece => {
    const first = free[names.count];
    const places = Int32Array.from(
      free.slice(names.count, names.count + node.length),
      (coordinate) => coordinate - first,
    );
    names.append(node.length, nameOf);
    return { start: first, node: isRun(places) ? node : graph.scatter(node, places, places[node.length - 1] + 1) };
  });
  function nameOf(coordinate: number): string | undefined {
    const entry = placeIn(free, coordinate);
    return free[entry] === coordinate ? names.of(entry) : undefined;
  }
  const confines = confined.some(({ lower, upper }) => lower || upper);
  return { unknowns, confined: confines ? confined : undefined, owned, pieces, nameOf };
}
