// What the headings of a table of instances name in a problem.

import { ProblemError } from "../../base/error.js";
import { counted, describe, listed } from "../../base/messages.js";
import { nearestName } from "../../base/nearest.js";
import { resolveTarget } from "../../problem/changes/paths.js";
import type { Target } from "../../problem/changes/targets.js";
import { baseOf } from "../../problem/checked.js";
import type { Delimiter } from "../delimiter.js";
import type { Opened } from "../opened.js";
import { lineError } from "../text.js";
import { firstIndex, respelt } from "./model-paths.js";

export interface ValueColumn {
  /** Its place among a row's cells. */
  readonly place: number;
  readonly heading: string;
  readonly target: Target;
}

/** A column whose heading names nothing. */
export interface UnknownColumn {
  readonly place: number;
  /** Why it cannot be a column of numbers. */
  refusal(): ProblemError;
}

export interface Columns {
  readonly headings: readonly string[];
  /** The place of the ids, or -1. */
  readonly idPlace: number;
  readonly values: readonly ValueColumn[];
  readonly unknown: readonly UnknownColumn[];
}

const PROBLEM_ROOTS = ["operator", "set", "constraints", "start"];
const MODEL_ROOTS = ["parameters", "variables", "start"];

const folded = (name: string) => name.normalize("NFC").toLowerCase();
/** `Top Price`, `top_price` and `topPrice` are alike. */
const squeezed = (name: string) => folded(name).replace(/[\s_]|(?<=\p{L})-(?=\p{L})/gu, "");

