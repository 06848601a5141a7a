// Random formulas of one variable `v`, each written twice: as text, and as a plain function of v's entries.
import { dot, minus, norm, plus, range, scaled, sum, times, transposed } from "../support/arithmetic.js";
import type { Seeded } from "../support/seeded.js";
import type { Point } from "./search.js";

export interface Twin<Value> {
  text: string;
  at(x: Point): Value;
}
export type Scalar = Twin<number>;
type List = Twin<number[]>;
type Table = Twin<number[][]>;

const most = (list: number[]) => Math.max(...list);
const least = (list: number[]) => Math.min(...list);
const sizes = (list: number[]) => list.map(Math.abs);
export const spelt = (value: unknown): string => JSON.stringify(value);

/** `$` in the text stands for the inner formula. */
export function applied<From, To>(inner: Twin<From>, text: string, change: (value: From) => To): Twin<To> {
  return { text: text.replaceAll("$", `(${inner.text})`), at: (x) => change(inner.at(x)) };
}

export function total(terms: Scalar[]): Scalar {
  return { text: terms.map(({ text }) => text).join(" + "), at: (x) => sum(terms.map(({ at }) => at(x))) };
}

export class Twins {
  readonly size: number;
  /** Whole numbers make ties, which put answers on several kinks at once. */
  private readonly isWhole: boolean;

  /** `shape` has one, two or three axes. */
  constructor(
    private readonly random: Seeded,
    readonly shape: number[],
  ) {
    this.size = shape.reduce((a, b) => a * b);
    this.isWhole = random.pick([true, false]);
  }

  numbers(length: number): number[] {
    return range(length).map(() => (this.isWhole ? this.random.integer(-2, 2) : this.random.integer(-200, 200) / 100));
  }

  weight(): number {
    return this.random.pick([1, 1, 0.5, 2, 3, 0.1]);
  }

  /** All the entries, by rows. */
  get flat(): List {
    return { text: this.shape.length === 1 ? "v" : "reshape(v, [-1])", at: (x) => x };
  }

  /** The sum, or the largest, of some convex functions that are never negative. */
  convex(depth = 1): Scalar {
    const { random } = this;
    const term = random.pick<() => Scalar>([
      () => applied(this.affine(), "norm($)", norm),
      () => applied(this.affine(), "norm($)^2", (u) => dot(u, u)),
      () => applied(this.affine(), "max($) - min($)", (u) => most(u) - least(u)),
      () => applied(this.affine(), "max(max($), 0)", (u) => Math.max(...u, 0)),
      () => applied(this.affine(), "log(1 + sum(exp($)))", (u) => Math.log(1 + sum(u.map(Math.exp)))),
      () => applied(this.table(), "max(abs($))", (rows) => most(sizes(rows.flat()))),
      () => applied(this.penalties(), "sum($)", sum),
      () => applied(this.penalties(), "sum($)", sum),
      () => applied(this.penalties(), "max($)", most),
      () => applied(this.penalties(), "max($)", most),
      () => applied(this.penalties(), "-min(-$)", most),
      () => applied(this.penalties(), "norm($)", norm),
    ])();
    const weight = this.weight();
    const weighted = applied(term, `${weight} * $`, (value) => weight * value);
    if (depth === 0 || random.uniform() < 0.75) return weighted;
    const other = this.convex(depth - 1);
    return random.pick([
      { text: `max(${weighted.text}, ${other.text})`, at: (x) => Math.max(weighted.at(x), other.at(x)) },
      applied(weighted, "max($ - 1, 0)", (value) => Math.max(value - 1, 0)),
      applied(weighted, "$^2 / 10", (value) => value ** 2 / 10),
    ]);
  }

  /** A convex function that grows in every direction. */
  bowl(): Scalar {
    const away = this.shifted(this.flat);
    return this.random.pick([
      applied(away, "sum($^2) / 10", (u) => dot(u, u) / 10),
      applied(away, "norm($)", norm),
      applied(away, "max(abs($))", (u) => most(sizes(u))),
      applied(away, "sum(abs($)) / 2", (u) => sum(sizes(u)) / 2),
    ]);
  }

  /** A function with hills, saddles or ridges, which falls no faster than a quadratic. Half are stationary at 0. */
  bumpy(): Scalar {
    const u = this.random.pick([this.view(), this.affine()]);
    const over = (term: (a: number) => number) => (list: number[]) => sum(list.map(term));
    return this.random.pick([
      applied(
        u,
        "sum(($^2 - 1)^2)",
        over((a) => (a * a - 1) ** 2),
      ),
      applied(
        u,
        "sum(cos(2 * $))",
        over((a) => Math.cos(2 * a)),
      ),
      applied(
        u,
        "sum(log(1 + 4 * $^2))",
        over((a) => Math.log(1 + 4 * a * a)),
      ),
      applied(
        u,
        "sum(exp(-$^2))",
        over((a) => Math.exp(-a * a)),
      ),
      applied(
        u,
        "sum(sin($)^3)",
        over((a) => Math.sin(a) ** 3),
      ),
      applied(
        u,
        "sum(min(abs($), 1))",
        over((a) => Math.min(Math.abs(a), 1)),
      ),
      applied(
        u,
        "sum(abs($^2 - 1))",
        over((a) => Math.abs(a * a - 1)),
      ),
      applied(u, "prod(tanh($))", (list) => list.reduce((product, a) => product * Math.tanh(a), 1)),
      applied(u, "$ @ $[::-1]", (list) => dot(list, list.toReversed())),
      applied(u, "-sum($^2) / 2", (list) => -dot(list, list) / 2),
      applied(u, "-norm($)", (list) => -norm(list)),
      applied(u, "-max($)", (list) => -most(list)),
      applied(u, "min(abs($))", (list) => least(sizes(list))),
    ]);
  }

