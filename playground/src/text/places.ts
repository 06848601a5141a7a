// Finds where in a problem's text an error belongs.
import { findNodeAtLocation, type JSONPath, type Node, parseTree } from "jsonc-parser";

export interface Span {
  offset: number;
  length: number;
}

export function treeOf(text: string): Node | undefined {
  try {
    return parseTree(text);
  } catch {
    // The stack ran out on deep nesting. The solver's worker reports that.
    return undefined;
  }
}

function wordAt(text: string, offset: number): Span {
  return { offset, length: /^("[^"\n]*"|[\w.]+)/.exec(text.slice(offset, offset + 80))?.[0].length ?? 1 };
}

function segmentsOf(path: string): JSONPath {
  return [...path.matchAll(/\[(\d+)\]|[^.[\]]+/g)].map(([name, index]) => (index ? Number(index) : name));
}

/** `path` is a ProblemError's: a line and column, or a field. A field that is missing is placed at its parent. */
export function placeOf(text: string, path: string, message: string): Span | undefined {
  const position = /^line (\d+)(?:, column (\d+))?/.exec(path);
  if (position) {
    const linesBefore = text.split("\n", Number(position[1]) - 1);
    const lineStart = linesBefore.reduce((sum, line) => sum + line.length + 1, 0);
    return wordAt(text, lineStart + Number(position[2] ?? 1) - 1);
  }
  const tree = treeOf(text);
  for (const segments = segmentsOf(path); tree && segments.length > 0; segments.pop()) {
    const node = findNodeAtLocation(tree, segments);
    if (!node) continue;
    const column = /^: column (\d+)/.exec(message.slice(path.length));
    // Escapes would shift a formula's columns against the text's.
    const isLiteral = node.type === "string" && node.length === node.value.length + 2;
    return column && isLiteral ? wordAt(text, node.offset + Number(column[1])) : node;
  }
  return undefined;
}

export function describePlace(text: string, { offset }: Span): string {
  const lines = text.slice(0, offset).split("\n");
  return `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
}