/** A heading's first name, and the indices or fields after it. */
function firstName(heading: string): [name: string, rest: string] {
  const end = heading.search(/[.[]|$/);
  return [heading.slice(0, end), heading.slice(end)];
}

export class ColumnNames {
  private readonly roots: readonly string[];
  /** The path of the parameters, up to a name. */
  private readonly prefix: string;
  private readonly parameters: ReadonlySet<string>;
  private readonly bySqueezedName = new Map<string, string[]>();

  constructor(private readonly problem: Opened) {
    const { operator, written } = problem;
    const base = baseOf(operator);
    this.roots = written ? MODEL_ROOTS : PROBLEM_ROOTS;
    this.prefix = written ? "parameters." : base === operator ? "operator.parameters." : "operator.base.parameters.";
    this.parameters = new Set(written?.parameters.keys() ?? (base.type === "formula" ? base.parameters.keys() : []));
    for (const name of this.parameters) {
      const alike = this.bySqueezedName.get(squeezed(name));
      if (alike) alike.push(name);
      else this.bySqueezedName.set(squeezed(name), [name]);
    }
  }

  /** Whether a cell starts as a heading does. Cheap, since every cell near the top of a file is tried. */
  resembles(cell: string): boolean {
    const [name, rest] = firstName(folded(cell));
    const isLabelled = this.problem.written !== undefined && /^(\.[^\s,;|[]+)?(\[[^\]]*])+$/.test(rest);
    if (rest !== "" && !isLabelled && !/^(\.[^\s,;|]+|\[[^,;|\t]*])$/.test(rest)) return false;
    return name === "id" || this.matching(name).length > 0 || this.roots.includes(name);
  }

  /** A heading such as cost[north,port] that was written without quotes is cut at its comma. */
  rejoined(cells: string[], delimiter: Delimiter): string[] {
    if (!this.problem.written || delimiter !== ",") return cells;
    const headings: string[] = [];
    for (const cell of cells) {
      if (/\[[^\]]*$/.test(headings.at(-1) ?? "") && /^[^[]*]$/.test(cell)) headings[headings.length - 1] += `,${cell}`;
      else headings.push(cell);
    }
    return headings;
  }

  /** What a heading may be, for a message. */
  get expected(): string {
    const names = [...this.parameters];
    if (names.length > 0) return `id, a parameter (${listed(names)}) or the path of one number`;
    return `id or the path of one number, such as ${this.problem.operator.type === "affine" ? "operator.offset" : "start"}[0]`;
  }

  /** Throws a ProblemError whose path is `line`. */
  resolve(headings: readonly string[], line: number): Columns {
    const values: ValueColumn[] = [];
    const unknown: UnknownColumn[] = [];
    const taken = new Map<unknown, Map<string, number>>();
    let idPlace = -1;
    headings.forEach((heading, place) => {
      if (heading === "") return;
      const isId = heading === "id" || (folded(heading) === "id" && !this.parameters.has(heading));
      const path = isId ? undefined : this.pathOf(heading, line);
      if (!isId && path === undefined) {
        unknown.push({ place, refusal: () => lineError(line, this.unknownHeading(heading)) });
        return;
      }
      const target = path === undefined ? undefined : this.targetOf(heading, path, line);
      // By the place in the problem, since one number has several spellings.
      const owner = target?.array ?? target?.path ?? "id";
      const places = taken.get(owner) ?? new Map<string, number>();
      const range = `${target?.offset} ${target?.length}`;
      const other = places.get(range);
      if (other !== undefined) {
        const both = `${describe(headings[other])} and ${describe(heading)} as columns ${other + 1} and ${place + 1}`;
        throw lineError(line, `found ${both}, which name the same thing, expected one of the two`);
      }
      taken.set(owner, places.set(range, place));
      if (target) values.push({ place, heading, target });
      else idPlace = place;
    });
    if (values.length > 0) return { headings, idPlace, values, unknown };
    throw unknown[0]?.refusal() ?? lineError(line, `found no column of numbers, expected ${this.expected}`);
  }

  /** What is wrong with a heading that names nothing. */
  unknownHeading(heading: string): string {
    const [name, rest] = firstName(heading);
    const nearest = nearestName(name, rest.startsWith(".") ? this.roots : [...this.parameters, "id", "start"]);
    const hint = nearest && nearest + rest !== heading ? `. Did you mean ${describe(nearest + rest)}?` : "";
    return `found the column ${describe(heading)}, expected ${this.expected}${hint}`;
  }

  /** The parameters that `name` spells most closely: exactly, else in another letter case, else in other words. */
  private matching(name: string): string[] {
    if (this.parameters.has(name)) return [name];
    const alike = (squeezed(name) && this.bySqueezedName.get(squeezed(name))) || [];
    const sameLetters = alike.filter((other) => folded(other) === folded(name));
    return sameLetters.length > 0 ? sameLetters : alike;
  }

  private targetOf(heading: string, path: string, line: number): Target {
    const found = `found the column ${describe(heading)}`;
    const { written } = this.problem;
    let target: Target;
    try {
      target = resolveTarget(this.problem, written ? respelt(written, path) : path);
    } catch (error) {
      throw error instanceof ProblemError ? lineError(line, `in the column ${error.message}`) : error;
    }
    // One number may be the bound or the start of a whole variable.
    if (target.length === 1 || /^variables\.[^.[]+\.(lower|upper|start)$/.test(target.path)) return target;
    const index = target.matrix?.indptr ? ".data[0]" : written && firstIndex(written, target.path);
    const first = heading + (index ?? (target.matrix ? "[0][0]" : "[0]"));
    throw lineError(line, `${found}, which names ${counted(target.length, "number")}, expected one, such as ${first}`);
  }

  /** Every field of a problem is in small letters, so only names and labels have a case to be found. */
  private pathOf(heading: string, line: number): string | undefined {
    if (this.parameters.has(heading)) return this.prefix + heading;
    const isPrefixed = folded(heading).startsWith(this.prefix);
    const [name, rest] = firstName(isPrefixed ? heading.slice(this.prefix.length) : heading);
    const tail = this.problem.written ? rest : folded(rest);
    if (!isPrefixed && this.roots.includes(name) && rest !== "") return name + tail;
    const matches = this.matching(name);
    if (matches.length > 1) {
      const found = `found the column ${describe(heading)}, which may be ${matches.join(" or ")}`;
      throw lineError(line, `${found}, expected one of them as the problem spells it`);
    }
    if (matches.length === 1) return this.prefix + matches[0] + tail;
    if (isPrefixed) return this.prefix + name + rest;
    // Alone, a word such as Operator or Start may head remarks; it names one number only in a problem of one variable.
    const { dimension } = this.problem.model ?? this.problem.set;
    const isPath = rest === "" ? folded(name) === "start" && dimension === 1 : this.roots.includes(folded(name));
    return isPath ? folded(name) + tail : undefined;
  }
}
