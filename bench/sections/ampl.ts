// How the time and memory to read a .nl file and set it up grow with its size.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { binaryNl, type TestModel, textNl } from "../../test/ampl/write-nl.js";
import type { Measurement } from "../scale/set-up-nl.js";
import { runNode } from "../support/child.js";
import { median } from "../support/race.js";
import { list } from "../support/random.js";
import { atMost, duration, heading, megabytes, paragraph, type Row, TARGET_HEADER, table } from "../support/report.js";

const SIZES = [10_000, 100_000];
/** What ten times the size may cost. */
const GROWTH = 15;
const ROUNDS = 3;

/** The coefficients of a tridiagonal matrix's row. */
function band(i: number, size: number, diagonal: number): Record<number, number> {
  return { ...(i > 0 && { [i - 1]: -1 }), [i]: diagonal, ...(i < size - 1 && { [i + 1]: -1 }) };
}

/** Terms of three shapes take turns, as the equations of a model with several blocks do. */
const term = (i: number): string => [`o5 v${i} n3`, `o2 n0.1 o44 v${i}`, `o2 v${i} o39 o0 n1 o5 v${i} n2`][i % 3];

const system = (size: number): TestModel => ({
  variables: list(size, () => ({ start: 1 })),
  rows: list(size, (i) => ({ expression: term(i), linear: band(i, size, 3), equals: Math.sin(i) })),
});

/** Half of the rows are the equations of the auxiliary variables. */
function complementarity(size: number): TestModel {
  const pairs = size / 2;
  return {
    variables: [...list(pairs, () => ({ lower: 0, start: 1 })), ...list(pairs, () => ({}))],
    rows: list(pairs, (i) => [
      { expression: term(i), linear: { ...band(i, pairs, 3), [pairs + i]: -1 }, equals: Math.sin(i) },
      { linear: { [pairs + i]: 1 }, partner: i },
    ]).flat(),
  };
}

/** The steps of a control problem: yᵢ₊₁ = yᵢ + (uᵢ − yᵢ³)/100 from y₀ = 1, at the least Σ y² + u². */
function program(size: number): TestModel {
  const states = size + 1;
  return {
    variables: list(states + size, (i) => (i === 0 ? { lower: 1, upper: 1 } : {})),
    rows: list(size, (i) => ({
      expression: `o2 n0.01 o5 v${i} n3`,
      linear: { [i]: -1, [i + 1]: 1, [states + i]: -0.01 },
      equals: 0,
    })),
    objectives: [{ expression: `o54 ${states + size} ${list(states + size, (i) => `o5 v${i} n2`).join(" ")}` }],
  };
}

const FILES: [name: string, contents: (size: number) => string | Buffer][] = [
  ["square system", (size) => textNl(system(size))],
  ["square system, binary", (size) => binaryNl(system(size))],
  ["complementarity", (size) => textNl(complementarity(size))],
  ["nonlinear program", (size) => textNl(program(size))],
];

function rowsFor(folder: string, [name, contents]: (typeof FILES)[number]): Row[] {
  const [warmup, ...paths] = [100, ...SIZES].map((size) => {
    const path = join(folder, `${size}.nl`);
    writeFileSync(path, contents(size));
    return path;
  });
  const once = (path: string): Measurement =>
    JSON.parse(runNode(["--import", "tsx", "bench/scale/set-up-nl.ts", warmup, path]));
  const rounds = list(ROUNDS, () => paths.map(once));
  const row = (label: string, field: keyof Measurement, format: typeof duration): Row => {
    const [small, large] = paths.map((_, k) => median(rounds.map((round) => round[k][field])));
    return [name, label, format(small), format(large), ...atMost(large / small, GROWTH)];
  };
  return [row("time", "milliseconds", duration), row("added memory", "addedBytes", megabytes)];
}

heading("Reading .nl files");
paragraph(
  "From the file's bytes to the end of the first iteration, so the derivatives and one factorisation are included.",
  "Each has a fresh process, warmed on a small file of the same kind.",
);
const folder = mkdtempSync(join(tmpdir(), "varineq-bench-"));
try {
  const rows = FILES.flatMap((file) => rowsFor(folder, file));
  table(["file", "measure", "10,000 rows", "100,000 rows", "ratio", ...TARGET_HEADER], rows);
} finally {
  rmSync(folder, { recursive: true });
}
