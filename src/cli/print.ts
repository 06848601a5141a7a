// Standard output, a piece at a time: the JSON of a large result is longer than a string or the heap can be.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { Writable } from "node:stream";

/** Node's own stream to a file takes a write that was cut short for a whole one. This one goes on, and so meets the error. */
const wholeWrites = (): Writable =>
  new Writable({
    write(bytes, _, done) {
      try {
        writeFileSync(1, bytes);
      } catch (error) {
        return done(error as Error);
      }
      done();
    },
  });

/** A terminal and a pipe are sockets to Node. */
export const stdout: Writable = process.stdout instanceof Socket ? process.stdout : wholeWrites();

/** The numbers of one piece: few writes against the memory of a long string. */
const PIECE_NUMBERS = 2 ** 14;

/** JSON leaves the control characters above 126 as they are, and a terminal may obey them. */
function stringify(value: unknown): string {
  const escaped = (character: string) => `\\u00${character.charCodeAt(0).toString(16)}`;
  const text = JSON.stringify(value, (_, field) => (field instanceof Float64Array ? Array.from(field) : field));
  return text.replace(/[\u007F-\u009F]/g, escaped);
}

/** JSON with plain arrays. A number that is not finite becomes null. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (Array.isArray(value) && Array.isArray(value[0])) {
    for (const [i, row] of value.entries()) {
      yield i > 0 ? "," : "[";
      yield* jsonPieces(row);
    }
    yield "]";
  } else if (value instanceof Float64Array || Array.isArray(value)) {
    yield "[";
    for (let at = 0; at < value.length; at += PIECE_NUMBERS) {
      yield (at > 0 ? "," : "") + stringify(value.slice(at, at + PIECE_NUMBERS)).slice(1, -1);
    }
    yield "]";
  } else if (typeof value === "object" && value !== null) {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    yield "{";
    for (const [i, [name, field]] of fields.entries()) {
      yield `${i > 0 ? "," : ""}${stringify(name)}:`;
      yield* jsonPieces(field);
    }
    yield "}";
  } else {
    yield stringify(value);
  }
}

/** Writes the pieces, and a line end after the last. */
export async function print(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) if (!stdout.write(piece)) await once(stdout, "drain");
  stdout.write("\n");
}
