import { atMost, duration, megabytes, type Row, TARGET_HEADER, table, whole } from "../support/report.js";
import { measure } from "./measure.js";
import type { ModelKind } from "./set-up-model.js";
import type { Kind, Measurement } from "./solve-large.js";

/** What ten times the size may cost. */
const GROWTH = { time: 20, memory: 12 };
const SET_UP_GROWTH = 15;

/** Prints the time and memory of one kind of problem, at two numbers of variables. */
export function growthTable(title: string, kind: Kind, sizes: readonly [number, number]): void {
  const [small, large] = measure("solve-large", kind, sizes);
  const row = (name: string, field: keyof Measurement, format: typeof duration, target: number): Row => [
    name,
    format(small[field]),
    format(large[field]),
    ...atMost(large[field] / small[field], target),
  ];
  table(
    [title, ...sizes.map((size) => `n = ${whole(size)}`), "ratio", ...TARGET_HEADER],
    [
      row("time", "milliseconds", duration, GROWTH.time),
      row("peak memory of the process", "peakBytes", megabytes, GROWTH.memory),
      row("the part added by the problem and its solve", "addedBytes", megabytes, GROWTH.memory),
    ],
  );
}

/** Prints what setting up each kind of model takes, at a number of unknowns and at ten times as many. */
export function setUpTable(sizes: readonly [ModelKind, string, number][]): void {
  const rows = sizes.flatMap(([kind, name, size]): Row[] => {
    const [small, large] = measure("set-up-model", kind, [size, 10 * size]);
    return (["milliseconds", "addedBytes"] as const).map((field) => {
      const [measured, format] = field === "milliseconds" ? ["time", duration] : ["added memory", megabytes];
      return [
        `${name}: ${measured}`,
        size,
        format(small[field]),
        format(large[field]),
        ...atMost(large[field] / small[field], SET_UP_GROWTH),
      ];
    });
  });
  table(["set-up", "unknowns", "measured", "with ten times as many", "ratio", ...TARGET_HEADER], rows);
}
