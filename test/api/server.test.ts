import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { pino } from "pino";
import { startServer } from "../../src/api/index.js";
import { openStore } from "../../src/store/index.js";
import { clientOf } from "../support/client.js";
import { createTestDatabase } from "../support/database.js";
import { startTestServer, type TestServer } from "../support/server.js";
import { smallTwin } from "../support/stored-twins.js";

const log: any[] = [];
let server: TestServer;
beforeAll(async () => {
  const logger = pino({}, { write: (line) => void log.push(JSON.parse(line)) });
  server = await startTestServer({ threads: 0, logger, baseMapUrl: "https://tiles.example.com/{z}/{x}/{y}.png" });
});
afterAll(() => server.close());

test("the dashboard may load only its own files and the base map", async () => {
  const page = await fetch(server.url);
  expect(page.headers.get("cache-control")).toBe("no-cache");
  const policy = page.headers.get("content-security-policy")!.split(";");
  expect(policy).toEqual(
    expect.arrayContaining(["default-src 'self'", "connect-src 'self' https://tiles.example.com"]),
  );
  const script = /src="\.?\/(assets\/[^"]+\.js)"/.exec(await page.text())![1];
  expect((await fetch(`${server.url}/${script}`, { method: "HEAD" })).headers.get("cache-control")).toContain(
    "immutable",
  );
});

test("a browser gets GraphiQL, which names no other site's script or style", async () => {
  const page = await fetch(`${server.url}/graphql`, { headers: { accept: "text/html,*/*;q=0.8" } });
  const html = await page.text();
  expect(html).toContain("<title>Voltlane GraphiQL</title>");
  expect(html).not.toMatch(/<(script|link)[^>]{0,100}(src|href)="http/);
  expect(page.headers.get("content-security-policy")).toContain("default-src 'self'");
});

test.each([
  ["a body that is not JSON", "/graphql", "{", 400],
  ["no operation", "/graphql", "{}", 400],
  ["a batch", "/graphql", '[{ "query": "{ __typename }" }]', 400],
  ["two operations and no name", "/graphql", '{ "query": "query a { __typename } query b { __typename }" }', 400],
  ["a name that no operation has", "/graphql", '{ "query": "{ __typename }", "operationName": "a" }', 400],
  ["a subscription", "/graphql", '{ "query": "subscription { twinChanged(twinId: 1) { number } }" }', 400],
  ["an unknown address", "/nowhere", "{}", 404],
])("%s over HTTP gets a JSON error without a stack", async (_, path, body, status) => {
  const response = await fetch(server.url + path, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body,
  });
  const text = await response.text();
  expect(response.status).toBe(status);
  expect(JSON.parse(text).errors[0].extensions.code).not.toBe("INTERNAL_SERVER_ERROR");
  expect(text).not.toMatch(/node_modules|stacktrace/);
});

test("each request is logged with its id and counted in the metrics", async () => {
  const { twin } = await server.mutate("createTwin", smallTwin(), "twin { id }");
  await server.mutate("computeHeadroom", { twinId: twin.id });
  const { headers } = await server.post("query Named { __typename }");
  const metrics = await (await fetch(`${server.url}/metrics`)).text();
  expect(log.find(({ requestId }) => requestId === headers.get("x-request-id"))).toMatchObject({
    path: "/graphql",
    operationName: "Named",
    status: 200,
  });
  expect(metrics.split("\n")).toEqual(
    expect.arrayContaining([
      'voltlane_graphql_operations_total{type="mutation",transport="http"} 2',
      expect.stringMatching(/^voltlane_http_request_duration_seconds_count{route="\/graphql",status="200"} [34]$/),
      'voltlane_runs{kind="HEADROOM",state="QUEUED"} 1',
      "voltlane_database_up 1",
      expect.stringMatching(/^process_resident_memory_bytes \d+/),
    ]),
  );
});

test("the cause of an internal error goes to the log, and only its id to the client", async () => {
  const { id } = await server.store.twins.create(smallTwin());
  await server.store.database.pool.query("ALTER TABLE revisions RENAME TO hidden");
  const answers = [
    await server.post("{ twins { nodes { id } } }"),
    await server.post(`mutation { editTwin(input: { twinId: "${id}", name: "x" }) { errors { message } } }`),
    await server.overSocket("{ twins { nodes { id } } }"),
    await server.overSocket(`subscription { twinChanged(twinId: "${id}") { number } }`),
    await (await fetch(`${server.url}/gis/twins/${id}/collections`)).json(),
  ];
  await server.store.database.pool.query("ALTER TABLE hidden RENAME TO revisions");
  for (const { errors } of answers as any[]) {
    expect(errors).toMatchObject([{ extensions: { code: "INTERNAL_SERVER_ERROR" } }]);
    expect(JSON.stringify(errors)).not.toMatch(/revisions|prisma|\.[jt]s/i);
    expect(log.find(({ errorId }) => errorId === errors[0].extensions.errorId).err.message).toContain("revisions");
  }
});

test("without its database a server is alive but not ready, and says so", async () => {
  const database = await createTestDatabase();
  const store = await openStore(database.url);
  const { url, close } = await startServer({ store, port: 0 });
  const statuses = () => Promise.all(["health", "ready"].map(async (probe) => (await fetch(`${url}/${probe}`)).status));
  try {
    expect(await statuses()).toEqual([200, 200]);
    await database.close();
    expect(await statuses()).toEqual([200, 503]);
  } finally {
    await close();
    await store.close();
  }
});

test("a client that keeps `after` up to date gets each event once across a restart", async () => {
  const { store } = server;
  const { id } = await store.twins.create(smallTwin());
  const first = await startServer({ store, port: 0 });
  const client = clientOf(first.url);
  let second;
  const closeCodes: number[] = [];
  const socket = client.connect({
    retryAttempts: 1,
    on: { closed: ({ code }) => closeCodes.push(code) },
    async retryWait() {
      await first.close();
      await store.twins.edit(id, { name: "missed" });
      second = await startServer({ store, port: Number(new URL(first.url).port) });
    },
  });
  const variables = { after: 0 };
  const events = client.subscribe(
    `subscription ($after: Int) { twinChanged(twinId: "${id}", after: $after) { number } }`,
    variables,
    socket,
  );
  variables.after = (await events.next()).value.number;
  await first.close();
  expect([variables.after, (await events.next()).value.number, closeCodes]).toEqual([1, 2, [1001]]);
  await client.disconnect();
  await second.close();
});

test("a port that is taken is an input error with a cure", async () => {
  const port = Number(new URL(server.url).port);
  await expect(startServer({ store: server.store, port })).rejects.toThrow(
    `Port ${port} of 127.0.0.1 is in use. Choose another with --port.`,
  );
});
