// A Redis URL, and how to speak of it without giving its password away.
import * as v from "valibot";
import { ProblemError } from "../../base/error.js";
import { isRecord, readFields } from "../../problem/validation/fields.js";
import { QueueError } from "./error.js";

const EXPECTED_URL =
  "a Redis URL such as redis://localhost:6379 or rediss://user:password@host:6380/0, " +
  "with any / ? # or % of the password percent-encoded";

/** The driver takes a URL's query for its settings, before ours. The queue relies on its own values of these. */
const OWN_SETTINGS = ["lazyConnect", "maxRetriesPerRequest", "retryStrategy", "enableReadyCheck", "disconnectTimeout"];

/** What to do about the refusals of Redis whose own words do not say. */
const HINTS: [RegExp, string][] = [
  [/^OOM /, "Redis is full: free some of its memory, or raise its maxmemory"],
  [/^(MOVED|ASK) /, "The queue needs the primary of a cluster with one shard, or a Redis without cluster mode"],
  [/^READONLY /, "The queue needs the primary, not a replica"],
  [/^NOPERM /, "The queue's user needs +@all -@dangerous, on the keys bull:* and varineq:*"],
];

/** Where Redis is. */
export class Address {
  /** The URL with no user, password or query. */
  readonly label: string;
  private readonly url: string;
  private readonly secrets: string[];

  /** What was found is never quoted: even a broken URL may hold a password. */
  constructor(input: unknown) {
    try {
      const url = new URL(input as string);
      // An @ after the host means that a password's own / ? or # has cut it in two.
      const isWhole = /^\/?\d*$/.test(url.pathname) && !url.hash && !url.search.includes("@");
      if (!/^rediss?:$/.test(url.protocol) || !url.hostname || !isWhole) throw new TypeError();
      decodeURIComponent(url.username);
      this.label = `${url.protocol}//${url.host}${url.pathname}`;
      for (const name of OWN_SETTINGS) if (url.searchParams.has(name)) url.searchParams.delete(name);
      this.url = url.href;
      this.secrets = [url.password, decodeURIComponent(url.password), ...url.searchParams.getAll("password")];
    } catch {
      throw new ProblemError("url", `found ${input ? "something else" : "nothing"}, expected ${EXPECTED_URL}`);
    }
    if (new URL(this.url).searchParams.get("keyPrefix")) {
      const remedy = "to keep queues apart, give each a database, as in redis://localhost:6379/1";
      throw new ProblemError("url", `found a keyPrefix, expected none, since BullMQ cannot work with one; ${remedy}`);
    }
  }

  /** For connecting, and for nothing else. */
  reveal(): string {
    return this.url;
  }

  /** An error that is safe to print. It has no `cause`, since ioredis attaches the failed command's arguments. */
  error(summary: string, cause: unknown): QueueError {
    const { message, code } = (cause ?? {}) as NodeJS.ErrnoException;
    let reason = message || code || String(cause);
    for (const secret of this.secrets) if (secret) reason = reason.replaceAll(secret, "***");
    const [, hint] = HINTS.find(([pattern]) => pattern.test(reason)) ?? [];
    if (hint) reason = `${reason.replace(/\.$/, "")}. ${hint}`;
    return new QueueError(`${summary} Redis at ${this.label}: ${reason}`);
  }
}

/** An optional callback among the settings. */
export const CALLBACK = v.optional(v.function("a function"));

/** The address and the other fields of the argument of `createQueue` or `startWorker`. */
export function readSettings<Entries extends v.ObjectEntries>(
  entries: Entries,
  input: unknown,
): [Address, v.InferOutput<v.ObjectSchema<Entries, undefined>>] {
  if (!isRecord(input)) throw new ProblemError("options", "found something else, expected an object such as { url }");
  const { url, ...rest } = input;
  const fields = readFields(v.object(entries), rest, "options");
  return [new Address(url), fields];
}
