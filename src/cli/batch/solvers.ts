// Who solves the chunks: this thread, a pool of threads, or the workers of a queue.
import { SetUp } from "../../parallel/set-up.js";
import type { ParallelSolver } from "../../parallel/types.js";

export interface ChunkSolver {
  readonly solver: ParallelSolver;
  readonly mostInFlight: number;
}

/** A pool and a queue split each chunk among their workers; the others keep them busy while one is read or written. */
const POOL_CHUNKS = 3;
/** More for a queue, whose answers travel further. */
const QUEUE_CHUNKS = 6;

/** For one table, whose chunks all have the same problem, options and paths. */
function thisThread(): ParallelSolver {
  let setUp: SetUp | undefined;
  return {
    async solveBatch(problem, changes, options) {
      setUp ??= new SetUp({ problem, options });
      return setUp.solveBatch(changes);
    },
    close: async () => setUp?.release(),
  };
}

/** The pool and the queue are loaded only if asked for. Neither starts a thread or connects until it has work. */
export async function openSolver(
  { workers, queue }: { workers?: number; queue?: string },
  say: (text: string) => void,
): Promise<ChunkSolver> {
  if (queue !== undefined) {
    const { createQueue } = await import("../../parallel/queue/index.js");
    const onWaiting = () => say('waiting for a worker: start "varineq worker" with the same --queue');
    if (workers !== undefined) say('--workers has no effect beside --queue: give it to "varineq worker"');
    return { solver: createQueue({ url: queue, onWaiting }), mostInFlight: QUEUE_CHUNKS };
  }
  if (workers === undefined) return { solver: thisThread(), mostInFlight: 1 };
  const { createPool } = await import("../../parallel/pool/node.js");
  return { solver: createPool({ workers }), mostInFlight: POOL_CHUNKS };
}
