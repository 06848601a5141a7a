// Reads a problem's syntax as data. What only running the text could tell is refused at its place.
import type { AnyNode, CallExpression, Identifier, ObjectExpression } from "acorn";
import { faultAt, nameOf, type Syntax, syntaxOf } from "./syntax.js";
import type { Part, Span } from "./tree.js";

export interface Reading {
  root: Part;
  /** Whether there is code around the problem, which was passed over. */
  isProgram: boolean;
}

/**
 * A builder that only names its arguments is another way to write an object: `ball(c, 2)` is
 * `{ type: "ball", center: c, radius: 2 }`. At "...", the argument's own fields join those of the object.
 */
const BUILDERS = new Map<string, string[]>([
  ["affine", ["matrix", "offset"]],
  ["formula", ["expressions", "..."]],
  ["family", ["base", "matrix", "over", "pick"]],
  ["subdifferential", ["base", "matrix", "over", "offset"]],
  ["reals", ["dimension"]],
  ["orthant", ["dimension"]],
  ["box", ["lower", "upper"]],
  ["simplex", ["dimension", "total"]],
  ["boxSection", ["weights", "..."]],
  ["ball", ["center", "radius"]],
  ["l1Ball", ["dimension", "radius"]],
  ["secondOrderCone", ["dimension", "slope"]],
]);

const WORDS = new Map<string, unknown>([
  ["Infinity", Infinity],
  ["undefined", undefined],
]);

const NO_CODE = "expected plain data, since this page runs no code";

function objectPart({ start, end }: Span, parts: Map<string | number, Part>): Part {
  return { start, end, parts, value: Object.fromEntries(Array.from(parts, ([name, { value }]) => [name, value])) };
}

function arrayPart({ start, end }: Span, items: Part[]): Part {
  return { start, end, parts: new Map(items.entries()), value: items.map(({ value }) => value) };
}

class Reader {
  /** Each constant is read once, however often it is named. */
  private readonly known = new Map<AnyNode, Part>();

  constructor(
    private readonly text: string,
    private readonly constants: Syntax["constants"],
  ) {}

  read(node: AnyNode): Part {
    const { start, end } = node;
    if (node.type === "Literal" && !node.regex && !node.bigint) return { start, end, value: node.value };
    if (node.type === "TemplateLiteral" && node.expressions.length === 0) {
      return { start, end, value: node.quasis[0].value.cooked };
    }
    if (node.type === "UnaryExpression" && (node.operator === "-" || node.operator === "+")) {
      const { value } = this.read(node.argument);
      if (typeof value === "number") return { start, end, value: node.operator === "-" ? -value : value };
    }
    if (node.type === "ArrayExpression") {
      const items = node.elements.map((item) =>
        this.read(item ?? this.refuse(node, "two commas in a row, expected one")),
      );
      return arrayPart(node, items);
    }
    if (node.type === "ObjectExpression") return this.object(node);
    if (node.type === "Identifier") return this.named(node);
    if (node.type === "CallExpression") return this.built(node);
    return this.refuse(node, `code, ${NO_CODE}: write its value here, or put the arithmetic in a formula`);
  }

  private object(node: ObjectExpression): Part {
    const parts = new Map<string, Part>();
    for (const field of node.properties) {
      const name = field.type === "Property" ? nameOf(field) : undefined;
      if (field.type !== "Property" || name === undefined) this.refuse(field, `code, ${NO_CODE}: write the fields out`);
      if (parts.has(name)) this.refuse(field, `${JSON.stringify(name)} twice, expected each name once in an object`);
      parts.set(name, { ...this.read(field.value), key: field.key });
    }
    return objectPart(node, parts);
  }

  private named(node: Identifier): Part {
    const { name, start, end } = node;
    if (WORDS.has(name)) return { start, end, value: WORDS.get(name) };
    const written = this.constants.get(name);
    if (!written || written.end > start) {
      this.refuse(node, `${name}, expected a number, null, a text in quotes, or the name of an earlier const`);
    }
    const part = this.known.get(written) ?? this.read(written);
    this.known.set(written, part);
    return part;
  }

  private built(node: CallExpression): Part {
    const { callee, arguments: given } = node;
    const type = callee.type === "Identifier" ? callee.name : "";
    const fields = BUILDERS.get(type);
    if (!fields || given.length > fields.length) {
      this.refuse(
        node,
        `a call, ${NO_CODE}: write its value here, or paste what stringifyProblem gives in your program`,
      );
    }
    const parts = given.flatMap((argument, k): [string | number, Part][] => {
      const part = this.read(argument);
      return fields[k] === "..." && part.parts ? [...part.parts] : [[fields[k], part]];
    });
    return objectPart(node, new Map([["type", { start: callee.start, end: callee.end, value: type }], ...parts]));
  }

  private refuse({ start }: Span, found: string): never {
    throw faultAt(this.text, start, `found ${found}`);
  }
}

/** Throws a ProblemError whose path is a line and a column. Whether the data make a problem is for the solver to say. */
export function readText(text: string): Reading {
  const { object, constants, isProgram } = syntaxOf(text);
  return { root: new Reader(text, constants).read(object), isProgram };
}

/** Undefined for a text with a fault, which the solver's worker reports. */
export function tryReading(text: string): Reading | undefined {
  try {
    return readText(text);
  } catch {
    return undefined;
  }
}
