// The tokens of a .nl file. Its text and binary forms hold the same records, and differ only in how they spell them.

import { ProblemError } from "../base/error.js";
import { quoted } from "../base/messages.js";
import { lineError } from "../formats/text.js";

/** Each `what` says what is expected, for the message if it is not there. */
export interface Scanner {
  /** Bytes not yet read. */
  readonly remaining: number;
  /** Moves to the next record, which in text is a line. False at the end of the file. */
  advance(): boolean;
  letter(what: string): string;
  integer(what: string): number;
  /** In a binary file it takes two bytes. */
  short(what: string): number;
  operatorCode(): number;
  /** It may be infinite, but never NaN. */
  real(what: string): number;
  word(what: string): string;
  /** An error that names the present place. */
  fault(detail: string): ProblemError;
}

const [TAB, LINE_FEED, RETURN, SPACE, HASH, MINUS, POINT, ZERO] = [..."\t\n\r #-.0"].map((c) => c.charCodeAt(0));
/** Up to 15 digits, and their power of ten, are exact as doubles, so that one division rounds correctly. */
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, digits) => Number(`1e${digits}`));
const NUMERAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const INFINITY = /^[-+]?inf(inity)?$/i;
/** No double needs more characters, even written out in full. */
const LONGEST_TOKEN = 1200;

const UTF8 = new TextDecoder();
const endsLine = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;
const cutShort = (what: string): string => `found the end of the file, expected ${what}. The file may be cut short`;

export class TextScanner implements Scanner {
  private at = 0;
  private line = 1;
  private isInRecord = false;

  constructor(private readonly bytes: Uint8Array) {}

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  /** Whether the line has another token before its comment. */
  hasToken(): boolean {
    const { bytes } = this;
    while (bytes[this.at] === SPACE || bytes[this.at] === TAB) this.at++;
    return this.at < bytes.length && bytes[this.at] !== HASH && !endsLine(bytes[this.at]);
  }

  /** Passes the rest of the line. A last line without its break is refused, since its number may have lost digits. */
  endLine(): void {
    const { bytes } = this;
    while (this.at < bytes.length && !endsLine(bytes[this.at])) this.at++;
    if (this.at === bytes.length) throw this.fault(cutShort("a line break"));
    this.at += bytes[this.at] === RETURN && bytes[this.at + 1] === LINE_FEED ? 2 : 1;
    this.line++;
    this.isInRecord = false;
  }

  advance(): boolean {
    if (this.isInRecord) {
      if (this.hasToken()) throw this.unexpected(this.token(""), "the end of the line");
      this.endLine();
    }
    while (!this.hasToken()) {
      if (this.remaining === 0) return false;
      this.endLine();
    }
    this.isInRecord = true;
    return true;
  }

  letter(what: string): string {
    this.expectToken(what);
    return String.fromCharCode(this.bytes[this.at++]);
  }

  integer(what: string): number {
    const value = this.real(what);
    if (!Number.isInteger(value)) throw this.fault(`found ${value}, expected ${what}`);
    return value;
  }

  short(what: string): number {
    return this.integer(what);
  }

  operatorCode(): number {
    return this.integer("an operator's number");
  }

  real(what: string): number {
    this.expectToken(what);
    const plain = this.plainNumber();
    if (!Number.isNaN(plain)) return plain;
    const token = this.token(what);
    if (NUMERAL.test(token)) return Number(token);
    if (INFINITY.test(token)) return token.startsWith("-") ? -Infinity : Infinity;
    throw this.unexpected(token, what);
  }

  word(what: string): string {
    return this.token(what);
  }

  fault(detail: string): ProblemError {
    return lineError(this.line, detail);
  }

