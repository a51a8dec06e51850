// The database is reached through a relay, which the tests shut and reopen.
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { pino } from "pino";
import { startWorker } from "../../src/jobs/index.js";
import { isTransient, openStore, type Store } from "../../src/store/index.js";
import { createTestDatabase } from "../support/database.js";
import { gate, held, removeGates, statesOf, submitOn, UNRULY_THREAD } from "../support/runs.js";
import { collect } from "../support/stored-runs.js";

let database: Awaited<ReturnType<typeof createTestDatabase>>;
let store: Store;
let port = 0;
let onLog = (_line: string) => {};

const sockets = new Set<Socket>();
const relay = createServer((near) => {
  const far = connect(Number(new URL(database.url).port), "127.0.0.1");
  for (const socket of [near, far]) sockets.add(socket.setNoDelay().on("error", () => {}));
  near.pipe(far).pipe(near);
});
const reopen = () => once(relay.listen(port, "127.0.0.1"), "listening");
async function shut() {
  relay.close();
  for (const socket of sockets) socket.destroy();
  await once(relay, "close");
}

beforeAll(async () => {
  database = await createTestDatabase();
  await reopen();
  port = (relay.address() as AddressInfo).port;
  store = await openStore(database.url.replace(/:\d+\//, `:${port}/`), {
    logger: pino({}, { write: (line) => onLog(line) }),
  });
});
afterAll(async () => {
  await store.close();
  await shut();
  await database.close();
  removeGates();
});

test("every way of asking knows a cut or refused connection from a fault", async () => {
  const { prisma, pool } = store.database;
  const sleep = "SELECT pg_sleep(60)::text";
  const ways = [
    () => pool.query(sleep),
    () => prisma.$queryRawUnsafe(sleep),
    () => store.database.transaction((tx) => tx.$executeRawUnsafe(sleep)),
  ];
  const verdictsOn = (works: (() => PromiseLike<unknown>)[]) =>
    Promise.all(works.map((work) => work().then(String, isTransient)));
  expect(await verdictsOn([() => prisma.$queryRawUnsafe("SELECT 1 / 0"), () => pool.query("nonsense")])).toEqual([
    false,
    false,
  ]);

  const cut = verdictsOn(ways);
  const sleepers = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'";
  while ((await pool.query(sleepers)).rowCount !== ways.length);
  await shut();
  expect(await cut).toEqual([true, true, true]);
  expect(await verdictsOn([...ways, () => prisma.twin.count()])).toEqual([true, true, true, true]);
  expect(await store.ping()).toBe(false);
  await reopen();
  expect(await store.ping()).toBe(true);
});

test("a run that finishes during an outage is stored afterwards, and its subscribers wait for it", async () => {
  const worker = await startWorker(store, { threads: 1, script: UNRULY_THREAD });
  const { twin, open } = gate();
  const run = await submitOn(store, twin);
  const early = collect(store.events.progress(run.id));
  await held(store, run);

  await shut();
  const late = Promise.all([collect(store.events.progress(run.id)), collect(store.events.steps(run.id, ["sops"]))]);
  open();
  let complaints = 0;
  await new Promise<void>(
    (resolve) => (onLog = (line) => void (/database is away/.test(line) && ++complaints === 2 && resolve())),
  );
  await reopen();

  const [progress, steps] = await late;
  expect(statesOf(progress)).toEqual(["QUEUED", "RUNNING", "SUCCEEDED"]);
  expect(await early).toEqual(progress);
  expect(steps).toHaveLength(24);
  await worker.stop();
});
