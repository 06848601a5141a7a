// Lets the visitor pick a number of the answer, and has its slopes shown beside the sliders.
import { byId, choose, html } from "../dom.js";
import { isNumeric, type Parameter } from "../text/parameters.js";
import { Background } from "../worker/background.js";
import type { Job, Outline, Report, Subject } from "../worker/messages.js";
import { chosenLimits } from "./settings.js";
import { showSlopes } from "./sliders.js";

/** Of all the arrays together. */
const MAX_SUBJECTS = 1000;

function subjectsOf({ names, dimension, quantities }: Outline): Map<string, Subject> {
  const all: [string, Subject][] =
    quantities.length === 0
      ? names.map((name, entry) => [name, { size: dimension, entry }])
      : quantities.flatMap((quantity) =>
          quantity.names.map((name, entry): [string, Subject] => [name, { quantity, size: quantity.size, entry }]),
        );
  return new Map(all.slice(0, MAX_SUBJECTS));
}

export class Slopes {
  private paths: string[][] = [];
  private subjects = new Map<string, Subject>();
  private text?: string;
  private wanted?: Job;
  private isAnswered = false;
  private readonly list = byId<HTMLSelectElement>("slope-of");
  private readonly background = new Background((report, job) => this.receive(report, job));

  constructor() {
    this.list.addEventListener("input", () => this.ask());
  }

  offerParameters(parameters: Parameter[]): void {
    this.paths = parameters.map(({ entries }) => entries.filter(isNumeric).map(({ change }) => change));
  }

  /** For a text that is known to be valid. The choice stays if the answer still has it. */
  run(text: string, outline: Outline): void {
    const { list } = this;
    this.text = text;
    this.subjects = subjectsOf(outline);
    const names = [...this.subjects.keys()];
    if (names.join() !== Array.from(list.options, ({ value }) => value).join()) {
      const chosen = this.subjects.has(list.value) ? list.value : outline.names[0];
      list.replaceChildren(...names.map((name) => html("option", { value: name }, name)));
      choose(list, chosen);
    }
    this.ask();
  }

  clear(): void {
    this.text = this.wanted = undefined;
    this.background.stop();
    showSlopes(new Map());
  }

  private ask(): void {
    const { text, paths } = this;
    const of = this.subjects.get(this.list.value);
    if (text === undefined || !of || paths.length === 0) return;
    this.wanted = { kind: "slopes", text, limits: chosenLimits(), of, paths };
    this.isAnswered = false;
    this.background.run(this.wanted);
  }

  private receive(report: Report, job?: Job): void {
    if (job !== this.wanted) return;
    this.isAnswered ||= report.kind === "slopes";
    if (report.kind === "slopes") showSlopes(report.slopes, report.isDifferentiable);
    else if (report.kind === "ended" && !this.isAnswered) showSlopes(new Map());
  }
}
