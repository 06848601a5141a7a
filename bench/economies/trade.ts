// Trade in many sectors that buy from one another, after a tariff war between two blocs.
// The unknowns are each region's wage, and its price index and spending in each sector. Before the war all prices are 1.
import { list, type Uniform } from "../support/random.js";
import { ACCURACY, type Economy, shares, sizes, total } from "./planted.js";

type Table = number[][];

/** `sourced` and `tariff` run over the buyer, the sector and the seller. `recipe` runs over the sector and its inputs. */
type World = {
  sourced: Table[];
  tariff: Table[];
  recipe: Table;
  added: Table;
  taste: Table;
  theta: number[];
  labour: number[];
};

interface State {
  readonly wage: number[];
  readonly price: Table;
  readonly spent: Table;
}

const TARIFF = 0.25;
const CALIBRATION_ROUNDS = 300;

/** The state that the given one calls for. They are the same at an equilibrium. */
function implied(
  { sourced, tariff, recipe, added, taste, theta, labour }: World,
  { wage, price, spent }: State,
): State {
  const cost = added.map((row, i) => {
    const logs = price[i].map(Math.log);
    return row.map(
      (share, j) => wage[i] ** share * Math.exp((1 - share) * total(recipe[j].map((part, k) => part * logs[k]))),
    );
  });
  const sales = added.map((row) => row.map(() => 0));
  const income = wage.map((rate, n) => rate * labour[n]);
  const index = sourced.map((table, n) =>
    table.map((row, j) => {
      const weights = row.map((share, i) => share * ((1 + tariff[n][j][i]) * cost[i][j]) ** -theta[j]);
      const all = total(weights);
      for (const [i, weight] of weights.entries()) {
        const received = (spent[n][j] * weight) / all / (1 + tariff[n][j][i]);
        sales[i][j] += received;
        income[n] += received * tariff[n][j][i];
      }
      return all ** (-1 / theta[j]);
    }),
  );
  return {
    wage: sales.map((row, i) => total(row.map((sold, j) => added[i][j] * sold)) / labour[i]),
    price: index,
    spent: taste.map((row, n) =>
      row.map(
        (share, k) => share * income[n] + total(sales[n].map((sold, j) => (1 - added[n][j]) * recipe[j][k] * sold)),
      ),
    ),
  };
}

const flattened = ({ wage, price, spent }: State): number[] => [wage, ...price, ...spent].flat();

/** A world at peace, with the labour at which its trade is balanced. */
function peace(regions: number, sectors: number, uniform: Uniform): [World, State] {
  const mass = sizes(regions, uniform, 1.5);
  const bySector = <Item>(item: (n: number) => Item): Item[][] => list(regions, (n) => list(sectors, () => item(n)));
  const world: World = {
    sourced: bySector((n) =>
      shares(mass.map((size, i) => size * Math.exp(uniform(-2, 2)) * (i === n ? 2 * regions : 1))),
    ),
    tariff: bySector(() => mass.map(() => 0)),
    recipe: list(sectors, () => shares(sizes(sectors, uniform, 2))),
    added: bySector(() => uniform(0.3, 0.6)),
    taste: list(regions, () => shares(sizes(sectors, uniform, 1.5))),
    theta: list(sectors, () => uniform(2, 12)),
    labour: mass.map((size) => 100 * size),
  };
  let state: State = {
    wage: mass.map(() => 1),
    price: bySector(() => 1),
    spent: bySector((n) => world.labour[n] / sectors),
  };
  for (let round = 0; round < CALIBRATION_ROUNDS; round++) {
    const { wage, spent } = implied(world, state);
    world.labour = world.labour.map((amount, n) => amount * wage[n]);
    state = { ...state, spent };
  }
  return [world, state];
}

export function tariffWar(regions: number, sectors: number, uniform: Uniform): Economy {
  const [before, state] = peace(regions, sectors, uniform);
  const tariff = list(regions, (n) => list(sectors, () => list(regions, (i) => ((n + i) % 2) * TARIFF)));
  const world = { ...before, tariff };
  const table = { shape: [regions, sectors], lower: 0 };
  const model = {
    parameters: world,
    variables: {
      wage: { shape: [regions], lower: 0, fixed: list(regions, (n) => (n === 0 ? 1 : null)) },
      price: table,
      spent: table,
    },
    where: {
      cost: "wage[:, None]^added * exp((1 - added) * (log(price) @ recipe.T))",
      weight: "sourced * ((1 + tariff) * cost.T)^-theta[:, None]",
      received: "weight * (spent * price^theta)[:, :, None] / (1 + tariff)",
      sales: "sum(received, 0).T",
      income: "wage * labour + sum(tariff * received, [1, 2])",
    },
    conditions: {
      wage: "wage * labour - sum(added * sales, 1)",
      price: "price - sum(weight, 2)^(-1 / theta)",
      spent: "spent - taste * income[:, None] - ((1 - added) * sales) @ recipe",
    },
  };
  const isEquilibrium = (x: Float64Array): boolean => {
    const [price, spent] = list(2, (k) =>
      list(regions, (n) => list(sectors, (j) => x[regions + (k * regions + n) * sectors + j])),
    );
    const called = flattened(implied(world, { wage: [...x.subarray(0, regions)], price, spent }));
    return called.every((value, i) => Math.abs(x[i] / value - 1) <= ACCURACY);
  };
  return { model, centre: flattened(state), isEquilibrium };
}
