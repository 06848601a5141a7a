import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Analysis, analyse, type Limits } from "../../src/sparse/analysis.js";
import { arrowhead, band, grid, type Pattern, pattern, randomGraph } from "./patterns.js";

const UNLIMITED: Limits = { work: Infinity, entries: Infinity, expired: () => false };

function attempt({ size, rows, columns }: Pattern, limits: Partial<Limits>): Analysis | undefined {
  return analyse(size, rows, columns, { ...UNLIMITED, ...limits });
}

function analysed(matrix: Pattern): Analysis {
  const analysis = attempt(matrix, {});
  if (analysis === undefined) throw new Error("The analysis gave up without a limit.");
  return analysis;
}

const ascending = (values: Iterable<number>): number[] => [...values].sort((one, other) => one - other);
const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, index) => from + index);
const widths = ({ pivotStart }: Analysis): number[] => [...pivotStart.slice(1)].map((end, f) => end - pivotStart[f]);

/** The rows below the diagonal in each column of L, by joining the later neighbours of every pivot in pairs. */
function eliminateNaively({ size, rows, columns }: Pattern, position: Int32Array): Set<number>[] {
  const below = range(0, size).map(() => new Set<number>());
  const join = (one: number, other: number): void => {
    if (one !== other) below[Math.min(one, other)].add(Math.max(one, other));
  };
  for (let entry = 0; entry < rows.length; entry++) join(position[rows[entry]], position[columns[entry]]);
  for (const column of below) for (const one of column) for (const other of column) join(one, other);
  return below;
}

function trueEntries(matrix: Pattern): number {
  return eliminateNaively(matrix, analysed(matrix).position).reduce((sum, column) => sum + 1 + 2 * column.size, 0);
}

/** Walks the fronts beside a plain elimination. */
function expectSound(matrix: Pattern): void {
  const { position, pivotStart, boundaryStart, boundary, ...totals } = analysed(matrix);
  expect(ascending(position)).toEqual(range(0, matrix.size));
  expect([pivotStart[0], pivotStart.at(-1)]).toEqual([0, matrix.size]);
  expect([boundaryStart[0], boundaryStart.at(-1)]).toEqual([0, boundary.length]);

  const below = eliminateNaively(matrix, position);
  const slots = (front: number): number[] => range(boundaryStart[front], boundaryStart[front + 1]);
  const counted = { work: 0, entries: 0 };
  for (let front = 0; front < pivotStart.length - 1; front++) {
    const pivots = range(pivotStart[front], pivotStart[front + 1]);
    const reached = new Set(pivots.flatMap((pivot) => [...below[pivot]]));
    const further = ascending(reached).filter((row) => row >= pivotStart[front + 1]);
    expect(pivots.length).toBeGreaterThan(0);
    expect(slots(front).map((slot) => boundary[slot])).toEqual(further);

    const rows = [...pivots, ...further];
    for (let done = 1; done <= pivots.length; done++) {
      counted.work += (rows.length - done) ** 2;
      counted.entries += 1 + 2 * (rows.length - done);
    }
  }
  expect(totals).toEqual(counted);
}

/** Scattered entries, overlapping dense blocks (for twins and absorption) and a few full rows. */
function patterns(minSize: number, maxSize: number): fc.Arbitrary<Pattern> {
  return fc.integer({ min: minSize, max: maxSize }).chain((size) => {
    const index = fc.nat(size - 1);
    return fc
      .tuple(
        fc.array(fc.tuple(index, index), { maxLength: 4 * size, size: "max" }),
        fc.array(fc.array(index, { maxLength: 8 }), { maxLength: 6 }),
        fc.array(index, { maxLength: 2 }),
      )
      .map(([entries, blocks, hubs]) =>
        pattern(size, (join) => {
          for (const [row, column] of entries) join(row, column);
          for (const block of blocks) for (const row of block) for (const column of block) join(row, column);
          for (const hub of hubs) for (let other = 0; other < size; other++) join(hub, other);
        }),
      );
  });
}

describe("the fronts agree with a naive elimination", () => {
  it("on small patterns", () => fc.assert(fc.property(patterns(1, 40), expectSound), { seed: 1, numRuns: 500 }));

  it("on patterns large enough for rows to be set aside as dense", () =>
    fc.assert(fc.property(patterns(110, 200), expectSound), { seed: 2, numRuns: 60 }));

  it.each([
    ["a grid", grid(25)],
    ["a band", band(300, 7)],
    ["a full matrix", band(120, 120)],
    ["an arrowhead", arrowhead(300, 5)],
    ["a random graph", randomGraph(400, 1200)],
    ["an empty matrix", band(0, 0)],
  ])("on %s", (_, matrix) => expectSound(matrix));
});

