// Random texts of many axes, each with a slow twin that gives one entry from its indices. The twin knows a label by its
// place in the first of its two lists, so the order in which any part holds its labels cannot matter to it.
import { range, sum } from "./arithmetic.js";
import { REDUCTIONS } from "./random-arrays.js";
import type { Seeded } from "./seeded.js";

export const LABELS = {
  town: ["ayr", "bath", "cork"],
  port: ["cork", "ayr", "bath"],
  good: ["oil", "tin"],
  ware: ["tin", "oil"],
};
const LISTS = { town: ["town", "port"], good: ["good", "ware"] };

/** A kind of labels, or the size of an axis that has none. */
export type Kind = "town" | "good" | number;
const KINDS: Kind[] = ["town", "good", 4];
const sizeOf = (kind: Kind): number => (typeof kind === "number" ? kind : LABELS[kind].length);

export const indicesOf = (kinds: Kind[]): number[][] =>
  kinds.reduce<number[][]>((all, kind) => all.flatMap((index) => range(sizeOf(kind)).map((i) => [...index, i])), [[]]);

export interface Tensor {
  text: string;
  /** `x` is the variable, over the towns. */
  at(index: number[], x: number[]): number;
}

export class RandomTensors {
  readonly parameters = {};

  constructor(private readonly random: Seeded) {}

  of(kinds: Kind[], depth: number): Tensor {
    if (depth === 0 || kinds.length > 4) return this.leaf(kinds);
    const forms = [this.elementwise, this.reduced, this.transposed, this.picked, this.gathered, this.summedBy];
    const more = [this.product, this.joined, this.reshaped, this.running];
    for (;;) {
      const made = this.random.pick([...forms, ...more]).call(this, kinds, depth - 1);
      if (made) return made;
    }
  }

  /** Each axis of labels is held in either order. */
  private parameter<Entry>(kinds: Kind[], draw: () => Entry, write = (entry: Entry): unknown => entry, more = {}) {
    const entries = new Map(indicesOf(kinds).map((index) => [`${index}`, draw()]));
    const shape = kinds.map((kind) => (typeof kind === "number" ? kind : this.random.pick(LISTS[kind])));
    const known = (place: number, k: number): number =>
      typeof kinds[k] === "number" ? place : LABELS[kinds[k]].indexOf(LABELS[shape[k]][place]);
    const text = `p${Object.keys(this.parameters).length}`;
    const data = indicesOf(kinds).map((index) => write(entries.get(`${index.map(known)}`)));
    this.parameters[text] = { shape, data, ...more };
    return { text, at: (index: number[]) => entries.get(`${index}`) };
  }

  private labelsOf(kind: "town" | "good", along: Kind) {
    const draw = () => this.random.integer(0, sizeOf(kind) - 1);
    return this.parameter([along], draw, (place) => LABELS[kind][place], { of: this.random.pick(LISTS[kind]) });
  }

  private leaf(kinds: Kind[]): Tensor {
    const p = this.parameter(kinds, () => this.random.normal());
    if (this.random.uniform() < 0.3) return p;
    const axis = kinds.lastIndexOf("town");
    if (axis < 0) return { text: `(${p.text} + x['bath'])`, at: (index, x) => p.at(index) + x[1] };
    const text = `(x[:${", None".repeat(kinds.length - axis - 1)}] + ${p.text})`;
    return { text, at: (index, x) => x[index[axis]] + p.at(index) };
  }

  private elementwise(kinds: Kind[], depth: number): Tensor {
    const kept = range(kinds.length).filter(() => this.random.uniform() < 0.6);
    const narrow = this.of(
      kept.map((k) => kinds[k]),
      depth,
    );
    const spread = kept.length > 0 ? `[${kinds.map((_, k) => (kept.includes(k) ? ":" : "None"))}]` : "";
    const [a, b, c] = [this.of(kinds, depth), narrow.text + spread, this.leaf(kinds)];
    const [text, apply] = this.random.pick<[string, (a: number, b: number, c: number) => number]>([
      [`(${b} * ${a.text})`, (a, b) => a * b],
      [`tanh(${a.text} - ${b})`, (a, b) => Math.tanh(a - b)],
      [`if(${b} < ${c.text}, ${a.text}, ${c.text})`, (a, b, c) => (b < c ? a : c)],
    ]);
    const own = (index) => kept.map((k) => index[k]);
    return { text, at: (index, x) => apply(a.at(index, x), narrow.at(own(index), x), c.at(index, x)) };
  }

  private reduced(kinds: Kind[], depth: number): Tensor {
    const { random } = this;
    const extra = range(random.integer(1, 2)).map(() => random.pick(KINDS));
    const first = random.integer(0, kinds.length);
    const places = [first, kinds.length + 1].slice(0, extra.length);
    const widened = (list, added) => [...list.toSpliced(first, 0, added[0]), ...added.slice(1)];
    const a = this.of(widened(kinds, extra), depth);
    const [name, reduce] = random.pick(Object.entries(REDUCTIONS));
    const axes = places.map((k) => (random.uniform() < 0.5 ? k : k - kinds.length - extra.length));
    return {
      text: `${name}(${a.text}, axis=[${axes}])`,
      at: (index, x) => reduce(indicesOf(extra).map((added) => a.at(widened(index, added), x))),
    };
  }