  /** Nearly every number is a few digits with at most a point, and is read with no string made. NaN for the others. */
  private plainNumber(): number {
    const { bytes } = this;
    const isNegative = bytes[this.at] === MINUS;
    let at = isNegative ? this.at + 1 : this.at;
    let whole = 0;
    let digits = 0;
    let beforePoint = -1;
    for (; at < bytes.length && bytes[at] > SPACE && bytes[at] !== HASH; at++) {
      const digit = bytes[at] - ZERO;
      if (bytes[at] === POINT && beforePoint < 0) beforePoint = digits;
      else if (digit < 0 || digit > 9 || ++digits === POWERS_OF_TEN.length) return NaN;
      else whole = 10 * whole + digit;
    }
    if (digits === 0) return NaN;
    this.at = at;
    const size = beforePoint < 0 ? whole : whole / POWERS_OF_TEN[digits - beforePoint];
    return isNegative ? -size : size;
  }

  private expectToken(what: string): void {
    if (this.hasToken()) return;
    throw this.fault(this.remaining === 0 ? cutShort(what) : `found the end of the line, expected ${what}`);
  }

  private token(what: string): string {
    this.expectToken(what);
    const { bytes, at: start } = this;
    const limit = Math.min(bytes.length, start + LONGEST_TOKEN);
    do this.at++;
    while (this.at < limit && bytes[this.at] > SPACE && bytes[this.at] !== HASH);
    return UTF8.decode(bytes.subarray(start, this.at));
  }

  private unexpected(token: string, what: string): ProblemError {
    return this.fault(this.remaining === 0 ? cutShort(what) : `found ${quoted(token)}, expected ${what}`);
  }
}

export class BinaryScanner implements Scanner {
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private at: number,
    private readonly isLittleEndian: boolean,
    private readonly hasShortCodes: boolean,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  advance(): boolean {
    return this.remaining > 0;
  }

  letter(what: string): string {
    return String.fromCharCode(this.bytes[this.take(1, what)]);
  }

  integer(what: string): number {
    return this.view.getInt32(this.take(4, what), this.isLittleEndian);
  }

  short(what: string): number {
    return this.view.getInt16(this.take(2, what), this.isLittleEndian);
  }

  operatorCode(): number {
    return this.hasShortCodes ? this.short("an operator's number") : this.integer("an operator's number");
  }

  real(what: string): number {
    const value = this.view.getFloat64(this.take(8, what), this.isLittleEndian);
    if (Number.isNaN(value)) throw this.fault(`found NaN, expected ${what}`);
    return value;
  }

  word(what: string): string {
    const length = this.integer(what);
    if (length < 0) throw this.fault(`found the length ${length}, expected ${what}`);
    const start = this.take(length, what);
    return UTF8.decode(this.bytes.subarray(start, this.at));
  }

  fault(detail: string): ProblemError {
    return new ProblemError(`byte ${this.at}`, detail);
  }

  /** Passes `count` bytes, and returns where they start. */
  private take(count: number, what: string): number {
    if (count > this.remaining) throw this.fault(cutShort(what));
    this.at += count;
    return this.at - count;
  }
}

/** A whole number from 0 up to, but without, `limit`. */
export function readIndex(scanner: Scanner, limit: number, what: string): number {
  const index = scanner.integer(what);
  if (index < 0 || index >= limit) {
    throw scanner.fault(
      `found ${index}, expected ${what}${limit > 0 ? `, from 0 to ${limit - 1}` : ", of which the header has none"}`,
    );
  }
  return index;
}

/** How many records follow. Each takes a byte at least. */
export function readCount(scanner: Scanner, what: string): number {
  const count = scanner.integer(`a count of ${what}`);
  if (count < 0) throw scanner.fault(`found ${count}, expected a count of ${what}`);
  if (count > scanner.remaining) throw scanner.fault(cutShort(`${count} ${what}`));
  return count;
}

export function readFinite(scanner: Scanner, what: string): number {
  const value = scanner.real(what);
  if (!Number.isFinite(value)) throw scanner.fault(`found ${value}, expected ${what} that is finite`);
  return value;
}
