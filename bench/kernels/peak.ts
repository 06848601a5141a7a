// The most f64x2 multiplies and adds that WASM can do here: loops on registers alone, in several shapes. Too few
// independent chains leave the pipes idle and too many spill, and where that turns depends on the processor.
import asc from "assemblyscript/asc";
import { assertSmall } from "../support/checks.js";
import { answering, type Contender } from "../support/race.js";

/** Each chain is multiplied and then added to ("paired"), or half are multiplied and half added to ("split"). */
interface Shape {
  readonly kind: "paired" | "split";
  readonly chains: number;
  /** Steps in one pass of the loop. V8 schedules a long body chain by chain, so more is not always better. */
  readonly unrolling: number;
}

const SHAPES: readonly Shape[] = [1, 4].flatMap((unrolling) => [
  ...[10, 12, 13, 14].map((chains): Shape => ({ kind: "paired", chains, unrolling })),
  ...[12, 14].map((chains): Shape => ({ kind: "split", chains, unrolling })),
]);

const STEPS = 40_000;
/** Both the factor and the addend, to spare a register. It is an argument, so no optimiser knows it. */
const OPERAND = 1 + 2 ** -20;

const nameOf = ({ kind, chains, unrolling }: Shape): string => `${kind}${chains}by${unrolling}`;
const multiplies = ({ kind }: Shape, chain: number): boolean => kind === "paired" || chain % 2 === 0;
const adds = ({ kind }: Shape, chain: number): boolean => kind === "paired" || chain % 2 === 1;

/** AssemblyScript. Every lane starts from its own number and ends in the result, so none can be merged or dropped. */
function sourceOf(shape: Shape): string {
  const each = (line: (chain: number) => string): string =>
    Array.from({ length: shape.chains }, (_, chain) => line(chain)).join("\n");
  const step = each((k) => {
    const scaled = multiplies(shape, k) ? `f64x2.mul(chain${k}, operands)` : `chain${k}`;
    return `chain${k} = ${adds(shape, k) ? `f64x2.add(${scaled}, operands)` : scaled};`;
  });
  return `export function ${nameOf(shape)}(steps: i32, operand: f64): f64 {
    const operands = f64x2.splat(operand);
    ${each((k) => `let chain${k} = f64x2(operand + ${2 * k}, operand + ${2 * k + 1});`)}
    for (; steps > 0; steps -= ${shape.unrolling}) { ${step.repeat(shape.unrolling)} }
    let sum = f64x2.splat(0);
    ${each((k) => `sum = f64x2.add(sum, chain${k});`)}
    return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
  }`;
}

/** What the loop must return, and how many operations on doubles that takes. */
function replay(shape: Shape): { sum: number; operations: number } {
  let sum = 0;
  let operations = 0;
  for (let lane = 0; lane < 2 * shape.chains; lane++) {
    const [isMultiplied, isAdded] = [multiplies(shape, lane >> 1), adds(shape, lane >> 1)];
    let value = OPERAND + lane;
    for (let step = 0; step < STEPS; step++) value = value * (isMultiplied ? OPERAND : 1) + (isAdded ? OPERAND : 0);
    sum += value;
    operations += STEPS * (Number(isMultiplied) + Number(isAdded));
  }
  return { sum, operations };
}

export interface PeakLoop extends Contender {
  readonly name: string;
  readonly operations: number;
}

export async function peakLoops(): Promise<PeakLoop[]> {
  const options = { optimizeLevel: 3, enable: ["simd"], runtime: "stub" };
  const { error, stderr, binary } = await asc.compileString(SHAPES.map(sourceOf).join("\n"), options);
  if (error || !binary) throw new Error(`The peak's loops did not compile: ${stderr}`);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(binary)));
  return SHAPES.map((shape) => {
    const loop = exports[nameOf(shape)] as (steps: number, operand: number) => number;
    const { sum, operations } = replay(shape);
    const name = `${shape.chains} ${shape.kind} chains`;
    const check = (found: number): void => assertSmall(Math.abs(found / sum - 1), `The loop of ${name}`, 1e-12);
    return { name, operations, ...answering(() => loop(STEPS, OPERAND), check) };
  });
}
