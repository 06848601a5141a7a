// Sparse linear and quadratic programs of the kinds that users bring. Each is feasible and bounded by construction.
import { PLATOON } from "./dense-programs.js";
import { type FlatMatrix, multiply, sparse } from "./matrices.js";
import type { Program } from "./programs.js";
import { filled, joined, randomVector, seeded, vectorOf } from "./random.js";

export type SparseProgram = Program<Required<FlatMatrix>>;

const GOODS = 10;
const VEHICLES = 4;
/** The variables of one period of `planning`, and of one step of `longControl`. */
export const PLANNING_WIDTH: number = 3 * GOODS;
export const CONTROL_WIDTH: number = 3 * VEHICLES;

function diagonal(entries: Float64Array): Required<FlatMatrix> {
  return sparse([entries.length, entries.length], 1, (row, put) => entries[row] !== 0 && put(row, entries[row]));
}

function linear(program: Omit<SparseProgram, "matrix">): SparseProgram {
  return { ...program, matrix: diagonal(new Float64Array(program.offset.length)) };
}

/** Every plant may ship to each of twice as many towns, at a cost that is their distance in the unit square. */
export function transport(plants: number): SparseProgram {
  const uniform = seeded(plants);
  const towns = 2 * plants;
  const size = plants * towns;
  const [east, north] = [0, 1].map(() => randomVector(plants + towns, uniform, 0, 1));
  const distance = (from: number, to: number): number => Math.hypot(east[from] - east[to], north[from] - north[to]);
  const demand = randomVector(towns, uniform, 1, 9);
  const share = demand.reduce((sum, wanted) => sum + wanted) / plants;
  return linear({
    offset: vectorOf(size, (route) => distance(Math.floor(route / towns), plants + (route % towns))),
    lower: filled(size, 0),
    upper: filled(size, Infinity),
    rows: sparse([plants + towns, size], towns, (row, put) => {
      if (row < plants) for (let town = 0; town < towns; town++) put(row * towns + town, 1);
      else for (let plant = 0; plant < plants; plant++) put(plant * towns + row - plants, 1);
    }),
    rowLower: joined([filled(plants, -Infinity), demand]),
    rowUpper: joined([randomVector(plants, uniform, share, 1.4 * share), filled(towns, Infinity)]),
  });
}

/** The cheapest flow on a torus, with an arc of limited capacity from each node to its four neighbours. */
export function networkFlow(side: number): SparseProgram {
  const uniform = seeded(side);
  const nodes = side * side;
  const steps = [1, -1, side, -side];
  const size = steps.length * nodes;
  const rows = sparse([nodes, size], 2 * steps.length, (node, put) => {
    for (const [k, step] of steps.entries()) {
      put(k * nodes + node, 1);
      put(k * nodes + ((node - step + nodes) % nodes), -1);
    }
  });
  const upper = vectorOf(size, () => Math.ceil(uniform(2, 10)));
  // Whole numbers, so that the supplies add up to exactly 0.
  const supply = multiply(
    rows,
    upper.map((capacity) => Math.round(uniform(0, capacity))),
  );
  const offset = randomVector(size, uniform, 1, 10);
  return linear({ offset, lower: filled(size, 0), upper, rows, rowLower: supply, rowUpper: supply });
}

/** A staircase. In each period, ten goods are made on four shared machines, bought dearly, or taken from stock. */
export function planning(periods: number): SparseProgram {
  const uniform = seeded(1);
  const [goods, machines] = [GOODS, 4];
  const [width, height] = [PLANNING_WIDTH, goods + machines];
  const [made, bought, stored] = [0, goods, 2 * goods];
  const hours = randomVector(machines * goods, uniform, -1, 2);
  const prices = [2, 9, 0.2];
  const rows = sparse([periods * height, periods * width], goods, (row, put) => {
    const first = Math.floor(row / height) * width;
    const within = row % height;
    if (within < goods) {
      put(first - width + stored + within, 1);
      put(first + made + within, 1);
      put(first + bought + within, 1);
      put(first + stored + within, -1);
      return;
    }
    for (let good = 0; good < goods; good++) {
      const needed = hours[(within - goods) * goods + good];
      if (needed > 0) put(first + made + good, needed);
    }
  });
  const isBalance = (row: number): boolean => row % height < goods;
  const season = (row: number): number => 1 + 0.6 * Math.sin((Math.PI / 6) * Math.floor(row / height));
  const rowUpper = vectorOf(periods * height, (row) =>
    isBalance(row) ? season(row) * uniform(2, 8) : uniform(30, 45),
  );
  return linear({
    offset: vectorOf(periods * width, (j) => prices[Math.floor((j % width) / goods)] * uniform(0.7, 1.3)),
    lower: filled(periods * width, 0),
    upper: filled(periods * width, Infinity),
    rows,
    rowLower: rowUpper.map((level, row) => (isBalance(row) ? level : -Infinity)),
    rowUpper,
  });
}

