// The controls that choose, keep and pass on a text: the list, undo, files and links.
import { byId, html } from "../dom.js";
import { EXAMPLE_NAMES, exampleText, FIRST_EXAMPLE } from "../examples.js";
import { Desk } from "../keeping/desk.js";
import { saveFile, textOfFiles } from "../keeping/files.js";
import { isLink, linkTo, sharedBy } from "../keeping/link.js";
import type { Shared } from "../keeping/state.js";
import { allDrafts, draftAt, isDraft, keep, keptState } from "../keeping/storage.js";
import { tryReading } from "../text/read.js";
import { partAt } from "../text/tree.js";

type Settings = Omit<Shared, "text">;

/** The rest of the page. */
export interface Workspace {
  settings(): Settings;
  restore(settings: Settings): void;
  /** Puts a text in the editor, and solves it. */
  show(text: string): void;
  isValid(): boolean;
}

const MAX_TITLE = 32;
/** A longer text keeps its first title: to read it at each key would slow typing. */
const MAX_RETITLED = 20_000;
const NOT_KEPT = "This browser will not keep the text: its storage is full or turned off. Save it before you leave.";
const WHEN = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });

/** The problem's name, or else its variables'. */
function titleOf(text: string): string | undefined {
  const root = tryReading(text)?.root;
  if (!root) return undefined;
  const name = partAt(root, ["name"])?.value;
  const variables = [...(partAt(root, ["variables"])?.parts?.keys() ?? [])].filter((key) => typeof key === "string");
  const title = (typeof name === "string" && name) || variables.join(", ");
  return title.length > MAX_TITLE ? `${title.slice(0, MAX_TITLE).replace(/\s+\S*$/, "")}…` : title || undefined;
}

export class Keeper {
  private readonly desk = new Desk({ source: FIRST_EXAMPLE, text: exampleText(FIRST_EXAMPLE) });
  private readonly list = byId<HTMLSelectElement>("example");
  private readonly notice = byId("notice");

  constructor(private readonly workspace: Workspace) {
    const titled = (name: string): string => name[0].toUpperCase() + name.slice(1).replaceAll("-", " ");
    byId("examples").append(...EXAMPLE_NAMES.map((name) => html("option", { value: name }, titled(name))));
    this.list.addEventListener("change", () => this.open(this.list.value));

    const files = byId<HTMLInputElement>("files");
    files.addEventListener("change", () => {
      const chosen = [...(files.files ?? [])];
      // Otherwise the same file, chosen again, would be no change.
      files.value = "";
      if (chosen.length > 0) this.reporting(async () => this.adopt(await textOfFiles(chosen)));
    });
    const actions: Record<string, () => unknown> = {
      open: () => files.click(),
      save: () => saveFile(this.desk.present.text, this.title, workspace.isValid()),
      share: () => this.share(),
      discard: () => this.discard(),
      undo: () => this.step("undo"),
      redo: () => this.step("redo"),
    };
    for (const [id, act] of Object.entries(actions)) byId(id).addEventListener("click", () => this.reporting(act));
    addEventListener("hashchange", () => this.reporting(() => this.followLink()));
    addEventListener("storage", () => this.showControls());
  }

  /** Takes up where the visitor left off, and then opens the link that led here, if one did. */
  begin(): void {
    const state = keptState();
    if (state) {
      this.desk.resume(state);
      this.workspace.restore(state);
    }
    this.show();
    this.reporting(() => this.followLink());
  }

  open(source: string): void {
    this.desk.open(source);
    this.show();
  }

  typed(text: string, isWhole: boolean): void {
    this.desk.type(text, isWhole);
    this.keep();
  }

  adjusted(text: string, control: string): void {
    this.desk.adjust(text, control);
    this.keep();
  }

  step(direction: "undo" | "redo"): void {
    if (this.desk.step(direction)) this.show();
  }

  settingsChanged(): void {
    this.desk.resume(this.desk.present);
    this.keep();
  }

  private keep(): void {
    const isKept = keep({ ...this.desk.present, ...this.workspace.settings() }, this.title);
    this.say(isKept ? "" : NOT_KEPT, "bad");
    this.showControls();
  }

  /** A half-typed text keeps the title that it had. */
  private get title(): string {
    const { source, text } = this.desk.present;
    if (!isDraft(source)) return source;
    const last = draftAt(source)?.title;
    return (last && text.length > MAX_RETITLED ? last : titleOf(text)) ?? last ?? "Untitled";
  }

  private show(): void {
    this.workspace.show(this.desk.present.text);
    this.keep();
  }

  private adopt(text: string): void {
    this.desk.adopt(text);
    this.show();
  }

  private discard(): void {
    if (!isDraft(this.desk.present.source)) return;
    this.desk.discard(FIRST_EXAMPLE);
    this.show();
    this.say("Deleted. Undo brings it back.");
    this.list.focus();
  }

  private async share(): Promise<void> {
    const link = await linkTo({ text: this.desk.present.text, ...this.workspace.settings() });
    const box = html("input", { type: "text", readonly: "", value: link, "aria-label": "Link" });
    const carries = "It carries the text and the settings.";
    try {
      await navigator.clipboard.writeText(link);
      this.say(`The link is copied. ${carries}`);
    } catch {
      this.say(`Copy this link. ${carries}`);
    }
    this.notice.append(box);
    box.select();
  }

  private async followLink(): Promise<void> {
    const { hash, pathname, search } = location;
    if (!isLink(hash)) return;
    // The address must not bring the link's text back, over later edits, at a reload.
    history.replaceState(null, "", pathname + search);
    const shared = await sharedBy(hash);
    this.workspace.restore(shared);
    this.adopt(shared.text);
  }

  private async reporting(act: () => unknown): Promise<void> {
    try {
      await act();
    } catch (error) {
      this.say((error as Error).message, "bad");
    }
  }

  private say(message: string, tone: "plain" | "bad" = "plain"): void {
    if (this.notice.textContent !== message) this.notice.textContent = message;
    this.notice.dataset.tone = tone;
  }

  private showControls(): void {
    const { present, steps } = this.desk;
    const { source } = present;
    const options = allDrafts().map(({ key, title, time }) =>
      html("option", { value: key }, `${title} (${WHEN.format(time)})`),
    );
    const isListed = EXAMPLE_NAMES.includes(source) || options.some(({ value }) => value === source);
    if (!isListed) options.unshift(html("option", { value: source, disabled: "" }, "Not kept"));
    byId("drafts").replaceChildren(...options);
    byId("drafts").hidden = options.length === 0;
    this.list.value = source;
    byId("discard").setAttribute("aria-disabled", String(!isDraft(source)));
    byId("undo").setAttribute("aria-disabled", String(!steps.canUndo));
    byId("redo").setAttribute("aria-disabled", String(!steps.canRedo));
  }
}
