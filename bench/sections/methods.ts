// Every method on one problem of each kind, and `auto` beside the best of the others.
import { type Method, solve } from "varineq";
import { METHODS } from "../../build/js/problem/options.js";
import { poseMarket, randomMarket } from "../support/cournot.js";
import {
  harkerPangOnOrthant,
  harkerPangOnSimplex,
  matrixGame,
  obstacle,
  type Posed,
  solveContender,
  totalVariation,
} from "../support/problems.js";
import { race } from "../support/race.js";
import { atMost, duration, heading, paragraph, type Row, TARGET_HEADER, table, whole } from "../support/report.js";

const SUITE: Readonly<Record<string, Posed>> = {
  "complementarity, n = 200": harkerPangOnOrthant(200),
  "simplex, n = 200": harkerPangOnSimplex(200),
  "matrix game, 30 × 30": matrixGame(30),
  "obstacle, 50 × 50": obstacle(50),
  "total variation, n = 1,000": totalVariation(1000),
  "Cournot, 100 firms": poseMarket(randomMarket(100)),
};

/** A method is given up at this many times the best single method's time, though never before the shortest cap. */
const PATIENCE = 10;
const SHORTEST_CAP_MS = 500;
/** For `auto`, and until some single method has finished. */
const LONGEST_CAP_MS = 10_000;
const AUTO_SLOWDOWN = 2;

/** Likely winners go first, to bring the cap down for the rest. */
const TRIAL_ORDER = new Set<Method>(["auto", "contraction", "korpelevich", ...METHODS]);

function finishers({ problem }: Posed): Method[] {
  let timeoutMs = LONGEST_CAP_MS;
  return [...TRIAL_ORDER].filter((method) => {
    const start = performance.now();
    if (solve(problem, { method, timeoutMs, maxIterations: Infinity }).status !== "solved") return false;
    const cap = Math.max(PATIENCE * (performance.now() - start), SHORTEST_CAP_MS);
    if (method !== "auto") timeoutMs = Math.min(timeoutMs, cap);
    return true;
  });
}

/** `auto`'s time and the best single method's, which is infinite where there is none. */
function summary(methods: readonly Method[], durations: readonly number[]): Row {
  const auto = durations[methods.indexOf("auto")] ?? Infinity;
  const best = Math.min(...durations.filter((_, k) => methods[k] !== "auto"));
  const shown = (time: number): string => (time < Infinity ? duration(time) : "–");
  const winner = best < Infinity ? `\`${methods[durations.indexOf(best)]}\`` : "none";
  return [shown(auto), winner, shown(best), ...atMost(auto / best, AUTO_SLOWDOWN)];
}

heading("Methods");
paragraph(
  "Time to 1e-8, with the evaluations of F in brackets. A dash is a method that stalled, or had not finished in",
  `${PATIENCE} times the best single method's time (at least ${duration(SHORTEST_CAP_MS)}, at most ${duration(LONGEST_CAP_MS)}).`,
);
const details: Row[] = [];
const summaries: Row[] = [];
for (const [name, posed] of Object.entries(SUITE)) {
  const methods = finishers(posed);
  const contenders = methods.map((method) => solveContender(posed, { method, maxIterations: Infinity }));
  const durations = await race(contenders, { rounds: 5, turnMs: 40, warmupMs: 200 });
  const cells = METHODS.map((method) => methods.indexOf(method)).map((k) =>
    k < 0 ? "–" : `${duration(durations[k])} (${whole(contenders[k].evaluations())})`,
  );
  details.push([name, ...cells]);
  summaries.push([name, ...summary(methods, durations)]);
}
table(["problem", ...METHODS.map((method) => `\`${method}\``)], details);
table(["problem", "`auto`", "best single method", "its time", "`auto` ÷ best", ...TARGET_HEADER], summaries);
