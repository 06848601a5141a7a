// What a gradient costs beside a solve.
import { type Model, type PreparedSolver, prepare, type Result, solve } from "varineq";
import { assertSmall } from "../support/checks.js";
import { programsOf } from "../support/dense-programs.js";
import { sharedPrice } from "../support/indexed.js";
import { inner } from "../support/matrices.js";
import { poseProgram } from "../support/programs.js";
import { answering, type Contender, race, type Schedule } from "../support/race.js";
import { randomVector, seeded } from "../support/random.js";
import { atMost, duration, heading, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

const STEP = 1e-5;

type Numbers = Record<string, Float64Array>;

function assertSolved({ status, message }: Result): void {
  if (status !== "solved") throw new Error(message);
}

/** Each call gives the next item, in a ring. */
function cycling<Item>(items: readonly Item[]): () => Item {
  let count = 0;
  return () => items[count++ % items.length];
}

/** The gradient of a weighted sum of x, for each instance in turn. The first is checked by differences along a direction. */
function gradientContender(solver: PreparedSolver, instances: readonly Numbers[]): Contender {
  const uniform = seeded(5);
  const [first] = instances;
  const paths = Object.keys(first);
  const weights = randomVector(solver.solve().x.length, uniform, -1, 1);
  const directions = paths.map((path) => randomVector(first[path].length, uniform, -1, 1));
  const [up, down] = [STEP, -STEP].map((step) => {
    const moved = paths.map((path, k) => [path, first[path].map((entry, i) => entry + step * directions[k][i])]);
    return inner(weights, solver.solve(Object.fromEntries(moved)).x);
  });
  const next = cycling(instances);
  const run = (): Numbers => solver.gradient({ x: weights }, paths);
  function check(): void {
    solver.solve(first);
    const gradients = run();
    const slope = paths.reduce((sum, path, k) => sum + inner(gradients[path], directions[k]), 0);
    assertSmall(Math.abs((up - down) / (2 * STEP * slope) - 1), "A gradient", 1e-3);
  }
  return { before: () => assertSolved(solver.solve(next())), run, check };
}

async function rowFor(
  name: string,
  contenders: Contender[],
  numbers: Numbers,
  most: number,
  schedule?: Schedule,
): Promise<Row> {
  const [solving, gradient] = await race(contenders, schedule);
  const count = Object.values(numbers).reduce((sum, { length }) => sum + length, 0);
  return [name, count, duration(solving), duration(gradient), ...atMost(gradient / solving, most)];
}

function denseRow(): Promise<Row> {
  const programs = programsOf({ family: "quadratic", shape: [30, 100], count: 100 });
  const instances = programs.map(({ matrix, offset, rows, rowUpper }) => ({
    "operator.matrix": matrix.data,
    "operator.offset": offset,
    "constraints.matrix": rows.data,
    "constraints.upper": rowUpper,
  }));
  const [solver, next] = [prepare(poseProgram(programs[0]).problem), cycling(instances)];
  const contenders = [answering(() => solver.solve(next()), assertSolved), gradientContender(solver, instances)];
  return rowFor("dense program, 30 × 100, prepared", contenders, instances[0], 3);
}

function sparseRow(name: string, model: Model, parameter: string): Promise<Row> {
  const numbers = { [`parameters.${parameter}`]: model.parameters?.[parameter] as Float64Array };
  const options = { outputs: [] };
  const contenders = [
    answering(() => solve(model, options), assertSolved),
    gradientContender(prepare(model, options), [numbers]),
  ];
  return rowFor(`${name}, cold`, contenders, numbers, 1, { rounds: 5 });
}

/** Output in each period, which is costly to change, at a price that falls with it. */
function production(periods: number): Model {
  return {
    parameters: { demand: randomVector(periods, seeded(6), 0.5, 3) },
    variables: { made: { shape: [periods], lower: 0, upper: 1.5 } },
    maximize: "demand @ log(1 + made) - sum(made) - 2 * sum((made[1:] - made[:-1])^2)",
  };
}

heading("Derivatives");
paragraph(
  "The gradient is that of a weighted sum of x, just after a solve, so it includes its factorisation. A prepared solve is",
  "given all the parameters as changes. A cold solve includes reading the model.",
);
const rows = [
  await denseRow(),
  await sparseRow("production over 100,000 periods", production(100_000), "demand"),
  await sparseRow("100,000 firms that share a price", sharedPrice(100_000).family, "cost"),
];
table(["problem, and its solve", "parameters", "solve", "gradient", "ratio", ...TARGET_HEADER], rows);
