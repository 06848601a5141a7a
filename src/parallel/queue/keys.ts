// What clients and workers keep in Redis beside BullMQ's own keys.
//
// Replies do not travel as the jobs' return values: BullMQ would keep those in its stream of events.

/** Of the BullMQ queue. */
export const QUEUE_NAME = "varineq";
/** A cluster runs a script only on keys with one hash tag. Other servers keep the plain name, which all versions know. */
export const CLUSTER_QUEUE_NAME = "{varineq}";

/** BullMQ's list of the jobs in a state. */
export const stateKey = (queueName: string, state: "wait" | "active"): string => `bull:${queueName}:${state}`;

/** A client's keys expire this long after it was last heard of, so one that was killed leaves nothing behind. */
export const KEY_SECONDS = 60;

/** The set of the ids of the jobs that a client still waits for. A worker drops any other job of that client. */
export const wantedKey = (client: string): string => `varineq:{${client}}:wanted`;

/** The list of the replies that a client has yet to read. */
export const repliesKey = (client: string): string => `varineq:{${client}}:replies`;

/** Never made. A write that needs it to exist tells whether Redis still takes writes. */
export const trialKey = (client: string): string => `varineq:{${client}}:trial`;

/** A worker's name tells clients how many jobs it takes at once. */
export const workerName = (threads: number): string => `threads-${threads}`;

/** The number that `workerName` put into the name of a connection; 1 if there is none. */
export const threadsOf = (connectionName = ""): number => Number(/threads-(\d+)$/.exec(connectionName)?.[1] ?? 1);
