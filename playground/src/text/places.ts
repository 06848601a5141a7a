// Finds where in a problem's text an error belongs.
import { tryReading } from "./read.js";
import { type Part, type Span, wordAt } from "./tree.js";

interface Reached {
  part: Part;
  name: string | number;
  /** What is left of the path, and is not in the text. */
  rest: string;
}

/** Follows a path such as `.set.lower[2]` as far as it leads. A name may itself hold a dot or a bracket. */
function follow(reached: Reached): Reached {
  let next: Reached | undefined;
  for (const [name, part] of reached.part.parts ?? []) {
    const step = typeof name === "number" ? `[${name}]` : `.${name}`;
    if (!reached.rest.startsWith(step)) continue;
    const rest = reached.rest.slice(step.length);
    if (/^($|[.[])/.test(rest) && rest.length < (next ?? reached).rest.length) next = { part, name, rest };
  }
  return next ? follow(next) : reached;
}

/** `path` is a ProblemError's: a line and column, or a field. */
export function placeOf(text: string, path: string, message: string): Span | undefined {
  const position = /^line (\d+)(?:, column (\d+))?/.exec(path);
  if (position) {
    const linesBefore = text.split("\n", Number(position[1]) - 1);
    const lineStart = linesBefore.reduce((sum, line) => sum + line.length + 1, 0);
    return wordAt(text, lineStart + Number(position[2] ?? 1) - 1);
  }
  const root = tryReading(text)?.root;
  if (!root) return undefined;
  const { part, name, rest } = follow({ part: root, name: "", rest: `.${path}` });
  if (part === root) return undefined;

  const detail = message.slice(path.length);
  const column = /^: column (\d+)/.exec(detail);
  if (column) {
    // Escapes would shift a formula's columns against the text's.
    const isLiteral = typeof part.value === "string" && part.end - part.start === part.value.length + 2;
    return isLiteral ? wordAt(text, part.start + Number(column[1])) : part;
  }
  // A name is marked if the message quotes it as what was found, or if what it names lacks a field.
  const [found] = detail.split(", expected");
  const isNameWrong = found.includes(JSON.stringify(name)) || rest.startsWith(".");
  return (isNameWrong && part.key) || part;
}
