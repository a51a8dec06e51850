import { setImmediate } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import fc from "fast-check";
import { startServer } from "../../src/api/index.js";
import { FollowedRuns } from "../../src/api/streams/followed-runs.js";
import { goAhead, paced, takeTurn } from "../../src/api/streams/pacing.js";
import { markEnded, recordProgress, unfinished } from "../../src/jobs/transitions.js";
import type { Store } from "../../src/store/index.js";
import { clientOf } from "../support/client.js";
import { createTestStore } from "../support/database.js";
import { collect, storeRun } from "../support/stored-runs.js";
import { smallTwin } from "../support/stored-twins.js";

let store: Store;
let close: () => Promise<void>;
let twinId: string;
beforeAll(async () => {
  ({ store, close } = await createTestStore());
  twinId = (await store.twins.create(smallTwin())).id;
});
afterAll(() => close());

const report = (runId, count) =>
  store.database.transaction((tx) =>
    recordProgress(tx, unfinished(runId), Array(count).fill({ phase: "MAXIMIZING", iteration: 1 })),
  );
const cancel = (runId) => store.database.transaction((tx) => markEnded(tx, unfinished(runId), { state: "CANCELLED" }));

async function follow(runs: FollowedRuns, runId: string, after = 0) {
  const run = await runs.find(runId);
  return paced((left) => runs.progress(run, after, left));
}

test("subscribers who join at any time, after any event, and stall at will get each later event once and in order", async () => {
  const subscriber = fc.record({ after: fc.nat(200), stalls: fc.boolean() });
  const round = fc.record({
    joining: fc.array(subscriber, { maxLength: 3 }),
    reports: fc.integer({ min: 1, max: 150 }),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(round, { minLength: 1, maxLength: 4 }), async (rounds) => {
      const runs = new FollowedRuns(store);
      const { id } = await storeRun(store, { twinId });
      const last = rounds.reduce((sum, { reports }) => sum + reports, 2);
      let goOn = () => {};
      const stall = new Promise<void>((resolve) => (goOn = resolve));
      const read = async ({ after, stalls }) => {
        const numbers: number[] = [];
        for await (const { number } of await follow(runs, id, after))
          if (numbers.push(number) === 2 && stalls) await stall;
        return { after, numbers };
      };
      const readers: ReturnType<typeof read>[] = [];
      for (const { joining, reports } of rounds) {
        readers.push(...joining.map(read));
        await report(id, reports);
      }
      await cancel(id);
      goOn();
      for (const { after, numbers } of await Promise.all(readers))
        expect(numbers).toEqual(Array.from({ length: last - after }, (_, at) => after + at + 1));
    }),
    { seed: 1, numRuns: 25 },
  );
});

test("a hundred subscribers share one watch on the database, which ends when the last has left", async () => {
  const runs = new FollowedRuns(store);
  const { id } = await storeRun(store, { twinId });
  const streams = await Promise.all(Array.from({ length: 100 }, () => follow(runs, id)));
  await Promise.all(streams.map((stream) => stream.next()));
  const waiting = streams.map((stream) => stream.next());
  expect(store.notifications.watcherCount).toBe(1);
  await Promise.all(streams.map((stream) => stream.return!()));
  expect((await Promise.all(waiting)).every(({ done }) => done)).toBe(true);
  while (store.notifications.watcherCount > 0) await setImmediate();
});

test("subscribers to one run each get the fields that they ask for, whatever the others ask", async () => {
  const server = await startServer({ store, port: 0 });
  const client = clientOf(server.url);
  try {
    const { id } = await storeRun(store, { twinId });
    const text = (extra) => `subscription ($id: ID!, $full: Boolean!) {
      solveProgress(runId: $id) { number state @include(if: $full) ${extra} } }`;
    const asked = [true, false, true].flatMap((full) => ["", "runId"].map((extra) => ({ full, extra })));
    const streams = asked.map(({ full, extra }) => client.subscribe(text(extra), { id, full }));
    await Promise.all(streams.map((stream) => stream.next()));
    await cancel(id);
    expect(await Promise.all(streams.map((stream) => collect(stream)))).toEqual(
      asked.map(({ full, extra }) => [{ number: 2, ...(full && { state: "CANCELLED" }), ...(extra && { runId: id }) }]),
    );
  } finally {
    await client.disconnect();
    await server.close();
  }
});

test("a run's stream ends when its twin is deleted", async () => {
  const doomed = (await store.twins.create(smallTwin())).id;
  const stream = await follow(new FollowedRuns(store), (await storeRun(store, { twinId: doomed })).id);
  await stream.next();
  await store.twins.delete(doomed);
  expect(await collect(stream)).toEqual([]);
});

test("other work gets in while subscribers wait for their turns", async () => {
  let served = 0;
  const turns = Array.from({ length: 5000 }, () => takeTurn().then(() => served++));
  await turns[0];
  await setImmediate();
  expect(served).toBeLessThan(turns.length);
  expect(await Promise.all(turns)).toEqual(turns.map((_, at) => at));
});

test("a crowd of subscribers is served even if requests never let up", async () => {
  const requests = setInterval(goAhead, 1);
  const turns = Array.from({ length: 100 }, (_, at) => takeTurn().then(() => at));
  expect(await Promise.all(turns).finally(() => clearInterval(requests))).toHaveLength(100);
});
