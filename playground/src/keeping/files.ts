// Opens and saves problem files.
import type { Model } from "varineq";
import { stringifyProblem } from "varineq/formats";
import { html } from "../dom.js";
import { decodeText, followLinks } from "../shared.js";
import { selfContained } from "../text/layout.js";
import { readText, tryReading } from "../text/read.js";

/** The editor is slow on a text of this many bytes, and would freeze the page on a far larger one. */
const MAX_BYTES = 2 ** 22;
const TABLE = /\.(csv|tsv|mtx)$/i;

async function contentsOf(file: File): Promise<string> {
  if (file.size > MAX_BYTES) {
    throw new Error(`${file.name} is over ${MAX_BYTES / 2 ** 20} MB, too large to edit here. Use varineq solve.`);
  }
  try {
    return decodeText(new Uint8Array(await file.arrayBuffer()));
  } catch (error) {
    throw new Error(`${file.name}: ${(error as Error).message}`);
  }
}

function linksOf(data: unknown): string[] {
  const links: string[] = [];
  followLinks(structuredClone(data), ({ file }) => links.push(file));
  return links;
}

const baseName = (path: string): string => path.replace(/.*[/\\]/, "");

/** `files` are a problem and the tables that it links. Without links its text stays as it is, faults and all. */
export async function textOfFiles(files: File[]): Promise<string> {
  const [own, ...others] = files.length === 1 ? files : files.filter(({ name }) => !TABLE.test(name));
  if (!own || others.length > 0) throw new Error("Choose one problem file, with any tables that it links.");
  const text = await contentsOf(own);
  const data = tryReading(text)?.root.value;
  const links = data ? [...new Set(linksOf(data))] : [];
  if (!data || links.length === 0) return text;

  const tables = new Map<string, string>();
  for (const link of links) {
    const file = files.find(({ name }) => name === baseName(link));
    if (!file) throw new Error(`${own.name} links ${links.join(", ")}. Choose them all together.`);
    if (links.some((other) => other !== link && baseName(other) === file.name)) {
      throw new Error(`${own.name} links two files named ${file.name}, which a page cannot tell apart. Rename one.`);
    }
    tables.set(link, await contentsOf(file));
  }
  return selfContained(data, (link) => tables.get(link) ?? "");
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** JavaScript that `isValid` becomes JSON, for the command to read. Any other text is saved as it is. */
export function saveFile(text: string, title: string, isValid: boolean): void {
  const contents = isValid && !isJson(text) ? stringifyProblem(readText(text).root.value as Model) : text;
  const name =
    title
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-") ?? "problem";
  const href = URL.createObjectURL(new Blob([contents]));
  html("a", { href, download: `${name}.${isJson(contents) ? "json" : "txt"}` }).click();
  URL.revokeObjectURL(href);
}
