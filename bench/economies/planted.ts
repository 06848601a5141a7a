// Economies that are built backwards from their one equilibrium.
import type { Model } from "varineq";
import { list, type Uniform } from "../support/random.js";

export interface Economy {
  readonly model: Model;
  /** What a start is a guess at, in the order of x. */
  readonly centre: readonly number[];
  readonly isEquilibrium: (x: Float64Array) => boolean;
}

/** The share by which a price or a quantity may be off. */
export const ACCURACY = 1e-4;

export const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
export const shares = (weights: readonly number[]): number[] => weights.map((weight) => weight / total(weights));
/** Positive numbers within a factor of e^spread of 1. */
export const sizes = (length: number, uniform: Uniform, spread: number): number[] =>
  list(length, () => Math.exp(uniform(-spread, spread)));
const columnSums = (rows: readonly number[][]): number[] => rows[0].map((_, j) => total(rows.map((row) => row[j])));

/** The entries of x from `first` on are the same at every equilibrium. */
function planted(model: Model, centre: readonly number[], first = 0): Economy {
  return {
    model,
    centre,
    isEquilibrium: (x) => centre.every((value, i) => i < first || Math.abs(x[i] / value - 1) <= ACCURACY),
  };
}

/** The first price is the numeraire. */
const pricesFrom = (prices: readonly number[]) => ({
  shape: [prices.length],
  lower: 0,
  fixed: prices.map((price, i) => (i === 0 ? price : null)),
});

/** Households with CES tastes, for which all goods are gross substitutes, swap what they own. */
export function exchange(goods: number, uniform: Uniform): Economy {
  const households = 8;
  const worth = sizes(goods, uniform, 2);
  const spent = list(households, () => sizes(goods, uniform, 2));
  const [incomes, markets] = [spent.map(total), columnSums(spent)];
  // Each owns what its neighbour buys, and makes up the difference with a share of everything.
  const least = Math.min(...incomes.map((income, h) => income / incomes[(h + 1) % households])) * 0.9;
  const owned = incomes.map((income, h) => {
    const next = (h + 1) % households;
    const rest = (income - least * incomes[next]) / total(incomes);
    return markets.map((market, g) => (least * spent[next][g] + rest * market) / worth[g]);
  });
  const model = {
    parameters: { worth, owned, taste: spent.map(shares), sigma: list(households, () => uniform(1, 4)) },
    variables: { price: pricesFrom(worth) },
    where: { weight: "taste * (price / worth)^(1 - sigma[:, None])" },
    conditions: { price: "sum(owned, 0) - ((owned @ price) / sum(weight, 1)) @ weight / price" },
  };
  return planted(model, worth);
}

const FACTORS = 3;

/** What sectors buy from one another and hire of the factors, which one household owns, when all prices are 1. */
function accounts(sectors: number, uniform: Uniform) {
  const inputs = list(sectors, () => {
    const added = uniform(0.3, 0.7);
    const [hired, bought] = [FACTORS, sectors].map((length) => shares(sizes(length, uniform, 2)));
    return [...hired.map((share) => added * share), ...bought.map((share) => (1 - added) * share)];
  });
  const consumed = sizes(sectors, uniform, 2).map((size) => 100 * size);
  const usesAt = (levels: number[]): number[][] => inputs.map((row, j) => row.map((share) => share * levels[j]));
  let output = consumed;
  for (let round = 0; round < 200; round++) {
    const used = columnSums(usesAt(output));
    output = consumed.map((amount, j) => amount + used[FACTORS + j]);
  }
  const parameters = {
    inputs,
    endowed: columnSums(usesAt(output)).slice(0, FACTORS),
    taste: shares(consumed),
    sigma: list(sectors, (j) => (j % 2 ? uniform(0.2, 0.8) : uniform(1.2, 3))),
  };
  return { parameters, output, consumed, uses: usesAt(output), prices: list(FACTORS + sectors, () => 1) };
}

