// The text is the one record of the problem: sliders and the start point rewrite it, and keep its layout.
import { tryReading } from "./read.js";
import { type Part, type Path, partAt, type Span } from "./tree.js";

export interface Parameter {
  name: string;
  /** Its place in the text, from the top of the problem. */
  path: Path;
  /** The path of a change to it. */
  change: string;
  value: number;
}

/** A labelled vector up to this long gets a slider for each entry. */
const MAX_ENTRIES = 6;

const PARAMETER_HOLDERS: string[][] = [["parameters"], ["operator", "parameters"], ["operator", "base", "parameters"]];

const isNumber = (value: unknown): value is number => Number.isFinite(value);

function splice(text: string, { start, end }: Span, content: string): string {
  return text.slice(0, start) + content + text.slice(end);
}

/** Those of a model's `{ shape: [labels], data }`. */
function labelledEntries(root: Part, name: string, parameter: Part): Parameter[] {
  const [shape, entries] = ["shape", "data"].map((field) => partAt(parameter, [field])?.value);
  const labels = Array.isArray(shape) && shape.length === 1 ? partAt(root, ["labels", shape[0]])?.value : undefined;
  if (!Array.isArray(labels) || !Array.isArray(entries)) return [];
  if (labels.length !== entries.length || entries.length > MAX_ENTRIES) return [];
  return entries.flatMap((value, k) => {
    const [label, path] = [labels[k], ["parameters", name, "data", k]];
    if (typeof label !== "string" || !isNumber(value)) return [];
    return [{ name: `${name}[${label}]`, path, change: `parameters.${name}['${label}']`, value }];
  });
}

/** The single numbers that a slider or a sweep can change. */
export function scalarParameters(root: Part): Parameter[] {
  return PARAMETER_HOLDERS.flatMap((holder) =>
    [...(partAt(root, holder)?.parts ?? [])].flatMap(([key, part]): Parameter[] => {
      const [name, path] = [String(key), [...holder, key]];
      if (isNumber(part.value)) return [{ name, path, change: path.join("."), value: part.value }];
      return holder.length === 1 ? labelledEntries(root, name, part) : [];
    }),
  );
}

export function withParameter(text: string, { path }: Parameter, value: number): string {
  const part = partAt(tryReading(text)?.root, path);
  return part ? splice(text, part, String(value)) : text;
}

export function withStart(text: string, start: number[]): string {
  const root = tryReading(text)?.root;
  const [first] = root?.parts?.values() ?? [];
  if (!root || !first?.key) return text;
  const list = `[${start.join(", ")}]`;
  const written = partAt(root, ["start"]);
  if (written) return splice(text, written, list);
  // It goes first, where no comma or comment is in the way, and is quoted and indented as the field after it.
  const at = root.start + 1;
  const name = text[first.key.start] === '"' ? '"start"' : "start";
  return splice(text, { start: at, end: at }, `${/^\s*/.exec(text.slice(at))?.[0]}${name}: ${list},`);
}
