import { once } from "node:events";
import { request } from "node:http";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { getNullableType, isInputObjectType, isListType, isNonNullType } from "graphql";
import WebSocket from "ws";
import { startServer } from "../../src/api/index.js";
import { ROUTES } from "../../src/api/transport/http.js";
import { RESOURCES } from "../../src/gis/openapi.js";
import { ROLES } from "../../src/store/index.js";
import { clientOf } from "../support/client.js";
import { createTestStore } from "../support/database.js";
import { publishedSchema } from "../support/graphql-results.js";
import { startTestServer, type TestServer } from "../support/server.js";
import { ONE_HOUR_FLEET, smallTwin } from "../support/stored-twins.js";

/** The least role for each root field. A field that is missing here fails the tests. */
const FIELD_RULES = {
  READ: [
    ...["twins", "twin", "run", "runs", "defaultScenario", "server"],
    ...["solveProgress", "trafficStates", "sopDispatch", "gridStates", "twinChanged", "capacityChanged"],
  ],
  PLAN: [
    ...["createTwin", "importTwin", "editTwin", "saveScenario", "deleteScenario", "solveHostingCapacity", "checkFleet"],
    ...["computeHeadroom", "rankUpgrades", "startSweep", "startUncertaintyStudy", "cancelRun"],
  ],
  ADMIN: ["deleteTwin"],
};

const GIS_PARAMETERS = { collectionId: "buses", featureId: "a", z: 0, x: 0, y: 0 };

/** For each route, whether it needs a key, and paths below it. `RUN` stands for a run's id. */
const ROUTE_RULES = {
  "/health": { needsKey: false, paths: [""] },
  "/ready": { needsKey: false, paths: [""] },
  "/metrics": { needsKey: true, paths: [""] },
  "/graphql": { needsKey: true, paths: ["?query={__typename}", "/?query={__schema{queryType{name}}}"] },
  "/gis": {
    needsKey: true,
    paths: RESOURCES.map(({ path }) => `/runs/RUN${path.replace(/{(\w+)}/g, (_, name) => GIS_PARAMETERS[name])}`),
  },
  "/": { needsKey: false, paths: [""] },
};

/** A value of the type that GraphQL accepts. It names nothing that exists, so no mutation changes what others need. */
function anyValue(type) {
  const inner = getNullableType(type);
  if (isListType(inner)) return "[]";
  if (isInputObjectType(inner)) return `{ ${anyArguments(Object.values(inner.getFields()))} }`;
  return String(inner) === "Int" ? "1" : '"none"';
}
const anyArguments = (args) =>
  args
    .filter(({ type }) => isNonNullType(type))
    .map(({ name, type }) => `${name}: ${anyValue(type)}`)
    .join(", ");

const rootFields = (["query", "mutation", "subscription"] as const).flatMap((type) =>
  Object.values(publishedSchema.getRootType(type as any)!.getFields()).map(({ name, args }) => {
    const given = anyArguments(args);
    return { type, name, operation: `${type} { ${name}${given && `(${given})`} { __typename } }` };
  }),
);

const codeOf = ({ errors }: any) => errors?.[0].extensions?.code;

/** `fetch` does not let its caller choose the Host header. */
async function get(url: string, headers = {}, method = "GET") {
  const [response] = await once(request(url, { headers, method, agent: false }).end(), "response");
  response.resume();
  return response;
}