  private transposed(kinds: Kind[], depth: number): Tensor | undefined {
    if (kinds.length < 2) return undefined;
    const order = range(kinds.length).sort(() => this.random.normal());
    const before = (list) => list.map((_, k) => list[order.indexOf(k)]);
    const a = this.of(before(kinds), depth);
    return { text: `transpose(${a.text}, [${order}])`, at: (index, x) => a.at(before(index), x) };
  }

  private picked(kinds: Kind[], depth: number): Tensor {
    const axis = this.random.integer(0, kinds.length);
    const [kind, item, place] = this.random.pick<[Kind, string, number]>([
      ["town", "'cork'", 2],
      ["good", "'oil'", 0],
      [4, "-1", 3],
    ]);
    const a = this.of(kinds.toSpliced(axis, 0, kind), depth);
    return {
      text: `${a.text}[${":, ".repeat(axis)}${item}]`,
      at: (index, x) => a.at(index.toSpliced(axis, 0, place), x),
    };
  }

  /** Two lists with a slice between them give the first axis. */
  private gathered(kinds: Kind[], depth: number): Tensor | undefined {
    if (kinds.length === 0) return undefined;
    const [along, ...rest] = kinds;
    const [town, good] = [this.labelsOf("town", along), this.labelsOf("good", along)];
    const a = this.of(["town", ...rest, "good"], depth);
    return {
      text: `${a.text}[${town.text}, ${":, ".repeat(rest.length)}${good.text}]`,
      at: ([i, ...others], x) => a.at([town.at([i]), ...others, good.at([i])], x),
    };
  }

  private summedBy([kind, ...rest]: Kind[], depth: number): Tensor | undefined {
    if (typeof kind !== "string") return undefined;
    const along = this.random.pick(KINDS);
    const [by, a, shift] = [this.labelsOf(kind, along), this.of([along, ...rest], depth), this.leaf([kind, ...rest])];
    const terms = (i) => range(sizeOf(along)).filter((k) => by.at([k]) === i);
    // The shift keeps empty sums from tying.
    return {
      text: `(sumBy(${a.text}, ${by.text}) + ${shift.text})`,
      at: ([i, ...others], x) => sum(terms(i).map((k) => a.at([k, ...others], x))) + shift.at([i, ...others], x),
    };
  }

  private product(kinds: Kind[], depth: number): Tensor | undefined {
    const { random } = this;
    if (kinds.length < 2) return undefined;
    const [stack, [rows, columns], inner] = [kinds.slice(0, -2), kinds.slice(-2), random.pick(KINDS)];
    const plain = stack.length > 0 ? [random.integer(0, 2)] : [0, 1].filter(() => random.uniform() < 0.6);
    const [a, b] = [
      [rows, inner],
      [inner, columns],
    ].map((own, side) =>
      plain.includes(side) ? this.parameter(own, () => random.normal()) : this.of([...stack, ...own], depth),
    ) as Tensor[];
    function at(index: number[], x: number[]): number {
      const [left, right] = [0, 1].map((side) => (plain.includes(side) ? [] : index.slice(0, -2)));
      const [i, j] = index.slice(-2);
      return sum(range(sizeOf(inner)).map((k) => a.at([...left, i, k], x) * b.at([...right, k, j], x)));
    }
    return { text: `(${a.text} @ ${b.text})`, at };
  }

  private joined([size, ...rest]: Kind[], depth: number): Tensor | undefined {
    if (size !== 4) return undefined;
    const [a, b, c] = [this.leaf([2, ...rest]), this.of(rest, depth), this.of(rest, depth)];
    return {
      text: `concat(${a.text}, [${b.text}, ${c.text}])`,
      at: ([i, ...others], x) => (i < 2 ? a.at([i, ...others], x) : [b, c][i - 2].at(others, x)),
    };
  }

  private reshaped(kinds: Kind[]): Tensor | undefined {
    const axis = kinds.indexOf(4);
    if (axis < 0) return undefined;
    const a = this.leaf(kinds.toSpliced(axis, 1, 2, 2));
    return {
      text: `reshape(${a.text}, [${kinds.map(sizeOf).with(axis, -1)}])`,
      at: (index, x) => a.at(index.toSpliced(axis, 1, index[axis] >> 1, index[axis] & 1), x),
    };
  }

  private running(kinds: Kind[], depth: number): Tensor | undefined {
    const axis = kinds.lastIndexOf(4);
    if (axis < 0) return undefined;
    const a = this.of(kinds, depth);
    return {
      text: `cumsum(${a.text}[${":, ".repeat(axis)}::-1], ${axis})`,
      at: (index, x) => sum(range(index[axis] + 1).map((i) => a.at(index.with(axis, 3 - i), x))),
    };
  }
}
