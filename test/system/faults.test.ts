// The commands of docker-compose.yml as plain processes on Debian's PostgreSQL, with their default settings.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { persist } from "../../src/store/database.js";
import { openStore, type Store } from "../../src/store/index.js";
import { parseCase } from "../../src/twin/index.js";
import { clientOf } from "../support/client.js";
import { freePort, startDebianPostgres } from "../support/debian-postgres.js";
import { statesOf } from "../support/runs.js";
import { command, startService, stopServices } from "../support/services.js";
import { collect } from "../support/stored-runs.js";
import { ONE_HOUR_FLEET, smallTwin } from "../support/stored-twins.js";

const RUNS = 50;
const RETRY_MS = 200;
const MOST_RETRIES = 1000;

let postgres: Awaited<ReturnType<typeof startDebianPostgres>>;
let settings: { DATABASE_URL: string };
let store: Store;
let key: string;
let ports: number[];
let over = false;

beforeAll(async () => {
  postgres = await startDebianPostgres();
  settings = { DATABASE_URL: await postgres.createDatabase("voltlane") };
  key = (await command(["keys", "create", "planner", "--role", "plan"], settings)).stdout.trim();
  store = await openStore(settings.DATABASE_URL);
  ports = [await freePort(), await freePort()];
});
afterAll(async () => {
  over = true;
  await stopServices();
  await store.close();
  await postgres.remove();
});

const startServer = (at: number) => startService(["serve", "--port", String(ports[at]), "--workers", "0"], settings);
const startWorker = (...flags: string[]) => startService(["worker", "--workers", "1", ...flags], settings);
const statusOf = async (port: number, path: string) => (await fetch(`http://127.0.0.1:${port}${path}`)).status;

/** Tries the two servers in turn, as a client behind a load balancer would. */
async function onAnyServer<Value>(first: number, work: (client: ReturnType<typeof clientOf>) => Promise<Value>) {
  for (let attempt = 0; ; attempt++) {
    try {
      return await work(clientOf(`http://127.0.0.1:${ports[(first + attempt) % 2]}`, key));
    } catch (error) {
      if (over || attempt === MOST_RETRIES) throw error;
      await sleep(RETRY_MS);
    }
  }
}

const submit = (twinId: string, at: number): Promise<string> =>
  onAnyServer(at, async (client) => {
    const input = { twinId, idempotencyKey: `run ${at}` };
    return (await client.mutate("solveHostingCapacity", input, "run { id }")).run.id;
  });

let reconnections = 0;

/** Every event that a subscriber is sent, over as many connections as it takes. */
async function follow(stream: string, fields: string, runId: string, first: number) {
  const events: any[] = [];
  await onAnyServer(first, async (client) => {
    if (events.length > 0) reconnections++;
    const after = events.at(-1)?.number ?? 0;
    const query = `subscription { ${stream}(runId: "${runId}", after: ${after}) { number ${fields} } }`;
    for await (const event of client.subscribe(query)) events.push(event);
  });
  return events;
}