describe("fill", () => {
  it("is one entry for one unknown", () => {
    expect(analysed(band(1, 0))).toEqual({
      position: Int32Array.of(0),
      pivotStart: Int32Array.of(0, 1),
      boundaryStart: Int32Array.of(0, 0),
      boundary: Int32Array.of(),
      work: 0,
      entries: 1,
    });
  });

  it("is absent from a diagonal matrix", () => {
    expect(analysed(band(1000, 0))).toMatchObject({ work: 0, entries: 1000 });
  });

  it("is absent from a tree", () => {
    const trees = fc
      .array(fc.nat(), { maxLength: 80, size: "max" })
      .map((draws) => pattern(draws.length + 1, (join) => draws.map((draw, k) => join(k + 1, draw % (k + 1)))));
    fc.assert(
      fc.property(trees, (tree) => trueEntries(tree) === 3 * tree.size - 2),
      { seed: 3 },
    );
  });

  it.each([1, 2, 5, 20])("does not grow with the length of a band of half-width %i", (halfWidth) => {
    const matrix = band(500, halfWidth);
    expect(trueEntries(matrix) - matrix.rows.length).toBeLessThan(halfWidth ** 2);
  });

  it("is that of minimum degree on a 300 × 300 grid, where the natural order has 27 million entries in L", () => {
    const { entries, work } = analysed(grid(300));
    expect(entries / 2).toBeLessThan(3.1e6);
    expect(work).toBeLessThan(4.8e8);
  });

  it("spares the larger side when all rows are dense", () => {
    expect(trueEntries(arrowhead(500, 230))).toBe(270 * (1 + 2 * 230) + 230 * 230);
  });
});

describe("amalgamation", () => {
  it("cuts a tridiagonal matrix into fronts of four pivots", () => {
    const pivots = widths(analysed(band(50_000, 1)));
    expect(new Set(pivots.slice(0, -1))).toEqual(new Set([4]));
  });

  it("makes one front of a dense block", () => {
    expect(analysed(band(500, 500))).toMatchObject({
      pivotStart: Int32Array.of(0, 500),
      work: (499 * 500 * 999) / 6,
      entries: 500 * 500,
    });
  });

  it("puts the hub of an arrowhead last and merges only a few leaves into it", () => {
    const analysis = analysed(arrowhead(50_000, 1));
    expect(analysis.position[0]).toBe(49_999);
    expect(widths(analysis).at(-1)).toBe(8);
    expect(analysis.work).toBeLessThan(50_200);
  });
});

describe("limits", () => {
  it("are met exactly", () => {
    const property = fc.property(patterns(1, 150), (matrix) => {
      const analysis = analysed(matrix);
      const { work, entries } = analysis;
      expect(attempt(matrix, { work, entries })).toEqual(analysis);
      expect(attempt(matrix, { work: work - 1 })).toBeUndefined();
      expect(attempt(matrix, { entries: entries - 1 })).toBeUndefined();
    });
    fc.assert(property, { seed: 4, numRuns: 200 });
  });

  /** Polls come at a steady rate of work, so their number measures effort without a clock. */
  function countPolls(matrix: Pattern, limits: Partial<Limits>, expireAt = Infinity): [number, Analysis | undefined] {
    let polls = 0;
    const analysis = attempt(matrix, { ...limits, expired: () => ++polls === expireAt });
    return [polls, analysis];
  }

  it("stop the ordering of a hopeless graph early", () => {
    const matrix = randomGraph(10_000, 40_000);
    const [polls, analysis] = countPolls(matrix, { work: 1e5 });
    expect(analysis).toBeUndefined();
    expect(polls).toBeLessThan(countPolls(matrix, {})[0] / 2);
  });

  it("end the analysis at whichever poll finds the time expired", () => {
    const matrix = grid(80);
    const [polls] = countPolls(matrix, {});
    expect(polls).toBeGreaterThan(10);
    for (let poll = 1; poll <= polls; poll++) expect(countPolls(matrix, {}, poll)).toEqual([poll, undefined]);
  });
});

it("refuses triplets that do not describe a matrix of the given size", () => {
  expect(() => analyse(2, Int32Array.of(2), Int32Array.of(0), UNLIMITED)).toThrow("(2, 0) lies outside");
  expect(() => analyse(2, Int32Array.of(0), Int32Array.of(-1), UNLIMITED)).toThrow("(0, -1) lies outside");
  expect(() => analyse(2, Int32Array.of(0), Int32Array.of(), UNLIMITED)).toThrow("1 row indices but 0");
  expect(() => analyse(1.5, Int32Array.of(), Int32Array.of(), UNLIMITED)).toThrow("whole number");
});