/** Each row has five entries in random columns, so a factorisation fills in. */
export function randomLinear(size: number): SparseProgram {
  const uniform = seeded(size);
  const height = size / 2;
  const entries = 5;
  const rows = sparse([height, size], entries, (_, put) => {
    for (let k = 0; k < entries; k++) put(entries * Math.floor(uniform(0, size / entries)) + k, uniform(-1, 1));
  });
  return linear({
    offset: randomVector(size, uniform, -1, 1),
    lower: filled(size, 0),
    upper: filled(size, 10),
    rows,
    rowLower: filled(height, -Infinity),
    rowUpper: multiply(rows, randomVector(size, uniform, 0, 10), randomVector(height, uniform, 0, 1)),
  });
}

/** A platoon of four, with its states kept as variables, tracks gaps that are set anew every twenty steps. */
export function longControl(horizon: number): SparseProgram {
  const uniform = seeded(1);
  const [vehicles, width] = [VEHICLES, CONTROL_WIDTH];
  const [acceleration, speed, gap] = [0, vehicles, 2 * vehicles];
  const repeated = (...values: number[]): Float64Array =>
    vectorOf(horizon * width, (j) => values[Math.floor((j % width) / vehicles)]);
  const wanted = randomVector(Math.ceil(horizon / 20) * vehicles, uniform, -2, 4);
  const rows = sparse([2 * horizon * vehicles, horizon * width], 4, (row, put) => {
    const vehicle = row % vehicles;
    const at = Math.floor(row / (2 * vehicles)) * width + vehicle;
    const state = row % (2 * vehicles) < vehicles ? speed : gap;
    put(at - width + state, -1);
    put(at + state, 1);
    if (state === speed) return put(at + acceleration, -PLATOON.period);
    put(at + speed, PLATOON.period);
    if (vehicle > 0) put(at + speed - 1, -PLATOON.period);
  });
  return {
    matrix: diagonal(repeated(PLATOON.effortWeight, 1, 1)),
    offset: repeated(0, 0, -1).map(
      (sign, j) => sign * wanted[Math.floor(j / (20 * width)) * vehicles + (j % vehicles)],
    ),
    lower: repeated(-PLATOON.acceleration, -PLATOON.speed, PLATOON.leastGap),
    upper: repeated(PLATOON.acceleration, PLATOON.speed, Infinity),
    rows,
    rowLower: filled(rows.shape[0], 0),
    rowUpper: filled(rows.shape[0], 0),
  };
}

/** Long-only holdings in percent, with the exposures to twenty factors as further variables. */
export function portfolio(assets: number): SparseProgram {
  const uniform = seeded(assets);
  const factors = 20;
  const rows = sparse([factors + 1, assets + factors], assets + 1, (row, put) => {
    for (let asset = 0; asset < assets; asset++) {
      if (row === factors) put(asset, 1);
      else if (uniform(0, 1) < 0.3) put(asset, uniform(-1, 1));
    }
    if (row < factors) put(assets + row, -1);
  });
  const levels = joined([filled(factors, 0), [100]]);
  return {
    matrix: diagonal(joined([randomVector(assets, uniform, 0.2, 2), filled(factors, 1)])),
    offset: joined([randomVector(assets, uniform, -8, 0), filled(factors, 0)]),
    lower: joined([filled(assets, 0), filled(factors, -Infinity)]),
    upper: joined([filled(assets, 2), filled(factors, Infinity)]),
    rows,
    rowLower: levels,
    rowUpper: levels,
  };
}

/** The least ½‖residual‖² + 0.05 Σ signal on [0, 1], from twice as many noisy readings, each of six samples in a row. */
export function boundedLeastSquares(samples: number): SparseProgram {
  const uniform = seeded(samples);
  const readings = 2 * samples;
  const reach = 6;
  const rows = sparse([readings, samples + readings], reach + 1, (row, put) => {
    for (let j = row >> 1; j < Math.min((row >> 1) + reach, samples); j++) put(j, uniform(0, 1));
    put(samples + row, -1);
  });
  const signal = vectorOf(samples, () => Math.min(Math.max(uniform(-1, 2), 0), 1));
  const observed = multiply(rows, joined([signal, randomVector(readings, uniform, -0.3, 0.3)]));
  return {
    matrix: diagonal(joined([filled(samples, 0), filled(readings, 1)])),
    offset: joined([filled(samples, 0.05), filled(readings, 0)]),
    lower: joined([filled(samples, 0), filled(readings, -Infinity)]),
    upper: joined([filled(samples, 1), filled(readings, Infinity)]),
    rows,
    rowLower: observed,
    rowUpper: observed,
  };
}
