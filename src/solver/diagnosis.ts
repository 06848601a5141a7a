// Which conditions an unsolved problem's message names, and why. Each function gives a sentence after a space, or "".

import { quoted } from "../base/messages.js";
import { placeIn } from "../graph/indices.js";
import type { Node } from "../graph/node.js";
import { Assembler } from "../inequality/assembler.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { Layout } from "../inequality/layout.js";
import { conditionName, unknownName } from "../inequality/names.js";
import type { Region } from "../kernel/arena.js";
import { baseOf } from "../problem/checked.js";

/** A message names this many conditions, and none that misses by less than this share of the worst. */
const MOST_NAMED = 3;
const LEAST_SHARE = 0.01;

const SYMBOLS: Partial<Record<Node["operation"], string>> = {
  add: "+",
  subtract: "-",
  multiply: "*",
  gate: "*",
  divide: "/",
  power: "^",
};

export function brief(value: number): string {
  return `${Number(value.toPrecision(3))}`;
}

export function worstConditions(vi: Inequality, iterate: Iterate): string {
  vi.residualOf(iterate);
  const gap = vi.gap.values.subarray(0, vi.size - vi.lifting.rows);
  let worst: number[] = [];
  for (let i = 0; i < gap.length; i++) {
    if (!(Math.abs(gap[i]) > (worst.length < MOST_NAMED ? 0 : Math.abs(gap[worst[MOST_NAMED - 1]])))) continue;
    worst = [...worst, i].sort((a, b) => Math.abs(gap[b]) - Math.abs(gap[a])).slice(0, MOST_NAMED);
  }
  const named = worst
    .filter((i) => Math.abs(gap[i]) >= LEAST_SHARE * Math.abs(gap[worst[0]]))
    .map((i) => `${conditionName(vi, i)} (by ${Math.abs(gap[i]).toExponential(1)})`);
  return named.length > 0 ? ` Furthest from holding: ${named.join(", ")}.` : "";
}

/** The largest coordinate of a point that has run away. */
export function fadingAlong(vi: Inequality, { point }: Iterate): string {
  const x = point.values.subarray(0, vi.lifting.dimension);
  const i = x.reduce((most, entry, k) => (Math.abs(entry) > Math.abs(x[most]) ? k : most), 0);
  return `, and ${unknownName(vi, i)} has reached ${brief(x[i])}`;
}

/** The entries of its operands that go into one entry of a node. */
function* inputsOf(node: Node, entry: number): Generator<[Node, number]> {
  const [operand] = node.operands;
  if (node.operation === "gather") yield [operand, node.indices[entry]];
  else if (node.operation === "scatter") {
    for (const [k, place] of node.indices.entries()) if (place === entry) yield [operand, k];
  } else if (node.operation === "join") {
    const part = placeIn(node.starts, entry);
    yield [node.operands[part], entry - node.starts[part]];
  } else if (node.operation === "product" && node.matrix.indptr && node.matrix.indices && !node.transposed) {
    for (let k = node.matrix.indptr[entry]; k < node.matrix.indptr[entry + 1]; k++)
      yield [operand, node.matrix.indices[k]];
  } else if (node.operation === "product" || node.operation === "sum")
    for (let i = 0; i < operand.length; i++) yield [operand, i];
  else for (const each of node.operands) yield [each, each.length === 1 ? 0 : entry];
}

/** The operation at which an entry of a node first fails to be finite, with its arguments. */
export function originOf(vi: Inequality, point: Region, root: Node, rootEntry: number): string | undefined {
  const nodes = new Set([root]);
  for (const node of nodes) for (const operand of node.operands) nodes.add(operand);
  const arena = vi.arena.part();
  try {
    const assembler = new Assembler(new Layout(arena), vi.lifting.graph.nodes, [...nodes]);
    const addresses = new Map([...nodes].map((node) => [node, assembler.keep(node)]));
    const { setup, body } = assembler.finish();
    for (const { address, count } of [setup, body]) vi.kernel.run(address, count, point.address, 0);
    const valueAt = ([node, entry]: [Node, number]): number =>
      vi.heap.number((addresses.get(node) as number) + 8 * entry);

    for (let place: [Node, number] = [root, rootEntry]; !Number.isFinite(valueAt(place)); ) {
      const inputs = [...inputsOf(...place)];
      if (place[0].operation === "nonnegative" && valueAt(inputs[0]) < 0)
        return `log(${brief(valueAt(inputs[0]))}) is NaN`;
      const cause = inputs.find((input) => !Number.isFinite(valueAt(input)));
      if (!cause) {
        const { operation } = place[0];
        const [left, right] = inputs.slice(0, 2).map((input) => brief(valueAt(input)));
        if (operation === "sum" || operation === "product") return `a ${operation} overflows`;
        return `${SYMBOLS[operation] ? `${left} ${SYMBOLS[operation]} ${right}` : `${operation}(${left})`} is ${valueAt(place)}`;
      }
      place = cause;
    }
    return undefined;
  } finally {
    arena.release();
  }
}

export function undefinedConditions(vi: Inequality, { point, value }: Pick<Iterate, "point" | "value">): string {
  const faults: number[] = [];
  for (let i = 0; i < vi.size - vi.lifting.rows; i++) if (!Number.isFinite(value.values[i])) faults.push(i);
  if (faults.length === 0) return "";
  const [first] = faults;
  const more = faults.length > MOST_NAMED ? ` and ${faults.length - MOST_NAMED} more` : "";
  const named = ` It fails for ${faults
    .slice(0, MOST_NAMED)
    .map((i) => conditionName(vi, i))
    .join(", ")}${more}`;

  const base = baseOf(vi.problem.operator);
  for (const [k, { start, node }] of vi.lifting.operatorPieces.entries()) {
    const origin = first >= start && first < start + node.length ? originOf(vi, point, node, first - start) : undefined;
    const text = base.type === "formula" ? base.expressions[k] : undefined;
    if (origin) return `${named}: ${text === undefined ? "" : `in expressions[${k}], ${quoted(text)}, `}${origin}.`;
  }
  return `${named}.`;
}

/** At the last point that a linesearch tried. */
export function undefinedBeyond(vi: Inequality): string {
  return undefinedConditions(vi, { point: vi.trialPoint, value: vi.trialValue });
}
