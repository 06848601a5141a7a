// Models of many players and many axes.
import type { Model } from "varineq";
import { randomVector, seeded } from "./random.js";

/** One game, as a family of players and as its conditions worked out by hand. */
export interface Game {
  readonly family: Model;
  readonly conditions: Model;
}

function game(common: Model, control: string, player: object, condition: string): Game {
  return {
    family: { ...common, players: { firms: { controls: [control], ...player } } },
    conditions: { ...common, conditions: { [control]: condition } },
  };
}

export function sharedPrice(firms: number): Game {
  const common = {
    parameters: { cost: randomVector(firms, seeded(1), 1, 3) },
    variables: { q: { shape: [firms], lower: 0, start: 1 } },
    where: { Q: "sum(q)", price: `(${10 * firms} / Q)^0.9` },
  };
  const player = { each: firms, maximize: "(price - cost) * q - q^2" };
  return game(common, "q", player, "cost + 2 * q - price + 0.9 * q * price / Q");
}

export function manyMarkets(firms: number, markets: number): Game {
  const shape = [firms, markets];
  const common = {
    parameters: { cost: { shape, data: randomVector(firms * markets, seeded(2), 1, 9) } },
    variables: { q: { shape, lower: 0 } },
    where: { price: `20 - sum(q, 0) / ${firms}`, made: "sum(q, 1)" },
  };
  const player = { each: firms, maximize: "sum((price - cost) * q - q^2, 1) - made^2 / 10" };
  return game(common, "q", player, `cost - price + q / ${firms} + 2 * q + made[:, None] / 5`);
}

/** Logit demand, with four goods to a firm. */
export function severalGoods(firms: number): Game {
  const firm = Array.from({ length: firms }, (_, k) => `f${k}`);
  const shape = [4 * firms];
  const common = {
    labels: { firm },
    parameters: {
      cost: randomVector(4 * firms, seeded(3), 1, 2),
      maker: { shape, of: "firm", data: [...firm, ...firm, ...firm, ...firm] },
    },
    variables: { price: { shape, lower: "cost", start: "cost + 1" } },
    where: {
      pull: "exp(2 - price)",
      share: `pull / (${firms} + sum(pull))`,
      profit: `${firms} * sumBy((price - cost) * share, maker)`,
    },
  };
  const player = { each: "firm", owner: "maker", maximize: "profit" };
  return game(common, "price", player, `share * (${firms} * (price - cost - 1) - profit[maker])`);
}

/** Trade by importer, exporter and good, in which a fifth of the flows do not exist. */
export function trade(regions: number, goods: number): Model {
  const shape = [regions, regions, goods];
  const data = randomVector(regions * regions * goods, seeded(4), -1, 4).map((flow) => Math.max(flow, 0));
  return {
    parameters: { base: { shape, data }, tariff: 0.1 },
    variables: { flow: { shape, start: "base", only: "base > 0" }, wage: { shape: [regions], lower: 0, start: 1 } },
    where: { pull: "base * (wage[:, None] * (1 + tariff))^-3", spent: "(1 + tariff) * sum(base, 1)" },
    conditions: {
      flow: "log(flow / pull) - log(spent / sum(pull, 1))[:, None, :]",
      wage: "sum(base, [0, 2]) - sum(flow, [0, 2]) / wage",
    },
  };
}
