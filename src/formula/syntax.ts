// Text to steps in postfix order. A flat list, unlike a tree, is walked without recursion however long a sum is.
//
//   test    = sum [ ("<" | "<=" | ">" | ">=" | "==" | "!=") sum ]
//   sum     = product { ("+" | "-") product }
//   product = signed { ("*" | "/" | "@") signed }
//   signed  = ("+" | "-") signed | atom { "[" index { "," index } "]" | ".T" } [ ("^" | "**") signed ]
//   atom    = number | label | name | name "(" [ argument { "," argument } ] ")" | "(" test ")" | "[" test { "," test } "]"
//           | "priceOf" "(" ( name | label ) ")"
//   index   = test | [ sum ] ":" [ sum ] [ ":" [ sum ] ]
//   argument = [ "axis" "=" ] test

import { tick } from "../base/deadline.js";
import { quoted } from "../base/messages.js";
import { columnOf, faultAt, type Source, Tokens } from "./tokens.js";

/** Brackets, calls, signs and exponents inside one another. Each level takes some six frames of the parser's stack. */
export const NESTING_LIMIT = 256;

// biome-ignore format: one short list
const KINDS = ["number", "name", "label", "negate", "operator", "plus", "comparison", "call", "axis", "list", "index", "slice", "blank", "transpose", "price"] as const;

/** A step takes its operands from a stack of values and leaves its result there. A `blank` is an open end of a slice, and `plus` adds two runs of a long sum. */
export interface Step {
  readonly kind: (typeof KINDS)[number];
  /** The token as written. */
  readonly token: string;
  readonly source: Source;
  readonly offset: number;
  readonly operandCount: number;
}

const CODES = new Map(KINDS.map((kind, code) => [kind, code]));
const COMPARISONS = new Set(["<", "<=", ">", ">=", "==", "!="]);
const WORDS = 4;

/** The steps of one text, packed into words: as objects, millions of them would fill the heap. */
export class Steps {
  count = 0;
  private words = new Int32Array(4 * WORDS);

  constructor(readonly source: Source) {}

  add(kind: Step["kind"], offset: number, end: number, operandCount: number): void {
    const at = WORDS * this.count++;
    if (at === this.words.length) {
      const full = this.words;
      this.words = new Int32Array(4 * at);
      this.words.set(full);
    }
    this.words[at] = CODES.get(kind) as number;
    this.words[at + 1] = offset;
    this.words[at + 2] = end;
    this.words[at + 3] = operandCount;
  }

  at(index: number): Step {
    const { words, source } = this;
    const at = WORDS * index;
    const offset = words[at + 1];
    return {
      kind: KINDS[words[at]],
      token: source.text.slice(offset, words[at + 2]),
      source,
      offset,
      operandCount: words[at + 3],
    };
  }
}

/** A sum is taken from the left in runs of at most `longestRun` terms, and the runs in pairs, pairs of pairs, and so on. */
export function parseSteps(source: Source, longestRun: number): Steps {
  return new Parser(source, longestRun).whole();
}

class Parser extends Tokens {
  private readonly steps: Steps;
  private depth = 0;

  constructor(
    source: Source,
    private readonly longestRun: number,
  ) {
    super(source);
    this.steps = new Steps(source);
  }

  whole(): Steps {
    this.advance();
    this.test();
    if (this.kind !== "end") throw this.unexpected("an operator (+ - * / @ ^) or the end");
    return this.steps;
  }

  private test(): void {
    this.sum();
    if (!COMPARISONS.has(this.token)) return;
    const { offset, end } = this;
    this.advance();
    this.sum();
    this.steps.add("comparison", offset, end, 2);
    if (COMPARISONS.has(this.token)) throw this.unexpected("one comparison at a time: write a < b < c as two");
  }

  private sum(): void {
    /** Where each run begins that is yet to be added to those before it. */
    const runs: number[] = [];
    this.product();
    for (let count = 1; this.at("+") || this.at("-"); count++) {
      const { offset, end, token } = this;
      const beginsRun = count % this.longestRun === 0;
      if (beginsRun) {
        for (let done = count / this.longestRun; done % 2 === 0; done /= 2) this.addRun(runs);
        runs.push(offset);
      }
      this.advance();
      this.product();
      if (!beginsRun) this.steps.add("operator", offset, end, 2);
      else if (token === "-") this.steps.add("negate", offset, end, 1);
    }
    while (runs.length > 0) this.addRun(runs);
  }

