// The text is the one record of the problem: sliders and the start point rewrite it, and keep its layout.
import type { Entry } from "./parameters.js";
import { tryReading } from "./read.js";
import { partAt, type Span } from "./tree.js";

function splice(text: string, { start, end }: Span, content: string): string {
  return text.slice(0, start) + content + text.slice(end);
}

export function withEntry(text: string, { path, value }: Entry): string {
  const part = partAt(tryReading(text)?.root, path);
  return part ? splice(text, part, JSON.stringify(value)) : text;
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
