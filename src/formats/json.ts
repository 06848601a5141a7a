// JSON.parse, with a fault placed by line and column.
import { printParseErrorCode, visit } from "jsonc-parser";
import { ProblemError } from "../base/error.js";
import { describe } from "../base/messages.js";
import { checkText, lineError } from "./text.js";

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

export function parseJson(input: string): unknown {
  const text = checkText(input);
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.trim() === "") throw lineError(1, "found no text, expected a problem as JSON");
    throw locateFault(text) ?? new ProblemError("text", `found broken JSON: ${(error as Error).message}`);
  }
}
