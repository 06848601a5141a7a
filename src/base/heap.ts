// How much V8's heap holds for long: its old generation. The limit that V8 reports counts the young one too.

export const MIB = 2 ** 20;
/** The young generation has three semi-spaces. By default it is at most this large, as on Node 24, and this share of all. */
const SEMI_SPACES = 3;
const MOST_YOUNG_BYTES = 192 * MIB;
const MOST_YOUNG_SHARE = 0.25;

interface Host {
  process?: {
    execArgv?: string[];
    env?: { NODE_OPTIONS?: string };
    getBuiltinModule?(name: "worker_threads"): { resourceLimits?: { maxOldGenerationSizeMb?: number } } | undefined;
  };
}

/** Node tells the size of neither generation, so they are taken from the flags that set them, of which the last holds. */
export function oldGenerationBytes(heapLimit: number): number {
  const { process } = globalThis as Host;
  const flags = `${process?.env?.NODE_OPTIONS} ${process?.execArgv?.join(" ")}`.replaceAll("_", "-");
  const sizeOf = (space: string): number =>
    MIB * Number([...flags.matchAll(new RegExp(`--max-${space}-space-size=(\\d+)`, "g"))].at(-1)?.[1]);
  const young = SEMI_SPACES * sizeOf("semi") || Math.min(MOST_YOUNG_BYTES, MOST_YOUNG_SHARE * heapLimit);
  const ofThread = process?.getBuiltinModule?.("worker_threads")?.resourceLimits?.maxOldGenerationSizeMb ?? Infinity;
  return Math.min(heapLimit, sizeOf("old") || Math.min(heapLimit - young, MIB * ofThread));
}
