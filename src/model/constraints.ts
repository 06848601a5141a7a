// A model's constraints, and their prices as its formulas and its results see them.
import { choices, quoted } from "../base/messages.js";
import { entryName, type Shape } from "../base/shape.js";
import { type ArrayValue, arrayOf, type Workspace } from "../formula/arrays/value.js";
import type { Reader } from "../formula/reader.js";
import { NESTING_LIMIT } from "../formula/syntax.js";
import { faultAt, type Place, type Source } from "../formula/tokens.js";
import { placeIn } from "../graph/indices.js";
import type { Node } from "../graph/node.js";
import { rewritten } from "./compile/kinks.js";
import type { Output } from "./compiled.js";
import { byMember } from "./families/members.js";
import type { Constraint } from "./graph-model.js";
import type { CheckedModel } from "./validation/validate.js";

interface Stated extends Constraint {
  readonly name: string;
  readonly shape: Shape;
  /** Where its multipliers are in the point, once a formula has read its price. */
  start?: number;
}

export class Constraints {
  private readonly stated = new Map<string, Stated>();
  /** Those that are being read, each for a price that the one before it needs. */
  private readonly open = new Set<string>();
  /** Those whose price has been read. Their multipliers follow x in the point, in this order. */
  private readonly priced: Stated[] = [];
  private end: number;

  constructor(
    private readonly space: Workspace,
    private readonly reader: Reader,
    private readonly model: CheckedModel,
  ) {
    this.end = model.start.length;
  }

  priceOf(name: string, place: Place): ArrayValue {
    const { constraints } = this.model;
    if (!constraints.has(name)) {
      const expected = constraints.size > 0 ? choices(name, [...constraints.keys()]) : 'a name from "constraints"';
      throw faultAt(place, `unknown constraint ${quoted(name)}, expected ${expected}`);
    }
    if (this.open.has(name))
      throw faultAt(place, `found the price of ${quoted(name)} in that constraint, expected none to depend on its own`);
    if (this.open.size > NESTING_LIMIT)
      throw faultAt(place, `found prices inside constraints more than ${NESTING_LIMIT} deep, expected less`);
    const stated = this.read(name);
    const { graph } = this.space;
    if (stated.start === undefined) {
      stated.start = this.end;
      this.end += stated.node.length;
      this.priced.push(stated);
    }
    const multipliers = graph.point(stated.start, stated.node.length);
    return arrayOf(stated.upper === Infinity ? graph.unary("negate", multipliers) : multipliers, stated.shape);
  }

  /** Reads them all. `pricesRead` are the places among them of those whose price has been read so far. */
  readAll(): { constraints: readonly Constraint[]; pricesRead: number[] } {
    const constraints = Array.from(this.model.constraints.keys(), (name) => this.read(name));
    const places = new Map(constraints.map((stated, k) => [stated, k]));
    return { constraints, pricesRead: this.priced.map((stated) => places.get(stated) as number) };
  }

  /** Their prices, and `values`, in which a price is then the result's own. */
  withPrices(values: readonly Output[]): Output[] {
    const { graph } = this.space;
    const prices = new Map<Stated, Output>();
    let entries = 0;
    for (const name of this.model.constraints.keys()) {
      const stated = this.read(name);
      const { shape, node, lower, upper } = stated;
      const first = entries;
      entries += node.length;
      function nodeOf(multipliers: Node | undefined): Node {
        const own = graph.slice(multipliers as Node, first, node.length);
        if (lower === upper) return own;
        return graph.binary("max", upper === 0 ? own : graph.unary("negate", own), graph.number(0));
      }
      prices.set(stated, { name, group: "prices", shape, nodeOf });
    }
    const starts = this.priced.map(({ start }) => start as number);
    const shown = (root: Node, multipliers: Node | undefined): Node =>
      rewritten(
        graph,
        root,
        ({ varies }) => varies,
        (old, node) => {
          if (old.operation !== "point" || old.start < starts[0]) return node;
          const k = placeIn(starts, old.start);
          const price = (prices.get(this.priced[k]) as Output).nodeOf(multipliers);
          const signed = this.priced[k].upper === Infinity ? graph.unary("negate", price) : price;
          return graph.slice(signed, old.start - starts[k], old.length);
        },
      );
    const named = values.map(
      (output): Output => (starts.length > 0 ? { ...output, nodeOf: (y) => shown(output.nodeOf(y), y) } : output),
    );
    return [...named, ...prices.values()];
  }

  private read(name: string): Stated {
    const known = this.stated.get(name);
    if (known) return known;
    const source = this.model.constraints.get(name) as Source & { player?: number };
    const { player, path } = source;
    this.open.add(name);
    const { relation, value } = this.reader.readRelation(source, ["<=", ">=", "=="]);
    this.open.delete(name);
    const family = player === undefined ? undefined : this.model.players[player].family;
    const { node, shape } = family ? byMember(this.space, value, family, source) : value;
    const [lower, upper] = [relation === "<=" ? -Infinity : 0, relation === ">=" ? Infinity : 0];
    const nameOf = (entry: number): string => entryName(name, shape, entry);
    const stated = { name, shape, node, nameOf, lower, upper, player, path };
    this.stated.set(name, stated);
    return stated;
  }
}
