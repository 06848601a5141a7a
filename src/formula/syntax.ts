// Text to steps in postfix order. A flat list, unlike a tree, is walked without recursion however long a sum is.
//
//   sum     = product { ("+" | "-") product }
//   product = signed { ("*" | "/" | "@") signed }
//   signed  = ("+" | "-") signed | atom [ ("^" | "**") signed ]
//   atom    = number | name | name "(" [ sum { "," sum } ] ")" | "(" sum ")"
import { ProblemError } from "../problem/error.js";
import { quoted } from "../problem/messages.js";

/** Brackets, calls, signs and exponents inside one another. Each level takes four frames of the parser's stack. */
export const NESTING_LIMIT = 256;

/** One text of a formula, with its place in the problem. */
export interface Source {
  readonly text: string;
  readonly path: string;
}

/** A step takes its operands from a stack of values and leaves its result there. */
export interface Step {
  readonly kind: "number" | "name" | "negate" | "operator" | "call";
  /** The token as written, but `^` for `**`. */
  readonly token: string;
  readonly offset: number;
  readonly operandCount: number;
}

/** Columns count characters from 1. */
export function faultAt({ text, path }: Source, offset: number, detail: string): ProblemError {
  return new ProblemError(path, `column ${columnOf(text, offset)}: ${detail}`);
}

function columnOf(text: string, offset: number): number {
  return [...text.slice(0, offset)].length + 1;
}

export function parseSteps(source: Source): Step[] {
  return new Parser(source).whole();
}

const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const NAME = /[\p{L}_][\p{L}\p{M}\p{Nd}_\u2080-\u2089]*/uy; // The range is the subscript digits.
const SPACE = /\s+/y;

class Parser {
  private readonly source: Source;
  private readonly steps: Step[] = [];
  private depth = 0;
  // The token not yet taken, which spans the text from `offset` to `end`.
  private kind: "number" | "name" | "symbol" | "end" = "end";
  private token = "";
  private offset = 0;
  private end = 0;

  constructor(source: Source) {
    this.source = source;
  }

  whole(): Step[] {
    this.advance();
    this.sum();
    if (this.kind !== "end") throw this.unexpected("an operator (+ - * / @ ^) or the end");
    return this.steps;
  }

  private sum(): void {
    this.product();
    while (this.at("+") || this.at("-")) {
      const step = this.take("operator", 2);
      this.product();
      this.steps.push(step);
    }
  }

  private product(): void {
    this.signed();
    while (this.at("*") || this.at("/") || this.at("@")) {
      const step = this.take("operator", 2);
      this.signed();
      this.steps.push(step);
    }
  }

  /** Every cycle of the grammar passes through here, so this is where depth is counted. */
  private signed(): void {
    if (this.depth++ > NESTING_LIMIT) {
      const detail = `found nesting more than ${NESTING_LIMIT} deep, expected less; name inner parts in "where"`;
      throw faultAt(this.source, this.offset, detail);
    }
    if (this.at("+") || this.at("-")) {
      const step = this.take("negate", 1);
      this.signed();
      if (step.token === "-") this.steps.push(step);
    } else {
      this.atom();
      if (this.at("^")) {
        const step = this.take("operator", 2);
        this.signed();
        this.steps.push(step);
      }
    }
    this.depth--;
  }

  private atom(): void {
    if (this.kind === "number") {
      this.steps.push(this.take("number", 0));
    } else if (this.kind === "name") {
      const name = this.take("name", 0);
      this.steps.push(this.at("(") ? { ...name, kind: "call", operandCount: this.argumentList() } : name);
    } else if (this.at("(")) {
      const opening = this.offset;
      this.advance();
      this.sum();
      this.close(opening);
    } else {
      throw this.unexpected('a number, a name or "("');
    }
  }

  private argumentList(): number {
    const opening = this.offset;
    let count = 0;
    do {
      this.advance();
      if (count === 0 && this.at(")")) break;
      this.sum();
      count++;
    } while (this.at(","));
    this.close(opening);
    return count;
  }

  private close(opening: number): void {
    if (!this.at(")")) {
      throw this.unexpected(`an operator, or ")" to close the "(" at column ${columnOf(this.source.text, opening)}`);
    }
    this.advance();
  }

  private unexpected(expected: string): ProblemError {
    const found = this.kind === "end" ? "the end" : quoted(this.token);
    return faultAt(this.source, this.offset, `found ${found}, expected ${expected}`);
  }

  private at(symbol: string): boolean {
    return this.token === symbol;
  }

  private take(kind: Step["kind"], operandCount: number): Step {
    const step = { kind, token: this.token, offset: this.offset, operandCount };
    this.advance();
    return step;
  }

  /** Reads the next token. Any character that starts no number or name is a symbol, for the grammar to refuse. */
  private advance(): void {
    const { text } = this.source;
    while (text[this.end] === " ") this.end++;
    this.offset = this.end;
    const first = text.charAt(this.offset);
    if (first === "") {
      this.kind = "end";
      this.token = "";
    } else if ("+-*/@^(),".includes(first)) {
      const doubleStar = first === "*" && text[this.offset + 1] === "*";
      this.kind = "symbol";
      this.token = doubleStar ? "^" : first;
      this.end += doubleStar ? 2 : 1;
    } else if (this.matches(NAME)) {
      this.kind = "name";
    } else if (this.matches(NUMBER)) {
      this.kind = "number";
    } else if (this.matches(SPACE)) {
      this.advance();
    } else {
      this.kind = "symbol";
      this.token = String.fromCodePoint(text.codePointAt(this.offset) as number);
      this.end += this.token.length;
    }
  }

  private matches(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.source.text)) return false;
    this.end = pattern.lastIndex;
    this.token = this.source.text.slice(this.offset, this.end);
    return true;
  }
}
