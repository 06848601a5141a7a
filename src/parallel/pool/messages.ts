// What passes between the pool and a thread, beside comlink's calls and replies.
import { transfer } from "comlink";
import { viewsIn } from "../arrays.js";
import type { BestPoint } from "./watched-solve.js";

/** What a thread says of its own accord. */
export interface Notice {
  readonly hasStarted?: true;
  readonly best?: BestPoint;
}

/** Marks a message, so that its arrays are moved and not copied. */
export function moving<Message>(message: Message): Message {
  return transfer(message, [...new Set(viewsIn(message).map(({ buffer }) => buffer))]);
}
