// Jobs and replies as JSON. Arrays go as their bytes in base64, since JSON has no infinity, NaN or typed array.
import { createHash } from "node:crypto";
import * as v from "valibot";
import { ProblemError } from "../../base/error.js";
import { unexpected } from "../../base/messages.js";
import { jsonCost } from "../../formats/heap-cost.js";
import { isRecord, readFields } from "../../problem/validation/fields.js";
import { bytesIn, mapValues } from "../arrays.js";
import type { Answer, Chunk } from "../chunk.js";
import { HeapRoom } from "../heap-room.js";
import type { Reply } from "../pool/service.js";
import type { Statement } from "../set-up.js";

/** Raised whenever a job or a reply changes its form. */
const JOB_FORMAT = 1;

/** The bytes of heap for each byte that passes through Redis, as it is encoded, wrapped and parsed. */
export const TEXT_COPIES = 4;
export const TOO_LARGE = "a problem that is large for a queue, which sends it and its answers as text";

/** A chunk in Redis. */
export interface JobData {
  readonly format: number;
  /** Who waits for the reply. */
  readonly client: string;
  /** As `stringifyProblem` writes it. */
  readonly problem: string;
  readonly changes: Record<string, string>;
  /** null stands for Infinity. */
  readonly options: Record<string, string | number | null | readonly string[]>;
}

const toBase64 = (values: Float64Array): string =>
  Buffer.from(values.buffer, values.byteOffset, values.byteLength).toString("base64");

function fromBase64(text: string, path: string): Float64Array {
  const bytes = Buffer.from(text, "base64");
  // Node skips what is not base64, so the length tells whether all of it was.
  if (bytes.length % 8 !== 0 || text.length !== 4 * Math.ceil(bytes.length / 3)) {
    throw unexpected(path, text, "64-bit numbers in base64");
  }
  // A copy: a small Buffer shares its memory with others, and need not be aligned.
  return new Float64Array(new Uint8Array(bytes).buffer);
}

/** The job for a chunk. `problem` is the text of its problem, which a batch writes only once. */
export function encodeJob(client: string, problem: string, { changes, statement }: Chunk): JobData {
  return {
    format: JOB_FORMAT,
    client,
    problem,
    changes: mapValues(changes, toBase64),
    options: mapValues({ ...statement.options }, (value) => (value === Infinity ? null : value)) as JobData["options"],
  };
}

const ENVELOPE = v.object({ client: v.pipe(v.string(), v.uuid()) });

/** Who sent a job, if it says so properly. The name becomes part of a key, so nothing but a UUID will do. */
export function senderOf(data: unknown): string | undefined {
  return v.is(ENVELOPE, data) ? data.client : undefined;
}

const JOB_SHAPE = v.object({
  format: v.number(),
  client: v.string(),
  problem: v.string("the text of a problem"),
  changes: v.record(v.string(), v.string("numbers in base64"), "an object"),
  options: v.record(
    v.string(),
    v.nullable(v.union([v.string(), v.number(), v.array(v.string())], "a name, a number or names")),
    "an object",
  ),
});

function statementOf({ problem, options }: JobData): Statement {
  new HeapRoom().reserve(TEXT_COPIES * problem.length + jsonCost(problem).peak, `${TOO_LARGE}, at a worker`);
  try {
    return { problem: JSON.parse(problem), options: mapValues(options, (value) => value ?? Infinity) };
  } catch {
    throw new ProblemError("job.problem", "found text that is not JSON, expected a problem");
  }
}

/** Reads jobs. Those in a row that differ only in their values get one statement, so that threads keep their set-up. */
export class JobReader {
  private last?: { readonly digest: string; readonly statement: WeakRef<Statement> };

  /** The chunk of a job, or a ProblemError. This checks the form; setting up checks the contents. */
  read(data: { format?: unknown }): Chunk {
    if (data.format !== JOB_FORMAT) {
      throw unexpected("job.format", data.format, `${JOB_FORMAT}: run the same version of varineq on every machine`);
    }
    const job = readFields(JOB_SHAPE, data, "job");
    const changes = mapValues(job.changes, (text, path) => fromBase64(text, `job.changes.${path}`));
    const rest = JSON.stringify([job.options, Object.keys(changes)]);
    const digest = createHash("sha256").update(rest).update(job.problem).digest("base64");
    const statement = (digest === this.last?.digest && this.last.statement.deref()) || statementOf(job);
    this.last = { digest, statement: new WeakRef(statement) };
    return { statement, changes };
  }
}

/** A reply with the id of its job. */
export interface JobReply extends Reply {
  readonly id: string;
}

/** Throws a ProblemError if this worker has no room to write the answer out. */
export function checkRoomFor(answer: Answer): void {
  new HeapRoom().reserve(TEXT_COPIES * bytesIn(answer), `${TOO_LARGE}, at a worker`);
}

/** The text of a reply. */
export function encodeReply(reply: JobReply): string {
  return JSON.stringify(reply, (_, value) => {
    if (value instanceof Float64Array) return toBase64(value);
    return ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value;
  });
}

const NUMBERS = v.pipe(
  v.string(),
  v.transform((text) => fromBase64(text, "reply")),
);

const UNSOLVED = v.object({
  index: v.pipe(v.number(), v.integer(), v.minValue(0)),
  status: v.string(),
  message: v.string(),
  certificate: v.optional(NUMBERS),
});

const REPLY_SHAPE = v.object({
  id: v.string(),
  elapsedMs: v.pipe(v.number(), v.finite()),
  answer: v.union([v.object({ path: v.string(), detail: v.string() }), v.looseObject({ unsolved: v.array(UNSOLVED) })]),
});

/** Doubles from base64, at any depth. Whoever merges the arrays checks their names and lengths. */
function decodeArrays(part: unknown): unknown {
  if (typeof part === "string") return fromBase64(part, "reply");
  return isRecord(part) ? mapValues(part, decodeArrays) : part;
}

/** The reply in a text. It throws if the text has another form. */
export function decodeReply(text: string): JobReply {
  const reply = v.parse(REPLY_SHAPE, JSON.parse(text));
  return { ...reply, answer: ("unsolved" in reply.answer ? decodeArrays(reply.answer) : reply.answer) as Answer };
}
