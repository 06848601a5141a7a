// The text is the one record of the problem: sliders and the start point rewrite it, and keep its layout.
import { findNodeAtLocation, type JSONPath, type Node } from "jsonc-parser";
import { type Span, treeOf } from "./places.js";

export interface Parameter {
  name: string;
  /** Its place in the text, from the top of the problem. */
  path: JSONPath;
  /** The path of a change to it. */
  change: string;
  value: number;
}

/** A labelled vector up to this long gets a slider for each entry. */
const MAX_ENTRIES = 6;

const PARAMETER_HOLDERS: string[][] = [["parameters"], ["operator", "parameters"], ["operator", "base", "parameters"]];

function splice(text: string, { offset, length }: Span, content: string): string {
  return text.slice(0, offset) + content + text.slice(offset + length);
}

/** Those of a model's `{ shape: [labels], data }`. */
function labelledEntries(tree: Node, name: string, node: Node): Parameter[] {
  const [axis, ...more] = findNodeAtLocation(node, ["shape"])?.children ?? [];
  const entries = findNodeAtLocation(node, ["data"])?.children ?? [];
  const labels =
    typeof axis?.value === "string" ? findNodeAtLocation(tree, ["labels", axis.value])?.children : undefined;
  if (more.length > 0 || labels?.length !== entries.length || entries.length > MAX_ENTRIES) return [];
  return entries.flatMap(({ value }, k) => {
    const [label, path] = [labels[k].value, ["parameters", name, "data", k]];
    return Number.isFinite(value)
      ? [{ name: `${name}[${label}]`, path, change: `parameters.${name}['${label}']`, value }]
      : [];
  });
}

/** The single numbers that a slider or a sweep can change. */
export function scalarParameters(text: string): Parameter[] {
  const tree = treeOf(text);
  return PARAMETER_HOLDERS.flatMap((holder) => {
    const fields = (tree && findNodeAtLocation(tree, holder)?.children) ?? [];
    return fields.flatMap(({ children: [key, node] = [] }): Parameter[] => {
      const path = [...holder, key.value];
      if (Number.isFinite(node?.value)) return [{ name: key.value, path, change: path.join("."), value: node.value }];
      return tree && node && holder.length === 1 ? labelledEntries(tree, key.value, node) : [];
    });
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
