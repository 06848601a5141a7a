// Random games, each written as a family, as named players, and as plain functions.
import { type Model, type Options, solve } from "../../src/index.js";
import { dot, minus, norm, range, sum, transposed } from "../support/arithmetic.js";
import type { Seeded } from "../support/seeded.js";
import { slowProject } from "../support/slow-sets.js";
import { lowestNear, type Point, type Task } from "./search.js";
import type { Fault } from "./seeds.js";
import { spelt } from "./twins.js";

/** Each player chooses a row of `x` within the same bounds, and maximises its entry of `payoff`. */
export interface Game {
  width: number;
  lower: number;
  upper: number;
  parameters: Record<string, number | number[] | number[][]>;
  /** Formulas may call the first column of x `q`. */
  where: { payoff: string } & Record<string, string>;
  payoff(x: Point[], i: number): number;
  /** The most that a player's row may add up to, and the most that all the rows may. */
  budget?: number;
  cap?: number;
  /** Where a payoff has several peaks, "solved" promises only one of them. */
  hasPeaks?: boolean;
}

const draws = (random: Seeded, n: number, from: number, to: number) =>
  range(n).map(() => Math.round(100 * random.uniform(from, to)) / 100);
const firsts = (x: Point[]) => x.map(([q]) => q);

export const GAMES: Record<string, (random: Seeded, n: number) => Game> = {
  "quantities with stepped costs": (random, n) => {
    const [cost, step, knee] = [draws(random, n, 1, 9), draws(random, n, 0, 6), draws(random, n, 0.5, 3)];
    return {
      width: 1,
      lower: 0,
      upper: random.pick([2, 20]),
      cap: random.pick([undefined, n]),
      parameters: { cost, step, knee },
      where: { payoff: "(20 - sum(q) - cost) * q - step * max(q - knee, 0)" },
      payoff: (x, i) => (20 - sum(firsts(x)) - cost[i]) * x[i][0] - step[i] * Math.max(x[i][0] - knee[i], 0),
    };
  },
  "prices under logit demand": (random, n) => {
    const [cost, appeal, [care]] = [draws(random, n, 1, 3), draws(random, n, 1, 6), draws(random, 1, 0.5, 2)];
    return {
      width: 1,
      lower: 0,
      upper: random.pick([25, Infinity]),
      parameters: { cost, appeal, care },
      where: { pull: "exp(appeal - care * q)", payoff: "(q - cost) * pull / (1 + sum(pull))" },
      payoff: (x, i) => {
        const pull = x.map(([price], j) => Math.exp(appeal[j] - care * price));
        return ((x[i][0] - cost[i]) * pull[i]) / (1 + sum(pull));
      },
    };
  },
  "a contest on several fields": (random, n) => {
    const width = random.integer(1, 3);
    const prize = range(n).map(() => draws(random, width, 1, 10));
    return {
      width,
      lower: 0,
      upper: 10,
      budget: random.pick([undefined, 1]),
      parameters: { prize },
      where: { payoff: "sum(prize * x / (0.1 + sum(x, 0)) - x, 1)" },
      payoff: (x, i) => sum(transposed(x).map((bids, k) => (prize[i][k] * bids[i]) / (0.1 + sum(bids)) - bids[i])),
    };
  },
  "gifts to a public good": (random, n) => {
    const [wealth, taste] = [draws(random, n, 2, 8), draws(random, n, 0.3, 2)];
    return {
      width: 1,
      lower: 0,
      upper: Infinity,
      parameters: { wealth, taste },
      where: { payoff: "log(wealth - q) + taste * log(sum(q))" },
      payoff: (x, i) => Math.log(wealth[i] - x[i][0]) + taste[i] * Math.log(sum(firsts(x))),
    };
  },
  "conforming to neighbours": (random, n) => {
    const ideal = draws(random, n, -3, 3);
    const ties = range(n).map((i) => draws(random, n, 0, 0.9 / n).with(i, 0));
    return {
      width: 1,
      lower: -2,
      upper: 2,
      parameters: { ideal, ties },
      where: { payoff: "-(q - ideal)^2 - 2 * abs(q - ties @ q)" },
      payoff: (x, i) => -((x[i][0] - ideal[i]) ** 2) - 2 * Math.abs(x[i][0] - dot(ties[i], firsts(x))),
    };
  },
  "a chase in the plane": (random, n) => {
    const [home, zeal] = [range(n).map(() => draws(random, 2, -2, 2)), draws(random, n, 0.2, 3)];
    const next = range(n).map((i) => (i + 1) % n);
    return {
      width: 2,
      lower: -1.5,
      upper: 1.5,
      parameters: { home, zeal, next },
      where: { payoff: "-sum((x - home)^2, 1) - zeal * norm(x - x[next] / 2, 1)" },
      payoff: (x, i) => -(norm(minus(x[i], home[i])) ** 2) - zeal[i] * norm(x[i].map((a, k) => a - x[next[i]][k] / 2)),
    };
  },
  "a shared fine on the largest": (random, n) => {
    const [gain, fine] = [draws(random, n, 1, 5), draws(random, n, 0.1, 2)];
    return {
      width: 1,
      lower: 0,
      upper: 10,
      parameters: { gain, fine },
      where: { payoff: "gain * q - q^2 / 2 - fine * max(q)" },
      payoff: (x, i) => gain[i] * x[i][0] - x[i][0] ** 2 / 2 - fine[i] * Math.max(...firsts(x)),
    };
  },
  "taking sides": (random, n) => {
    const herd = draws(random, n, -0.3, 0.3);
    return {
      width: 1,
      lower: -3,
      upper: 3,
      hasPeaks: true,
      parameters: { herd },
      where: { payoff: `herd * q * (sum(q) - q) / ${n} - (q^2 - 1)^2` },
      payoff: (x, i) => (herd[i] * x[i][0] * (sum(firsts(x)) - x[i][0])) / n - (x[i][0] ** 2 - 1) ** 2,
    };
  },
};

