// The text is the one record of the problem: sliders and the start point rewrite it, and keep its layout.
import { findNodeAtLocation } from "jsonc-parser";
import { type Span, treeOf } from "./places.js";

export interface Parameter {
  name: string;
  /** From the top of the problem. Joined by dots, it is the path of a change. */
  path: string[];
  value: number;
}

const PARAMETER_HOLDERS: string[][] = [
  ["operator", "parameters"],
  ["operator", "base", "parameters"],
];

function splice(text: string, { offset, length }: Span, content: string): string {
  return text.slice(0, offset) + content + text.slice(offset + length);
}

export function scalarParameters(text: string): Parameter[] {
  const tree = treeOf(text);
  return PARAMETER_HOLDERS.flatMap((holder) => {
    const fields = (tree && findNodeAtLocation(tree, holder)?.children) ?? [];
    return fields.flatMap(({ children: [key, node] = [] }) =>
      Number.isFinite(node?.value) ? [{ name: key.value, path: [...holder, key.value], value: node.value }] : [],
    );
  });
}

export function withParameter(text: string, { path }: Parameter, value: number): string {
  const tree = treeOf(text);
  const node = tree && findNodeAtLocation(tree, path);
  return node ? splice(text, node, String(value)) : text;
}

export function withStart(text: string, start: number[]): string {
  const tree = treeOf(text);
  const list = `[${start.join(", ")}]`;
  const node = tree && findNodeAtLocation(tree, ["start"]);
  if (node) return splice(text, node, list);
  const last = tree?.children?.at(-1);
  return last ? splice(text, { offset: last.offset + last.length, length: 0 }, `,\n  "start": ${list}`) : text;
}
