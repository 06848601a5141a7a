// How often economies are solved from poor starts, and how fast.
// The variable BASELINE may name the folder of another build, such as the last release, which then takes turns with this one.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import * as varineq from "varineq";
import { type Economy, exchange, growth, production, productionInLevels, shipping } from "../economies/planted.js";
import { tariffWar } from "../economies/trade.js";
import { list, seeded } from "../support/random.js";
import { heading, paragraph, type Row, table } from "../support/report.js";
import { type Attempt, successes, tally } from "../support/tally.js";

type Build = Pick<typeof varineq, "solve" | "prepare" | "ProblemError">;

/** Each variable starts off by a factor of up to e to these powers. */
const SPREADS: readonly number[] = [0.3, 1, 2];
const USUAL = { starts: 10, seconds: 5 };
const LARGE = { starts: 2, seconds: 30 };

const ECONOMIES: [name: string, economy: Economy, effort: typeof USUAL][] = [
  ["exchange", exchange(10, seeded(1)), USUAL],
  ["exchange", exchange(100, seeded(2)), USUAL],
  ["production", production(8, seeded(3)), USUAL],
  ["production", production(60, seeded(4)), USUAL],
  ["production in levels", productionInLevels(4, seeded(11)), USUAL],
  ["production in levels", productionInLevels(20, seeded(12)), USUAL],
  ["shipping", shipping(5, seeded(5)), USUAL],
  ["shipping", shipping(30, seeded(6)), USUAL],
  ["growth", growth(30, seeded(7)), USUAL],
  ["growth", growth(500, seeded(8)), USUAL],
  ["tariff war, 10 regions and 10 sectors", tariffWar(10, 10, seeded(9)), USUAL],
  ["tariff war, 31 regions and 40 sectors", tariffWar(31, 40, seeded(10)), LARGE],
];

/** An older build may lack a part of the language. */
function reads({ prepare, ProblemError }: Build, { model }: Economy): boolean {
  try {
    prepare(model).dispose();
    return true;
  } catch (error) {
    if (error instanceof ProblemError) return false;
    throw error;
  }
}

function attempt(
  { solve }: Build,
  { model, centre, isEquilibrium }: Economy,
  spread: number,
  seed: number,
  seconds: number,
): Attempt {
  const uniform = seeded(1000 + seed);
  const start = centre.map((value) => value * Math.exp(uniform(-spread, spread)));
  const began = performance.now();
  const { status, x } = solve({ ...model, start }, { timeoutMs: 1000 * seconds });
  const milliseconds = performance.now() - began;
  return { outcome: status !== "solved" ? "unsolved" : isEquilibrium(x) ? "solved" : "wrong", milliseconds };
}

heading("Economies from poor starts");
paragraph(
  "Each variable starts off by its own random factor: from the equilibrium, or in a tariff war from the one before the war.",
  `A cell has the starts solved, and the median time of their \`solve\`, with default options and ${USUAL.seconds} s, or ${LARGE.seconds} s for the`,
  "largest. The benchmark checks each answer against the planted equilibrium, or by its own copy of the equations.",
);
const { BASELINE } = process.env;
const builds = new Map<string, Build>([["varineq", varineq]]);
if (BASELINE) builds.set("baseline", await import(pathToFileURL(resolve(BASELINE, "dist/index.js")).href));
const totals = new Map([...builds.keys()].map((name) => [name, SPREADS.map((): Attempt[] => [])]));
const rows: Row[] = [];
for (const [title, economy, { starts, seconds }] of ECONOMIES) {
  for (const [name, build] of builds) {
    const isRead = build === varineq || reads(build, economy);
    const cells = SPREADS.map((spread, k) => {
      if (!isRead) return "refused";
      const attempts = list(starts, (seed) => attempt(build, economy, spread, seed, seconds));
      totals.get(name)?.[k].push(...attempts);
      return tally(attempts);
    });
    rows.push([title, economy.centre.length, name, ...cells]);
  }
}
for (const [name, attempts] of totals) rows.push(["all", "", name, ...attempts.map(successes)]);
table(["economy", "variables", "build", ...SPREADS.map((spread) => `off by up to e^${spread}`)], rows);