export type Spelling = (game: Game, n: number) => Model;

const shared = ({ cap }: Game) => (cap ? { cap: `sum(x) <= ${cap}` } : undefined);

export const asFamily: Spelling = (game, n) => {
  const { width, lower, upper, parameters, where, budget } = game;
  const constraints = budget ? { budget: `sum(x, 1) <= ${budget}` } : undefined;
  return {
    parameters,
    variables: { x: { shape: [n, width], lower, upper } },
    where: { q: "x[:, 0]", ...where },
    players: { all: { each: n, controls: ["x"], maximize: "payoff", constraints } },
    constraints: shared(game),
  };
};

export const asNamed: Spelling = (game, n) => {
  const { width, lower, upper, parameters, where, budget } = game;
  const rows = range(n).map((i) => `row${i}`);
  const playerOf = (row: string, i: number) => {
    const constraints = budget ? { [`budget${i}`]: `sum(${row}) <= ${budget}` } : undefined;
    return [`player${i}`, { controls: [row], minimize: `-payoff[${i}]`, constraints }];
  };
  return {
    parameters,
    variables: Object.fromEntries(rows.map((row) => [row, { shape: [width], lower, upper }])),
    where: { x: `[${rows}]`, q: "x[:, 0]", ...where },
    players: Object.fromEntries(rows.map(playerOf)),
    constraints: shared(game),
  };
};

/** Player i's own problem, while the others stay. */
function responseTask(
  { width, lower, upper, budget = Infinity, cap = Infinity, payoff }: Game,
  x: Point[],
  i: number,
): Task {
  const max = Math.max(Math.min(budget, cap - sum(x.flat()) + sum(x[i])), width * lower);
  const [weights, lowers, uppers] = [1, lower, upper].map((entry) => x[i].map(() => entry));
  return {
    cost: (row) => -payoff(x.with(i, row), i),
    admit: (row) => slowProject({ type: "boxSection", weights, lower: lowers, upper: uppers, max }, row),
  };
}

export function faultOfProfile(random: Seeded, game: Game, x: Point[]): Fault {
  for (const [i, row] of x.entries()) {
    const task = responseTask(game, x, i);
    const cost = task.cost(row);
    if (!(Number.isFinite(cost) && norm(minus(task.admit(row) as Point, row)) <= 1e-6))
      return `player ${i} may not play in ${spelt(x)}`;
    // Where nothing sells, no small move shows a gain.
    const elsewhere = game.hasPeaks
      ? []
      : range(12).map(() => task.admit(row.map(() => random.uniform(-2, 12))) as Point);
    const from = elsewhere.reduce((best, other) => (task.cost(other) < task.cost(best) ? other : best), row);
    const best = lowestNear(random, task, from, game.hasPeaks ? 0.05 : 1);
    if (best.cost < cost - 1e-6) return `in ${spelt(x)}, player ${i} gains ${cost - best.cost} by ${spelt(best.point)}`;
  }
  return undefined;
}

export function faultOfGame(random: Seeded, game: Game, n: number, spelling: Spelling, options: Options): Fault {
  const { width } = game;
  const model = { ...spelling(game, n), start: random.pick([undefined, draws(random, n * width, 0, 8)]) };
  const { status, message, x } = solve(model, options);
  const rows = range(n).map((i) => [...x.subarray(i * width, (i + 1) * width)]);
  const fault = status === "solved" ? faultOfProfile(random, game, rows) : `${status}: ${message}`;
  return fault && `${fault}, in ${spelt(model)}`;
}
