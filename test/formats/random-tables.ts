// Tables of a known array, laid out in the ways that people and programs write them.
import type { Seeded } from "../support/seeded.js";

const NAMES = ["origin", "dest", "good", "period"];
const LISTS = [
  ["ash", "brook", "corve"],
  ["1", "2", "3"],
  ["2024", "2025", "2026"],
];

export function randomTable(random: Seeded) {
  const chance = (share: number) => random.uniform() < share;
  const shuffled = <Item>(items: Item[]): Item[] =>
    items
      .map((item) => ({ item, key: random.uniform() }))
      .sort((a, b) => a.key - b.key)
      .map(({ item }) => item);
  const shape = NAMES.slice(0, random.integer(1, 4));
  const labels = Object.fromEntries(shape.map((name) => [name, random.pick(LISTS).slice(0, random.integer(2, 3))]));
  const combinations = (axes: string[]): Record<string, string>[] =>
    axes.reduce((all, axis) => all.flatMap((rest) => labels[axis].map((label) => ({ ...rest, [axis]: label }))), [{}]);
  const keyOf = (entry: Record<string, string>) => shape.map((axis) => entry[axis]).join();
  // Small values, which spell labels too.
  const values = new Map(combinations(shape).map((entry) => [keyOf(entry), random.integer(1, 5)]));

  const [isHeaded, isSparse, isWide] = [chance(0.6), chance(0.3), shape.length > 1 && chance(0.3)];
  // Without headings, only the shape's order says which axis is which.
  const order = isHeaded ? shuffled(shape) : shape;
  const down = isWide ? order.slice(0, -1) : order;
  const along = isWide ? shuffled(combinations(order.slice(-1))) : [{}];
  const given = shuffled(combinations(down)).filter((_, i) => i === 0 || !isSparse || chance(0.5));
  const headings = [
    ...down.map((axis) => (isHeaded ? random.pick([axis, axis.toUpperCase()]) : "key")),
    ...along.map((entry) => Object.values(entry)[0] ?? (isHeaded ? "d" : "value")),
  ];
  let rows = given.map((row) => [
    ...Object.values(row),
    ...along.map((rest) => values.get(keyOf({ ...row, ...rest }))),
  ]);
  if (isHeaded || isWide || chance(0.5)) rows.unshift(headings);
  if (isHeaded && !isWide) {
    if (chance(0.4)) rows = rows.map((row, i) => [...row, i === 0 ? "rank" : random.integer(1, 3)]);
    const columns = shuffled([...rows[0].keys()]);
    rows = rows.map((row) => columns.map((j) => row[j]));
  }
  if (rows.length > given.length && chance(0.3)) rows = rows.map((row, i) => [i || "", ...row]);
  if (chance(0.3)) rows.unshift([random.pick(["D", "Sales", "Period"])], ...(chance(0.5) ? [[]] : []));
  if (chance(0.2)) rows.push([], ["Source: a survey"]);

  const kept = new Set(given.flatMap((row) => along.map((rest) => keyOf({ ...row, ...rest }))));
  const delimiter = random.pick([",", ";", "\t"]);
  return {
    labels,
    link: { file: "d.csv", shape, ...(isSparse && { missing: 0 }) },
    text: rows.map((row) => row.join(delimiter)).join("\n"),
    expected: Array.from(values, ([key, value]) => (kept.has(key) ? value : 0)),
    // The headings of a wide table do not name its last axis, which numerals among few rows may then seem to spell.
    isClear: isHeaded && !(isWide && isSparse),
  };
}
