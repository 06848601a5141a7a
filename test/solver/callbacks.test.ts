import { describe, expect, it } from "vitest";
import { type Operator, type Options, type Problem, prepare, solve, solveBatch } from "../../src/index.js";
import { Arena } from "../../src/kernel/arena.js";
import { backendNamed } from "../../src/kernel/backends.js";
import { BACKENDS, METHODS } from "../../src/problem/options.js";
import { expectClose, type Numbers, norm, plus, times } from "../support/arithmetic.js";
import { plant, problemOf } from "../support/planted.js";
import { KINDS } from "../support/random-sets.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";
import { distanceTo, slowProject } from "../support/slow-sets.js";

const HOOKS = ["evaluate", "jacobian", "project", "select", "support", "onIteration"] as const;
type Hook = (typeof HOOKS)[number];

/** A problem and options with which `hook` is one of the user's functions, and calls `visit` before its work. */
function hooked(hook: Hook, plain: ReturnType<typeof plant>, visit: (x: Float64Array) => void): [Problem, Options] {
  const at = (name: Hook, work: (x: Float64Array) => Numbers) => (x: Float64Array, out: Float64Array) => {
    if (name === hook) visit(x);
    out.set(work(x));
  };
  const F = (x: Float64Array) => plus(times(plain.matrix, x), plain.offset);
  const operator: Operator =
    hook === "select" || hook === "support"
      ? { type: "oracle", select: at("select", F), support: (x, _, out) => at("support", F)(x, out) }
      : {
          type: "custom",
          evaluate: at("evaluate", F),
          jacobian: hook === "jacobian" ? at("jacobian", () => plain.matrix.flat()) : undefined,
        };
  const problem = { ...problemOf(plain), operator };
  if (hook === "project")
    problem.set = {
      type: "custom",
      dimension: plain.offset.length,
      project: at("project", (x) => slowProject(plain.set, x)),
    };
  return [
    problem,
    {
      method: hook === "support" ? "fang-chen-yang" : "auto",
      maxIterations: hook === "support" ? 5 : 150,
      onIteration: ({ x }) => void (hook === "onIteration" && visit(x)),
    },
  ];
}

describe.each(KINDS)("over %s", (kind) => {
  it("a user's function is called only at points of the set", () => {
    const plain = plant(new Seeded(1), kind, 5, { flavour: "badly scaled", rows: 1 });
    let furthest = 0;
    const visit = (x: Float64Array) => {
      furthest = Math.max(furthest, distanceTo(plain.set, x) / (1 + norm(x)));
    };
    for (const hook of ["evaluate", "jacobian", "select", "support"] as const) {
      for (const method of hook === "jacobian" ? (["auto"] as const) : METHODS) {
        solve(hooked(hook, plain, visit)[0], { method, maxIterations: method === "auto" ? 150 : 3 });
        expect(furthest, `${hook}, ${method}`).toBeLessThan(1e-14);
      }
    }
  });
});

it.each(METHODS)("%s never steps over a bound by rounding, where F may be undefined", (method) => {
  for (let seed = 0; seed < 20; seed++) {
    const plain = plant(new Seeded(seed), "box", 7);
    let furthest = 0;
    const [problem] = hooked("evaluate", plain, (x) => {
      furthest = Math.max(furthest, distanceTo(plain.set, x));
    });
    solve(problem, { method, maxIterations: 30 });
    expect(furthest, `seed ${seed}`).toBe(0);
  }
});

describe.each(BACKENDS)("on %s", (backend) => {
  const plain = plant(new Seeded(2), "orthant", 9, { flavour: "badly scaled", rows: 2 });
  const run = (hook: Hook, visit: (x: Float64Array) => void) => {
    const [problem, options] = hooked(hook, plain, visit);
    return solve(problem, { ...options, backend });
  };

  it.each(HOOKS)("an error from %s comes out as it is, and harms nothing", (hook) => {
    const error = new Error("from the user");
    let countdown = 0;
    const [problem, options] = hooked(hook, plain, () => {
      if (--countdown === 0) throw error;
    });
    const solver = prepare(problem, { ...options, backend });
    const expected = solver.solve();
    for (const action of [
      () => solver.solve({ "constraints.upper": [null, null] }),
      () => solve(problem, { ...options, backend }),
      () => solveBatch(problem, { "start[0]": [1, 2] }, { ...options, backend }),
    ]) {
      countdown = 2;
      expect(action).toThrow(error);
      expect(solver.solve()).toEqual(expected);
    }
    solver.dispose();
    const { heap } = new Arena(backendNamed(backend));
    expect([heap.isEmpty, heap.registered.size]).toEqual([true, 0]);
  });

  it.each(HOOKS)("%s may call solve, while the memory grows under it", (hook) => {
    const inner = plant(new Seeded(3), "simplex", 4);
    const ballast = new Arena(backendNamed(backend));
    let calls = 0;
    const nested = run(hook, () => {
      if (++calls > 3) return;
      if (calls === 2) ballast.reserve(ballast.heap.numbers.byteLength);
      expectClose(solve(problemOf(inner), { backend }).x, inner.solution, 1e-6);
    });
    ballast.release();
    expect(calls).toBeGreaterThan(2);
    expect(nested).toEqual(run(hook, () => {}));
  });

  it("counts every call of F, and is not harmed by one that scribbles on x", () => {
    let calls = 0;
    // Newton's products with the Jacobian would count as well.
    const [counted] = hooked("evaluate", plant(new Seeded(2), "orthant", 9), () => calls++);
    const { status, evaluations } = solve(counted, { backend, method: "contraction" });
    expect([status, evaluations]).toEqual(["solved", calls]);
    const expected = run("evaluate", () => {});
    const evaluate = (x: Float64Array, out: Float64Array) => {
      out.set(plus(times(plain.matrix, x), plain.offset));
      x.fill(NaN);
    };
    const problem: Problem = { ...problemOf(plain), operator: { type: "custom", evaluate } };
    expect(solve(problem, { backend, onIteration: ({ x }) => void x.fill(NaN) })).toEqual(expected);
  });

  it("refuses a projection that writes nothing", () => {
    const problem = { ...problemOf(plain), set: { type: "custom", dimension: 9, project: () => {} } } as const;
    expect(refusal(() => solve(problem, { backend })).path).toBe("set");
  });
});
