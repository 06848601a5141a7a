// A batch returns no player's objective, but it returns any `where` entry. So each objective is given one.
import type { Model } from "varineq";

/** `titles` has, for each entry that was added, what to call it. */
export function withObjectives(model: Model): { model: Model; titles: Map<string, string> } {
  const { variables, parameters, where, constraints, players = {} } = model;
  const groups = [variables, parameters, where, constraints, ...Object.values(players).map((one) => one.constraints)];
  const taken = groups.flatMap((group) => Object.keys(group ?? {}));
  let prefix = "objective";
  while (taken.some((name) => name.startsWith(prefix))) prefix = `_${prefix}`;

  const owners = [
    { title: "the objective", owner: model },
    ...Object.entries(players).map(([name, owner]) => ({ title: `objective of ${name}`, owner })),
  ];
  const added = owners.flatMap(({ title, owner }, k) => {
    const formula = owner.minimize ?? owner.maximize;
    return formula === undefined ? [] : [{ name: prefix + k, title, formula }];
  });
  return {
    model: { ...model, where: { ...where, ...Object.fromEntries(added.map(({ name, formula }) => [name, formula])) } },
    titles: new Map(added.map(({ name, title }) => [name, title])),
  };
}
