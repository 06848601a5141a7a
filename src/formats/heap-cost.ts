// About how much of V8's heap a problem takes. Typed arrays lie outside it, so what counts is objects and plain arrays.
import { isRecord } from "../problem/validation/fields.js";

/** Bytes, as measured on 64-bit Node 20: too high refuses what would fit, and too low lets Node abort. */
const COST = { slot: 8, fraction: 16, string: 24, array: 56, object: 32, hashedField: 120 };
const COPY_COST = { block: 170, vector: 130, name: 70, parameter: 330, expression: 450, variable: 2000 };
/** An object with more fields than this is a hash table. */
const MOST_PLAIN_FIELDS = 64;

/** No text costs more than this for each character, so a short one need not be measured. */
const DEAREST_CHARACTER = 40;
const NEGLIGIBLE_BYTES = 2 ** 22;

/** The bytes that `JSON.parse` needs for `text`, and those of them that its value keeps. */
export function jsonCost(text: string): { peak: number; kept: number } {
  if (DEAREST_CHARACTER * text.length < NEGLIGIBLE_BYTES) return { peak: 0, kept: 0 };
  let [kept, boxed, fields] = [0, 0, 0];
  let [isFraction, hasNull] = [false, false];
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === "," || character === "]" || character === "}") {
      kept += COST.slot;
      if (isFraction) boxed += COST.fraction;
      isFraction = false;
    } else if (character === "." || character === "e" || character === "E") isFraction = true;
    else if (character === "[") kept += COST.array;
    else if (character === "{") [kept, fields] = [kept + COST.object, 0];
    else if (character === "n") hasNull = true;
    else if (character === '"') {
      const start = i++;
      while (i < text.length && text[i] !== '"') i += text[i] === "\\" ? 2 : 1;
      if (text[i + 1] !== ":") kept += COST.string + i - start;
      else if (++fields > MOST_PLAIN_FIELDS) kept += COST.hashedField;
    }
  }
  // The parser boxes each fraction until its array ends, and for good in an array that also holds a null.
  return { peak: kept + boxed, kept: hasNull ? kept + boxed : kept };
}

/** The bytes of one checked and laid-out copy of a problem, which need not be valid. */
export function copyCost(problem: unknown): number {
  let bytes = 0;
  const pending = [problem];
  while (pending.length > 0) {
    const part = pending.pop();
    if (!isRecord(part)) continue;
    const { operator, base, set, over, sets, variables, parameters, expressions } = part;
    const vectors = [part.lower, part.upper, part.center, part.weights].filter(Boolean).length;
    bytes += COPY_COST.block + COPY_COST.vector * (part.weights ? 3 : vectors);
    if (Array.isArray(variables)) bytes += COPY_COST.name * variables.length;
    if (isRecord(variables)) bytes += COPY_COST.variable * Object.keys(variables).length;
    for (const list of isRecord(part.labels) ? Object.values(part.labels) : [])
      if (Array.isArray(list)) bytes += COPY_COST.name * list.length;
    if (Array.isArray(expressions)) bytes += COPY_COST.expression * expressions.length;
    if (isRecord(parameters)) bytes += COPY_COST.parameter * Object.keys(parameters).length;
    for (const inner of Array.isArray(sets) ? sets : [operator, base, set, over]) if (inner) pending.push(inner);
  }
  return bytes;
}
