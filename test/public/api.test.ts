import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { rebuildResult } from "../support/graphql-results.js";
import { publicPath } from "../support/public-data.js";
import { startTestServer, type TestServer } from "../support/server.js";

let server: TestServer;
const folder = mkdtempSync(join(tmpdir(), "voltlane-api-"));
beforeAll(async () => void (server = await startTestServer()));
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await server.close();
});

const upload = (path) => ({ name: basename(path), bytes: readFileSync(publicPath(path), "base64") });

/** What the independent checker says of a result that was read through GraphQL. */
function check(caseFile: string, result) {
  const paths = [join(folder, "case.json"), join(folder, "result.json")];
  writeFileSync(paths[0], caseFile);
  writeFileSync(paths[1], JSON.stringify(result));
  const { stdout, stderr } = spawnSync(process.execPath, [publicPath("tools/check-plan.mjs"), ...paths], {
    encoding: "utf8",
  });
  return stdout.trim() + stderr;
}

const HOMES = [
  0.5, 0.45, 0.4, 0.4, 0.4, 0.45, 0.55, 0.7, 0.75, 0.7, 0.7, 0.7, 0.7, 0.7, 0.7, 0.7, 0.8, 0.9, 1, 1, 0.9, 0.8, 0.7,
  0.6,
];
const TRAFFIC = [1, 1, 1, 1, 1, 2, 5, 9, 10, 7, 6, 6, 6, 6, 6, 7, 9, 10, 8, 5, 4, 3, 2, 1].map((level) => level / 20);
const group = (name, mode, dwellHours) => ({ name, mode, dwellHours, share: 1, departures: TRAFFIC });

test("case33bw and Sioux Falls, with stations, SOPs and profiles added by mutation, give a plan that the checker accepts", async () => {
  const files = [
    "matpower/case33bw.m",
    ...["net", "trips", "node"].map((part) => `tntp/SiouxFalls/SiouxFalls_${part}.tntp`),
  ];
  const { twin } = await server.mutate(
    "importTwin",
    { files: files.map((file) => upload(`data/${file}`)) },
    "twin { id grid { loads { nodes { id } } } roads { trips(first: 1000) { nodes { origin destination vehiclesPerHour } } } }",
  );
  const trips = twin.roads.trips.nodes;
  await server.mutate("editTwin", {
    twinId: twin.id,
    expectedRevision: 1,
    profiles: {
      upsert: [
        { name: "homes", values: HOMES },
        { name: "traffic", values: TRAFFIC },
      ],
    },
    loads: { upsert: twin.grid.loads.nodes.map(({ id }) => ({ id, profile: "homes" })) },
    trips: {
      remove: trips.map(({ origin, destination }) => ({ origin, destination })),
      upsert: trips.map((trip) => ({ ...trip, profile: "traffic" })),
    },
    stations: {
      upsert: [
        ["8", "5"],
        ["14", "10"],
        ["25", "13"],
        ["30", "20"],
      ].map(([bus, roadNode]) => ({ id: `at-${bus}`, bus, roadNode, chargerKw: 11 })),
    },
    sops: {
      upsert: [
        ["12", "22"],
        ["25", "29"],
      ].map(([from, to]) => ({ id: `${from}-${to}`, from, to, ratingMva: 1 })),
    },
  });
  const fleet = [
    group("errands", "FIXED", 5),
    group("commuters", "ADJUSTABLE", 9),
    group("residents", "BIDIRECTIONAL", 12),
  ];
  await server.mutate("saveScenario", { twinId: twin.id, name: "default", scenario: { fleet } });
  const { run } = await server.mutate("solveHostingCapacity", { twinId: twin.id }, "run { id }");

  const follow = () =>
    Promise.all(
      [
        ["solveProgress", "state phase upperBound"],
        ["trafficStates", "step links { id flowVph travelMinutes }"],
        ["sopDispatch", "step sops { id fromMw fromMvar toMw toMvar lossMw }"],
      ].map(([stream, fields]) =>
        server.collect(`subscription { ${stream}(runId: "${run.id}") { number ${fields} } }`),
      ),
    );
  const live = await follow();
  const [progress, traffic, dispatch] = live;
  expect(progress.some(({ upperBound }) => upperBound > 0)).toBe(true);
  expect(progress.at(-1).state).toBe("SUCCEEDED");
  expect(traffic.map(({ step, links }) => [step, links.length])).toEqual(HOMES.map((_, step) => [step, 76]));
  expect(await follow()).toEqual(live);

  const result = await rebuildResult(server, run.id);
  expect(dispatch).toEqual(HOMES.map((_, step) => ({ number: step + 1, step, sops: result.steps[step].sops })));
  expect(result.capacity).toBeGreaterThan(0);
  const { caseFile } = (await server.query(`{ twin(id: "${twin.id}") { caseFile } }`)).twin;
  expect(check(caseFile, result)).toBe(`plan holds: ${result.capacity} vehicles`);
});

test("an uploaded case file gives its known answer with its own scenario", async () => {
  const { twin } = await server.mutate("importTwin", { files: [upload("cases/33bus-sop.json")] }, "twin { id }");
  const { run } = await server.mutate("solveHostingCapacity", { twinId: twin.id }, "run { id }");
  await server.finished(run.id);
  const result = await rebuildResult(server, run.id);
  const { optimum } = JSON.parse(readFileSync(publicPath("answers/capacity.json"), "utf8"))["33bus-sop"];
  expect(result.capacity).toBeGreaterThanOrEqual(0.999 * optimum - 1);
  expect(result.capacity).toBeLessThanOrEqual(1.0002 * optimum);
  expect(check(readFileSync(publicPath("cases/33bus-sop.json"), "utf8"), result)).toBe(
    `plan holds: ${result.capacity} vehicles`,
  );
});
