import { afterEach, describe, expect, it, vi } from "vitest";
import { affine, box, type Problem, prepare, type Result, solve } from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { csr, inventoryPlan, type Row } from "../support/applications.js";
import { filled, norm, range, sum } from "../support/arithmetic.js";
import { Seeded } from "../support/seeded.js";

type Csr = ReturnType<typeof csr>;
type Plan = Problem & {
  operator: { matrix: Csr; offset: number[] };
  constraints: { matrix: Csr; lower: number[]; upper: number[] };
};

const planOf = (curvature: number, skew = 0) => inventoryPlan(new Seeded(1), 600, curvature, skew) as Plan;

function residualOf({ operator, constraints }: Plan, { x, multipliers: y = new Float64Array() }: Result): number {
  const force = [...operator.offset];
  const levels = filled(y.length);
  const each = ({ indptr, indices, data }: Csr, visit: (i: number, j: number, entry: number) => unknown) => {
    for (const i of range(indptr.length - 1))
      for (let k = indptr[i]; k < indptr[i + 1]; k++) visit(i, indices[k], data[k]);
  };
  each(operator.matrix, (i, j, entry) => (force[i] += entry * x[j]));
  each(constraints.matrix, (i, j, entry) => (force[j] += entry * y[i]));
  each(constraints.matrix, (i, j, entry) => (levels[i] += entry * x[j]));
  const misses = levels.map(
    (level, i) => level - Math.max(constraints.lower[i], Math.min(level + y[i], constraints.upper[i])),
  );
  return norm([...force.map((entry, i) => Math.min(x[i], entry)), ...misses]);
}

afterEach(() => vi.restoreAllMocks());

describe.each(BACKENDS)("the interior point on %s", (backend) => {
  it.each([
    ["a linear program", 0, 0],
    ["a quadratic program", 1, 0],
    ["an unsymmetric map", 0.1, 1],
  ])("solves %s with no other steps first", (_, curvature, skew) => {
    const plan = planOf(curvature, skew);
    const result = solve(plan, { backend });
    expect(result.status).toBe("solved");
    expect(result.iterations).toBeLessThan(25);
    expect(residualOf(plan, result)).toBeLessThan(1.1e-8);
  });

  it("takes few steps from the last answer after a small change, and survives a wrong guess", () => {
    const plan = planOf(1);
    const solver = prepare(plan, { backend });
    const cold = solver.solve();
    const offset = plan.operator.offset.map((entry, i) => entry * (1 + 0.001 * Math.sin(i)));
    const guess = { "operator.offset": offset, start: cold.x };
    const warm = solver.solve({ ...guess, startMultipliers: cold.multipliers as Float64Array });
    const misled = solver.solve({ ...guess, startMultipliers: filled(1200, 1e4) });
    expect(warm.iterations).toBeLessThanOrEqual(cold.iterations / 2);
    plan.operator.offset = offset;
    for (const result of [warm, misled]) expect(residualOf(plan, result)).toBeLessThan(1.1e-8);
  });

  it("is not slowed by the equations of a network, which add up to 0", () => {
    const [nodes, steps] = [900, [1, 899, 30, 870]];
    const random = new Seeded(2);
    const balances = range(nodes).map(
      (node): Row =>
        steps.flatMap(
          (step, k): Row => [
            [k * nodes + node, 1],
            [k * nodes + ((node + step) % nodes), -1],
          ],
        ),
    );
    const flow = range(4 * nodes).map(() => random.integer(0, 4));
    const supply = balances.map((row) => sum(row.map(([arc, sign]) => sign * flow[arc])));
    const { status, iterations } = solve(
      {
        operator: affine(
          csr(
            flow.map(() => []),
            flow.length,
          ),
          flow.map(() => random.uniform(1, 10)),
        ),
        set: box(filled(flow.length), filled(flow.length, 4)),
        constraints: { matrix: csr(balances, flow.length), lower: supply, upper: supply },
      },
      { backend },
    );
    expect(status).toBe("solved");
    expect(iterations).toBeLessThan(20);
  });

  it("proves a plan infeasible whose capacity is short", () => {
    const plan = planOf(0);
    plan.constraints.upper.fill(0.5, 600);
    expect(solve(plan, { backend }).status).toBe("infeasible");
  });

  it("stops at whichever look at the clock finds the time up, and can be used again", () => {
    const plan = planOf(1);
    const solver = prepare(plan, { backend, timeoutMs: 1e9 });
    for (const looks of range(8)) {
      let left = looks;
      vi.spyOn(performance, "now").mockImplementation(() => (left-- >= 0 ? 0 : Infinity));
      expect(solver.solve().status).toBe("time-limit");
      vi.restoreAllMocks();
    }
    expect(solver.solve().x).toEqual(solve(plan, { backend }).x);
  });
});
