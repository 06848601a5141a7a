// A formula's text as tokens, and faults at a place in it.
import { ProblemError } from "../base/error.js";

/** One text of a formula, with its place in the problem. */
export interface Source {
  readonly text: string;
  readonly path: string;
}

export interface Place {
  readonly source: Source;
  readonly offset: number;
}

export function faultAt({ source, offset }: Place, detail: string): ProblemError {
  return new ProblemError(source.path, `column ${columnOf(source.text, offset)}: ${detail}`);
}

/** Columns count characters from 1. */
export function columnOf(text: string, offset: number): number {
  let column = 1;
  for (const _ of text.slice(0, offset)) column++;
  return column;
}

const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const NAME = /[\p{L}_][\p{L}\p{M}\p{Nd}_\u2080-\u2089]*/uy;
const LABEL = /'[^']*'|"[^"]*"/y;
const PAIR = /\*\*|[<>=!]=|\.T\b/y;
const SPACE = /\s+|#[^\r\n]*/y;
const ASSIGNMENT = /\s*=(?!=)/y;

/** Whether a formula can say it. */
export function isName(text: string): boolean {
  NAME.lastIndex = 0;
  return NAME.test(text) && NAME.lastIndex === text.length;
}

export class Tokens {
  // The token not yet taken, which spans the text from `offset` to `end`.
  protected kind: "number" | "name" | "label" | "symbol" | "end" = "end";
  protected token = "";
  offset = 0;
  protected end = 0;

  constructor(readonly source: Source) {}

  protected at(symbol: string): boolean {
    return this.token === symbol;
  }

  protected isBeforeAssignment(): boolean {
    ASSIGNMENT.lastIndex = this.end;
    return ASSIGNMENT.test(this.source.text);
  }

  /** Reads the next token. Any character that starts no other token is a symbol, for the grammar to refuse. */
  protected advance(): void {
    const { text } = this.source;
    do {
      while (text[this.end] === " ") this.end++;
      this.offset = this.end;
    } while (!this.read(text.charAt(this.offset)));
  }

  /** False if it was white space or a comment. */
  private read(first: string): boolean {
    this.kind = "symbol";
    if (first === "") {
      this.kind = "end";
      this.token = "";
    } else if ("+-/@^(),[]:".includes(first)) {
      this.token = first;
      this.end++;
    } else if (this.matches(NAME)) this.kind = "name";
    else if (this.matches(NUMBER)) this.kind = "number";
    else if (this.matches(PAIR)) return true;
    else if (this.matches(SPACE)) return false;
    else if (this.matches(LABEL)) this.kind = "label";
    else if (first === "'" || first === '"')
      throw faultAt(this, `found a label that never ends, expected a closing ${first}`);
    else {
      this.token = String.fromCodePoint(this.source.text.codePointAt(this.offset) as number);
      this.end += this.token.length;
    }
    return true;
  }

  private matches(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.source.text)) return false;
    this.end = pattern.lastIndex;
    this.token = this.source.text.slice(this.offset, this.end);
    return true;
  }
}
