// The browser's storage: the state of the page, and each text that the visitor wrote or opened, as a draft.
import * as v from "valibot";
import { decoded, STATE, type State } from "./state.js";

const STATE_KEY = "varineq:state";
/** Each draft has a key of its own, so that tabs do not overwrite each other's lists. */
const DRAFT_PREFIX = "varineq:draft:";
const DRAFT = v.object({ text: v.string(), title: v.string(), time: v.number() });

export type Draft = v.InferOutput<typeof DRAFT> & { key: string };

/** A browser may forbid storage, even the mention of it, or have no room left. The result is then undefined. */
function attempt<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** This tab's own, or for a new tab the last of any. */
export function keptState(): State | undefined {
  return attempt(() => decoded(STATE, sessionStorage.getItem(STATE_KEY) ?? localStorage.getItem(STATE_KEY) ?? ""));
}

export const isDraft = (source: string): boolean => source.startsWith(DRAFT_PREFIX);
export const newDraftKey = (): string => DRAFT_PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-");

export function draftAt(key: string): Draft | undefined {
  const draft = attempt(() => decoded(DRAFT, localStorage.getItem(key) ?? ""));
  return draft && { ...draft, key };
}

/** The newest first. */
export function allDrafts(): Draft[] {
  const keys = attempt(() => Object.keys(localStorage).filter(isDraft)) ?? [];
  return keys.flatMap((key) => draftAt(key) ?? []).sort((a, b) => b.time - a.time);
}

export function forgetDraft(key: string): void {
  attempt(() => localStorage.removeItem(key));
}

/** Keeps the state, and its text too if that is a draft's. False if the browser would not. */
export function keep(state: State, title: string): boolean {
  const { source, text } = state;
  // A draft that is only looked at keeps its time, and so its place in the list.
  const isNew = isDraft(source) && draftAt(source)?.text !== text;
  const isKept = attempt(() => {
    if (text.trim() === "") forgetDraft(source);
    else if (isNew) localStorage.setItem(source, JSON.stringify({ text, title, time: Date.now() }));
    for (const storage of [sessionStorage, localStorage]) storage.setItem(STATE_KEY, JSON.stringify(state));
    return true;
  });
  return isKept ?? false;
}
