import { afterAll, beforeAll, describe, expect, it } from "@jest/globals";
import { startTestServer } from "../support/server.js";
import { ONE_HOUR_FLEET, smallTwin } from "../support/stored-twins.js";

let server, twinId;
beforeAll(async () => {
  server = await startTestServer();
  const twin: any = smallTwin(2);
  twin.grid.buses.push({ id: "c", baseKv: 10 });
  twin.grid.substations.push({ id: "other", bus: "c", ratingMva: 1 });
  twin.grid.sops = [{ id: "link", from: "b", to: "c", ratingMva: 5 }];
  twinId = (await server.store.twins.create(twin)).id;
});
afterAll(() => server.close());

const get = (path) => fetch(`${server.url}/gis/${path}`);
const properties = async (dataset, feature) =>
  ((await (await get(`${dataset}/collections/${feature}`)).json()) as any).properties;

async function run(mutation, request = {}) {
  const scenario = { ...ONE_HOUR_FLEET, sopRatingMva: 0 };
  const { run } = await server.mutate(mutation, { twinId, scenario, ...request }, "run { id }");
  await server.finished(run.id);
  return `runs/${run.id}`;
}

describe("the GIS endpoints of a server", () => {
  let solved;

  it("give a capacity run's plan, with the SOP rating that its scenario set", async () => {
    solved = await run("solveHostingCapacity");
    expect(await properties(solved, "stations/items/depot?step=0")).toMatchObject({ powerKw: expect.closeTo(1500, 3) });
    expect(await properties(solved, "substations/items/source")).toMatchObject({
      highestLoading: expect.closeTo(1, 6),
      bindingLimit: "SUBSTATION_RATING",
    });
    expect((await properties(solved, "sops/items/link")).ratingMva).toBe(0);
    expect((await properties(`twins/${twinId}`, "sops/items/link")).ratingMva).toBe(5);
  });

  it("give a fleet check's violations, and a headroom run's room", async () => {
    const checked = await run("checkFleet", { vehicles: 200 });
    expect((await properties(checked, "substations/items/source")).violatedLimit).toBe("SUBSTATION_RATING");
    const headroom = await run("computeHeadroom", { steps: [5] });
    expect((await properties(headroom, "buses/items/b?step=5")).headroomKw).toBeCloseTo(1500, 0);
  });

  it("follow a twin's edits, and leave a run at its revision", async () => {
    const rating = async (dataset) => (await properties(dataset, "substations/items/source")).ratingMva;
    expect(await rating(`twins/${twinId}`)).toBe(2);
    await server.store.twins.edit(twinId, { substations: { upsert: [{ id: "source", ratingMva: 3 }] } });
    expect([await rating(`twins/${twinId}`), await rating(solved)]).toEqual([3, 2]);
  });

  it("forget a deleted twin and its runs, though they were cached", async () => {
    await server.store.twins.delete(twinId);
    const paths = [`twins/${twinId}`, solved].map((dataset) => `${dataset}/collections/substations/items/source`);
    for (const path of [...paths, "runs/not-an-id"]) expect((await get(path)).status).toBe(404);
  });
});
