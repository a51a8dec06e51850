import type { RunKind, RunState, Store } from "../store/index.js";
import { isStudy } from "./queue.js";

export interface QueueFigures {
  /** All stored runs, the parts of studies included. */
  runs: { kind: RunKind; state: RunState; count: number }[];
  /** Calculations that wait for a thread, and that have one. */
  queued: number;
  running: number;
  /** 0 when nothing waits. */
  oldestQueuedSeconds: number;
}

export async function queueFigures(store: Store): Promise<QueueFigures> {
  const groups = await store.database.prisma.$queryRaw<(QueueFigures["runs"][number] & { age: number })[]>`
    SELECT kind, state, count(*)::int, extract(epoch FROM now() - min("createdAt"))::float8 AS age
    FROM runs GROUP BY kind, state ORDER BY kind, state`;
  const calculations = (state: RunState): typeof groups =>
    groups.filter((group) => group.state === state && !isStudy(group.kind));
  const total = (state: RunState): number => calculations(state).reduce((sum, { count }) => sum + count, 0);
  return {
    runs: groups.map(({ age: _age, ...group }) => group),
    queued: total("QUEUED"),
    running: total("RUNNING"),
    oldestQueuedSeconds: Math.max(0, ...calculations("QUEUED").map(({ age }) => age)),
  };
}
