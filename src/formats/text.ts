// What every reader of text shares: the size limit, and a fault that is placed by its line.
import { ProblemError } from "../base/error.js";

/** The most bytes of a file, and characters of a text, that are read whole: half of V8's longest string. */
export const MAX_FILE_SIZE = 2 ** 28;

/** Throws if the heap has no room for `bytes` more, which are for `what`. Only the command can tell. */
export type Reserve = (bytes: number, what: string) => void;

export function lineError(line: number, detail: string): ProblemError {
  return new ProblemError(`line ${line}`, detail);
}

/** `input` without byte order marks, if it is a string within the limit. */
export function checkText(input: unknown): string {
  if (typeof input !== "string") {
    const found = ArrayBuffer.isView(input) ? "bytes" : `a value of type ${typeof input}`;
    throw new ProblemError("text", `found ${found}, expected the file's contents as a string`);
  }
  if (input.length > MAX_FILE_SIZE) {
    throw new ProblemError("text", `found ${input.length} characters, expected at most ${MAX_FILE_SIZE}`);
  }
  return input.replace(/^\uFEFF+/, "");
}

/** Calls `visit` with each line and its number from 1. LF, CRLF and CR all end a line. No array of lines is made. */
export function eachLine(text: string, visit: (line: string, number: number) => void): void {
  const content = /[^\r\n]*/y;
  for (let start = 0, number = 1; start < text.length; number++) {
    content.lastIndex = start;
    content.test(text);
    visit(text.slice(start, content.lastIndex), number);
    start = content.lastIndex + (text.startsWith("\r\n", content.lastIndex) ? 2 : 1);
  }
}
