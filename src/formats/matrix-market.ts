// The Matrix Market exchange format: a banner, comments, a line of sizes, then an entry a line.

import { MAX_MATRIX_ENTRIES, MAX_VARIABLES } from "../base/limits.js";
import { type EachEntry, toCsr } from "../base/matrix.js";
import { choices, counted, describe } from "../base/messages.js";
import { checkText, eachLine, lineError } from "./text.js";

export type MarketMatrix =
  | { shape: [number, number]; data: Float64Array }
  | { shape: [number, number]; data: Float64Array; indices: Int32Array; indptr: Int32Array };

interface Banner {
  readonly isDense: boolean;
  readonly isPattern: boolean;
  /** Entry (j, i) is this times entry (i, j); 0 if the file gives both. */
  readonly mirror: number;
  /** The infinities that may stand among the values. */
  readonly infinities: readonly number[];
}

interface Sizes {
  readonly rows: number;
  readonly columns: number;
  readonly entries: number;
}

/** Gathers a file's entries. */
interface Collector {
  add(words: string[], index: number, line: number): void;
  finish(): MarketMatrix;
}

const MIRRORS: Record<string, number> = { general: 0, symmetric: 1, "skew-symmetric": -1 };
const NUMBER_FIELDS = ["real", "double", "integer", "unsigned-integer"];
const EXAMPLE_BANNER = '"%%MatrixMarket matrix coordinate real general"';

function readBanner(words: string[], infinities: readonly number[], line: number): Banner {
  const [mark, object, format, field, symmetry] = words.map((word) => word.toLowerCase());
  if (!/^%%?matrixmarket$/.test(mark) || words.length !== 5) {
    throw lineError(line, `found ${describe(words.join(" "))}, expected a banner such as ${EXAMPLE_BANNER}`);
  }
  const expect = (word: string, known: string[]) => {
    if (!known.includes(word)) throw lineError(line, `found ${describe(word)}, expected ${choices(word, known)}`);
  };
  expect(object, ["matrix"]);
  expect(format, ["array", "coordinate"]);
  expect(field, format === "array" ? NUMBER_FIELDS : [...NUMBER_FIELDS, "pattern"]);
  expect(symmetry, Object.keys(MIRRORS));
  return { isDense: format === "array", isPattern: field === "pattern", mirror: MIRRORS[symmetry], infinities };
}

function expectWords(words: string[], count: number, meaning: string, line: number): void {
  if (words.length !== count) throw lineError(line, `found ${describe(words.join(" "))}, expected ${meaning}`);
}

function readWhole(word: string, least: number, most: number, meaning: string, line: number): number {
  const value = /^\+?\d+$/.test(word) ? Number(word) : NaN;
  if (value >= least && value <= most) return value;
  throw lineError(line, `found ${describe(word)}, expected ${meaning} from ${least} to ${most}`);
}

