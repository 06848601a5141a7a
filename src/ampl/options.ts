// The solver's options as a modelling system passes them: words such as `tolerance=1e-6`.
import { ProblemError } from "../base/error.js";
import { choices, quoted } from "../base/messages.js";
import { checkOptions, type Options } from "../problem/options.js";

const TEXT_OPTIONS: readonly string[] = ["method", "backend"];
const NAMES: readonly string[] = ["tolerance", "maxIterations", "timeoutMs", ...TEXT_OPTIONS, "sigma", "gamma", "mu"];

/** A name, then "=" or a space as AMPL allows, then a value that may be in quotes. */
const SETTING = /(=?[^\s=]+|=)(?:\s*=\s*|\s+|$)(?:"([^"]*)"|'([^']*)'|(\S*))/g;

/** Letter case, "_" and "-" make no difference, so `max_iterations` is `maxIterations`. */
const plain = (name: string): string => name.replace(/[-_]/g, "").toLowerCase();

/** Of two settings of one option, the later holds. A fault has the path `options.name`. */
export function parseOptions(text: string): Options {
  const options: Record<string, string | number> = {};
  for (const [, typed, ...forms] of text.matchAll(SETTING)) {
    const name = NAMES.find((known) => plain(known) === plain(typed));
    if (!name)
      throw new ProblemError("options", `found the unknown option ${quoted(typed)}, expected ${choices(typed, NAMES)}`);
    const value = forms.find((form) => form !== undefined) ?? "";
    const number = value.trim() === "" ? NaN : Number(value.replace(/^inf(inity)?$/i, "Infinity"));
    options[name] = TEXT_OPTIONS.includes(name) || Number.isNaN(number) ? value : number;
  }
  checkOptions(options);
  return options;
}
