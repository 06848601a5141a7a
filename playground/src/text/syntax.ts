// Finds the problem's object in a text: JSON, a JavaScript object, or a program that holds one. Nothing is run.
import { type Expression, type ObjectExpression, type Property, parse, parseExpressionAt, tokenizer } from "acorn";
import { recursive } from "acorn-walk";
import { ProblemError } from "varineq";
import { describePlace, wordAt } from "./tree.js";

export interface Syntax {
  object: Expression;
  /** What the program's outermost `const` statements name. */
  constants: Map<string, Expression>;
  /** Whether there is code around the object. */
  isProgram: boolean;
}

const LANGUAGE = { ecmaVersion: "latest", sourceType: "module" } as const;
/** What a hurried selection takes along after the object. */
const STRAY = [")", ";"];

export function faultAt(text: string, offset: number, detail: string): ProblemError {
  return new ProblemError(describePlace(text, offset), detail);
}

function unexpectedAt(text: string, offset: number, expected: string): ProblemError {
  const word = text.slice(offset, wordAt(text, offset).end);
  return faultAt(text, offset, `found ${word || "the end of the text"}, expected ${expected}`);
}

/** Undefined if it would have to be computed. */
export function nameOf({ key, computed }: Property): string | undefined {
  if (computed) return undefined;
  return key.type === "Identifier" ? key.name : key.type === "Literal" ? String(key.value) : undefined;
}

function loneObject(text: string): Syntax {
  const object = parseExpressionAt(text, 0, LANGUAGE);
  for (const { type, start } of tokenizer(" ".repeat(object.end) + text.slice(object.end), LANGUAGE)) {
    if (!STRAY.includes(type.label)) throw unexpectedAt(text, start, "the end of the text");
  }
  return { object, constants: new Map(), isProgram: false };
}

function isProblem({ properties }: ObjectExpression): boolean {
  return properties.some((field) => field.type === "Property" && /^(variables|operator)$/.test(nameOf(field) ?? ""));
}

function objectInProgram(text: string): Syntax {
  const program = parse(text, LANGUAGE);
  const objects: ObjectExpression[] = [];
  // A function's names may hide the program's, so what it holds is left alone.
  recursive(program, undefined, { ObjectExpression: (object) => void objects.push(object), Function() {} });
  const object = objects.find(isProblem) ?? objects[0];
  if (!object) throw faultAt(text, 0, "found no problem, expected { … } as JSON or JavaScript, outside any function");
  const declarations = program.body
    .map((statement) => (statement.type === "ExportNamedDeclaration" ? statement.declaration : statement))
    .flatMap((node) => (node?.type === "VariableDeclaration" && node.kind === "const" ? node.declarations : []));
  const constants = new Map<string, Expression>();
  for (const { id, init } of declarations) if (id.type === "Identifier" && init) constants.set(id.name, init);
  return { object, constants, isProgram: true };
}

export function syntaxOf(text: string): Syntax {
  try {
    return tokenizer(text, LANGUAGE).getToken().type.label === "{" ? loneObject(text) : objectInProgram(text);
  } catch (error) {
    if (!(error instanceof SyntaxError && "pos" in error)) throw error;
    const [offset, reason] = [Number(error.pos), error.message.replace(/ \(\d+:\d+\)$/, "")];
    throw reason === "Unexpected token"
      ? unexpectedAt(text, offset, "JSON or JavaScript: see if a comma, a bracket or a quote is missing before it")
      : faultAt(text, offset, `${reason}. The text must be JSON, or JavaScript without types.`);
  }
}
