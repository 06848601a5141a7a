// The table of instances as a stream of text, from a file, a pipe or standard input.
import { createReadStream, fstatSync, openSync, type Stats } from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { Decoder } from "../../formats/decode.js";
import { blameFile } from "../input-error.js";

export class TableInput {
  readonly name: string;
  private readonly stats: Stats;
  private readonly stream: Readable;
  private readonly decoder: Decoder;
  private bytes = 0;
  private characters = 0;

  constructor(file: string, encoding?: string) {
    this.decoder = new Decoder(encoding);
    this.name = file === "-" ? "standard input" : file;
    try {
      const fd = file === "-" ? 0 : openSync(file, "r");
      this.stats = fstatSync(fd);
      if (file === "-") this.stream = process.stdin;
      // Read as a file, a silent pipe would block a thread, and keep the process from ending after a failure.
      else if (this.stats.isFIFO()) this.stream = new Socket({ fd, readable: true, writable: false });
      else this.stream = createReadStream(file, { fd });
    } catch (error) {
      throw blameFile(error, this.name);
    }
  }

  async *text(): AsyncGenerator<string> {
    const { decoder } = this;
    for await (const chunk of this.stream) {
      const piece = decoder.write(chunk);
      this.bytes += chunk.length;
      this.characters += piece.length;
      yield piece;
    }
    yield decoder.end();
  }

  /** What was assumed of the text so far, if the user should know. */
  get caveat(): string | undefined {
    if (!this.decoder.isGuessing) return undefined;
    return `${this.name}: not UTF-8, so read as Windows-1252; if the ids look wrong, give --encoding`;
  }

  /** About what share of the file its first `characters` are. A pipe has no size to tell. */
  shareOf(characters: number): number | undefined {
    if (!this.stats.isFile() || this.stats.size === 0) return undefined;
    return Math.min(1, (characters / this.characters) * (this.bytes / this.stats.size));
  }

  /** A read that waits is rejected. */
  close(): void {
    this.stream.destroy();
  }
}
