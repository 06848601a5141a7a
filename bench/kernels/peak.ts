// The most f64x2 multiplies and adds that WASM can do here: loops on registers alone, in several shapes. Too few
// independent chains leave the pipes idle and too many spill, and where that turns depends on the processor. The
// multiplies are squares at a fixed point, since a register spent on a factor left the pipes a tenth short of full.
import asc from "assemblyscript/asc";
import { assertSmall } from "../support/checks.js";
import { answering, type Contender } from "../support/race.js";

const STEPS = 40_000;

interface Shape {
  readonly name: string;
  readonly registers: number;
  /** The value of every lane at first. */
  readonly start: number;
  /** One step, in AssemblyScript: this many vector multiplies, and as many adds. */
  readonly step: string;
  readonly multiplies: number;
  /** The sum of all lanes after STEPS. */
  readonly total: number;
}

const lines = (count: number, line: (k: number) => string): string =>
  Array.from({ length: count }, (_, k) => line(k)).join("\n");

/** Each chain is squared and doubled: ½, ¼, ½, … */
function doubled(chains: number): Shape {
  const step = lines(chains, (k) => `r${k} = f64x2.mul(r${k}, r${k}); r${k} = f64x2.add(r${k}, r${k});`);
  return {
    name: `${chains} chains, squared and doubled`,
    registers: chains,
    start: 0.5,
    step,
    multiplies: chains,
    total: chains,
  };
}

/** Each chain is squared and added to a sum. An add has the shorter latency, so there are fewer sums than chains. */
function summed(chains: number, sums: number): Shape {
  const registers = chains + sums;
  const step = lines(chains, (k) => {
    const sum = `r${chains + (k % sums)}`;
    return `r${k} = f64x2.mul(r${k}, r${k}); ${sum} = f64x2.add(${sum}, r${k});`;
  });
  const total = 2 * (registers + chains * STEPS);
  return { name: `${chains} chains, squared into ${sums} sums`, registers, start: 1, step, multiplies: chains, total };
}

/** The two widest are for processors with 32 vector registers. */
const SHAPES: readonly Shape[] = [doubled(12), doubled(14), summed(8, 4), summed(8, 6), doubled(28), summed(16, 12)];

/** `zero` is an argument, so no optimiser can know the registers' values, or that they are equal. */
function sourceOf({ registers, start, step }: Shape, index: number): string {
  return `export function loop${index}(steps: i32, zero: f64): f64 {
    ${lines(registers, (k) => `let r${k} = f64x2(${start} + ${2 * k + 1} * zero, ${start} + ${2 * k + 2} * zero);`)}
    for (; steps > 0; steps--) { ${step} }
    let total = f64x2.splat(0);
    ${lines(registers, (k) => `total = f64x2.add(total, r${k});`)}
    return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
  }`;
}

export interface PeakLoop extends Contender {
  readonly name: string;
  /** On doubles, in one run. */
  readonly operations: number;
}

export async function peakLoops(): Promise<PeakLoop[]> {
  const options = { optimizeLevel: 3, enable: ["simd"], runtime: "stub" };
  const { error, stderr, binary } = await asc.compileString(SHAPES.map(sourceOf).join("\n"), options);
  if (error || !binary) throw new Error(`The peak's loops did not compile: ${stderr}`);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(binary)));
  return SHAPES.map(({ name, multiplies, total }, index) => {
    const loop = exports[`loop${index}`] as (steps: number, zero: number) => number;
    const check = (found: number): void => assertSmall(Math.abs(found - total), `The loop of ${name}`, 0);
    return { name, operations: 4 * multiplies * STEPS, ...answering(() => loop(STEPS, 0), check) };
  });
}
