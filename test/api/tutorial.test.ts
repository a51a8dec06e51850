// Follows docs/tutorial.md step by step, with its own script and operations.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { solveHostingCapacity } from "../../src/capacity/index.js";
import { parseCase } from "../../src/twin/index.js";
import { plain, rebuildResult } from "../support/graphql-results.js";
import { startTestServer, type TestServer } from "../support/server.js";

const page = readFileSync("docs/tutorial.md", "utf8");
const blocks = (language) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, text]) => text);
const operations = Object.fromEntries(blocks("graphql").map((text) => [/^\w+ (\w+)/.exec(text)![1], text]));
const HOURS = Array.from({ length: 24 }, (_, hour) => `${String(hour).padStart(2, "0")}:00`);

let server: TestServer;
const folder = mkdtempSync(join(tmpdir(), "voltlane-tutorial-"));
const ids: { twinId?: string; runId?: string } = {};
beforeAll(async () => void (server = await startTestServer()));
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await server.close();
});

async function run(name) {
  const [answer] = Object.values<any>(await server.query(operations[name], ids));
  expect(answer.errors ?? []).toEqual([]);
  return answer;
}

test("the script imports a MATPOWER grid and TNTP roads", async () => {
  writeFileSync(join(folder, "import.mjs"), blocks("js")[0]);
  const command = blocks("sh")[0].replace("node import.mjs", `"${process.execPath}" "${join(folder, "import.mjs")}"`);
  const { stdout } = await promisify(execFile)("sh", ["-c", command], {
    env: { ...process.env, API: `${server.url}/graphql` },
  });
  const { twin } = JSON.parse(stdout).data.importTwin;
  expect(twin.counts).toMatchObject({ buses: 8, branches: 8, roadNodes: 6, links: 16 });
  ids.twinId = twin.id;
  expect((await run("Elements")).grid.branches.nodes).toContainEqual({
    id: "5-8",
    from: "5",
    to: "8",
    closed: false,
    ratingMva: 4,
  });
});

test("each edit makes one revision", async () => {
  for (const [at, name] of ["AddStations", "AddProfiles", "AddTrafficProfile"].entries())
    expect((await run(name)).twin.revision).toBe(at + 2);
  await run("SaveFleet");
});

test("a client gets progress and 24 traffic and 24 SOP events, and one that comes after the end gets the same", async () => {
  ids.runId = (await run("Solve")).run.id;
  const follow = () =>
    Promise.all(["Progress", "Traffic", "Dispatch"].map((name) => server.collect(operations[name], ids)));
  const live = await follow();
  const [progress, traffic, dispatch] = live;
  expect(progress.map(({ number }) => number)).toEqual(progress.map((_, at) => at + 1));
  expect(progress.some(({ state, phase }) => state === "RUNNING" && phase)).toBe(true);
  expect(progress.at(-1).state).toBe("SUCCEEDED");
  expect(traffic.map(({ time, links }) => [time, links.length])).toEqual(HOURS.map((time) => [time, 16]));
  expect(dispatch.map(({ time, sops }) => [time, sops[0].id])).toEqual(HOURS.map((time) => [time, "tie"]));
  expect(await follow()).toEqual(live);
});

test("the result read through GraphQL is all that the library gives for the exported case", async () => {
  const { caseFile } = (await server.query(`{ twin(id: "${ids.twinId}") { caseFile } }`)).twin;
  const { twin, scenario } = parseCase(JSON.parse(caseFile));
  expect(scenario.fleet.map(({ name }) => name)).toEqual(["errands", "residents"]);
  expect([...twin.grid.loads, ...twin.roads.trips].filter(({ profile }) => !profile)).toEqual([]);
  expect(plain(await rebuildResult(server, ids.runId!))).toEqual(plain(await solveHostingCapacity(twin, scenario)));
});

test("a higher forecast brings a lower capacity, with no solve asked for", async () => {
  const { result } = await run("Answer");
  expect(result.status).toBe("SOLVED");
  await run("Stand");
  const { revision } = (await run("Forecast")).twin;
  let latest;
  for await (const event of server.subscribe(operations.Capacities, ids))
    if ((latest = event.run).revision === revision) break;
  expect(latest.result.capacity).toBeGreaterThan(0);
  expect(latest.result.capacity).toBeLessThan(result.capacity);
});
