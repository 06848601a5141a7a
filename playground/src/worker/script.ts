// The worker's script. Even parsing happens here, since a short text can ask for a huge problem.
import { type Model, type Problem, ProblemError } from "varineq";
import { parseProblem } from "varineq/formats";
import { compare } from "./compare.js";
import type { Job, Send } from "./messages.js";
import { timeBackends } from "./timing.js";

const send: Send = (report) => postMessage(report);

addEventListener("message", ({ data: job }: MessageEvent<Job>) => {
  send({ kind: "began" });
  try {
    const problem = parseProblem<Problem | Model>(job.text);
    if (job.kind === "compare") compare(problem, job, send);
    else timeBackends(problem, job.limits, send);
  } catch (error) {
    send({ kind: "fault", path: error instanceof ProblemError ? error.path : "", message: (error as Error).message });
  }
  send({ kind: "ended" });
});