  private lengthOf(list: List): number {
    return list.at(range(this.size)).length;
  }

  private shifted(list: List): List {
    const shift = this.numbers(this.lengthOf(list));
    return applied(list, `$ - ${spelt(shift)}`, (u) => minus(u, shift));
  }

  /** Entries that are convex and never negative. */
  private penalties(): List {
    const [u, rows] = [this.affine(), this.table()];
    const each = (change: (a: number) => number) => (list: number[]) => list.map(change);
    const axis = this.random.integer(0, 1);
    const along = (reduce: (line: number[]) => number) => (table: number[][]) =>
      (axis === 0 ? transposed(table) : table).map((line) => reduce(line));
    return this.random.pick([
      applied(u, "abs($)", sizes),
      applied(u, "abs($)", sizes),
      applied(
        u,
        "$^2",
        each((a) => a * a),
      ),
      applied(
        u,
        "max($, 0)",
        each((a) => Math.max(a, 0)),
      ),
      applied(
        u,
        "-min(0, $)",
        each((a) => -Math.min(0, a)),
      ),
      applied(
        u,
        "max(0.3 * $, -0.7 * $, 2 * $ - 1)",
        each((a) => Math.max(0.3 * a, -0.7 * a, 2 * a - 1)),
      ),
      applied(
        u,
        "max(abs($) - 0.5, 0)^2",
        each((a) => Math.max(Math.abs(a) - 0.5, 0) ** 2),
      ),
      applied(u, "max(abs($), abs($[::-1]) / 2)", (a) =>
        sizes(a).map((b, i) => Math.max(b, Math.abs(a[a.length - 1 - i]) / 2)),
      ),
      applied(rows, `norm($, ${axis})`, along(norm)),
      applied(
        rows,
        `sum(abs($), ${axis})`,
        along((line) => sum(sizes(line))),
      ),
      applied(
        rows,
        `max(abs($), axis=${axis})`,
        along((line) => most(sizes(line))),
      ),
      applied(
        rows,
        `max($, axis=${axis}) - min($, axis=${axis})`,
        along((line) => most(line) - least(line)),
      ),
    ]);
  }

  private affine(): List {
    return this.shifted(this.view());
  }

  /** A linear function of v. */
  private view(): List {
    const { random } = this;
    const whole = this.shape.length === 1 ? this.flat : this.line();
    const n = this.lengthOf(whole);
    const from = random.integer(0, n - 1);
    const [to, stride] = [random.integer(from + 1, n), random.integer(1, 2)];
    const places = range(random.integer(1, 6)).map(() => random.integer(0, n - 1));
    const matrix = places.map(() => this.numbers(n));
    const views = [
      whole,
      applied(whole, `$[${from}:${to}:${stride}]`, (u) => u.slice(from, to).filter((_, i) => i % stride === 0)),
      applied(whole, "$[::-1]", (u) => u.toReversed()),
      applied(whole, `$[${spelt(places)}]`, (u) => places.map((i) => u[i])),
      applied(whole, `$[${from - n}] + ${spelt(places.map(() => 0))}`, (u) => places.map(() => u[from])),
      applied(whole, `${spelt(matrix)} @ $`, (u) => times(matrix, u)),
      applied(whole, "cumsum($)", (u) => u.map((_, i) => sum(u.slice(0, i + 1)))),
      applied(whole, "concat($, sum($))", (u) => [...u, sum(u)]),
    ];
    if (n > 1) views.push(applied(whole, "$[1:] - $[:-1]", (u) => minus(u.slice(1), u.slice(0, -1))));
    return random.pick(views);
  }

  /** One axis of a variable that has several. */
  private line(): List {
    const rows = this.plane();
    return this.random.pick([
      applied(rows, "$[0]", (table) => table[0]),
      applied(rows, "$[:, -1]", (table) => table.map((row) => row[row.length - 1])),
      applied(rows, "sum($, 0)", (table) => transposed(table).map(sum)),
      applied(rows, "sum($, 1)", (table) => table.map(sum)),
      applied(rows, "reshape($.T, [-1])", (table) => transposed(table).flat()),
    ]);
  }

  /** Two axes of a variable that has two or three. */
  private plane(): Table {
    const [width, height, depth = 1] = this.shape.toReversed();
    const cube = (x: Point) =>
      range(depth).map((k) => range(height).map((i) => x.slice((k * height + i) * width).slice(0, width)));
    if (this.shape.length === 2) return { text: "v", at: (x) => cube(x)[0] };
    const layers = { text: "v", at: cube };
    return this.random.pick([
      applied(layers, "$[-1]", (tables) => tables[depth - 1]),
      applied(layers, "$[:, 0, :]", (tables) => tables.map((table) => table[0])),
      applied(layers, "sum($, 2)", (tables) => tables.map((table) => table.map(sum))),
      applied(layers, `reshape($, [-1, ${width}])`, (tables) => tables.flat()),
    ]);
  }

  /** An affine function of v with two axes. */
  private table(): Table {
    const { random } = this;
    if (this.shape.length === 1) {
      const across = this.numbers(random.integer(1, 4));
      return applied(this.affine(), `$[:, None] - ${spelt(across)}`, (u) => u.map((a) => across.map((b) => a - b)));
    }
    const plane = this.plane();
    const rows = random.pick([plane, applied(plane, "$.T", transposed)]);
    const shift = rows.at(range(this.size)).map((row) => this.numbers(row.length));
    return random.pick([
      applied(rows, `$ + ${spelt(shift)}`, (table) => table.map((row, i) => plus(row, shift[i]))),
      applied(rows, `2 * $ - ${spelt(shift[0])}`, (table) => table.map((row) => minus(scaled(2, row), shift[0]))),
    ]);
  }
}
