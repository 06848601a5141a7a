// A family F(x) = base(x) + B(x) t as problems that have t among their unknowns, for when its pick has no answer.
//
//     inward      x in C         base(x) + B(x) t                free     x in set       x − w
//                 t in over      −B(x)ᵀ(x − c)                            t in over      B(x)ᵀ(x − w)
//                                                                         w in C         w − x + base(x) + B(x) t
//
// The first takes the element that pushes hardest towards a centre c, and is monotone if the base is and B is constant. In the second,
// w = P(x − F) and t descends the regularised gap function of x (Fukushima 1992), so its answers are all those of the family.
// With x held, it is a monotone affine problem, whose t makes the gap at that x least.

import type { CheckedMatrix } from "../base/matrix.js";
import { tabulated } from "../graph/indices.js";
import type { Piece } from "../graph/node.js";
import { slopeIn } from "../graph/stretch.js";
import type { CheckedBase, CheckedGraph, CheckedProblem, CheckedSet } from "../problem/checked.js";
import { baseOf } from "../problem/checked.js";
import type { Family, Lifting } from "./lifting.js";

type Custom = Extract<CheckedBase, { type: "custom" }>;

/** The same entries, from the column `first` on of a wider matrix. It shares `data`, and so follows its changes. */
function widened(matrix: CheckedMatrix, first: number, columns: number): CheckedMatrix {
  const { rows, data, indices, indptr = tabulated(rows + 1, (i) => i * matrix.columns) } = matrix;
  return {
    rows,
    columns,
    data,
    indptr,
    indices: tabulated(data.length, (k) => first + (indices?.[k] ?? k % matrix.columns)),
  };
}

/** A user's function of the first n of `size` unknowns, as the rows from `first` on of a map that is 0 elsewhere. */
function embedded({ evaluate, jacobian }: Custom, n: number, first: number, size: number): Custom {
  let block: Float64Array | undefined;
  return {
    type: "custom",
    evaluate(point, out) {
      evaluate(
        point.subarray(0, n),
        out
          .fill(0)
          .subarray(first, first + n)
          .fill(NaN),
      );
    },
    jacobian:
      jacobian &&
      ((point, out) => {
        block ??= new Float64Array(n * n);
        jacobian(point.subarray(0, n), block.fill(0));
        for (let i = 0; i < n; i++) out.set(block.subarray(i * n, (i + 1) * n), (first + i) * size);
      }),
  };
}

/** The pieces cover the sets. F and the constraints are added to the coordinates from `first` on. */
function assembled(
  problem: CheckedProblem,
  lifting: Lifting,
  sets: CheckedSet[],
  pieces: Piece[],
  first: number,
): CheckedProblem {
  const { operator, constraints } = problem;
  const { graph, dimension: n } = lifting;
  const size = sets.reduce((sum, { dimension }) => sum + dimension, 0);
  const added: CheckedGraph = { type: "graph", graph, pieces };
  const base = baseOf(operator);
  return {
    operator: base.type === "custom" ? { ...embedded(base, n, first, size), added } : added,
    set: { type: "product", dimension: size, sets },
    constraints: constraints && { ...constraints, matrix: widened(constraints.matrix, first, size) },
    start: new Float64Array(size),
    multipliers: new Uint8Array(size).fill(1, n, n + sets[1].dimension),
  };
}

export function inwardProblem(problem: CheckedProblem, lifting: Lifting, centre: Float64Array): CheckedProblem {
  const { graph, dimension: n } = lifting;
  const { over, t, pieces } = lifting.family as Family;
  const condition = slopeIn(graph, pieces, t, graph.binary("subtract", graph.data(centre), graph.point(0, n)));
  return assembled(problem, lifting, [problem.set, over], [...pieces, { start: n, node: condition }], 0);
}

/** With `held`, x stays at whatever that array holds. */
export function freeProblem(problem: CheckedProblem, lifting: Lifting, held?: Float64Array): CheckedProblem {
  const { graph, dimension: n } = lifting;
  const { over, t, pieces } = lifting.family as Family;
  const first = n + t.length;
  const gap = graph.binary("subtract", graph.point(0, n), graph.point(first, n));
  const all = [
    { start: 0, node: gap },
    { start: n, node: slopeIn(graph, pieces, t, gap) },
    { start: first, node: graph.unary("negate", gap) },
    ...pieces.map(({ start, node }) => ({ start: first + start, node })),
  ];
  const place: CheckedSet = held ? { type: "box", dimension: n, lower: held, upper: held } : problem.set;
  return assembled(problem, lifting, [place, over, problem.set], all, first);
}
