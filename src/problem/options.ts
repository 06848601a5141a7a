// The options of a solve, with their defaults and ranges.

import * as v from "valibot";
import { choices, unexpected } from "../base/messages.js";
import type { Vector } from "./types.js";
import { isRecord, readFields } from "./validation/fields.js";

export const METHODS = [
  "auto",
  "fang-chen-yang",
  "contraction",
  "korpelevich",
  "hyperplane",
  "double-projection",
  "segment",
] as const;
/** How to iterate. The manual's page on methods describes each. */
export type Method = (typeof METHODS)[number];

/** A method of your own. Its vectors are fresh copies, and those of the lifted problem where there are multipliers. */
export interface OwnMethod {
  name: string;
  /** Called once in each solve. It returns the step from x to the next x, which may lie outside the set. */
  make(problem: {
    /** An element of F(y), at any y: with a `direction`, the one that is furthest that way. */
    F(y: Vector, direction?: Vector): Float64Array;
    project(y: Vector): Float64Array;
  }): (x: Float64Array) => Vector;
}

export function nameOfMethod(method: Method | OwnMethod): string {
  return typeof method === "string" ? method : method.name;
}

export const BACKENDS = ["wasm", "reference"] as const;
/** The SIMD WebAssembly kernel, or its twin in plain TypeScript. */
export type BackendName = (typeof BACKENDS)[number];

/** What `onIteration` is told. */
export interface IterationReport {
  /** 0 at the start point. */
  iteration: number;
  /** Valid during the call alone: copy it to keep it. */
  x: Float64Array;
  residual: number;
  /** The distance just moved. */
  step: number;
  /** Of F, so far. */
  evaluations: number;
}

/** How to solve, and when to stop. */
export interface Options<Path extends string = string> {
  /** "auto" if absent. */
  method?: Method | OwnMethod;
  /** "wasm" if absent. "reference" runs the same methods in plain TypeScript. */
  backend?: BackendName;
  /** On `residual`: absolute, in the problem's units. 1e-8 if absent. */
  tolerance?: number;
  /** 100000 if absent; Infinity for no limit. */
  maxIterations?: number;
  /** No limit if absent. */
  timeoutMs?: number;
  /** The linesearch's acceptance ratio, in (0, 1). Each method has its own default, as for `gamma` and `mu`. */
  sigma?: number;
  /** The factor by which the linesearch shortens a step, in (0, 1). */
  gamma?: number;
  /** The linesearch's step scale, above 0. */
  mu?: number;
  /** Called at the start point and after each update. Returning `false` aborts. */
  onIteration?: (report: IterationReport) => unknown;
  /** No timer runs during a synchronous solve, so only a callback can fire it there. */
  signal?: AbortSignal;
  /** The variables, `where` entries and constraints of a model to return by name. If absent: all, but none in a batch. */
  outputs?: readonly string[];
  /** Paths, as in a change. A solved result has the derivatives of its answer in their numbers. */
  derivatives?: readonly Path[];
}

/** What one solve of a prepared solver may have of its own. */
export type Limits = Pick<Options, "tolerance" | "maxIterations" | "timeoutMs">;

export type CheckedOptions = Readonly<
  Options & Required<Pick<Options, "method" | "backend" | "tolerance" | "maxIterations" | "timeoutMs">>
>;

const oneOf = <const Names extends readonly string[]>(names: Names) =>
  v.picklist(names, (issue) => choices(issue.input, names));

const numberThat = (holds: (value: number) => boolean, expected: string) =>
  v.custom<number>((value) => typeof value === "number" && holds(value), expected);

const fraction = numberThat((value) => value > 0 && value < 1, "a number above 0 and below 1");
const positive = numberThat((value) => value > 0 && value < Infinity, "a finite number above 0");
const tolerance = numberThat((value) => value >= 0 && value < Infinity, "a finite number that is 0 or more");
const count = numberThat(
  (value) => value >= 0 && Math.floor(value) === value,
  "a whole number that is 0 or more, or Infinity",
);
const duration = numberThat((value) => value >= 0, "a number of milliseconds that is 0 or more");
// Not `instanceof`: a signal may come from another realm, such as a frame.
const signal = v.custom<AbortSignal>(
  (value) => typeof (value as AbortSignal | null)?.aborted === "boolean",
  "an AbortSignal",
);

const DEFAULTS = {
  method: "auto",
  backend: "wasm",
  tolerance: 1e-8,
  maxIterations: 100_000,
  timeoutMs: Infinity,
} as const;

const OPTIONS_SHAPE = v.object({
  method: v.optional(v.unknown(), DEFAULTS.method),
  backend: v.optional(oneOf(BACKENDS), DEFAULTS.backend),
  tolerance: v.optional(tolerance, DEFAULTS.tolerance),
  maxIterations: v.optional(count, DEFAULTS.maxIterations),
  timeoutMs: v.optional(duration, DEFAULTS.timeoutMs),
  sigma: v.optional(fraction),
  gamma: v.optional(fraction),
  mu: v.optional(positive),
  onIteration: v.optional(v.function("a function")),
  signal: v.optional(signal),
  outputs: v.optional(v.array(v.string("a name"), "an array of names")),
  derivatives: v.optional(v.array(v.string("a path"), 'an array of paths, such as ["operator.offset"]')),
});

const LIMITS_SHAPE = v.object({
  tolerance: v.optional(tolerance),
  maxIterations: v.optional(count),
  timeoutMs: v.optional(duration),
});

export function checkLimits(input: unknown, defaults: Required<Limits>): Required<Limits> {
  const { tolerance, maxIterations, timeoutMs } = readFields(LIMITS_SHAPE, input, "limits");
  return {
    tolerance: tolerance ?? defaults.tolerance,
    maxIterations: maxIterations ?? defaults.maxIterations,
    timeoutMs: timeoutMs ?? defaults.timeoutMs,
  };
}

function checkMethod(input: unknown, path: string): Method | OwnMethod {
  if (METHODS.includes(input as Method)) return input as Method;
  if (!isRecord(input)) throw unexpected(path, input, `{ name, make } or ${choices(input, METHODS)}`);
  const { name, make } = input;
  if (typeof name !== "string" || !name) throw unexpected(`${path}.name`, name, "a name for your method");
  if (typeof make !== "function") throw unexpected(`${path}.make`, make, "a function from { F, project } to a step");
  return input as unknown as OwnMethod;
}

/** All the named ones if absent. */
export function checkMethods(input: unknown = METHODS): (Method | OwnMethod)[] {
  if (!Array.isArray(input)) throw unexpected("methods", input, "an array of methods, or undefined for all of ours");
  return Array.from(input, (method, k) => checkMethod(method, `methods[${k}]`));
}

/** The options with their defaults. `sigma`, `gamma` and `mu` stay undefined unless given: the method chooses. */
export function checkOptions(input: unknown): CheckedOptions {
  if (input === undefined) return { ...DEFAULTS };
  const options = readFields(OPTIONS_SHAPE, input, "options");
  checkMethod(options.method, "options.method");
  return options as CheckedOptions;
}

export function refuseOutputs({ outputs }: CheckedOptions): void {
  if (outputs) throw unexpected("options.outputs", outputs, "none: only a model has results by name");
}
