import type { Store } from "../../src/store/index.js";
import { collect } from "../support/stored-runs.js";

const ALL = { limit: 1000 };

/** Everything that a store holds, read as the API reads it, as plain JSON. */
export async function contentsOf(store: Store) {
  async function describeRuns(filter: { twinId?: string; parentId?: string }): Promise<object[]> {
    const runs = await store.runs.list({ ...filter, ...ALL });
    return Promise.all(
      runs.map(async (run) => ({
        run,
        result: await store.results.whole(run.id),
        events: run.endedAt && (await collect(store.events.progress(run.id))),
        parts: await describeRuns({ parentId: run.id }),
      })),
    );
  }
  const twins = (await store.twins.list(ALL)).map(async (record) => {
    const revisions = await store.twins.revisions(record.id);
    return {
      record,
      revisions,
      twins: await Promise.all(revisions.map(({ revision }) => store.twins.load(record.id, revision))),
      scenarios: await store.scenarios.ofTwin(record.id),
      runs: await describeRuns({ twinId: record.id }),
    };
  });
  return JSON.parse(JSON.stringify({ twins: await Promise.all(twins), keys: await store.keys.list() }));
}
