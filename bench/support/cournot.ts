// Cournot markets in the manner of Murphy, Sherali and Soyster. A firm's marginal cost is cost + (x / 5)^(1 / beta),
// and the price of the total output Q is (demand / Q)^(1 / elasticity).
import { type BatchChanges, type BatchResult, formula, orthant, type Problem, solveBatch } from "varineq";
import { assertSmall, residual } from "./checks.js";
import type { Posed } from "./problems.js";
import { answering, type Contender } from "./race.js";
import { randomVector, seeded } from "./random.js";

export const ELASTICITY = 1.1;
export const COST_RANGE = [2, 10] as const;
/** Where every firm starts. */
export const FIRST_OUTPUT = 10;

export interface Market {
  readonly cost: Float64Array;
  readonly beta: Float64Array;
  readonly demand: number;
}

export function randomMarket(firms: number, leastBeta = 0.8): Market {
  const uniform = seeded(firms);
  return {
    cost: randomVector(firms, uniform, ...COST_RANGE),
    beta: randomVector(firms, uniform, leastBeta, 1.2),
    demand: 1000 * firms,
  };
}

export function marketError({ cost, beta, demand }: Market, x: Float64Array): number {
  const total = x.reduce((sum, output) => sum + output);
  const price = (demand / total) ** (1 / ELASTICITY);
  const value = x.map(
    (output, i) => cost[i] + (output / 5) ** (1 / beta[i]) - price + (output * price) / (ELASTICITY * total),
  );
  return residual(orthant(cost.length), x, value);
}

export function poseMarket(market: Market): Posed {
  const firms = market.cost.length;
  const operator = formula(["cost + (x / 5)^(1 / beta) - price + x * price / (elasticity * Q)"], {
    parameters: { ...market, elasticity: ELASTICITY },
    where: { Q: "sum(x)", price: "(demand / Q)^(1 / elasticity)" },
  });
  return {
    problem: { operator, set: orthant(firms), start: new Float64Array(firms).fill(FIRST_OUTPUT) },
    errorOf: ({ x }) => marketError(market, x),
  };
}

export interface MarketBatch {
  readonly markets: readonly Market[];
  readonly problem: Problem;
  readonly changes: BatchChanges;
  readonly check: (result: BatchResult) => void;
}

/** Markets of five firms, each with its own costs. */
export function marketBatch(count: number): MarketBatch {
  const firms = 5;
  const market = randomMarket(firms);
  const costs = randomVector(count * firms, seeded(1), ...COST_RANGE);
  const partOf = (all: Float64Array, k: number): Float64Array => all.subarray(k * firms, (k + 1) * firms);
  const markets = Array.from({ length: count }, (_, k) => ({ ...market, cost: partOf(costs, k) }));
  return {
    markets,
    problem: poseMarket(market).problem,
    changes: { "operator.parameters.cost": costs },
    check: ({ x, unsolved }) => {
      if (unsolved.length > 0) throw new Error(`Market ${unsolved[0].index} is unsolved: ${unsolved[0].message}`);
      for (const [k, each] of markets.entries()) assertSmall(marketError(each, partOf(x, k)), "A market's equilibrium");
    },
  };
}

/** The whole public call, with default options. */
export function marketContender(count: number): Contender {
  const { problem, changes, check } = marketBatch(count);
  return answering(() => solveBatch(problem, changes), check);
}
