// Cournot markets in the manner of Murphy, Sherali and Soyster. A firm's marginal cost is cost + (x / 5)^(1 / beta),
// and the price of the total output Q is (demand / Q)^(1 / elasticity).
import { type BatchChanges, type BatchResult, formula, orthant, type Problem } from "varineq";
import { assertSmall, residual } from "./checks.js";
import type { Posed } from "./problems.js";
import { randomVector, seeded } from "./random.js";

export const ELASTICITY = 1.1;
export const COST_RANGE = [2, 10] as const;

export interface Market {
  readonly cost: Float64Array;
  readonly beta: Float64Array;
  readonly demand: number;
}

export function randomMarket(firms: number): Market {
  const uniform = seeded(firms);
  return {
    cost: randomVector(firms, uniform, ...COST_RANGE),
    beta: randomVector(firms, uniform, 0.8, 1.2),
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
    problem: { operator, set: orthant(firms), start: new Float64Array(firms).fill(10) },
    errorOf: ({ x }) => marketError(market, x),
  };
}

export interface MarketBatch {
  readonly problem: Problem;
  readonly changes: BatchChanges;
  readonly check: (result: BatchResult) => void;
}

/** Markets of five firms, each with its own costs. */
export function marketBatch(count: number): MarketBatch {
  const firms = 5;
  const market = randomMarket(firms);
  const costs = randomVector(count * firms, seeded(1), ...COST_RANGE);
  return {
    problem: poseMarket(market).problem,
    changes: { "operator.parameters.cost": costs },
    check: ({ x, unsolved }) => {
      if (unsolved.length > 0) throw new Error(`Market ${unsolved[0].index} is unsolved: ${unsolved[0].message}`);
      for (let start = 0; start < costs.length; start += firms) {
        const cost = costs.subarray(start, start + firms);
        assertSmall(marketError({ ...market, cost }, x.subarray(start, start + firms)), "A market's equilibrium");
      }
    },
  };
}
