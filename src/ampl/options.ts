// The solver's options as a modelling system passes them: words such as `tolerance=1e-6`.
import { ProblemError } from "../base/error.js";
import { choices, quoted, unexpected } from "../base/messages.js";
import { checkOptions, type Options } from "../problem/options.js";

export interface Settings {
  readonly options: Options;
  /** Which objective to use, from 1. With 0, none. */
  objno?: number;
  /** A sum of bits, of which only `SILENT` counts: the .sol file is always written. */
  wantsol?: number;
  /** The names of the options that have no effect here. */
  readonly passedOver: string[];
}

/** The bit of `wantsol` that keeps the message from being printed. */
export const SILENT = 8;

const TEXT_OPTIONS: readonly string[] = ["method", "backend"];
const OWN: readonly string[] = ["tolerance", "maxIterations", "timeoutMs", ...TEXT_OPTIONS, "sigma", "gamma", "mu"];

/** PATH's names for ours, and our units in one of its own. */
const SYNONYMS: Readonly<Record<string, readonly [name: string, units: number]>> = {
  convergence_tolerance: ["tolerance", 1],
  major_iteration_limit: ["maxIterations", 1],
  time_limit: ["timeoutMs", 1000],
};

/** What tunes PATH's own method or its log. They are listed in full, so that a misspelt one is still noticed. */
const TUNING: readonly string[] = `
  chen_lambda cumulative_iteration_limit factorization_method gradient_searchtype gradient_step_limit interrupt_limit
  merit_function minor_iteration_limit preprocess proximal_perturbation restart_limit return_best_point
  crash_iteration_limit crash_merit_function crash_method crash_minimum_dimension crash_nbchange_limit crash_perturb
  crash_searchtype lemke_rank_deficiency_iterations lemke_start lemke_start_type
  nms nms_initial_reference_factor nms_maximum_watchdogs nms_memory_size nms_mstep_frequency nms_searchtype
  output output_crash_iterations output_crash_iterations_frequency output_errors output_factorization_singularities
  output_final_degeneracy_statistics output_final_point output_final_point_statistics output_final_scaling_statistics
  output_final_statistics output_final_summary output_initial_point output_initial_point_statistics
  output_initial_scaling_statistics output_initial_statistics output_linear_model output_major_iterations
  output_major_iterations_frequency output_maximum_zero_listing output_minor_iterations
  output_minor_iterations_frequency output_model_statistics output_options output_preprocess output_preprocess_level
  output_restart_log output_time output_warnings logfile sideineq sqwarn`
  .trim()
  .split(/\s+/);

const NAMES: readonly string[] = [...OWN, ...Object.keys(SYNONYMS), "objno", "wantsol", ...TUNING];

/** A name, then "=" or a space as AMPL allows, then a value that may be in quotes. */
const SETTING = /(=?[^\s=]+|=)(?:\s*=\s*|\s+|$)(?:"([^"]*)"|'([^']*)'|(\S*))/g;

/** Letter case, "_" and "-" make no difference, so `max_iterations` is `maxIterations`. */
const plain = (name: string): string => name.replace(/[-_]/g, "").toLowerCase();

function numberOrText(text: string): number | string {
  const number = text.trim() === "" ? NaN : Number(text.replace(/^inf(inity)?$/i, "Infinity"));
  return Number.isNaN(number) ? text : number;
}

/** Of two settings of one option, in one text or in two, the later holds. A fault has the path `options.name`. */
export function parseOptions(...texts: string[]): Settings {
  const options: Record<string, string | number> = {};
  const settings: Settings = { options, passedOver: [] };
  for (const [, typed, ...forms] of texts.flatMap((text) => [...text.matchAll(SETTING)])) {
    const name = NAMES.find((known) => plain(known) === plain(typed));
    if (!name)
      throw new ProblemError("options", `found the unknown option ${quoted(typed)}, expected ${choices(typed, NAMES)}`);
    const text = forms.find((form) => form !== undefined) ?? "";
    const value = TEXT_OPTIONS.includes(name) ? text : numberOrText(text);
    if (OWN.includes(name)) options[name] = value;
    else if (TUNING.includes(name)) {
      if (!settings.passedOver.includes(name)) settings.passedOver.push(name);
    } else if (typeof value === "string" || value < 0) throw unexpected(`options.${name}`, value, "a number from 0");
    else if (name in SYNONYMS) options[SYNONYMS[name][0]] = value * SYNONYMS[name][1];
    else if (Number.isInteger(value)) settings[name as "objno" | "wantsol"] = value;
    else throw unexpected(`options.${name}`, value, "a whole number");
  }
  checkOptions(options);
  return settings;
}
