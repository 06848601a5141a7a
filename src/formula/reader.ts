// Texts to values, by a stack machine.

import { tick } from "../base/deadline.js";
import { ProblemError } from "../base/error.js";
import { fieldPath, quoted } from "../base/messages.js";
import { asValue, type Item, indexed, wholeNumber } from "./arrays/indexing.js";
import { formed, transpose } from "./arrays/matrices.js";
import { applyComparison, applyFunction, applyNegation, applyOperator, elementwise } from "./arrays/operations.js";
import { applyList } from "./arrays/rearranging.js";
import { type ArrayValue, arrayOf, SCALAR, type Value, type Workspace } from "./arrays/value.js";
import type { Scope } from "./scope.js";
import { parseSteps, type Step, type Steps } from "./syntax.js";
import { faultAt, type Source } from "./tokens.js";

/** Characters in all the texts of a formula. It bounds the time and the memory of reading them. */
export const LENGTH_LIMIT = 4_000_000;

/** A text whose steps are being carried out. */
interface Reading {
  /** The `where` entry that it defines, if it is one. */
  readonly name: string | undefined;
  readonly steps: Steps;
  next: number;
}

/** A text that meets a `where` entry not yet read waits in a list, so a long chain needs no recursion. */
export class Reader {
  private readonly readings: Reading[] = [];
  private readonly stack: Item[] = [];
  /** A `where` entry that was begun and has no value yet is among the readings: to meet it again is a circle. */
  private readonly begun = new Set<string>();
  private characters = 0;

  /** `path` is that of the object that holds the `where` entries. */
  constructor(
    private readonly space: Workspace,
    private readonly scope: Scope,
    private readonly where: ReadonlyMap<string, string>,
    private readonly path: string,
    private readonly longestRun = LENGTH_LIMIT,
  ) {}

  /** Reads every `where` entry that no text has needed yet. */
  readDefinitions(): void {
    for (const name of this.where.keys()) {
      if (this.begun.has(name)) continue;
      this.beginDefinition(name);
      this.finish();
      this.pop();
    }
  }

  /** A text that stands for numbers. A bare comparison is far likelier a constraint in the wrong place than meant. */
  read(source: Source): ArrayValue {
    return this.value(this.begin(source, undefined), false);
  }

  /** A text that does not depend on the unknowns. */
  readConstant(source: Source, mayCompare: boolean): ArrayValue {
    const steps = this.begin(source, undefined);
    const value = this.value(steps, mayCompare);
    for (let k = 0; value.node.varies && k < steps.count; k++) {
      const step = steps.at(k);
      const named = step.kind === "name" ? this.scope.get(step.token) : undefined;
      if (step.kind !== "price" && !(named && (named.kind === "array" ? named.node : named.scale).varies)) continue;
      const found = `found ${step.kind === "price" ? "a price" : quoted(step.token)}, which depends on the variables`;
      throw faultAt(step, `${found}, expected a formula of the parameters; a limit that moves goes in "constraints"`);
    }
    return value;
  }

  private value(steps: Steps, mayCompare: boolean): ArrayValue {
    const { source } = steps;
    const last = steps.at(steps.count - 1);
    if (last.kind === "comparison" && !mayCompare) {
      throw faultAt(
        last,
        `found the comparison "${last.token}", expected a value, such as the difference of its sides`,
      );
    }
    this.finish();
    return formed(this.space, this.pop(), { source, offset: 0 });
  }

  /** A text that compares two sides by one of `relations`. The value is left − right. */
  readRelation(source: Source, relations: readonly string[]): { relation: string; value: ArrayValue } {
    const steps = this.begin(source, undefined);
    const last = steps.at(--steps.count);
    const expected = `expected ${relations.map((relation) => `left ${relation} right`).join(", or ")}`;
    if (last.kind !== "comparison") throw faultAt({ source, offset: 0 }, `found no comparison, ${expected}`);
    if (!relations.includes(last.token)) throw faultAt(last, `found "${last.token}", ${expected}`);
    this.finish();
    const right = this.pop();
    return { relation: last.token, value: elementwise(this.space, "subtract", this.pop(), right, last) };
  }

  private beginDefinition(name: string): void {
    this.begun.add(name);
    this.begin({ text: this.where.get(name) as string, path: fieldPath(this.path, `where.${name}`) }, name);
  }

