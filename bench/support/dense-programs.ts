// Batches of small dense problems with inequality rows.
import { dense, gram, inner, multiply } from "./matrices.js";
import type { Program } from "./programs.js";
import { filled, joined, randomVector, seeded, vectorOf } from "./random.js";

/**
 * Each instance has its own matrices. M is G Gᵀ + I/4 with a diagonal near 1.25, plus a skew part of like norm if it is
 * unsymmetric. The rows hold strictly at a random point, and the offset pulls far enough that many of them bind.
 */
function randomPolyhedra(size: number, height: number, count: number, isSymmetric: boolean): Program[] {
  const uniform = seeded(size);
  const spread = Math.sqrt(3 / size);
  const free = { lower: filled(size, -Infinity), upper: filled(size, Infinity), rowLower: filled(height, -Infinity) };
  return Array.from({ length: count }, () => {
    const matrix = gram(
      Array.from({ length: size }, () => randomVector(size, uniform, -spread, spread)),
      0.25,
    );
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < i; j++) {
        const skew = uniform(-spread, spread) * Number(!isSymmetric);
        matrix.data[i * size + j] += skew;
        matrix.data[j * size + i] -= skew;
      }
    }
    const rows = dense(height, size, randomVector(height * size, uniform, -spread, spread));
    const rowUpper = multiply(rows, randomVector(size, uniform, -1, 1), randomVector(height, uniform, 0.2, 2));
    return { ...free, matrix, offset: randomVector(size, uniform, -3, 3), rows, rowUpper };
  });
}

/** Vehicles in a line behind a steady leader. Speeds and gaps are measured from the wanted ones. */
export const PLATOON = { period: 0.5, acceleration: 1, speed: 1, leastGap: -1, effortWeight: 0.2 } as const;

/** The speeds and then the gaps, after each step. */
function drive(state: Float64Array, accelerations: Float64Array): Float64Array {
  const vehicles = state.length / 2;
  const now = state.slice();
  const states: Float64Array[] = [];
  for (let first = 0; first < accelerations.length; first += vehicles) {
    for (let i = 0; i < vehicles; i++) {
      now[i] += PLATOON.period * accelerations[first + i];
      now[vehicles + i] += PLATOON.period * ((i > 0 ? now[i - 1] : 0) - now[i]);
    }
    states.push(now.slice());
  }
  return joined(states);
}

/**
 * Predictive control of a platoon: the least ½‖states‖² + ½ weight ‖accelerations‖², with the states eliminated.
 * Instances differ in the first state alone. Each is feasible, since every vehicle can match the leader in one step.
 */
function platoonControl(vehicles: number, horizon: number, count: number): Program[] {
  const uniform = seeded(horizon);
  const size = vehicles * horizon;
  const responses = Array.from({ length: size }, (_, j) =>
    drive(
      new Float64Array(2 * vehicles),
      vectorOf(size, (i) => Number(i === j)),
    ),
  );
  const shared = {
    matrix: gram(responses, PLATOON.effortWeight),
    lower: filled(size, -PLATOON.acceleration),
    upper: filled(size, PLATOON.acceleration),
    rows: dense(
      2 * size,
      size,
      vectorOf(2 * size * size, (place) => responses[place % size][Math.floor(place / size)]),
    ),
  };
  const isSpeed = (row: number): boolean => row % (2 * vehicles) < vehicles;
  return Array.from({ length: count }, () => {
    const state = vectorOf(2 * vehicles, (i) => (isSpeed(i) ? uniform(-0.5, 0.5) : uniform(PLATOON.leastGap, 3)));
    const coasting = drive(state, new Float64Array(size));
    return {
      ...shared,
      offset: vectorOf(size, (j) => inner(responses[j], coasting)),
      rowLower: coasting.map((level, row) => (isSpeed(row) ? -PLATOON.speed : PLATOON.leastGap) - level),
      rowUpper: coasting.map((level, row) => (isSpeed(row) ? PLATOON.speed : Infinity) - level),
    };
  });
}

const DENSE_BATCHES = {
  quadratic: (size: number, height: number, count: number) => randomPolyhedra(size, height, count, true),
  unsymmetric: (size: number, height: number, count: number) => randomPolyhedra(size, height, count, false),
  control: platoonControl,
};

/** Plain data, so that another process can make the same batch. */
export interface DenseBatch {
  readonly family: keyof typeof DENSE_BATCHES;
  /** Variables and rows, or vehicles and steps. */
  readonly shape: readonly [number, number];
  readonly count: number;
}

export function programsOf({ family, shape, count }: DenseBatch): Program[] {
  return DENSE_BATCHES[family](...shape, count);
}
