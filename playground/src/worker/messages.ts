// What the page asks of a worker, and what it hears back.
import type { Comparison, Method, Result, Status } from "varineq";
import type { Frame } from "../plane/frame.js";
import type { Scene } from "../plane/scene.js";
import type { AnswerTable } from "../shared.js";

export interface Limits {
  tolerance: number;
  maxIterations: number;
}

export type Job =
  /** `frame` is the present view, which is kept if it still shows the start and the answer. */
  | { kind: "compare"; text: string; limits: Limits; methods: Method[]; frame?: Frame }
  | { kind: "time"; text: string; limits: Limits; methods: Method[] }
  /** `paths` has a list for each parameter. */
  | { kind: "slopes"; text: string; limits: Limits; of: Subject; paths: string[][] };

/** One entry of a model's quantity, or else of x. */
export interface Subject {
  quantity?: Quantity;
  size: number;
  entry: number;
}

/** One method's progress. The lists hold a sample of its iterations. */
export interface Trace {
  method: Method;
  iterations: number;
  evaluations: number[];
  residuals: number[];
  /** Only for problems small enough to draw. */
  iterates: number[][];
  /** Absent until it ends. */
  result?: Result;
  /** A model's answer by name. */
  tables?: AnswerTable[];
  /** Its `where` entries that are too large to show. */
  withheld?: string[];
}

/** A model's variable, `where` entry, objective or constraint. */
export interface Quantity {
  /** As an output of the model `withObjectives`. */
  name: string;
  title: string;
  group: "named" | "prices";
  size: number;
  /** Of its first entries. */
  names: string[];
}

export interface Outline {
  name: string;
  dimension: number;
  /** Of the first unknowns. */
  names: string[];
  quantities: Quantity[];
  scene?: Scene;
}

export interface TimedRun {
  milliseconds: number;
  status: Status;
  iterations: number;
}

export interface Timing {
  name: string;
  wasm: TimedRun;
  reference: TimedRun;
}

export type Report =
  | { kind: "began" }
  | { kind: "outline"; outline: Outline }
  | { kind: "run"; run: Trace }
  | { kind: "methods timed"; rows: Omit<Comparison, "residuals">[] }
  | { kind: "timing"; timing: Timing }
  | { kind: "slopes"; slopes: Map<string, number>; isDifferentiable: boolean }
  | { kind: "fault"; path: string; message: string }
  | { kind: "ended" };

export type Send = (report: Report) => void;
