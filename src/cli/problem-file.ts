// Reads a problem file and the files that it links.
import { isAscii } from "node:buffer";
import { createReadStream, readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { ProblemError } from "../base/error.js";
import { decodeText } from "../formats/decode.js";
import { copyCost, jsonCost } from "../formats/heap-cost.js";
import { parseJson } from "../formats/json.js";
import type { Reading } from "../formats/linked-numbers.js";
import { followLinks, type Link } from "../formats/links.js";
import { MAX_FILE_SIZE } from "../formats/text.js";
import type { Model } from "../model/types.js";
import { HeapRoom } from "../parallel/heap-room.js";
import type { Problem } from "../problem/types.js";
import { refuseNewerVersion } from "../problem/validation/validate.js";
import { blameFlag } from "./flags.js";
import { blameFile, InputError } from "./input-error.js";
import { printable } from "./layout.js";

export interface ProblemFile {
  /** With its links followed, but not validated: whatever takes it does that. */
  readonly problem: Problem | Model;
  /** The paths of the files that it links. */
  readonly linkedFiles: readonly string[];
  /** A line on what was read from each of them. */
  readonly readings: readonly string[];
  /** What is left of the heap beside the problem and one solver of it. */
  readonly room: HeapRoom;
  /** Turns a ProblemError about this problem into an InputError that names the file; returns others unchanged. */
  blame(error: unknown): unknown;
}

/** The parts of a linked file that are named as passed over; the others are counted. */
const MOST_PASSED_OVER = 7;

export const MANY_PARTS = "a great many blocks, names, parameters or expressions";

export const isNlFile = (file: string): boolean => /\.nl$/i.test(file);

const tooLarge = (name: string) =>
  new InputError(`${name}: found more than ${MAX_FILE_SIZE / 2 ** 20} MiB, expected at most that`);

/** In chunks, since a pipe has no size to ask for. */
export async function readStream(file: string, name: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file === "-" ? process.stdin : createReadStream(file)) {
    size += chunk.length;
    if (size > MAX_FILE_SIZE) throw tooLarge(name);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Node keeps a long Latin-1 string outside its heap. Any other may take two bytes a character, and is copied once. */
function textOf(bytes: Buffer, room: HeapRoom): { text: string; heapBytes: number } {
  const body = bytes.subarray(bytes.toString("latin1", 0, 3) === "\xEF\xBB\xBF" ? 3 : 0);
  if (isAscii(body) && !body.includes(0)) return { text: body.toString("latin1"), heapBytes: 0 };
  room.reserve(4 * bytes.length, `${bytes.length} bytes of text that is not all ASCII`);
  const text = decodeText(bytes);
  return { text, heapBytes: 2 * text.length };
}

function parseWithin(bytes: Buffer, room: HeapRoom): unknown {
  const { text, heapBytes } = textOf(bytes, room);
  const { peak, kept } = jsonCost(text);
  const what = `${text.length} characters of JSON`;
  room.reserve(heapBytes + peak, what);
  room.hold(kept, what);
  return parseJson(text);
}

/** A link written on Windows may part its folders with backslashes. */
function locate(link: Link, folder: string): string {
  const file = link.file.replaceAll("\\", "/");
  if (file.includes("\0") || file.includes("://")) {
    throw new ProblemError(
      `${link.path}.file`,
      `found ${JSON.stringify(link.file)}, expected the path of a local file`,
    );
  }
  return isAbsolute(file) ? file : join(folder, file);
}

function readLinked(link: Link, file: string, room: HeapRoom): Reading {
  const name = `${file} (linked at ${link.path})`;
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw new InputError(`${name}: found a folder or a device, expected a file`);
    if (stats.size > MAX_FILE_SIZE) throw tooLarge(name);
    const { text, heapBytes } = textOf(readFileSync(file), room);
    const reading = link.read(text, (bytes, what) => room.reserve(heapBytes + bytes, what));
    for (const warning of reading.warnings) console.error(`varineq: ${printable(`${name}: ${warning}`)}`);
    return reading;
  } catch (error) {
    throw blameFile(error, name);
  }
}

/** `file` may be "-" for standard input; its links are then relative to the working folder. */
export async function readProblemFile(file: string): Promise<ProblemFile> {
  const name = file === "-" ? "standard input" : file;
  if (isNlFile(file)) throw new InputError(`${name}: found a .nl file, expected JSON: only solve and compare take one`);
  const linked = new Map<string, string>();
  const readings: string[] = [];
  const room = new HeapRoom();
  const blame = (error: unknown) => {
    if (error instanceof ProblemError && /^options\.(backend|outputs|derivatives)/.test(error.path))
      return blameFlag(error);
    const source = error instanceof ProblemError ? linked.get(error.path.replace(/(\[\d+])+$/, "")) : undefined;
    return blameFile(error, source ? `${name}, with ${source}` : name);
  };
  try {
    const problem = parseWithin(await readStream(file, name), room);
    refuseNewerVersion(problem);
    room.hold(copyCost(problem), MANY_PARTS);
    followLinks(problem, (link) => {
      const source = locate(link, dirname(file));
      linked.set(link.path, source);
      const { value, shape, passedOver } = readLinked(link, source, room);
      const more = passedOver.length > MOST_PASSED_OVER ? `, ${passedOver.length - MOST_PASSED_OVER} more` : "";
      const skipped =
        passedOver.length > 0 ? `; passed over ${passedOver.slice(0, MOST_PASSED_OVER).join(", ")}${more}` : "";
      readings.push(`${link.path}: ${shape} from ${source}${skipped}`);
      return value;
    });
    return { problem: problem as Problem | Model, linkedFiles: [...linked.values()], readings, room, blame };
  } catch (error) {
    throw blame(error);
  }
}
