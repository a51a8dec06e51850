import { availableParallelism } from "node:os";

export const WORKER_DEFAULTS = {
  /** Threads for runs of any kind. One more is kept for interactive runs. */
  threads: Math.min(availableParallelism(), 4),
  /** For one run, or one part of a study. */
  timeLimitSeconds: 3600,
  memoryLimitMb: 4096,
  /** How long a worker may be silent before its runs are given to others. */
  takeoverSeconds: 20,
  /** How long a stopping worker waits for its runs. */
  drainSeconds: 20,
};
