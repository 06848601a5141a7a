// Coulomb friction in a chain of rigid bodies, the first of which touches the ground. The unknowns are the contacts'
// impulses r, normal part first, and u = W r + q holds their velocities.
import { formula, product, secondOrderCone, solveBatch } from "varineq";
import { ACCEPTED_RESIDUAL, residual } from "./checks.js";
import { type FlatMatrix, gram, multiply, sparse } from "./matrices.js";
import { answering, type Contender } from "./race.js";
import { joined, randomVector, seeded, type Uniform, vectorOf } from "./random.js";

export const CONTACTS = 4;
export const FRICTION = 0.5;
const SIZE = 3 * CONTACTS;
const CONES = product(...Array.from({ length: CONTACTS }, () => secondOrderCone(3, FRICTION)));

export interface Chain {
  /** W, the Delassus matrix. */
  readonly matrix: FlatMatrix;
  /** q, the velocities that there would be without impulses. */
  readonly offset: Float64Array;
}

const cross = (a: Float64Array, b: Float64Array): Float64Array =>
  vectorOf(3, (i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const scaled = (vector: Float64Array, factor: number): Float64Array => vector.map((entry) => factor * entry);
const unit = (vector: Float64Array): Float64Array => scaled(vector, 1 / Math.hypot(...vector));

/** W = H Hᵀ, where a row of H takes the bodies' velocities and spins, weighted by mass, to a relative velocity. */
function randomChain(uniform: Uniform): Chain {
  const direction = (): Float64Array => randomVector(3, uniform, -1, 1);
  const weights = vectorOf(CONTACTS, () => 1 / Math.sqrt(uniform(0.5, 2)));
  const rows = Array.from({ length: CONTACTS }, (_, contact) => {
    const normal = unit(direction());
    const tangent = unit(cross(normal, direction()));
    const arms = [direction(), direction()];
    return [normal, tangent, cross(normal, tangent)].map((axis) => {
      const row = new Float64Array(6 * CONTACTS);
      for (const [side, arm] of arms.entries()) {
        const body = contact - side;
        if (body >= 0) row.set(scaled(joined([axis, cross(arm, axis)]), (1 - 2 * side) * weights[body]), 6 * body);
      }
      return row;
    });
  });
  // Three contacts in four are closing.
  const offset = vectorOf(SIZE, (i) => (i % 3 === 0 ? uniform(-1.5, 0.5) : uniform(-1, 1)));
  return { matrix: gram(rows.flat()), offset };
}

export function randomChains(count: number): Chain[] {
  const uniform = seeded(CONTACTS);
  return Array.from({ length: count }, () => randomChain(uniform));
}

/** F is u with De Saxcé's term, the friction times the speed of sliding, added to each normal part. */
export function countWrongChains(chains: readonly Chain[], impulses: Float64Array): number {
  return chains.filter(({ matrix, offset }, k) => {
    const r = impulses.subarray(k * SIZE, (k + 1) * SIZE);
    const value = multiply(matrix, r, offset);
    for (let i = 0; i < SIZE; i += 3) value[i] += FRICTION * Math.hypot(value[i + 1], value[i + 2]);
    return !(residual(CONES, r, value) <= ACCEPTED_RESIDUAL);
  }).length;
}

/** The whole public call, with default options. */
export function chainsContender(chains: readonly Chain[]): Contender {
  const normals = sparse([SIZE, CONTACTS], 1, (row, put) => row % 3 === 0 && put(row / 3, 1));
  const operator = formula(["u + friction * (normals @ sliding)"], {
    parameters: { W: chains[0].matrix, q: chains[0].offset, friction: FRICTION, normals },
    where: { u: "W @ x + q", sliding: "sqrt(u[1::3]^2 + u[2::3]^2)" },
  });
  const changes = {
    "operator.parameters.W": joined(chains.map(({ matrix }) => matrix.data)),
    "operator.parameters.q": joined(chains.map(({ offset }) => offset)),
  };
  return answering(
    () => solveBatch({ operator, set: CONES }, changes),
    ({ x, unsolved }) => {
      if (unsolved.length > 0) throw new Error(`Chain ${unsolved[0].index} is unsolved: ${unsolved[0].message}`);
      const wrong = countWrongChains(chains, x);
      if (wrong > 0) throw new Error(`varineq is wrong on ${wrong} of ${chains.length} chains.`);
    },
  );
}
