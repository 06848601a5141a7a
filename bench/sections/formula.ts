// A formula beside the same function as a JavaScript callback.
import { customOperator, type Operator } from "varineq";
import { ELASTICITY, type Market, poseMarket, randomMarket } from "../support/cournot.js";
import { solveContender } from "../support/problems.js";
import { race } from "../support/race.js";
import { atLeast, duration, heading, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

/** The exponents 1 / beta run from 0.83 to 2, and no two are alike. */
const LEAST_BETA = 0.5;

/** It allocates nothing, and computes outside its loop all that can be. V8's `**` may be slower than exp and log. */
function callback({ cost, beta, demand }: Market, usesLogarithm: boolean): Operator {
  const exponents = beta.map((entry) => 1 / entry);
  const firms = cost.length;
  const elasticity = ELASTICITY;
  return customOperator((x, out) => {
    let total = 0;
    for (let i = 0; i < firms; i++) total += x[i];
    const price = (demand / total) ** (1 / elasticity);
    const slope = price / (elasticity * total);
    for (let i = 0; i < firms; i++) {
      const load = 0.2 * x[i];
      const rising = usesLogarithm ? Math.exp(exponents[i] * Math.log(load)) : load ** exponents[i];
      out[i] = cost[i] + rising - price + slope * x[i];
    }
  });
}

heading("Formulas");
paragraph(
  `A Cournot market with exponents 1/β, for β uniform in (${LEAST_BETA}, 1.2), solved by \`contraction\` with the formula's`,
  "parsing included. The callback is the faster of two allocation-free loops, one with `**` and one with `Math.exp` and",
  "`Math.log`.",
);
const rows: Row[] = [];
for (const [firms, target] of [
  [1000, 1.5],
  [5, undefined],
] as const) {
  const market = randomMarket(firms, LEAST_BETA);
  const { problem, errorOf } = poseMarket(market);
  const contenders = [problem.operator, callback(market, false), callback(market, true)].map((operator) =>
    solveContender({ problem: { ...problem, operator }, errorOf }, { method: "contraction" }),
  );
  const [parsed, ...called] = await race(contenders, { warmupMs: 600 });
  const best = Math.min(...called);
  const evaluations = [0, 1 + called.indexOf(best)].map((k) => contenders[k].evaluations());
  rows.push([
    firms,
    duration(parsed),
    evaluations[0],
    duration(best),
    evaluations[1],
    ...atLeast(best / parsed, target),
  ]);
}
table(["firms", "formula", "evaluations", "callback", "evaluations", "speed-up", ...TARGET_HEADER], rows);
