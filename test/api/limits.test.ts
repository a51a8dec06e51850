import { once } from "node:events";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "@jest/globals";
import { getIntrospectionQuery } from "graphql";
import WebSocket from "ws";
import { type ServerOptions, startServer } from "../../src/api/index.js";
import { clientOf } from "../support/client.js";
import { createTestStore } from "../support/database.js";
import { smallTwin } from "../support/stored-twins.js";

let database: Awaited<ReturnType<typeof createTestStore>>;
let twinId: string;
let changes: string;
const running: (() => Promise<unknown>)[] = [];

beforeAll(async () => {
  database = await createTestStore();
  twinId = (await database.store.twins.create({ ...smallTwin(), profiles: { fine: Array(1440).fill(1) } })).id;
  changes = `subscription { twinChanged(twinId: "${twinId}", after: 0) { revision } }`;
});
afterEach(async () => {
  for (const stop of running.splice(0)) await stop();
});
afterAll(() => database.close());

async function serve(limits: ServerOptions["limits"] = {}, options: Partial<ServerOptions> = {}) {
  const server = await startServer({ store: database.store, port: 0, limits, ...options });
  const client = clientOf(server.url);
  running.push(client.disconnect, server.close);
  return { ...client, url: server.url };
}

/** A socket that speaks the protocol by hand, so that it can misbehave. */
async function rawSocket(url: string, options = {}) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/graphql`, "graphql-transport-ws", options);
  running.unshift(async () => socket.terminate());
  await once(socket, "open");
  const send = (message) => socket.send(JSON.stringify(message));
  const greet = () => (send({ type: "connection_init" }), once(socket, "message"));
  return { socket, send, greet };
}

async function metric(url: string, name: string) {
  return Number(new RegExp(`^voltlane_${name} (.*)$`, "m").exec(await (await fetch(`${url}/metrics`)).text())?.[1]);
}

async function until(holds: () => Promise<boolean> | boolean) {
  while (!(await holds())) await new Promise((resolve) => setTimeout(resolve, 20));
}

const repeat = (count, text) => Array.from({ length: count }, (_, at) => text(at)).join(" ");

describe("over HTTP and over WebSocket alike, the default limits refuse", () => {
  test.each([
    ["deep nesting", "TOO_DEEP", `{ run(id: 1) { ${"twin { latestCapacity { ".repeat(7)} id ${"} } ".repeat(7)} } }`],
    [
      "deep nesting through fragments",
      "TOO_DEEP",
      `{ run(id: 1) { ...f0 } } ${repeat(8, (at) => `fragment f${at} on Run { twin { latestCapacity { ...f${at + 1} } } }`)} fragment f8 on Run { id }`,
    ],
    ["brackets without end", "TOO_DEEP", `{ twin(id: ${"[".repeat(19_000)}`],
    ["a thousand and one fields", "TOO_LARGE", `{ ${repeat(1001, () => "__typename")} }`],
    [
      "fragments that double",
      "TOO_LARGE",
      `{ ...f0 } ${repeat(40, (at) => `fragment f${at} on Query { ...f${at + 1} ...f${at + 1} }`)} fragment f40 on Query { __typename }`,
    ],
    ["a fragment that holds itself", "GRAPHQL_VALIDATION_FAILED", "{ ...f } fragment f on Query { ...f }"],
    ["a long text", "TOO_LARGE", `{ twin(id: [${"1 ".repeat(20_000)}]) { id } }`],
    ["a large page", "TOO_LARGE", "{ twins(first: 1001) { totalCount } }"],
    ["pages within pages", "TOO_COSTLY", "{ twins(first: 1000) { nodes { runs(first: 1000) { nodes { id } } } } }"],
    ["a syntax error", "GRAPHQL_PARSE_FAILED", "{ twins"],
    ["an unknown field", "GRAPHQL_VALIDATION_FAILED", "{ twinz }"],
    ["a missing variable", "BAD_USER_INPUT", "query ($id: ID!) { twin(id: $id) { id } }"],
  ])("%s with %s", async (_, code, query) => {
    const client = await serve();
    const [http, socket] = [await client.post(query), await client.overSocket(query)];
    expect(http).toMatchObject({ status: 400, errors: [{ extensions: { code } }] });
    expect(socket.errors).toEqual(http.errors);
  });
});

test("introspection and a page of the largest size pass", async () => {
  const client = await serve();
  expect((await client.query(getIntrospectionQuery())).__schema.queryType.name).toBe("Query");
  expect((await client.overSocket("{ twins(first: 1000) { totalCount } }")).data).toEqual({ twins: { totalCount: 1 } });
});

test("an answer that turns out too large is withheld whole, never cut short", async () => {
  const client = await serve({ maxCost: 1000 });
  const query = `{ twin(id: "${twinId}") { name profiles(first: 1) { nodes { values } } } }`;
  for (const answer of [await client.post(query), await client.overSocket(query)])
    expect(answer).toMatchObject({ data: null, errors: [{ extensions: { code: "TOO_COSTLY" } }] });
});

test("each event of a subscription has the whole cost limit", async () => {
  const client = await serve({ maxCost: 2000 });
  const { id } = await database.store.twins.create({ ...smallTwin(), profiles: { fine: Array(1440).fill(1) } });
  await database.store.twins.edit(id, { name: "second" });
  const events = client.subscribe(
    `subscription { twinChanged(twinId: "${id}", after: 0) { twin { profiles(first: 1) { nodes { values } } } } }`,
  );
  for (let event = 0; event < 2; event++)
    expect((await events.next()).value.twin.profiles.nodes[0].values).toHaveLength(1440);
  await events.return();
});

test("an operation that has passed is refused when its variables make it too costly", async () => {
  const client = await serve();
  const query = "query ($first: Int) { twins(first: $first) { nodes { runs(first: 1000) { nodes { id } } } } }";
  for (const ask of [client.post, client.overSocket])
    for (const first of [1, 1, 1000, 1000])
      expect((await ask(query, { first })).errors?.[0].extensions.code).toBe(first > 1 ? "TOO_COSTLY" : undefined);
});

test.each([
  "subscription { solveProgress(runId: 1) @skip(if: true) { number } }",
  "subscription ($on: Boolean!) { ... @include(if: $on) { solveProgress(runId: 1) { number } } }",
  "subscription { ...f } fragment f on Subscription { solveProgress(runId: 1) @include(if: false) { number } }",
])("%s is refused, and the socket stays open", async (query) => {
  expect(await (await serve()).overSocket(query, { on: false })).toEqual({
    errors: [expect.objectContaining({ extensions: { code: "GRAPHQL_VALIDATION_FAILED" } })],
  });
});

test("a body or a message above maxBodyBytes is refused", async () => {
  const client = await serve({ maxBodyBytes: 1000 });
  const variables = { padding: "x".repeat(1000) };
  expect(await client.post("{ __typename }", variables)).toMatchObject({
    status: 413,
    errors: [{ extensions: { code: "TOO_LARGE" } }],
  });
  expect((await client.overSocket("{ __typename }", variables)).closeCode).toBe(1009);
});

test("a socket that has not been admitted may send only a greeting", async () => {
  const { socket, send } = await rawSocket((await serve()).url);
  socket.on("error", () => {});
  send({ type: "connection_init", payload: { padding: "x".repeat(1_000_000) } });
  expect(await new Promise((resolve) => socket.once("close", resolve))).toBe(1006);
});

test("a variable with faults by the thousand gets its first few, over either transport", async () => {
  const client = await serve();
  const query = "mutation ($input: CreateTwinInput!) { createTwin(input: $input) { errors { code } } }";
  const input = { name: "faulty", grid: { buses: [{ id: "a", baseKv: 1 }, ...Array(50_000).fill({ id: "b" })] } };
  for (const { errors } of [await client.post(query, { input }), await client.overSocket(query, { input })]) {
    expect(errors![0]).toMatchObject({
      message: expect.stringContaining("input.grid.buses[1]"),
      extensions: { code: "BAD_USER_INPUT" },
    });
    expect(errors!.length).toBeLessThan(100);
  }
});

test("a page size in a variable counts towards the cost", async () => {
  const query = "query ($size: Int) { twins(first: $size) { nodes { runs(first: $size) { nodes { id } } } } }";
  const client = await serve();
  expect([(await client.post(query, { size: 10 })).status, (await client.post(query, { size: 1000 })).status]).toEqual([
    200, 400,
  ]);
});

test("a bad variable is not echoed in full", async () => {
  const { errors } = await (
    await serve()
  ).post("query ($first: Int) { twins(first: $first) { totalCount } }", { first: "x".repeat(100_000) });
  expect(errors![0].message).toMatch(/^Variable "\$first"/);
  expect(errors![0].message.length).toBeLessThan(3000);
});

test("requests over HTTP and WebSocket draw on one rate, by the address that a trusted proxy reports", async () => {
  const client = await serve({ maxRequestsPerMinute: 5 }, { trustProxy: 1 });
  const socket = client.connect({ lazy: false, onNonLazyError: () => {} });
  const codes: string[] = [];
  for (let turn = 0; turn < 6; turn++) {
    const { errors } = await (turn % 2
      ? client.post("{ __typename }")
      : client.overSocket("{ __typename }", {}, socket));
    codes.push(errors?.[0].extensions.code ?? "served");
  }
  // Opening the socket and greeting are two requests.
  expect(codes).toEqual([...Array(3).fill("served"), ...Array(3).fill("RATE_LIMITED")]);
  const refused = await fetch(`${client.url}/gis/twins/${twinId}`);
  expect(refused.status).toBe(429);
  expect(Number(refused.headers.get("retry-after"))).toBeGreaterThan(0);
  expect((await fetch(`${client.url}/metrics`, { headers: { "x-forwarded-for": "192.0.2.1" } })).status).toBe(200);
  expect(
    (await fetch(`${client.url}/metrics`, { headers: { "x-forwarded-for": "192.0.2.1, 127.0.0.1" } })).status,
  ).toBe(429);
});

test("a socket holds at most maxSubscriptions, and has room again when one ends", async () => {
  const client = await serve({ maxSubscriptions: 2 });
  const socket = client.connect();
  const open = [client.subscribe(changes, {}, socket), client.subscribe(changes, {}, socket)];
  for (const events of open) await events.next();
  expect((await client.overSocket(changes, {}, socket)).errors).toMatchObject([
    { extensions: { code: "TOO_MANY_SUBSCRIPTIONS" } },
  ]);
  await open[0].return();
  expect((await client.overSocket(changes, {}, socket)).data).toEqual({ twinChanged: { revision: 1 } });
});

test("a client that uses an id again at once leaves no stream behind", async () => {
  const { url } = await serve();
  const { socket, send, greet } = await rawSocket(url);
  await greet();
  const subscribe = { type: "subscribe", id: "1", payload: { query: changes } };
  for (const message of [subscribe, { type: "complete", id: "1" }, subscribe]) send(message);
  await once(socket, "message");
  socket.close();
  await until(async () => (await metric(url, "subscriptions")) + (await metric(url, "websockets")) === 0);
  expect(database.store.notifications.watcherCount).toBe(0);
});

test("a caller holds at most maxSockets", async () => {
  const client = await serve({ maxSockets: 1 });
  await client.subscribe(changes).next();
  expect(await client.overSocket(changes)).toMatchObject({
    closeCode: 1013,
    errors: [{ message: expect.stringContaining("maxSockets") }],
  });
});

test("runs beyond maxQueuedRuns are refused", async () => {
  const client = await serve({ maxQueuedRuns: 1 });
  const { run } = await client.mutate("computeHeadroom", { twinId }, "run { id }");
  expect((await client.attempt("computeHeadroom", { twinId })).errors).toMatchObject([{ code: "QUEUE_FULL" }]);
  expect((await client.mutate("cancelRun", { runId: run.id }, "run { state }")).run.state).toBe("CANCELLED");
  await client.mutate("computeHeadroom", { twinId });
});

test.each([
  [{ maxImportSeconds: 0.001 }, "TOO_LARGE"],
  [{ maxImportMegabytes: 4 }, "TOO_LARGE"],
  [{ maxImports: 0 }, "QUEUE_FULL"],
])("an import beyond %j is refused with %s", async (limits, code) => {
  const { errors } = await (
    await serve(limits)
  ).attempt("importTwin", { files: [{ name: "case.json", text: JSON.stringify(smallTwin()) }] });
  expect(errors).toMatchObject([{ code, message: expect.stringContaining(Object.keys(limits)[0]) }]);
});

test("a subscriber that has vanished is dropped, with all that it held", async () => {
  const { url } = await serve({}, { pingMs: 500 });
  const { socket, send, greet } = await rawSocket(url, { autoPong: false });
  const closed = once(socket, "close");
  await greet();
  send({ type: "subscribe", id: "1", payload: { query: changes } });
  await closed;
  await until(async () => (await metric(url, "subscriptions")) + (await metric(url, "websockets")) === 0);
  expect(database.store.notifications.watcherCount).toBe(0);
});

test("a subscriber that stops reading holds its events back, and gets them all when it reads again", async () => {
  const revisions = 40;
  const { id } = await database.store.twins.create({ ...smallTwin(), description: "x".repeat(20_000) });
  for (let revision = 2; revision <= revisions; revision++)
    await database.store.twins.edit(id, { name: `${revision}` });
  const { url } = await serve({}, { pingMs: 100_000 });
  const { socket, send, greet } = await rawSocket(url);
  await greet();
  socket.pause();
  // At 2 MB an event, the network's buffers hold only a few.
  const query = `subscription { twinChanged(twinId: "${id}", after: 0) { number twin { ${repeat(100, (at) => `d${at}: description`)} } } }`;
  send({ type: "subscribe", id: "1", payload: { query } });
  await until(async () => (await metric(url, "subscription_events_total")) > 0);

  // Another subscriber gets through the whole stream meanwhile.
  for await (const { number } of clientOf(url).subscribe(query)) if (number === revisions) break;
  expect((await metric(url, "subscription_events_total")) - revisions).toBeLessThan(revisions / 2);

  const numbers: number[] = [];
  socket.on("message", (data) => numbers.push(JSON.parse(String(data)).payload.data.twinChanged.number)).resume();
  await until(() => numbers.length === revisions);
  expect(numbers).toEqual(Array.from({ length: revisions }, (_, at) => at + 1));
});
