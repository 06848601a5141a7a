// JSON.parse, with a fault placed by line and column, and with no field lost to a namesake.
import { printParseErrorCode, visit } from "jsonc-parser";
import { ProblemError } from "../base/error.js";
import { describe } from "../base/messages.js";
import { checkText, eachLine, lineError } from "./text.js";

const EXPECTED: Record<string, string> = {
  PropertyNameExpected: "a field's name in double quotes (JSON allows no comma before a closing bracket)",
  ValueExpected: "a value (JSON allows no comma before a closing bracket)",
  ColonExpected: "a colon",
  CommaExpected: "a comma",
  CloseBraceExpected: "a closing }",
  CloseBracketExpected: "a closing ]",
  EndOfFileExpected: "the end of the text",
  InvalidCommentToken: "no comment: JSON has none",
  UnexpectedEndOfString: "a closing double quote",
  UnexpectedEndOfNumber: "a digit to end the number",
  InvalidEscapeCharacter: "a valid escape (write / or \\\\ in a path)",
  InvalidCharacter: "no tab or other control character inside a string",
};

function expectation(code: string, token: string): string {
  if (/^[-+]?(inf|nan|none)/i.test(token)) return "a finite number, or null for no bound";
  if (/^['\u2018\u2019\u201C-\u201E]/.test(token)) return 'straight double quotes (")';
  return EXPECTED[code] ?? "JSON";
}

/** Engines word their errors differently and often give no place, so a second parser finds it. */
function locateFault(text: string): ProblemError | undefined {
  const onError = (code: number, offset: number, length: number, line: number, column: number) => {
    const token = text.slice(offset, offset + Math.max(length, 1));
    const word = token === "-" ? (/^-\w*/.exec(text.slice(offset, offset + 10))?.[0] ?? token) : token;
    const found = word ? describe(word) : "the end of the text";
    const detail = `found ${found}, expected ${expectation(printParseErrorCode(code), word)}`;
    throw new ProblemError(`line ${line + 1}, column ${column + 1}`, detail);
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    // Anything else is the stack running out on deep nesting.
    if (error instanceof ProblemError) return error;
  }
  return undefined;
}

/** Whether an odd number of backslashes comes before this place. */
function isEscaped(text: string, at: number): boolean {
  let start = at;
  while (text[start - 1] === "\\") start--;
  return (at - start) % 2 === 1;
}

/** `JSON.parse` keeps the last of two fields with one name. The text is valid, so its strings and braces tell them all. */
function refuseRepeatedNames(text: string): void {
  const objects: Map<string, number>[] = [];
  const [mark, colon] = [/["{}]/g, /\s*:/y];
  while (mark.test(text)) {
    const start = mark.lastIndex - 1;
    if (text[start] === "{") objects.push(new Map());
    if (text[start] === "}") objects.pop();
    if (text[start] !== '"') continue;
    let end = text.indexOf('"', start + 1);
    while (isEscaped(text, end)) end = text.indexOf('"', end + 1);
    mark.lastIndex = colon.lastIndex = end + 1;
    if (!colon.test(text)) continue;
    const [name, starts] = [JSON.parse(text.slice(start, end + 1)), objects[objects.length - 1]];
    const first = starts.get(name);
    if (first !== undefined) {
      const found = `found the name ${describe(name)} a second time in one object, first on line ${lineAt(text, first)}`;
      throw lineError(lineAt(text, start), `${found}, expected each once: rename or delete one of the two`);
    }
    starts.set(name, start);
  }
}

function lineAt(text: string, at: number): number {
  let line = 1;
  eachLine(text.slice(0, at + 1), (_, number) => {
    line = number;
  });
  return line;
}

function parseOrLocate(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.trim() === "") throw lineError(1, "found no text, expected a problem as JSON");
    throw locateFault(text) ?? new ProblemError("text", `found broken JSON: ${(error as Error).message}`);
  }
}

export function parseJson(input: string): unknown {
  const text = checkText(input);
  const value = parseOrLocate(text);
  refuseRepeatedNames(text);
  return value;
}
