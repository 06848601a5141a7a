// The text at hand, and where it belongs: to an example, or to one of the visitor's drafts.
import { exampleText } from "../examples.js";
import { allDrafts, draftAt, forgetDraft, isDraft, newDraftKey } from "./storage.js";
import { UndoList } from "./undo.js";

export interface Version {
  /** An example's name, or a draft's key. */
  source: string;
  text: string;
}

export class Desk {
  readonly steps = new UndoList<Version>();

  constructor(public present: Version) {}

  /** Goes on with a version that was kept some time ago. */
  resume({ source, text }: Version): void {
    this.present = { source: this.ownSource({ source, text }), text };
  }

  /** Typing in an example starts a draft. So does typing over the whole of a draft, which stays as it was. */
  type(text: string, isWhole: boolean): void {
    const source = isWhole || !isDraft(this.present.source) ? newDraftKey() : this.ownSource();
    this.change({ source, text }, isWhole ? undefined : "typing");
  }

  /** For a slider or the start point. */
  adjust(text: string, control: string): void {
    this.change({ source: this.ownSource(), text }, control);
  }

  open(source: string): void {
    this.change({ source, text: isDraft(source) ? (draftAt(source)?.text ?? "") : exampleText(source) });
  }

  /** For the text of a file or a link. */
  adopt(given: string): void {
    // A textarea ends every line with a line feed alone.
    const text = given.replace(/\r\n?/g, "\n");
    this.change({ source: allDrafts().find((draft) => draft.text === text)?.key ?? newDraftKey(), text });
  }

  /** Deletes the draft at hand. Undo brings it back. */
  discard(next: string): void {
    forgetDraft(this.ownSource());
    this.open(next);
  }

  /** False if there is no such step. */
  step(direction: "undo" | "redo"): boolean {
    const version = this.steps.step(direction, this.present);
    if (!version) return false;
    const isSameDraft = version.source === this.present.source;
    this.present = { ...version, source: this.ownSource(isSameDraft ? this.present : version) };
    return true;
  }

  /** A draft that another tab has changed meanwhile is left to that tab, and this one goes on in a copy. */
  private ownSource({ source, text }: Version = this.present): string {
    return (draftAt(source)?.text ?? text) === text ? source : newDraftKey();
  }

  private change(next: Version, means?: string): void {
    this.steps.record(this.present, means);
    this.present = next;
  }
}
