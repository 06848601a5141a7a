// Random texts of the array language, each with a slow twin on nested arrays that follows NumPy's documented rules.
import { range, sum, transposed } from "./arithmetic.js";
import type { Seeded } from "./seeded.js";

export interface Written {
  text: string;
  shape: number[];
  /** A number, an array or an array of rows. */
  at(x: number[]);
}

export const flat = (value): number[] => [value].flat(2);
const rankOf = (value): number => (Array.isArray(value) ? 1 + rankOf(value[0]) : 0);

/** Element by element, with broadcasting. */
function zip(apply, ...values) {
  const rank = Math.max(...values.map(rankOf));
  if (rank === 0) return apply(...values);
  const lists = values.map((value) => (rankOf(value) === rank ? value : [value]));
  return range(Math.max(...lists.map(({ length }) => length))).map((i) =>
    zip(apply, ...lists.map((list) => list[i % list.length])),
  );
}

export const REDUCTIONS = {
  sum,
  prod: (v) => v.reduce((a, b) => a * b),
  norm: (v) => Math.hypot(...v),
  max: (v) => Math.max(...v),
  min: (v) => Math.min(...v),
};
const cumsum = (v) => v.map((_, i) => sum(v.slice(0, i + 1)));
const inner = (u, v) => sum(zip((a, b) => a * b, u, v));

export class RandomArrays {
  readonly parameters = {};
  readonly where: Record<string, string> = {};
  private readonly shared: Written[] = [];

  /** The texts read a vector x of length `n`. */
  constructor(
    private readonly random: Seeded,
    private readonly n: number,
  ) {}

  of(shape: number[], depth: number): Written {
    const { random } = this;
    const known = this.shared.filter((written) => `${written.shape}` === `${shape}`);
    if (known.length > 0 && random.uniform() < 0.25) return random.pick(known);
    const [text, at] =
      depth === 0
        ? this.leaf(shape)
        : random.pick([...this.elementwise(shape, depth - 1), ...this.moving(shape, depth - 1)])();
    if (random.uniform() < 0.7) return { text, shape, at };
    const name = `w${this.shared.length}`;
    this.where[name] = text;
    this.shared.push({ text: name, shape, at });
    return this.shared.at(-1);
  }

  private parameter(shape: number[]): Written {
    const name = `p${Object.keys(this.parameters).length}`;
    const [rows, columns] = shape;
    const value = columns ? this.random.matrix(rows, columns) : rows ? this.random.vector(rows) : this.random.normal();
    // A plain formula takes a parameter of length 1 for a number.
    this.parameters[name] = value;
    return { text: shape.length === 1 && rows === 1 ? `${name}[:]` : name, shape, at: () => value };
  }

  private leaf(shape: number[]) {
    const { random, n } = this;
    if (random.uniform() < 0.2)
      return this.combine(
        (a) => a,
        (a) => a,
        this.parameter(shape),
      );
    const index = () => random.integer(-n, n - 1);
    const [rows, columns] = shape;
    const indices = columns
      ? range(rows).map(() => range(columns).map(index))
      : rows
        ? range(rows).map(index)
        : index();
    const shift = this.parameter(shape);
    // The shift keeps ties, where there is no derivative, from being likely.
    return [`(x[${JSON.stringify(indices)}] + ${shift.text})`, (x) => zip((i, p) => x.at(i) + p, indices, shift.at(x))];
  }

  private combine(write, evaluate, ...parts: Written[]) {
    return [write(...parts.map(({ text }) => text)), (x) => evaluate(...parts.map(({ at }) => at(x)))];
  }

  private elementwise(shape: number[], depth: number) {
    const { random } = this;
    const narrower = () =>
      this.of(
        shape.slice(random.integer(0, shape.length)).map((size) => (random.uniform() < 0.3 ? 1 : size)),
        depth,
      );
    const each = (write, apply) => () => {
      const parts = [this.of(shape, depth), ...range(apply.length - 1).map(narrower)];
      return this.combine(
        write,
        (...values) => zip(apply, ...values),
        ...(random.uniform() < 0.5 ? parts : parts.reverse()),
      );
    };
    return [
      each(
        (a, b) => `(${a} - ${b})`,
        (a, b) => a - b,
      ),
      each(
        (a, b) => `(${a} * ${b})`,
        (a, b) => a * b,
      ),
      each(
        (a, b) => `(${a} / (2 + ${b}**2))`,
        (a, b) => a / (2 + b * b),
      ),
      each(
        (a, b) => `max(${a}, 0.3 + ${b})`,
        (a, b) => Math.max(a, 0.3 + b),
      ),
      each(
        (a) => `tan(0.7 * atan(${a}))`,
        (a) => Math.tan(0.7 * Math.atan(a)),
      ),
      each(
        (a, b) => `if(${a} > 0.1, ${b} * log(${a}), sqrt(0.2 - ${a}))`,
        (a, b) => (a > 0.1 ? b * Math.log(a) : Math.sqrt(0.2 - a)),
      ),
      each(
        (a, b, c) => `if(${a} <= 0.3 + ${b}, ${c}, 2)`,
        (a, b, c) => (a <= 0.3 + b ? c : 2),
      ),
    ];
  }