  private addRun(runs: number[]): void {
    const offset = runs.pop() as number;
    this.steps.add("plus", offset, offset + 1, 2);
  }

  private product(): void {
    this.signed();
    while (this.at("*") || this.at("/") || this.at("@")) {
      const { offset, end } = this;
      this.advance();
      this.signed();
      this.steps.add("operator", offset, end, 2);
    }
  }

  /** Every cycle of the grammar passes through here, so this is where depth is counted. */
  private signed(): void {
    tick();
    if (this.depth++ > NESTING_LIMIT) {
      const detail = `found nesting more than ${NESTING_LIMIT} deep, expected less; name inner parts in "where"`;
      throw faultAt(this, detail);
    }
    if (this.at("+") || this.at("-")) {
      const { offset, end, token } = this;
      this.advance();
      this.signed();
      if (token === "-") this.steps.add("negate", offset, end, 1);
    } else {
      this.atom();
      while (this.at("[") || this.at(".T")) {
        if (this.at("[")) this.bracketed("index", 1);
        else this.take("transpose", 1);
      }
      if (this.at("^") || this.at("**")) {
        const { offset, end } = this;
        this.advance();
        this.signed();
        this.steps.add("operator", offset, end, 2);
      }
    }
    this.depth--;
  }

  private atom(): void {
    const { kind, offset, end } = this;
    if (kind === "number" || kind === "label") {
      this.take(kind, 0);
    } else if (kind === "name") {
      const isPrice = this.at("priceOf");
      this.advance();
      if (isPrice && this.at("(")) this.price();
      else if (this.at("(")) this.steps.add("call", offset, end, this.items("call", ")"));
      else this.steps.add("name", offset, end, 0);
    } else if (this.at("(")) {
      this.advance();
      this.test();
      this.close(offset, ")");
    } else if (this.at("[")) {
      this.bracketed("list", 0);
    } else {
      throw this.unexpected('a number, a name or "("');
    }
  }

  /** A constraint's name is no value, and may be any label. */
  private price(): void {
    const opening = this.offset;
    this.advance();
    if (this.kind !== "name" && this.kind !== "label") throw this.unexpected("the name of a constraint");
    this.take("price", 0);
    this.close(opening, ")");
  }

  private bracketed(kind: "index" | "list", operandsBefore: number): void {
    const { offset, end } = this;
    this.steps.add(kind, offset, end, operandsBefore + this.items(kind, "]"));
  }

  /** From an opening bracket past its closing one. Returns the number of items. */
  private items(within: "call" | "index" | "list", closing: string): number {
    const opening = this.offset;
    let count = 0;
    do {
      this.advance();
      if (count === 0 && within === "call" && this.at(closing)) break;
      if (within === "index") this.index();
      else if (within === "call" && this.at("axis") && this.isBeforeAssignment()) this.axis();
      else this.test();
      count++;
    } while (this.at(","));
    this.close(opening, closing);
    return count;
  }

  private axis(): void {
    const { offset, end } = this;
    this.advance();
    this.advance();
    this.sum();
    this.steps.add("axis", offset, end, 1);
  }

  private index(): void {
    const { offset } = this;
    if (this.at(":")) this.steps.add("blank", offset, offset, 0);
    else this.test();
    if (!this.at(":")) return;
    for (let part = 0; part < 2; part++) {
      const hasColon = this.at(":");
      if (hasColon) this.advance();
      if (hasColon && !this.at(":") && !this.at(",") && !this.at("]")) this.sum();
      else this.steps.add("blank", offset, offset, 0);
    }
    this.steps.add("slice", offset, offset, 3);
  }

  private close(opening: number, closing: string): void {
    if (!this.at(closing)) {
      const { text } = this.source;
      throw this.unexpected(
        `an operator, or "${closing}" to close the "${text[opening]}" at column ${columnOf(text, opening)}`,
      );
    }
    this.advance();
  }

  private unexpected(expected: string): Error {
    const found = this.kind === "end" ? "the end" : quoted(this.token);
    return faultAt(this, `found ${found}, expected ${expected}${this.at("=") ? '; equality is written "=="' : ""}`);
  }

  private take(kind: Step["kind"], operandCount: number): void {
    this.steps.add(kind, this.offset, this.end, operandCount);
    this.advance();
  }
}
