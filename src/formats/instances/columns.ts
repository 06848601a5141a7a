// What the headings of a table of instances name in a problem.

import { resolveTarget } from "../../problem/changes/paths.js";
import type { Target } from "../../problem/changes/targets.js";
import { baseOf, type CheckedProblem } from "../../problem/checked.js";
import { ProblemError } from "../../problem/error.js";
import { counted, describe, listed } from "../../problem/messages.js";
import { nearestName } from "../../problem/nearest.js";
import { lineError } from "../text.js";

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

const ROOTS = ["operator", "set", "constraints", "start"];

const folded = (name: string) => name.normalize("NFC").toLowerCase();
/** `Top Price`, `top_price` and `topPrice` are alike. */
const squeezed = (name: string) => folded(name).replace(/[\s_]|(?<=\p{L})-(?=\p{L})/gu, "");

/** A heading's first name, and the indices or fields after it. */
function firstName(heading: string): [name: string, rest: string] {
  const end = heading.search(/[.[]|$/);
  return [heading.slice(0, end), heading.slice(end)];
}

export class ColumnNames {
  /** The path of the formula's parameters, up to a name. */
  private readonly prefix: string;
  private readonly parameters: ReadonlySet<string>;
  private readonly bySqueezedName = new Map<string, string[]>();

  constructor(private readonly problem: CheckedProblem) {
    const { operator } = problem;
    const base = baseOf(operator);
    this.prefix = base === operator ? "operator.parameters." : "operator.base.parameters.";
    this.parameters = new Set(base.type === "formula" ? base.parameters.keys() : []);
    for (const name of this.parameters) {
      const alike = this.bySqueezedName.get(squeezed(name));
      if (alike) alike.push(name);
      else this.bySqueezedName.set(squeezed(name), [name]);
    }
  }

  /** Whether a cell starts as a heading does. Cheap, since every cell near the top of a file is tried. */
  resembles(cell: string): boolean {
    const [name, rest] = firstName(folded(cell));
    if (rest !== "" && !/^(\.[^\s,;|]+|\[[^,;|\t]*])$/.test(rest)) return false;
    return name === "id" || this.matching(name).length > 0 || ROOTS.includes(name);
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
    const taken = new Map<unknown, Map<number, number>>();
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
      const places = taken.get(owner) ?? new Map<number, number>();
      const other = places.get(target?.offset ?? 0);
      if (other !== undefined) {
        const both = `${describe(headings[other])} and ${describe(heading)} as columns ${other + 1} and ${place + 1}`;
        throw lineError(line, `found ${both}, which name the same thing, expected one of the two`);
      }
      taken.set(owner, places.set(target?.offset ?? 0, place));
      if (target) values.push({ place, heading, target });
      else idPlace = place;
    });
    if (values.length > 0) return { headings, idPlace, values, unknown };
    throw unknown[0]?.refusal() ?? lineError(line, `found no column of numbers, expected ${this.expected}`);
  }

  /** What is wrong with a heading that names nothing. */
  unknownHeading(heading: string): string {
    const [name, rest] = firstName(heading);
    const nearest = nearestName(name, rest.startsWith(".") ? ROOTS : [...this.parameters, "id", "start"]);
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
    let target: Target;
    try {
      target = resolveTarget(this.problem, path);
    } catch (error) {
      throw error instanceof ProblemError ? lineError(line, `in the column ${error.message}`) : error;
    }
    if (target.length === 1) return target;
    const first = heading + (target.matrix ? (target.matrix.indptr ? ".data[0]" : "[0][0]") : "[0]");
    throw lineError(line, `${found}, which names ${counted(target.length, "number")}, expected one, such as ${first}`);
  }

  /** Every field of a problem is in small letters, so only a parameter's name has a case to be found. */
  private pathOf(heading: string, line: number): string | undefined {
    if (this.parameters.has(heading)) return this.prefix + heading;
    const isPrefixed = folded(heading).startsWith(this.prefix);
    const [name, rest] = firstName(isPrefixed ? heading.slice(this.prefix.length) : heading);
    if (!isPrefixed && ROOTS.includes(name) && rest !== "") return folded(heading);
    const matches = this.matching(name);
    if (matches.length > 1) {
      const found = `found the column ${describe(heading)}, which may be ${matches.join(" or ")}`;
      throw lineError(line, `${found}, expected one of them as the problem spells it`);
    }
    if (matches.length === 1) return this.prefix + matches[0] + folded(rest);
    if (isPrefixed) return this.prefix + name + rest;
    // Alone, a word such as Operator or Start may head remarks; it names one number only in a problem of one variable.
    const isPath =
      rest === "" ? folded(name) === "start" && this.problem.set.dimension === 1 : ROOTS.includes(folded(name));
    return isPath ? folded(heading) : undefined;
  }
}
