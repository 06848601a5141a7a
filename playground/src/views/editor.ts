// The problem's text, coloured, with an error marked at its place.
import { byId, type Child, html } from "../dom.js";
import { describePlace, placeOf, type Span } from "../text/places.js";

/** A longer text stays plain: a node for each token would slow typing. */
const MAX_COLOURED = 20_000;
const TOKEN = /("(?:[^"\\\n]|\\.)*"(?:\s*:)?|-?\d[\d.]*(?:[eE][-+]?\d+)?)/;

function coloured(text: string): Child[] {
  if (text.length > MAX_COLOURED) return [text];
  return text.split(TOKEN).map((part, index) => {
    if (index % 2 === 0) return part;
    return html("span", { class: part.endsWith(":") ? "key" : part.startsWith('"') ? "string" : "number" }, part);
  });
}

export class Editor {
  private readonly area = byId<HTMLTextAreaElement>("text");
  private readonly copy = byId("coloured-text");
  private readonly fault = byId("fault");

  constructor(onType: () => void) {
    this.area.addEventListener("input", () => {
      this.paint();
      onType();
    });
  }

  get text(): string {
    return this.area.value;
  }

  set text(text: string) {
    this.area.value = text;
    this.paint();
  }

  scrollToTop(): void {
    this.area.closest(".editor")?.scrollTo(0, 0);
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
    const button = html("button", { type: "button" }, `Go to ${describePlace(this.text, place)}`);
    button.addEventListener("click", () => {
      this.area.setSelectionRange(place.offset, place.offset + place.length);
      this.area.focus({ preventScroll: true });
      this.copy.querySelector("mark")?.scrollIntoView({ block: "nearest" });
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
    const end = place.offset + place.length;
    const mark = html("mark", {}, text.slice(place.offset, end));
    this.copy.replaceChildren(text.slice(0, place.offset), mark, text.slice(end));
  }
}
