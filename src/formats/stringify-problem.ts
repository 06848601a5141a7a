import { ProblemError } from "../base/error.js";
import { checkData } from "../model/input.js";
import type { Model } from "../model/types.js";
import { MODEL_SHAPE } from "../model/validation/shapes.js";
import { isModel } from "../model/validation/validate.js";
import type { Problem } from "../problem/types.js";
import { isPattern } from "../problem/validation/portable.js";
import { FORMAT_VERSION, PROBLEM_SHAPE } from "../problem/validation/shapes.js";
import { isList } from "../problem/validation/vectors.js";
import { MAX_FILE_SIZE } from "./text.js";

/** An object or an array of parts stays on one line up to this many characters. */
const LINE_WIDTH = 80;
const RUN_LENGTH = 2 ** 12;

/** After validation an infinity can only be a missing bound. −0 keeps its sign, so that no bit changes. */
function writeScalar(value: unknown): string {
  if (typeof value !== "number") return JSON.stringify(value);
  if (Object.is(value, -0)) return "-0";
  return Number.isFinite(value) ? String(value) : "null";
}

/** Lays JSON out for reading: a vector or a row a line. */
class Writer {
  private size = 0;

  constructor(private readonly onGrowth?: (characters: number) => void) {}

  write(value: unknown, key: string, indent: string): string {
    if (typeof value !== "object" || value === null) return this.counted(writeScalar(value));
    const inner = `${indent}  `;
    if (!isList(value) && !isPattern(key, value)) {
      const fields = Object.entries(value).filter(([, field]) => field !== undefined);
      const items = fields.map(
        ([name, field]) => this.counted(`${JSON.stringify(name)}: `) + this.write(field, name, inner),
      );
      return this.enclose("{ ", items, " }", indent);
    }
    if (typeof value[0] === "number" || value[0] === null) return this.vector(value);
    const items = Array.from(value, (item) => this.write(item, "", inner));
    return this.enclose("[", items, "]", indent);
  }

  /** In runs, since a string for each number would take several times the memory of the text. */
  private vector(values: ArrayLike<unknown>): string {
    const runs: string[] = [];
    for (let at = 0; at < values.length; at += RUN_LENGTH) {
      const length = Math.min(RUN_LENGTH, values.length - at);
      runs.push(this.counted(Array.from({ length }, (_, k) => writeScalar(values[at + k])).join(", ")));
    }
    return `[${runs.join(", ")}]`;
  }

  private enclose(open: string, items: string[], close: string, indent: string): string {
    const width = items.reduce((sum, item) => sum + item.length + ", ".length, 0);
    if (width <= LINE_WIDTH && indent) return open + items.join(", ") + close;
    this.count((items.length + 1) * (indent.length + 2));
    return `${open.trim()}\n${indent}  ${items.join(`,\n${indent}  `)}\n${indent}${close.trim()}`;
  }

  private counted(text: string): string {
    this.count(text.length + ", ".length);
    return text;
  }

  /** Stops before a text is built that could not be read back. */
  private count(characters: number): void {
    this.size += characters;
    this.onGrowth?.(this.size);
    if (this.size <= MAX_FILE_SIZE) return;
    throw new ProblemError("problem", `found over ${MAX_FILE_SIZE} characters to write, expected at most that many`);
  }
}

/** The problem as JSON that `parseProblem` reads back to the same numbers, bit for bit. Infinite bounds become null. */
export function stringifyProblem(problem: Problem | Model): string {
  return writeProblem(problem);
}

/** `onGrowth` is told the text's length so far, and may throw. */
export function writeProblem(problem: Problem | Model, onGrowth?: (characters: number) => void): string {
  checkData(problem, "saved");
  const fields = Object.keys((isModel(problem) ? MODEL_SHAPE : PROBLEM_SHAPE).entries);
  const ordered = {
    ...Object.fromEntries(fields.map((field) => [field, Reflect.get(problem, field)])),
    version: FORMAT_VERSION,
  };
  return `${new Writer(onGrowth).write(ordered, "", "")}\n`;
}