/** Fortran writes the exponent of a double with a D. */
function readValue(word: string, infinities: readonly number[], line: number): number {
  const value = /^[-+]?(\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?$/i.test(word) ? Number(word.replace(/d/i, "e")) : NaN;
  if (Number.isFinite(value)) return value;
  const infinity = word.startsWith("-") ? -Infinity : Infinity;
  if (/^[-+]?inf(inity)?$/i.test(word) && infinities.includes(infinity)) return infinity;
  const noBound = infinities.length === 1 ? `, or ${infinities[0]} for no bound` : "";
  throw lineError(line, `found ${describe(word)}, expected a finite number such as -1.5e3${noBound}`);
}

function readSizes(words: string[], { isDense, mirror }: Banner, line: number): Sizes {
  expectWords(
    words,
    isDense ? 2 : 3,
    `the counts of ${isDense ? "rows and columns" : "rows, columns and entries"}`,
    line,
  );
  const rows = readWhole(words[0], 0, MAX_VARIABLES, "a count of rows", line);
  const columns = readWhole(words[1], 0, MAX_VARIABLES, "a count of columns", line);
  const refuse = (expected: string) => lineError(line, `found a ${rows} × ${columns} matrix, expected ${expected}`);
  if (mirror !== 0 && rows !== columns) throw refuse("a square one, since the banner gives a symmetry");
  if (!isDense) {
    return { rows, columns, entries: readWhole(words[2], 0, MAX_MATRIX_ENTRIES, "a count of entries", line) };
  }
  if (rows * columns > MAX_MATRIX_ENTRIES) throw refuse(`at most ${MAX_MATRIX_ENTRIES} entries`);
  return { rows, columns, entries: mirror === 0 ? rows * columns : (rows * (rows + mirror)) / 2 };
}

/** Values come column after column; with a symmetry only the lower triangle, and for a skew one no diagonal. */
function denseCollector({ rows, columns }: Sizes, { mirror, infinities }: Banner, capacity: number): Collector {
  const values = new Float64Array(capacity);
  return {
    add(words, index, line) {
      expectWords(words, 1, "one value on each line", line);
      values[index] = readValue(words[0], infinities, line);
    },
    finish() {
      const data = new Float64Array(rows * columns);
      for (let j = 0, k = 0; j < columns; j++) {
        for (let i = mirror === 0 ? 0 : mirror > 0 ? j : j + 1; i < rows; i++, k++) {
          data[i * columns + j] = values[k];
          if (mirror !== 0) data[j * columns + i] = mirror * values[k];
        }
      }
      return { shape: [rows, columns], data };
    },
  };
}

/** Repeats stay, since CSR sums them. A diagonal entry is kept as written, also in a skew-symmetric file. */
function sparseCollector(
  { rows, columns }: Sizes,
  { isPattern, mirror, infinities }: Banner,
  capacity: number,
): Collector {
  const [rowOf, columnOf, values] = [new Int32Array(capacity), new Int32Array(capacity), new Float64Array(capacity)];
  let triangle = 0;
  const eachEntry: EachEntry = (visit) => {
    for (let k = 0; k < capacity; k++) {
      visit(rowOf[k], columnOf[k], values[k]);
      if (mirror !== 0 && rowOf[k] !== columnOf[k]) visit(columnOf[k], rowOf[k], mirror * values[k]);
    }
  };
  return {
    add(words, k, line) {
      expectWords(words, isPattern ? 2 : 3, isPattern ? "a row and a column" : "a row, a column and a value", line);
      rowOf[k] = readWhole(words[0], 1, rows, "a row", line) - 1;
      columnOf[k] = readWhole(words[1], 1, columns, "a column", line) - 1;
      values[k] = isPattern ? 1 : readValue(words[2], infinities, line);
      // Mirroring a file that holds both triangles would double it in silence.
      const side = mirror === 0 ? 0 : Math.sign(rowOf[k] - columnOf[k]);
      if (side * triangle < 0) {
        throw lineError(
          line,
          'found entries on both sides of the diagonal, expected one triangle, or "general" in the banner',
        );
      }
      triangle ||= side;
    },
    finish: () => ({ shape: [rows, columns], ...toCsr(rows, eachEntry) }),
  };
}

/**
 * The matrix of a Matrix Market text: dense for `array`, CSR for `coordinate`. It reads real, integer and pattern
 * matrices that are general, symmetric or skew-symmetric. Throws a ProblemError whose path is the line at fault.
 */
export function parseMatrixMarket(text: string): MarketMatrix {
  return readMatrixMarket(text, [-Infinity, Infinity]);
}

/** As `parseMatrixMarket`, for a caller who knows which infinities make sense. */
export function readMatrixMarket(text: string, infinities: readonly number[]): MarketMatrix {
  let banner: Banner | undefined;
  let collector: Collector | undefined;
  let [promised, found, lastLine] = [0, 0, 1];
  eachLine(checkText(text), (content, line) => {
    const trimmed = content.trim();
    if (trimmed === "" || (banner && trimmed.startsWith("%"))) return;
    const words = trimmed.split(/\s+/, 6);
    lastLine = line;
    if (!banner) {
      banner = readBanner(words, infinities, line);
    } else if (!collector) {
      const sizes = readSizes(words, banner, line);
      promised = sizes.entries;
      // An entry takes two characters at least, so a false promise cannot reserve much more than the text's own size.
      const capacity = Math.min(promised, text.length >> 1);
      collector = (banner.isDense ? denseCollector : sparseCollector)(sizes, banner, capacity);
    } else if (found === promised) {
      throw lineError(line, `found more than the ${counted(promised, "value")} that the line of sizes gives`);
    } else {
      collector.add(words, found++, line);
    }
  });
  if (!collector) {
    throw lineError(lastLine, `found the end of the text, expected ${banner ? "a line of sizes" : EXAMPLE_BANNER}`);
  }
  if (found < promised) {
    throw lineError(
      lastLine,
      `found the end after ${counted(found, "value")}, expected ${promised}: is the file cut short?`,
    );
  }
  return collector.finish();
}