test("every accepted run ends once with the undisturbed result, whatever dies meanwhile", async () => {
  const healthPort = await freePort();
  const [doomedServer, , doomed] = await Promise.all([startServer(0), startServer(1), startWorker()]);
  const demo = parseCase(JSON.parse(readFileSync("examples/demo.json", "utf8")));
  const slow = (await store.twins.create(demo.twin, [{ name: "default", scenario: demo.scenario }])).id;
  const quick: string[] = [];
  for (const ratingMva of [1.005, 2.005, 3.005])
    quick.push((await store.twins.create(smallTwin(ratingMva), [{ name: "default", scenario: ONE_HOUR_FLEET }])).id);
  const undisturbed = new Map<string, unknown>();
  for (const twinId of [slow, ...quick]) {
    const runId = await submit(twinId, RUNS);
    await collect(store.events.progress(runId));
    undisturbed.set(twinId, await store.results.whole(runId));
  }
  expect(quick.map((twinId) => undisturbed.get(twinId))).toMatchObject(
    [50, 150, 250].map((capacity) => ({ capacity })),
  );

  const followed: Promise<{ twinId: string; runId: string; progress: any[]; steps: any[] }>[] = [];
  function start(twinId: string) {
    const at = followed.length;
    const accepted = submit(twinId, at);
    followed.push(
      accepted.then(async (runId) => {
        const streams = [follow("solveProgress", "state", runId, at), follow("sopDispatch", "step", runId, at + 1)];
        const [progress, steps] = await Promise.all(streams);
        return { twinId, runId, progress, steps };
      }),
    );
    return accepted;
  }
  const startQuick = (count: number) => Promise.all(Array.from({ length: count }, (_, at) => start(quick[at % 3])));
  async function midSolve(runId: string) {
    for await (const { progress } of store.events.progress(runId)) if (progress) return;
  }
  async function secondsUntilTakenOver(runId: string) {
    const [start, { eventCount }] = [performance.now(), (await store.runs.get(runId))!];
    for await (const { state, progress } of store.events.progress(runId, eventCount))
      if (state === "RUNNING" && !progress) break;
    return (performance.now() - start) / 1000;
  }

  // Each victim is the only live worker at the time, so it is certain to hold the run.
  const killedRun = await start(slow);
  await midSolve(killedRun);
  doomed.child.kill("SIGKILL");
  const takeovers = [secondsUntilTakenOver(killedRun)];
  await startQuick(8);
  const frozen = await startWorker("--port", String(healthPort));
  const frozenRun = await start(slow);
  await midSolve(frozenRun);
  frozen.child.kill("SIGSTOP");
  takeovers.push(secondsUntilTakenOver(frozenRun));
  const survivor = startWorker();

  const duringServerLoss = startQuick(14);
  await Promise.race([duringServerLoss, sleep(100)]);
  doomedServer.child.kill("SIGKILL");
  await Promise.all([duringServerLoss, startServer(0), survivor]);

  for (const seconds of await Promise.all(takeovers)) expect(seconds).toBeLessThan(30);
  frozen.child.kill("SIGCONT");
  await frozen.says(new RegExp(`${frozenRun}.*Run dropped`));

  const restartedRun = await start(slow);
  // Unlike the others, this subscriber never reconnects.
  const steadfast = clientOf(`http://127.0.0.1:${ports[1]}`, key);
  const unbroken = steadfast.subscribe(`subscription { solveProgress(runId: "${restartedRun}") { number state } }`);
  const firstEvent = (await unbroken.next()).value;
  const laterEvents = collect(unbroken);
  await midSolve(restartedRun);
  const duringRestart = startQuick(15);
  await postgres.crash();
  expect([await statusOf(ports[1], "/ready"), await statusOf(healthPort, "/ready")]).toEqual([503, 503]);
  expect([await statusOf(ports[1], "/health"), await statusOf(healthPort, "/health")]).toEqual([200, 200]);
  await sleep(3000);
  await postgres.start();
  await duringRestart;
  await startQuick(RUNS - followed.length);

  const runs = await Promise.all(followed);
  expect(new Set(runs.map(({ runId }) => runId)).size).toBe(RUNS);
  expect(await persist(() => store.runs.count(), AbortSignal.timeout(60_000))).toBe(RUNS + undisturbed.size);
  for (const { twinId, runId, progress, steps } of runs) {
    const run = (await store.runs.get(runId))!;
    expect(await store.results.whole(runId)).toEqual(undisturbed.get(twinId));
    expect(progress.map(({ number }) => number)).toEqual(Array.from({ length: run.eventCount }, (_, at) => at + 1));
    expect(progress.filter(({ state }) => state !== "QUEUED" && state !== "RUNNING")).toEqual([
      { number: run.eventCount, state: "SUCCEEDED" },
    ]);
    expect(steps).toEqual(Array.from({ length: 24 }, (_, step) => ({ number: step + 1, step })));
    if (runId === killedRun || runId === frozenRun)
      expect(statesOf(progress).slice(0, 4)).toEqual(["QUEUED", "RUNNING", "QUEUED", "RUNNING"]);
  }
  expect([firstEvent, ...(await laterEvents)]).toEqual(runs.find(({ runId }) => runId === restartedRun)?.progress);
  expect(reconnections).toBeGreaterThan(0);

  // The thawed worker has lived through the restart too: alone, it takes a run, and SIGTERM lets it finish.
  (await survivor).child.kill("SIGTERM");
  expect(await (await survivor).closed).toBe(0);
  const lastRun = await submit(slow, RUNS + 1);
  await midSolve(lastRun);
  frozen.child.kill("SIGTERM");
  expect(await frozen.closed).toBe(0);
  expect(await store.runs.get(lastRun)).toMatchObject({ state: "SUCCEEDED", attempts: 1 });
}, 600_000);
