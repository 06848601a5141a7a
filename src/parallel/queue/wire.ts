// Jobs and replies as JSON. Arrays go as their bytes in base64, since JSON has no infinity, NaN or typed array.
import * as v from "valibot";
import { ProblemError } from "../../base/error.js";
import { unexpected } from "../../base/messages.js";
import { jsonCost } from "../../formats/heap-cost.js";
import { isRecord, readFields } from "../../problem/validation/fields.js";
import { type Answer, arraysOf, type Chunk } from "../chunk.js";
import { HeapRoom } from "../heap-room.js";
import type { Reply } from "../pool/service.js";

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

function mapValues<From, To>(record: Record<string, From>, map: (value: From, key: string) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

/** The job for a chunk. `problem` is the text of its problem, which a batch writes only once. */
export function encodeJob(client: string, problem: string, { changes, options }: Chunk): JobData {
  return {
    format: JOB_FORMAT,
    client,
    problem,
    changes: mapValues(changes, toBase64),
    options: mapValues(options, (value) => (value === Infinity ? null : value)),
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

/** The chunk of a job, or a ProblemError. This checks the form; `solveChunk` checks the contents. */
export function decodeJob(data: { format?: unknown }): Chunk {
  if (data.format !== JOB_FORMAT) {
    throw unexpected("job.format", data.format, `${JOB_FORMAT}: run the same version of varineq on every machine`);
  }
  const job = readFields(JOB_SHAPE, data, "job");
  const changes = mapValues(job.changes, (text, path) => fromBase64(text, `job.changes.${path}`));
  const options = mapValues(job.options, (value) => value ?? Infinity);
  new HeapRoom().reserve(TEXT_COPIES * job.problem.length + jsonCost(job.problem).peak, `${TOO_LARGE}, at a worker`);
  try {
    return { problem: JSON.parse(job.problem), changes, options };
  } catch {
    throw new ProblemError("job.problem", "found text that is not JSON, expected a problem");
  }
}

/** A reply with the id of its job. */
export interface JobReply extends Reply {
  readonly id: string;
}

/** Throws a ProblemError if this worker has no room to write the answer out. */
export function checkRoomFor(answer: Answer): void {
  const arrays = "detail" in answer ? [] : [...arraysOf(answer).values()];
  const bytes = arrays.reduce((sum, { byteLength }) => sum + byteLength, 0);
  new HeapRoom().reserve(TEXT_COPIES * bytes, `${TOO_LARGE}, at a worker`);
}

/** The text of a reply. */
export function encodeReply(reply: JobReply): string {
  return JSON.stringify(reply, (_, value) => (value instanceof Float64Array ? toBase64(value) : value));
}

const NUMBERS = v.pipe(
  v.string(),
  v.transform((text) => fromBase64(text, "reply")),
);

/** Not `v.record`, which drops a name such as "constructor". */
const OUTPUTS = v.pipe(
  v.custom<Record<string, unknown>>(isRecord),
  v.transform((outputs) => mapValues(outputs, (text) => v.parse(NUMBERS, text))),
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
  answer: v.union([
    v.object({ path: v.string(), detail: v.string() }),
    v.object({
      x: NUMBERS,
      value: NUMBERS,
      residual: NUMBERS,
      iterations: NUMBERS,
      multipliers: v.optional(NUMBERS),
      selection: v.optional(NUMBERS),
      objective: v.optional(NUMBERS),
      named: v.optional(OUTPUTS),
      prices: v.optional(OUTPUTS),
      unsolved: v.array(UNSOLVED),
    }),
  ]),
});

/** The reply in a text. It throws if the text has another form. */
export function decodeReply(text: string): JobReply {
  const reply = v.parse(REPLY_SHAPE, JSON.parse(text));
  return { ...reply, answer: reply.answer as Answer };
}
