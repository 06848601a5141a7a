/** The queue cannot do its work: Redis does not answer, or a package is missing. It never holds a password. */
export class QueueError extends Error {
  override readonly name = "QueueError";
}