  private begin(source: Source, name: string | undefined): Steps {
    this.characters += source.text.length;
    if (this.characters > LENGTH_LIMIT) {
      const found = `found ${this.characters} characters in the formula so far`;
      throw new ProblemError(source.path, `${found}, expected at most ${LENGTH_LIMIT}; put numbers in "parameters"`);
    }
    const steps = parseSteps(source, this.longestRun);
    this.readings.push({ name, steps, next: 0 });
    return steps;
  }

  /** Finishes the text that was begun last. Others may be waiting for it, if it is a constraint whose price they need. */
  private finish(): void {
    const { readings, stack } = this;
    for (const waiting = readings.length - 1; readings.length > waiting; ) {
      const reading = readings[readings.length - 1];
      if (reading.next < reading.steps.count) {
        tick();
        const item = this.carryOut(reading.steps.at(reading.next++));
        if (item) stack.push(item);
      } else {
        // The value stays on the stack, just where the text that waited for it needs it.
        readings.pop();
        if (reading.name !== undefined) this.scope.set(reading.name, asValue(stack[stack.length - 1]));
      }
    }
  }

  /** Undefined if another text has to be read first. */
  private carryOut(step: Step): Item | undefined {
    const { space } = this;
    switch (step.kind) {
      case "number": {
        const value = Number(step.token);
        if (value === Infinity) throw faultAt(step, `found ${quoted(step.token)}, expected a finite number`);
        return arrayOf(space.graph.number(value), SCALAR);
      }
      case "name":
        return this.lookUp(step);
      case "price":
        if (this.scope.priceOf) return this.scope.priceOf(step.token.replace(/^(['"])(.*)\1$/s, "$2"), step);
        throw faultAt(step, 'found "priceOf" outside a model, expected it only where constraints have names');
      case "negate":
        return applyNegation(space, this.pop());
      case "operator": {
        const right = this.pop();
        return applyOperator(space, this.pop(), right, step);
      }
      case "comparison": {
        const [left, right] = this.operandsOf(step);
        return applyComparison(space, left, right, step);
      }
      case "plus": {
        const right = this.pop();
        return elementwise(space, "add", this.pop(), right, step);
      }
      case "call":
        return applyFunction(space, this.operandsOf(step), step);
      case "list":
        return applyList(space, this.operandsOf(step), step);
      case "transpose":
        return transpose(space, this.pop(), step);
      case "index": {
        const [array, ...items] = this.operandsOf(step);
        return indexed(space, formed(space, asValue(array), step), items, step);
      }
      case "slice": {
        const parts = this.operandsOf(step).map((item) =>
          item.kind === "none" ? undefined : wholeNumber(space, item, step, "a part of a slice"),
        );
        return { kind: "slice", parts, place: step };
      }
      case "blank":
        return { kind: "none", place: step };
      case "label":
        return { kind: "labels", labels: [step.token.slice(1, -1)], isList: false, place: step };
      case "axis":
        return { kind: "axis", axes: this.operandsOf(step)[0], place: step };
    }
  }

  private lookUp(step: Step): Item | undefined {
    const name = step.token;
    const value = this.scope.get(name);
    if (value) return value;
    if (this.begun.has(name)) throw faultAt(step, this.explainCircle(name));
    if (this.where.has(name)) this.beginDefinition(name);
    else if (name === "pi") return arrayOf(this.space.graph.number(Math.PI), SCALAR);
    else if (name === "None") return { kind: "none", place: step };
    else throw faultAt(step, this.scope.explainUnknown(name));
    return undefined;
  }

  private explainCircle(name: string): string {
    const names = this.readings.map((reading) => reading.name ?? reading.steps.source.path);
    const circle = [...names.slice(names.indexOf(name)), name];
    const shown = circle.length > 8 ? [...circle.slice(0, 4), "…", ...circle.slice(-3)] : circle;
    return `found the circular definition ${shown.join(" → ")}, expected no name to depend on itself`;
  }

  private operandsOf({ operandCount }: Step): Item[] {
    return this.stack.splice(this.stack.length - operandCount);
  }

  private pop(): Value {
    return asValue(this.stack.pop() as Item);
  }
}
