// Runs written straight into the store, for tests that need no solver.
import { insertRuns, markEnded, type NewRun, unfinished } from "../../src/jobs/transitions.js";
import type { Store } from "../../src/store/index.js";
import { splitResult } from "../../src/store/result-parts.js";
import { parseScenario } from "../../src/twin/index.js";

/** Queued, or with a result, succeeded. */
export function storeRun(store: Store, run: Partial<NewRun> & { twinId: string }, result?: object) {
  return store.database.transaction(async (tx) => {
    const [id] = await insertRuns(tx, [
      { revision: 1, kind: "CAPACITY", scenario: parseScenario({}), request: {}, ...run },
    ]);
    if (result) await markEnded(tx, unfinished(id), { state: "SUCCEEDED", parts: splitResult(result) });
    return tx.run.findUniqueOrThrow({ where: { id } });
  });
}

export async function collect<Event>(events: AsyncIterable<Event>) {
  const all: Event[] = [];
  for await (const event of events) all.push(event);
  return all;
}
