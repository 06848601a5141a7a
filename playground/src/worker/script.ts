// The worker's script. Even parsing happens here, since a short text can ask for a huge problem.
import { type Model, type Problem, ProblemError } from "varineq";
import { parseProblem } from "varineq/formats";
import { checkData } from "../shared.js";
import { readText } from "../text/read.js";
import type { Job, Send } from "./messages.js";
import { findSlopes } from "./slopes.js";
import { timeAll } from "./timing.js";
import { traceMethods } from "./trace.js";

const send: Send = (report) => postMessage(report);

/** What the library's reader of JSON has against a text. */
function jsonFault(text: string): unknown {
  try {
    parseProblem(text);
    return undefined;
  } catch (error) {
    return error;
  }
}

function problemOf(text: string): Problem | Model {
  try {
    const { value } = readText(text).root;
    checkData(value);
    return value as Problem | Model;
  } catch (error) {
    // Where a text is JSON up to its fault, that reader can say better what should have come.
    const other = text.trimStart().startsWith("{") ? jsonFault(text) : undefined;
    throw error instanceof ProblemError && other instanceof ProblemError && other.path === error.path ? other : error;
  }
}

addEventListener("message", ({ data: job }: MessageEvent<Job>) => {
  send({ kind: "began" });
  try {
    const problem = problemOf(job.text);
    if (job.kind === "compare") traceMethods(problem, job, send);
    else if (job.kind === "slopes") findSlopes(problem, job, send);
    else timeAll(problem, job, send);
  } catch (error) {
    send({ kind: "fault", path: error instanceof ProblemError ? error.path : "", message: (error as Error).message });
  }
  send({ kind: "ended" });
});