async function upgradeStatus(url: string, headers) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/graphql`, "graphql-transport-ws", { headers }).on(
    "error",
    () => {},
  );
  const status = await Promise.race([
    once(socket, "open").then(() => 101),
    once(socket, "unexpected-response").then(([, response]) => response.statusCode),
  ]);
  socket.terminate();
  return status;
}

describe("once keys exist", () => {
  let server: TestServer;
  let twinId: string;
  let runId: string;
  const keys: Record<string, string | undefined> = { none: undefined, unknown: "vlk_unknown" };
  beforeAll(async () => {
    server = await startTestServer();
    twinId = (await server.store.twins.create(smallTwin())).id;
    runId = (await server.mutate("solveHostingCapacity", { twinId, scenario: ONE_HOUR_FLEET }, "run { id }")).run.id;
    await server.finished(runId);
    for (const role of ROLES) keys[role] = (await server.store.keys.create(role, role)).secret;
    keys.revoked = (await server.store.keys.create("revoked", "ADMIN")).secret;
    await server.store.keys.revoke("revoked");
  });
  afterAll(() => server.close());

  test("every root field and every route has a rule", () => {
    expect(rootFields.map(({ name }) => name).sort()).toEqual(Object.values(FIELD_RULES).flat().sort());
    expect([...ROUTES].sort()).toEqual(Object.keys(ROUTE_RULES).sort());
  });

  test.each(rootFields)("$name needs its role, over HTTP and over WebSocket", async ({ type, name, operation }) => {
    for (const without of ["none", "unknown", "revoked"]) {
      const client = clientOf(server.url, keys[without]);
      const answer = await client.post(operation);
      expect([answer.status, codeOf(answer), answer.data]).toEqual([401, "UNAUTHENTICATED", undefined]);
      expect((await client.overSocket(operation)).closeCode).toBe(4403);
    }
    const needed = ROLES.findIndex((role) => FIELD_RULES[role].includes(name));
    for (const [rank, role] of ROLES.entries()) {
      const client = clientOf(server.url, keys[role]);
      const expected = rank < needed ? "FORBIDDEN" : type === "subscription" ? "NOT_FOUND" : undefined;
      const answers = [
        await client.overSocket(operation),
        ...(type === "subscription" ? [] : [await client.post(operation)]),
      ];
      for (const answer of answers) expect([codeOf(answer), Boolean(answer.data)]).toEqual([expected, !expected]);
    }
  });

  const routes = Object.entries(ROUTE_RULES).flatMap(([route, { needsKey, paths }]) =>
    paths.map((path) => ({ path: route + path, needsKey })),
  );

  test.each(routes)("$path needs a key: $needsKey", async ({ path, needsKey }) => {
    for (const [holder, key] of Object.entries(keys)) {
      const headers = { "content-type": "application/json", ...(key && { authorization: `Bearer ${key}` }) };
      const { statusCode } = await get(server.url + path.replace("RUN", runId), headers);
      if (needsKey && !ROLES.includes(holder as any)) expect(statusCode).toBe(401);
      else expect([200, 204]).toContain(statusCode);
    }
  });

  test("a mutation that the role does not allow changes nothing", async () => {
    await clientOf(server.url, keys.PLAN).post(
      `mutation { gone: deleteTwin(input: { twinId: "${twinId}" }) { twinId } }`,
    );
    expect(await server.store.twins.get(twinId)).toBeDefined();
  });

  test("a socket may carry its key as a header, or as GraphiQL sends it", async () => {
    const authorization = `Bearer ${keys.PLAN}`;
    class WithHeader extends WebSocket {
      constructor(url, protocol) {
        super(url, protocol, { headers: { authorization } });
      }
    }
    for (const options of [{ webSocketImpl: WithHeader }, { connectionParams: { Authorization: authorization } }]) {
      const { data } = await server.overSocket("{ server { role keyName } }", {}, server.connect(options));
      expect(data.server).toEqual({ role: "PLAN", keyName: "PLAN" });
    }
  });

  test("revoking a key closes its open sockets, and no others", async () => {
    const { secret } = await server.store.keys.create("passing", "READ");
    const [doomed, other] = [secret, keys.READ].map((key) =>
      clientOf(server.url, key).subscribe(`subscription { twinChanged(twinId: "${twinId}", after: 0) { revision } }`),
    );
    await Promise.all([doomed.next(), other.next()]);
    await server.store.keys.revoke("passing");
    await expect(doomed.next()).rejects.toMatchObject({ code: 4403 });
    await server.store.twins.edit(twinId, { name: "renamed" });
    expect((await other.next()).value).toEqual({ revision: 2 });
    await other.return();
  });
});

describe("on loopback without keys", () => {
  let server: TestServer;
  beforeAll(async () => {
    server = await startTestServer({
      threads: 0,
      allowedOrigins: ["https://Maps.example.com/"],
      allowedHosts: ["voltlane.example.com"],
    });
  });
  afterAll(() => server.close());

  test.each([
    [{}, true],
    [{ host: "localhost:4000", origin: "http://localhost:4000" }, true],
    [{ host: "[::1]:4000" }, true],
    [{ host: "voltlane.example.com", origin: "https://voltlane.example.com" }, true],
    [{ origin: "https://maps.example.com" }, true],
    [{ origin: "http://maps.example.com" }, false],
    [{ origin: "https://maps.example.com.example.org" }, false],
    [{ host: "localhost:4000", origin: "http://localhost:3000" }, false],
    [{ origin: "null" }, false],
    [{ host: "example.org", origin: "http://example.org" }, false],
    [{ host: "127.0.0.1.example.org" }, false],
    [{ host: "example.org@localhost" }, false],
  ])("the headers %j are let in: %s", async (headers, allowed) => {
    for (const path of ["/metrics", "/"])
      expect((await get(server.url + path, headers)).statusCode).toBe(allowed ? 200 : 403);
    expect(await upgradeStatus(server.url, headers)).toBe(allowed ? 101 : 403);
  });

  test("only listed origins get CORS headers", async () => {
    const preflight = (origin) =>
      get(`${server.url}/graphql`, { origin, "access-control-request-method": "POST" }, "OPTIONS");
    expect((await preflight("https://maps.example.com")).headers["access-control-allow-origin"]).toBe(
      "https://maps.example.com",
    );
    expect((await preflight("https://example.org")).headers["access-control-allow-origin"]).toBeUndefined();
  });

  test("anyone is an admin until the first key is made, which also closes their sockets", async () => {
    const { twin } = await server.mutate("createTwin", smallTwin(), "twin { id }");
    expect(await server.query("{ server { role keyName } }")).toEqual({ server: { role: "ADMIN", keyName: null } });
    const events = server.subscribe(`subscription { twinChanged(twinId: "${twin.id}", after: 0) { revision } }`);
    await events.next();
    await server.store.keys.create("first", "READ");
    expect((await server.post("{ __typename }")).status).toBe(401);
    await expect(events.next()).rejects.toMatchObject({ code: 4403 });
    await server.store.keys.revoke("first");
    expect((await server.post("{ __typename }")).status).toBe(401);
  });
});

test("the server does not start beyond loopback without a live key, nor with a wildcard origin", async () => {
  const { store, close } = await createTestStore();
  try {
    await expect(startServer({ store, host: "0.0.0.0", port: 0 })).rejects.toThrow("voltlane keys create");
    await store.keys.create("old", "ADMIN");
    await store.keys.revoke("old");
    await expect(startServer({ store, host: "0.0.0.0", port: 0 })).rejects.toThrow("voltlane keys create");
    await expect(startServer({ store, port: 0, allowedOrigins: ["*"] })).rejects.toThrow("allowedOrigins");
  } finally {
    await close();
  }
});
