// A formula's texts to checked nodes of a graph.
import type { CheckedFormula } from "../problem/checked.js";
import { ProblemError } from "../problem/error.js";
import { counted, quoted } from "../problem/messages.js";
import type { Graph } from "./graph.js";
import type { Piece } from "./node.js";
import { applyFunction, applyNegation, applyOperator, describe, type Value } from "./operations.js";
import { Scope } from "./scope.js";
import { faultAt, parseSteps, type Source, type Step } from "./syntax.js";

/** Characters in all the texts of a formula. A character makes about one node at most, and a graph holds 2²⁴. */
export const LENGTH_LIMIT = 4_000_000;

/** One piece for each expression, one after another. `path` is the formula's own, such as `operator.base`. */
export function parseFormula(
  graph: Graph,
  formula: CheckedFormula,
  dimension: number,
  variables: readonly string[] | undefined,
  path: string,
): Piece[] {
  const reader = new Reader(graph, new Scope(graph, formula, dimension, variables, path), formula.where, path);
  for (const name of formula.where.keys()) reader.define(name);

  let start = 0;
  const pieces = formula.expressions.map((text, index): Piece => {
    const source = { text, path: `${path}.expressions[${index}]` };
    const node = reader.read(source);
    if (node.operation === "matrix") throw faultAt(source, 0, `found ${describe(node)}, expected a scalar or a vector`);
    start += node.length;
    return { start: start - node.length, node };
  });
  if (start !== dimension) throw new ProblemError(`${path}.expressions`, wrongTotal(pieces, start, dimension));
  return pieces;
}

function wrongTotal(pieces: readonly Piece[], total: number, dimension: number): string {
  const parts =
    pieces.length > 1 && pieces.length <= 12 ? ` (${pieces.map(({ node }) => node.length).join(" + ")})` : "";
  return `found ${counted(total, "value")}${parts}, expected ${dimension}, one for each coordinate of the set`;
}

/** A text whose steps are being carried out. */
interface Reading {
  readonly source: Source;
  /** The `where` entry that it defines, if it is one. */
  readonly name: string | undefined;
  readonly steps: readonly Step[];
  next: number;
}

/** A stack machine. A text that meets a `where` entry not yet read waits in a list, so a long chain needs no recursion. */
class Reader {
  private readonly graph: Graph;
  private readonly scope: Scope;
  private readonly where: ReadonlyMap<string, string>;
  private readonly path: string;
  private readonly readings: Reading[] = [];
  private readonly stack: Value[] = [];
  /** A `where` entry that was begun and has no value yet is among the readings: to meet it again is a circle. */
  private readonly begun = new Set<string>();
  private characters = 0;

  constructor(graph: Graph, scope: Scope, where: ReadonlyMap<string, string>, path: string) {
    this.graph = graph;
    this.scope = scope;
    this.where = where;
    this.path = path;
  }

  define(name: string): void {
    if (this.begun.has(name)) return;
    this.beginDefinition(name);
    this.finish();
  }

  read(source: Source): Value {
    this.begin(source, undefined);
    return this.finish();
  }

  private beginDefinition(name: string): void {
    this.begun.add(name);
    this.begin({ text: this.where.get(name) as string, path: `${this.path}.where.${name}` }, name);
  }

  private begin(source: Source, name: string | undefined): void {
    this.characters += source.text.length;
    if (this.characters > LENGTH_LIMIT) {
      const found = `found ${this.characters} characters in the formula so far`;
      throw new ProblemError(source.path, `${found}, expected at most ${LENGTH_LIMIT}; put numbers in "parameters"`);
    }
    this.readings.push({ source, name, steps: parseSteps(source), next: 0 });
  }

  private finish(): Value {
    const { readings, stack } = this;
    while (readings.length > 0) {
      const reading = readings[readings.length - 1];
      if (reading.next < reading.steps.length) {
        this.carryOut(reading.steps[reading.next++], reading.source);
      } else {
        // The value stays on the stack, just where the text that waited for it needs it.
        readings.pop();
        if (reading.name !== undefined) this.scope.set(reading.name, stack[stack.length - 1]);
      }
    }
    return this.pop();
  }

  private carryOut(step: Step, source: Source): void {
    const { graph, stack } = this;
    switch (step.kind) {
      case "number": {
        const value = Number(step.token);
        if (value === Infinity)
          throw faultAt(source, step.offset, `found ${quoted(step.token)}, expected a finite number`);
        stack.push(graph.number(value));
        break;
      }
      case "name":
        this.lookUp(step, source);
        break;
      case "negate":
        stack.push(applyNegation(graph, this.pop()));
        break;
      case "operator": {
        const right = this.pop();
        stack.push(applyOperator(graph, this.pop(), right, source, step));
        break;
      }
      case "call":
        stack.push(applyFunction(graph, stack.splice(stack.length - step.operandCount), source, step));
    }
  }

  private lookUp({ token: name, offset }: Step, source: Source): void {
    const value = this.scope.get(name);
    if (value) this.stack.push(value);
    else if (!this.where.has(name)) throw faultAt(source, offset, this.scope.explainUnknown(name));
    else if (this.begun.has(name)) throw faultAt(source, offset, this.explainCircle(name));
    else this.beginDefinition(name);
  }

  private explainCircle(name: string): string {
    const names = this.readings.map((reading) => reading.name);
    const circle = [...names.slice(names.indexOf(name)), name];
    const shown = circle.length > 8 ? [...circle.slice(0, 4), "…", ...circle.slice(-3)] : circle;
    return `found the circular definition ${shown.join(" → ")}, expected no name to depend on itself`;
  }

  private pop(): Value {
    return this.stack.pop() as Value;
  }
}
