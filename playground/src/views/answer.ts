// The answer by variable name.
import type { Result } from "varineq";
import { byId, type Child, html, table } from "../dom.js";
import { formatCount, formatNumber } from "../numbers.js";
import type { Outline, Run } from "../worker/messages.js";

/** Of each vector. A table of a million rows would freeze the page. */
const MAX_ROWS = 200;

export function variableNames({ variables, dimension }: Outline, most: number): string[] {
  return Array.from({ length: Math.min(dimension, most) }, (_, i) => variables?.[i] ?? `x${i + 1}`);
}

function rowsOf({ x, value, selection, multipliers, certificate }: Result, outline: Outline): Child[][] {
  const largest = Math.max(...x.subarray(0, MAX_ROWS).map(Math.abs));
  const variables = variableNames(outline, MAX_ROWS).map((name, i) => {
    const share = largest > 1e-6 ? (100 * Math.abs(x[i])) / largest : 0;
    return [
      name,
      formatNumber(x[i]),
      formatNumber(value[i]),
      html("span", { class: "share", style: `--share: ${share}%` }),
    ];
  });
  const others = Object.entries({ "selection t": selection, "multiplier y": multipliers, "certificate ": certificate });
  return variables.concat(
    others.flatMap(([name, vector]) =>
      Array.from(vector?.subarray(0, MAX_ROWS) ?? [], (entry, i) => [`${name}${i + 1}`, formatNumber(entry), "", ""]),
    ),
  );
}

function show(status: string, message: string, ...content: Child[]): void {
  byId("status").textContent = status;
  byId("status").dataset.status = status;
  byId("message").textContent = message;
  byId("answer").replaceChildren(...content);
}

/** Shows the first run that solved the problem, or else the first that ended. `absence` says why there may be none. */
export function showAnswer(outline: Outline, runs: Run[], absence: string): void {
  const run = runs.find(({ result }) => result?.status === "solved") ?? runs.find(({ result }) => result);
  if (!run?.result) {
    show("", absence);
    return;
  }
  const cut =
    outline.dimension > MAX_ROWS ? ` The first ${MAX_ROWS} of ${formatCount(outline.dimension)} variables follow.` : "";
  const rows = table(["Variable", "Value", "ξ in F(x)", "Size"], rowsOf(run.result, outline));
  show(run.result.status, `${run.result.message} The method was ${run.method}.${cut}`, rows);
}
