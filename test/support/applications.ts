// Generated problems of the kinds that the direct stages are for.
import { affine, formula, orthant, type Problem, product, reals, secondOrderCone } from "../../src/index.js";
import { filled, range } from "./arithmetic.js";
import type { Seeded } from "./seeded.js";

export type Row = [column: number, entry: number][];

export function csr(rows: Row[], columns: number) {
  const indptr = [0];
  for (const row of rows) indptr.push((indptr.at(-1) as number) + row.length);
  const entries = rows.flat();
  const shape: [number, number] = [rows.length, columns];
  return { shape, data: entries.map(([, entry]) => entry), indices: entries.map(([column]) => column), indptr };
}

export function shuffled(random: Seeded, length: number): number[] {
  const keys = random.vector(length);
  return range(length).sort((a, b) => keys[a] - keys[b]);
}

/** A square system whose answer is all ones. If it `isMixed`, its equations have any order, sign and unit. */
export function squareSystem(random: Seeded, n: number, isMixed: boolean): Problem {
  const rows = range(n).map(
    (i): Row => [
      [i, 4],
      [(i + 1) % n, -1],
      [(i + 7) % n, 1.5],
    ],
  );
  const order = isMixed ? shuffled(random, n) : range(n);
  const unit = order.map(() => (isMixed ? random.pick([-1, 1]) * 10 ** random.uniform(-3, 3) : 1));
  const A = csr(
    order.map((i) => rows[i]),
    n,
  );
  const next = csr(
    order.map((i): Row => [[(i + 2) % n, 1]]),
    n,
  );
  return {
    operator: formula(["unit * (A @ x^1.5 - 4.5 + log(next @ x))"], { parameters: { A, next, unit } }),
    set: reals(n),
    start: range(n).map((i) => 1 + 0.3 * Math.sin(i)),
  };
}

/** Orders and stocks over many periods. A `skew` couples neighbouring orders, so that it is no program. */
export function inventoryPlan(random: Seeded, periods: number, curvature: number, skew = 0): Problem {
  const n = 2 * periods;
  const cost = range(n).map((i): Row => {
    const neighbours: Row = skew
      ? [
          [i - 1, -skew],
          [i + 1, skew],
        ]
      : [];
    return i < periods ? [[i, curvature], ...neighbours.filter(([j]) => j >= 0 && j < periods)] : [];
  });
  const balances = range(periods).map(
    (t): Row => [[t, 1], [periods + t, -1], ...(t > 0 ? [[periods + t - 1, 0.95]] : [])] as Row,
  );
  const capacities = range(periods).map(
    (t): Row => [
      [t, 1],
      [periods + t, 0.2],
    ],
  );
  const demand = range(periods).map(() => random.uniform(1, 3));
  return {
    operator: affine(
      csr(cost, n),
      range(n).map((i) => (i < periods ? random.uniform(1, 5) : 0.2)),
    ),
    set: orthant(n),
    constraints: {
      matrix: csr([...balances, ...capacities], n),
      lower: [...demand, ...filled(periods, -Infinity)],
      upper: [...demand, ...filled(periods, 4)],
    },
  };
}

const cross = (a: number[], b: number[]) =>
  range(3).map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const unitVector = (v: number[]) => v.map((entry) => entry / Math.hypot(...v));

/**
 * One time step of rough rocks in a heap, under gravity, with Coulomb friction. A rock rests on the floor or on those
 * below it, at more contacts than it has degrees of freedom, so the Delassus matrix H Hᵀ is singular.
 */
export function rockPile(random: Seeded, rocks: number, contactsEach: number, friction: number): Problem {
  const width = Math.ceil(rocks ** (2 / 3));
  const inverseRoots = range(rocks).map(() => 10 ** random.uniform(-0.5, 0.5));
  const H = range(rocks * contactsEach).flatMap((contact) => {
    const rock = Math.floor(contact / contactsEach);
    const normal = unitVector([...random.vector(2, 0.6), 1]);
    const tangent = unitVector(cross(normal, random.vector(3)));
    const below = rock < width ? [] : [Math.max(0, rock - width + random.integer(-1, 1))];
    const arms = [rock, ...below].map((_, k) => random.vector(3, 0.3).map((a, i) => a + (k ? 1 : -1) * normal[i]));
    return [normal, tangent, cross(normal, tangent)].map((axis) =>
      [rock, ...below].flatMap((body, k) =>
        [...axis, ...cross(arms[k], axis)].map((a, i) => [6 * body + i, (k ? -a : a) * inverseRoots[body]]),
      ),
    ) as Row[];
  });
  const free = range(6 * rocks).map(
    (i) => ((i % 6 === 2 ? -0.1 : 0) + 0.01 * random.normal()) / inverseRoots[Math.floor(i / 6)],
  );
  return {
    operator: formula(["u + (mu * sqrt(u[1::3]^2 + u[2::3]^2)) @ normals"], {
      parameters: {
        H: csr(H, 6 * rocks),
        free,
        mu: friction,
        normals: csr(
          range(H.length / 3).map((c): Row => [[3 * c, 1]]),
          H.length,
        ),
      },
      where: { u: "H @ (x @ H + free)" },
    }),
    set: product(...range(H.length / 3).map(() => secondOrderCone(3, friction))),
  };
}
