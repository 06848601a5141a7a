// What writing a problem as a model costs: in a batch, and in setting up.
import {
  affine,
  type BatchChanges,
  type BatchResult,
  formula,
  type Model,
  orthant,
  type Problem,
  solveBatch,
} from "varineq";
import { setUpTable } from "../scale/growth.js";
import { assertAllRight, type Instances, matrixOf, offsetOf, randomInstances } from "../support/complementarity.js";
import { ELASTICITY, marketBatch, randomMarket } from "../support/cournot.js";
import { answering, race } from "../support/race.js";
import { randomVector, seeded } from "../support/random.js";
import { atMost, duration, heading, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

const BATCH_RATIO = 1.5;

/** One problem in both forms. */
interface Pair {
  readonly name: string;
  readonly raw: [Problem, BatchChanges];
  readonly model: [Model, BatchChanges];
  readonly check: (result: BatchResult) => void;
}

function complementarity(size: number, count: number): Pair {
  const all = randomInstances(size, count);
  const instances: Instances = { ...all, matrices: all.matrices.slice(0, size * size) };
  const [M, q] = [matrixOf(instances, 0), offsetOf(instances, 0)];
  return {
    name: `complementarity, n = ${size}`,
    raw: [{ operator: affine(M, q), set: orthant(size) }, { "operator.offset": instances.offsets }],
    model: [
      { parameters: { M, q }, variables: { z: { shape: [size], lower: 0 } }, conditions: { z: "M @ z + q" } },
      { "parameters.q": instances.offsets },
    ],
    check: ({ x }) => assertAllRight(instances, x, "varineq"),
  };
}

/** The nearest point of a polyhedron. Each form is checked against the raw form's first answers. */
function quadraticProgram(size: number, rows: number, count: number): Pair {
  const uniform = seeded(size);
  const A = { shape: [rows, size] as [number, number], data: randomVector(rows * size, uniform, -1, 1) };
  const [b, c, costs] = [
    randomVector(rows, uniform, 1, 2),
    new Float64Array(size),
    randomVector(count * size, uniform, -3, 3),
  ];
  const identity = Array.from(c, (_, i) => Array.from(c, (_, j) => Number(i === j)));
  const raw: Pair["raw"] = [
    { operator: affine(identity, c), set: orthant(size), constraints: { matrix: A, upper: b } },
    { "operator.offset": costs },
  ];
  const known = solveBatch(...raw).x;
  return {
    name: `quadratic program, ${size} × ${rows}`,
    raw,
    model: [
      {
        parameters: { A, b, c },
        variables: { z: { shape: [size], lower: 0 } },
        minimize: "z @ z / 2 + c @ z",
        constraints: { within: "A @ z <= b" },
      },
      { "parameters.c": costs },
    ],
    check({ x, unsolved }) {
      if (unsolved.length > 0 || x.some((entry, k) => !(Math.abs(entry - known[k]) < 1e-6)))
        throw new Error("A program's answer is wrong.");
    },
  };
}

/** The model states the firms' profits, and the raw form their derivatives. */
function cournot(count: number): Pair {
  const { problem, changes, check } = marketBatch(count);
  const market = randomMarket(5);
  const firms = Array.from(market.cost, (_, i) => `q${i}`);
  const profit = (q: string, i: number): string =>
    `(price - cost[${i}]) * ${q} - 5 * (${q} / 5)^power[${i}] / power[${i}]`;
  const model: Model = {
    parameters: { ...market, elasticity: ELASTICITY },
    variables: Object.fromEntries(firms.map((q) => [q, { lower: 0, start: 10 }])),
    where: { price: `(demand / (${firms.join(" + ")}))^(1 / elasticity)`, power: "1 + 1 / beta" },
    players: Object.fromEntries(firms.map((q, i) => [q, { controls: [q], maximize: profit(q, i) }])),
  };
  return {
    name: "Cournot, 5 players, against one vector expression",
    raw: [problem, changes],
    model: [model, { "parameters.cost": changes["operator.parameters.cost"] }],
    check,
  };
}

function cournotByConditions(count: number): Pair {
  const pair = cournot(count);
  const model: Model = {
    parameters: pair.model[0].parameters,
    variables: { q: { shape: [5], lower: 0, start: 10 } },
    where: { Q: "sum(q)", price: "(demand / Q)^(1 / elasticity)" },
    conditions: { q: "cost + (q / 5)^(1 / beta) - price + q * price / (elasticity * Q)" },
  };
  return { ...pair, name: "Cournot, 5 firms by conditions", model: [model, pair.model[1]] };
}

/** The raw form has an expression for each firm too. */
function cournotByFirms(count: number): Pair {
  const pair = cournot(count);
  const [problem, changes] = pair.raw;
  const variables = Object.keys(pair.model[0].variables);
  const operator = formula(
    variables.map((q, i) => `cost[${i}] + (${q} / 5)^(1 / beta[${i}]) - price + ${q} * price / (elasticity * Q)`),
    {
      parameters: { ...randomMarket(5), elasticity: ELASTICITY },
      where: { Q: variables.join(" + "), price: "(demand / Q)^(1 / elasticity)" },
    },
  );
  return {
    ...pair,
    name: "Cournot, 5 players, against an expression a firm",
    raw: [{ ...problem, variables, operator }, changes],
  };
}

async function batches(): Promise<void> {
  const rows: Row[] = [];
  for (const pose of [
    () => complementarity(8, 20_000),
    () => quadraticProgram(10, 30, 5000),
    () => cournotByConditions(2000),
    () => cournotByFirms(2000),
    () => cournot(2000),
  ]) {
    const { name, raw, model, check } = pose();
    const [plain, modelled] = await race([
      answering(() => solveBatch(...raw), check),
      answering(() => solveBatch(...model), check),
    ]);
    rows.push([
      name,
      solveBatch(...raw).count,
      duration(plain),
      duration(modelled),
      ...atMost(modelled / plain, BATCH_RATIO),
    ]);
  }
  table(["batch", "instances", "raw form", "model", "ratio", ...TARGET_HEADER], rows);
}

heading("Models");
paragraph(
  "Default options. A batch includes compiling the model. A set-up is a solve of no iterations, in a fresh process.",
);
await batches();
setUpTable([
  ["transport", "transport, with linear constraints", 100_000],
  ["signal", "a signal, with kinks", 100_000],
  ["oligopoly", "oligopoly, a player for each unknown", 2000],
]);
