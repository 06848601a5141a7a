// Bytes to text, whole or in chunks. Every file that the command reads comes through here.
import { lineError } from "./text.js";

/** Enough bytes to tell a byte order mark, a signature, or one UTF-8 character. */
const LOOKAHEAD = 4;

const SAVE_AS_TEXT = "save it as text in UTF-8";
const NOT_TEXT: [signature: number[], found: string, remedy: string][] = [
  [[0x50, 0x4b, 0x03, 0x04], "a workbook or a zip archive", "save the sheet as CSV"],
  [[0xd0, 0xcf, 0x11, 0xe0], "an Excel workbook", "save the sheet as CSV"],
  [[0x1f, 0x8b], "a gzip archive", "unpack it first"],
  [[0x93, 0x4e, 0x55, 0x4d], "a NumPy array", "write it with numpy.savetxt or scipy.io.mmwrite"],
  [[0xff, 0xfe, 0, 0], "UTF-32", SAVE_AS_TEXT],
  [[0, 0, 0xfe, 0xff], "UTF-32", SAVE_AS_TEXT],
];

/** What UTF-8's small accented letters, dashes and quotes look like when they are read as Windows-1252. */
const MISREAD_UTF8 = /\u00C3[\u00A1-\u00BA\u00BC-\u00BF]|\u00E2\u20AC/;

const startsWith = (bytes: Uint8Array, prefix: number[]) => prefix.every((byte, i) => bytes[i] === byte);

/** The encoding that a file's first bytes mark. Without a mark, UTF-16 shows in the zero half of an ASCII character. */
function markedEncoding(head: Uint8Array): string | undefined {
  for (const [signature, found, remedy] of NOT_TEXT) {
    if (startsWith(head, signature))
      throw lineError(1, `found ${found}, expected UTF-8, UTF-16 or Windows-1252 text: ${remedy}`);
  }
  if (startsWith(head, [0xef, 0xbb, 0xbf])) return "utf-8";
  if (startsWith(head, [0xff, 0xfe]) || head[1] === 0) return "utf-16le";
  if (startsWith(head, [0xfe, 0xff]) || head[0] === 0) return "utf-16be";
  return undefined;
}

/** Whether `bytes` start with a UTF-8 character of several bytes, which Windows-1252 text almost never spells. */
function startsWithUtf8(bytes: Uint8Array): boolean {
  const length = Math.clz32(~bytes[0] << 24);
  if (length < 2 || length > LOOKAHEAD || bytes.length < length) return false;
  return bytes.subarray(1, length).every((byte) => byte >> 6 === 0b10);
}

function firstNotAscii(bytes: Uint8Array): number {
  let i = 0;
  while (i < bytes.length && bytes[i] < 0x80) i++;
  return i;
}

function countLineFeeds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const bytes = new Uint8Array(first.length + second.length);
  bytes.set(first);
  bytes.set(second, first.length);
  return bytes;
}

/**
 * Reads UTF-8, UTF-16 and Windows-1252, and drops byte order marks. In a file with no mark, the first character beyond
 * ASCII decides between UTF-8 and Windows-1252, so the text does not depend on where the chunks are cut.
 */
export class Decoder {
  private decoder?: TextDecoder;
  private held: Uint8Array = new Uint8Array(0);
  private headSeen = false;
  private atStart = true;
  private line = 1;
  private lastCharacter = "";

  /** Whether Windows-1252 was taken for want of a mark, and a character beyond ASCII has been read by it. */
  isGuessing = false;

  /** `given` is the encoding of a file with no mark, if the user has named one. */
  constructor(private readonly given?: string) {}

  /** The text of the next chunk. A few bytes may be held back for the next call. */
  write(chunk: Uint8Array): string {
    return this.take(chunk, false);
  }

  /** The text of whatever is held back. */
  end(): string {
    return this.take(new Uint8Array(0), true);
  }

  private take(chunk: Uint8Array, isLast: boolean): string {
    let bytes = joined(this.held, chunk);
    let text = "";
    if (!this.headSeen && (isLast || bytes.length >= LOOKAHEAD)) {
      this.headSeen = true;
      this.use(markedEncoding(bytes) ?? this.given);
    }
    if (this.headSeen && !this.decoder) {
      const ascii = firstNotAscii(bytes);
      text = this.passed(new TextDecoder().decode(bytes.subarray(0, ascii)));
      bytes = bytes.subarray(ascii);
      if (isLast || bytes.length >= LOOKAHEAD) this.use(startsWithUtf8(bytes) ? "utf-8" : "windows-1252");
      this.isGuessing = bytes.length > 0 && this.decoder !== undefined && !startsWithUtf8(bytes);
    }
    this.held = this.decoder ? new Uint8Array(0) : Uint8Array.from(bytes);
    return this.decoder ? text + this.passed(this.decode(this.decoder, bytes, isLast)) : text;
  }

  private use(encoding: string | undefined): void {
    if (encoding) this.decoder = new TextDecoder(encoding, { fatal: true });
  }

  private decode(decoder: TextDecoder, bytes: Uint8Array, isLast: boolean): string {
    try {
      // Always as a stream: otherwise some versions of Node read Windows-1252 as Latin-1, and lose € and the quotes.
      return decoder.decode(bytes, { stream: true }) + (isLast ? decoder.decode() : "");
    } catch {
      // The chunk may begin inside a character, so a replacement character at its very start is not the fault.
      const lenient = new TextDecoder(decoder.encoding).decode(bytes).replace(/^\uFFFD+/, "");
      const line = this.line + countLineFeeds(lenient.slice(0, Math.max(0, lenient.indexOf("\uFFFD"))));
      const name = decoder.encoding.toUpperCase();
      throw lineError(line, `found bytes that are not ${name}, expected one encoding throughout: ${SAVE_AS_TEXT}`);
    }
  }

  private passed(decoded: string): string {
    const text = this.atStart ? decoded.replace(/^\uFEFF+/, "") : decoded;
    this.atStart &&= text === "";
    if (this.decoder?.encoding === "windows-1252") this.refuseMisreadUtf8(text);
    this.line += countLineFeeds(text);
    return text;
  }

  private refuseMisreadUtf8(text: string): void {
    const at = (this.lastCharacter + text).search(MISREAD_UTF8);
    this.lastCharacter = text.at(-1) ?? this.lastCharacter;
    if (at < 0) return;
    const line = this.line + countLineFeeds(text.slice(0, at));
    throw lineError(line, `found UTF-8 after bytes that are not, expected one encoding throughout: ${SAVE_AS_TEXT}`);
  }
}

/** The text of a whole file. */
export function decodeText(bytes: Uint8Array): string {
  const decoder = new Decoder();
  return decoder.write(bytes) + decoder.end();
}
