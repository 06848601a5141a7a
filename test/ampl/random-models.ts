// Random expressions in every operator, each kept inside its domain.
import type { Seeded } from "../support/seeded.js";
import type { TestModel } from "./write-nl.js";

const inUnit = (u: string) => `o2 n0.9 o41 ${u}`;
const aboveOne = (u: string) => `o0 n2.5 o46 ${u}`;

const FORMS: ((next: () => string, random: Seeded) => string)[] = [
  ...[0, 1, 2, 6, 48].map((code) => (next: () => string) => `o${code} ${next()} ${next()}`),
  ...[15, 16, 37, 41, 46, 49, 50, 79].map((code) => (next: () => string) => `o${code} ${next()}`),
  ...[38, 40, 44, 45, 47, 51, 53].map((code) => (next: () => string) => `o${code} ${inUnit(next())}`),
  ...[39, 42, 43, 52].map((code) => (next: () => string) => `o${code} ${aboveOne(next())}`),
  ...[11, 12, 54, 54, 54].map((code) => (next: () => string, random: Seeded) => {
    const count = random.integer(3, 7);
    return `o${code} ${count} ${Array.from({ length: count }, next).join(" ")}`;
  }),
  (next) => `o3 ${next()} ${aboveOne(next())}`,
  (next) => `o5 ${aboveOne(next())} ${inUnit(next())}`,
  (next) => `o80 ${next()} ${aboveOne(next())}`,
  (next, random) => `o5 ${inUnit(next())} n${random.integer(0, 4)}`,
  (next, random) => `o2 n${random.integer(-2, 2)} ${next()}`,
  (next, random) => `o35 ${condition(next, random)} ${next()} ${next()}`,
];

function condition(next: () => string, random: Seeded): string {
  const compare = () => `o${random.pick([22, 23, 24, 28, 29, 30])} ${next()} n${random.normal()}`;
  return random.pick([
    compare,
    () => `o34 ${compare()}`,
    () => `o${random.pick([20, 21])} ${compare()} ${compare()}`,
    () => `o${random.pick([70, 71])} 3 ${compare()} ${compare()} ${compare()}`,
  ])();
}

/** A template, in which "?" stands for a variable or a number. */
function template(random: Seeded, depth: number): string {
  if (depth === 0 || random.uniform() < 0.15) return "?";
  return random.pick(FORMS)(() => template(random, depth - 1), random);
}

/** A complementarity problem whose rows share a few templates and some defined variables. One variable is fixed. */
export function randomModel(random: Seeded, size = 12): TestModel {
  const templates = Array.from({ length: 3 }, () => template(random, 3));
  const body = (known: number) => ({
    expression: random
      .pick(templates)
      .replaceAll("?", () => (random.uniform() < 0.1 ? `n${random.normal()}` : `v${random.integer(0, known - 1)}`)),
    linear: { [random.integer(0, size - 1)]: random.normal(), [random.integer(0, size - 1)]: 0 },
  });
  const defined = Array.from({ length: 4 }, (_, i) => ({ ...body(size + i), ...(i === 0 && { expression: "n1" }) }));
  return {
    variables: random.vector(size).map((start, i) => (i === 3 ? { start, lower: start, upper: start } : { start })),
    defined,
    rows: Array.from({ length: size }, (_, partner) => ({ ...body(size + defined.length), partner })),
  };
}
