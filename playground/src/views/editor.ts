// The problem's text, coloured, with an error marked at its place.
import { byId, type Child, html } from "../dom.js";
import { placeOf } from "../text/places.js";
import { describePlace, type Span } from "../text/tree.js";

export interface EditorEvents {
  /** `isWhole` if nothing is left of the text before. */
  onType(isWhole: boolean): void;
  onStep(direction: "undo" | "redo"): void;
}

/** A longer text stays plain: a node for each token would slow typing. */
const MAX_COLOURED = 20_000;
/** In characters: more than two different problems have in common. */
const SAME_OPENING = 40;
const QUOTED = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/.source;
const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//.source;
const NUMBER = /-?\b\d[\d._]*(?:[eE][-+]?\d+)?/.source;
const TOKEN = new RegExp(`(${COMMENT}|(?:${QUOTED})(?:\\s*:)?|\\b\\w+:|${NUMBER})`);

function kindOf(token: string): string {
  if (token.startsWith("/")) return "comment";
  return token.endsWith(":") ? "key" : /^["']/.test(token) ? "string" : "number";
}

function coloured(text: string): Child[] {
  if (text.length > MAX_COLOURED) return [text];
  return text.split(TOKEN).map((part, index) => (index % 2 === 0 ? part : html("span", { class: kindOf(part) }, part)));
}

function stepOf({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): "undo" | "redo" | undefined {
  if (!(ctrlKey || metaKey) || altKey) return undefined;
  if (key.toLowerCase() === "z") return shiftKey ? "redo" : "undo";
  return key === "y" && ctrlKey ? "redo" : undefined;
}

/** Where two texts first differ. */
function firstChange(before: string, after: string): number {
  let at = 0;
  while (at < before.length && before[at] === after[at]) at++;
  return at;
}

export class Editor {
  private readonly area = byId<HTMLTextAreaElement>("text");
  private readonly copy = byId("coloured-text");
  private readonly fault = byId("fault");

  constructor({ onType, onStep }: EditorEvents) {
    const { area } = this;
    let isWhole = false;
    area.addEventListener("beforeinput", () => {
      isWhole = area.selectionEnd - area.selectionStart === area.value.length;
    });
    area.addEventListener("input", () => {
      this.paint();
      onType(isWhole);
    });
    area.addEventListener("keydown", (event) => {
      const direction = stepOf(event);
      if (!direction) return;
      event.preventDefault();
      const before = this.text;
      onStep(direction);
      const caret = firstChange(before, this.text);
      if (before !== this.text) area.setSelectionRange(caret, caret);
    });
  }

  get text(): string {
    return this.area.value;
  }

  set text(text: string) {
    this.area.value = text;
    this.paint();
  }

  /** Shows another text from its top, unless it begins as the last did and the visitor is likely at work in it. */
  open(text: string): void {
    if (firstChange(this.text, text) < Math.min(SAME_OPENING, text.length))
      this.area.closest(".editor")?.scrollTo(0, 0);
    this.text = text;
  }

  clearFault(): void {
    if (!this.fault.hasChildNodes()) return;
    this.area.removeAttribute("aria-invalid");
    this.fault.replaceChildren();
    this.paint();
  }

  showFault(path: string, message: string): void {
    this.area.setAttribute("aria-invalid", "true");
    this.fault.replaceChildren(html("p", {}, message));
    const place = placeOf(this.text, path, message);
    this.paint(place);
    if (!place) return;
    const button = html("button", { type: "button" }, `Go to ${describePlace(this.text, place.start)}`);
    button.addEventListener("click", () => {
      this.area.setSelectionRange(place.start, place.end);
      this.area.focus({ preventScroll: true });
      this.copy.querySelector("mark")?.scrollIntoView({ block: "center" });
    });
    this.fault.append(button);
  }

  private paint(place?: Span): void {
    // A last line that is empty would otherwise have no height.
    const text = `${this.text} `;
    if (!place) {
      this.copy.replaceChildren(...coloured(text));
      return;
    }
    const { start, end } = place;
    const mark = html("mark", {}, text.slice(start, end));
    this.copy.replaceChildren(text.slice(0, start), mark, text.slice(end));
  }
}
