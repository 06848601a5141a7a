// What a family of players costs beside its conditions, and how setting up grows with the players and the flows.
import { prepare, type Result, solve } from "varineq";
import { setUpTable } from "../scale/growth.js";
import { type Game, manyMarkets, severalGoods, sharedPrice } from "../support/indexed.js";
import { answering, race } from "../support/race.js";
import { atMost, duration, heading, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

const FAMILY_RATIO = 1.3;

const GAMES: [string, Game][] = [
  ["5,000 firms that share a price", sharedPrice(5000)],
  ["500 firms in 20 markets", manyMarkets(500, 20)],
  ["1,000 firms of four goods, under logit demand", severalGoods(1000)],
];

heading("Families and many axes");
paragraph(
  "Default options. `solve` includes compiling the model. A set-up is a solve of no iterations, in a fresh process.",
);
const rows: Row[] = [];
for (const [name, { family, conditions }] of GAMES) {
  const expected = solve(conditions).x;
  const check = ({ status, x }: Result): void => {
    if (status === "solved" && x.every((value, i) => Math.abs(value - expected[i]) < 1e-6)) return;
    throw new Error(`The two forms of "${name}" have no answer in common.`);
  };
  const solvers = [conditions, family].map((model) => prepare(model));
  const times = await race([
    ...[conditions, family].map((model) => answering(() => solve(model), check)),
    ...solvers.map((solver) => answering(() => solver.solve(), check)),
  ]);
  for (const [k, call] of ["`solve`", "prepared"].entries()) {
    const [byHand, derived] = times.slice(2 * k);
    rows.push([name, call, duration(byHand), duration(derived), ...atMost(derived / byHand, FAMILY_RATIO)]);
  }
  for (const solver of solvers) solver.dispose();
}
table(["game", "call", "conditions by hand", "family", "ratio", ...TARGET_HEADER], rows);
setUpTable([
  ["family", "firms that share a price", 50_000],
  ["owners", "firms of four goods", 50_000],
  ["trade", "trade on three axes", 100_000],
]);