/** Sectors with CES costs, as zero profits, markets and an income. */
export function production(sectors: number, uniform: Uniform): Economy {
  const { parameters, output, consumed, prices } = accounts(sectors, uniform);
  const model = {
    parameters,
    variables: { output: { shape: [sectors], lower: 0 }, price: pricesFrom(prices), income: { lower: 0 } },
    where: {
      cost: "sum(inputs * price^(1 - sigma[:, None]), 1)^(1 / (1 - sigma))",
      used: "output @ (inputs * (cost[:, None] / price)^sigma[:, None])",
      sold: `price[${FACTORS}:]`,
    },
    conditions: {
      output: "cost - sold",
      price: "concat(endowed, output - income * taste / sqrt(sold) / (taste @ sqrt(sold))) - used",
      income: `income - endowed @ price[:${FACTORS}]`,
    },
  };
  return planted(model, [...output, ...prices, total(consumed)]);
}

/** The same economy as a textbook has it: every purchase is an unknown, and the equations are paired with nothing. */
export function productionInLevels(sectors: number, uniform: Uniform): Economy {
  const { parameters, output, consumed, uses, prices } = accounts(sectors, uniform);
  const each = { shape: [sectors], lower: 0 };
  const model = {
    parameters,
    variables: {
      output: each,
      consumed: each,
      use: { shape: [sectors, prices.length], lower: 0 },
      price: pricesFrom(prices),
    },
    where: { rho: "1 - 1 / sigma", sold: `price[${FACTORS}:]` },
    equations: {
      technology: "output == sum(inputs * (use / inputs)^rho[:, None], 1)^(1 / rho)",
      hiring: "use == inputs * output[:, None] * (sold[:, None] / price)^sigma[:, None]",
      spending: `sold * consumed == taste * (endowed @ price[:${FACTORS}])`,
      // By Walras's law the numeraire's market clears too.
      markets: "concat(endowed, output - consumed)[1:] == sum(use, 0)[1:]",
    },
  };
  return planted(model, [...output, ...consumed, ...uses.flat(), ...prices]);
}

/** Plants ship to markets, with supply and demand of constant elasticity. Most routes are idle. */
export function shipping(places: number, uniform: Uniform): Economy {
  const [ask, bid] = [list(places, () => uniform(10, 20)), list(places, () => uniform(25, 40))];
  const flows = list(places, (i) => list(places, (j) => (j === i || j === i + 1 ? 50 * Math.exp(uniform(-2, 2)) : 0)));
  const freight = flows.map((row, i) => row.map((flow, j) => bid[j] - ask[i] + (flow > 0 ? 0 : uniform(0.5, 10))));
  const [rise, fall] = list(2, () => list(places, () => uniform(0.3, 2)));
  const each = { shape: [places], lower: 0 };
  const model = {
    parameters: { ask, bid, freight, rise, fall, supply: flows.map(total), demand: columnSums(flows) },
    variables: { flow: { shape: [places, places], lower: 0 }, paid: each, charged: each },
    conditions: {
      flow: "paid[:, None] + freight - charged",
      paid: "supply * (paid / ask)^rise - sum(flow, 1)",
      charged: "sum(flow, 0) - demand * (charged / bid)^-fall",
    },
  };
  return planted(model, [...flows.flat(), ...ask, ...bid], places ** 2);
}

/** Optimal growth with foresight, as a square system of budgets and Euler equations. */
export function growth(periods: number, uniform: Uniform): Economy {
  const path = list(periods + 1, (t) => 3 - 2 * 0.9 ** t + uniform(-0.02, 0.02));
  const eaten = list(periods, (t) => 1.1 - 0.5 * 0.9 ** t + uniform(-0.02, 0.02));
  const skill = eaten.map((amount, t) => (amount + path[t + 1] - 0.9 * path[t]) / path[t] ** 0.35);
  const patience = list(
    periods - 1,
    (t) => (eaten[t + 1] / eaten[t]) ** 3 / (0.9 + 0.35 * skill[t + 1] * path[t + 1] ** -0.65),
  );
  const model = {
    parameters: { skill, patience, first: path[0], last: path[periods] },
    variables: { capital: { shape: [periods - 1], lower: 0 }, eaten: { shape: [periods], lower: 0 } },
    where: { held: "concat(first, capital)" },
    equations: {
      budget: "eaten + concat(capital, last) == skill * held^0.35 + 0.9 * held",
      euler: "eaten[:-1]^-3 == patience * eaten[1:]^-3 * (0.9 + 0.35 * skill[1:] * capital^-0.65)",
    },
  };
  return planted(model, [...path.slice(1, -1), ...eaten]);
}
