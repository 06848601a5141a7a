// What passes between the pool and a thread.
import { transfer } from "comlink";
import { viewsIn } from "../arrays.js";

/** Marks a message, so that its arrays are moved and not copied. */
export function moving<Message>(message: Message): Message {
  return transfer(message, [...new Set(viewsIn(message).map(({ buffer }) => buffer))]);
}