  private moving(shape: number[], depth: number) {
    const { random } = this;
    const [rows, columns] = shape;
    const k = random.integer(1, 5);
    const made =
      (write, evaluate, ...shapes: number[][]) =>
      () =>
        this.combine(write, evaluate, ...shapes.map((part) => this.of(part, depth)));
    const [name, reduce] = random.pick(Object.entries(REDUCTIONS));
    const axis = (index) => `${name === "max" || name === "min" ? "axis=" : ""}${index}`;
    const i = random.integer(-k, k - 1);
    const step = random.pick([1, 2, -1, -2]);
    const long = (size) => 1 + size * Math.abs(step);
    const slice = step > 0 ? `1::${step}` : `-2::${step}`;
    const sliced = (v) =>
      (step > 0 ? v : v.toReversed()).filter((_, at) => at % Math.abs(step) === 1 % Math.abs(step) && at > 0);
    const left = (right, write, evaluate) => () =>
      this.combine(write, evaluate, this.parameter([rows, k]), this.of(right, depth));
    if (!rows) {
      return [
        made(
          (a) => `${name}(${a})`,
          (a) => reduce(flat(a)),
          random.pick([[k], [k, 2]]),
        ),
        made(
          (a) => `${a}[${i}]`,
          (a) => a.at(i),
          [k],
        ),
        made(
          (a) => `${a}[1, ${i}]`,
          (a) => a[1].at(i),
          [2, k],
        ),
        made((a, b) => `(${a} @ ${b})`, inner, [k], [k]),
      ];
    }
    if (!columns) {
      return [
        made(
          (a) => `${name}(${a}, ${axis(-1)})`,
          (a) => a.map(reduce),
          [rows, k],
        ),
        made(
          (a) => `${name}(${a}, ${axis(0)})`,
          (a) => transposed(a).map(reduce),
          [k, rows],
        ),
        made((a) => `cumsum(${a})`, cumsum, shape),
        made((a) => `${a}[${slice}]`, sliced, [long(rows)]),
        made(
          (a) => `${a}[${i}]`,
          (a) => a.at(i),
          [k, rows],
        ),
        made(
          (a) => `${a}[:, ${i}]`,
          (a) => a.map((row) => row.at(i)),
          [rows, k],
        ),
        made(
          (a) => `${a}[[${range(rows)}], [${range(rows).map((j) => j % k)}]]`,
          (a) => a.map((row, j) => row[j % k]),
          [rows, k],
        ),
        made(
          (a, b) => `concat(${a}, ${b})[:${rows}]`,
          (a, b) => [a, ...b].slice(0, rows),
          [],
          [rows],
        ),
        made(
          (a, b) => `(${a} @ ${b})`,
          (a, b) => a.map((row) => inner(row, b)),
          [rows, k],
          [k],
        ),
        made(
          (a, b) => `(${a} @ ${b})`,
          (a, b) => transposed(b).map((column) => inner(a, column)),
          [k],
          [k, rows],
        ),
        left(
          [k],
          (a, b) => `(-${a} @ ${b})`,
          (a, b) => a.map((row) => -inner(row, b)),
        ),
        left(
          [rows],
          (a, b) => `(${a} @ ${a}.T @ ${b})`,
          (a, b) =>
            a.map((row) =>
              inner(
                row,
                transposed(a).map((column) => inner(column, b)),
              ),
            ),
        ),
      ];
    }
    const product = (a, b) => a.map((row) => transposed(b).map((column) => inner(row, column)));
    return [
      made((a) => `${a}.T`, transposed, [columns, rows]),
      made(
        (a, b) => `(${a}[:, None] + ${b}[None])`,
        (a, b) => a.map((entry) => b.map((other) => entry + other)),
        [rows],
        [columns],
      ),
      made(
        (a) => `${a}[:, ${slice}]`,
        (a) => a.map(sliced),
        [rows, long(columns)],
      ),
      made(
        (a) => `cumsum(${a}, 0)`,
        (a) => transposed(transposed(a).map(cumsum)),
        shape,
      ),
      made(
        (...parts) => `[${parts}]`,
        (...parts) => parts,
        ...range(rows).map(() => [columns]),
      ),
      made((a, b) => `(${a} @ ${b})`, product, [rows, k], [k, columns]),
      left([k, columns], (a, b) => `(${a} @ ${b})`, product),
      left(
        [columns, k],
        (a, b) => `(${b} @ ${a}.T).T`,
        (a, b) => product(a, transposed(b)),
      ),
    ];
  }
}
