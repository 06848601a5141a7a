// Times contenders in turns, so that a change in the machine's load or clock falls on all of them alike.
import { Bench } from "tinybench";

export interface Contender {
  readonly run: () => unknown;
  /** Untimed, before each run. */
  readonly before?: () => void;
  /** Untimed, after each turn. Throws if the last run's answer is wrong. */
  readonly check: () => void;
  readonly isAsync?: boolean;
}

/** A contender in another process, which times and checks its own turns. */
export interface Remote {
  readonly takeTurn: (milliseconds: number) => number | Promise<number>;
  readonly needsWarmup: boolean;
}

export interface Schedule {
  readonly rounds?: number;
  /** A turn is as many runs as fill this time, and at least one. */
  readonly turnMs?: number;
  /** V8 optimises hot JavaScript and WASM on another thread, and swaps the code in only at a later call. */
  readonly warmupMs?: number;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The milliseconds of the turn's median run. */
export async function takeTurn(contender: Contender | Remote, time: number): Promise<number> {
  if ("takeTurn" in contender) return contender.takeTurn(time);
  const { run, before, check, isAsync = false } = contender;
  const bench = new Bench({ time, iterations: 1, warmup: false, throws: true });
  const [{ result }] = await bench.add("turn", run, { async: isAsync, beforeEach: before }).run();
  if (result.state !== "completed") throw new Error(`A timed run ended as ${result.state}.`);
  check();
  return result.latency.p50;
}

/** For each contender, the milliseconds of one run: the median over the rounds of each turn's median. */
export async function race(
  contenders: readonly (Contender | Remote)[],
  { rounds = 7, turnMs = 60, warmupMs = 300 }: Schedule = {},
): Promise<number[]> {
  for (const contender of contenders) {
    if (!("takeTurn" in contender) || contender.needsWarmup) await takeTurn(contender, warmupMs);
  }
  const turns = contenders.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [k, contender] of contenders.entries()) turns[k].push(await takeTurn(contender, turnMs));
  }
  return turns.map(median);
}

/** A contender that computes an answer and has it checked. */
export function answering<Answer>(compute: () => Answer, check: (answer: Answer) => void): Contender {
  let answer: Answer;
  return {
    run: () => {
      answer = compute();
    },
    check: () => check(answer),
  };
}
