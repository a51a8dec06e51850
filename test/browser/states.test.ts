// What the dashboard shows when things are not simply fine. The server has no worker until a test starts one.
import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "@jest/globals";
import { startWorker } from "../../src/jobs/index.js";
import { launchBrowser, mapDrawn, openPage, shows } from "../support/browser.js";
import { gate, removeGates } from "../support/runs.js";
import { startTestServer } from "../support/server.js";
import { town } from "./town.js";

let server, browser, worker, page, mishaps, tilesUrl;
const tiles = createServer((_request, response) =>
  response.writeHead(204, { "access-control-allow-origin": "*" }).end(),
);

beforeAll(async () => {
  await once(tiles.listen(0, "127.0.0.1"), "listening");
  tilesUrl = `http://127.0.0.1:${(tiles.address() as any).port}`;
  const baseMap = { baseMapUrl: `${tilesUrl}/{z}/{x}/{y}.png`, baseMapAttribution: "<b>Test tiles</b>" };
  [server, browser] = await Promise.all([startTestServer({ threads: 0, ...baseMap }), launchBrowser()]);
});
afterEach(async () => {
  await page?.close();
  expect(mishaps).toEqual([]);
});
afterAll(async () => {
  await Promise.all([browser?.close(), worker?.stop()]);
  tiles.close();
  await server?.close();
});

const button = (name) => page.getByRole("button", { name, exact: true });
const panel = () => page.getByRole("tabpanel");

async function open(content, size = {}) {
  const files = [{ name: "town.json", text: JSON.stringify(content) }];
  const { twin } = await server.mutate("importTwin", { files }, "twin { id }");
  ({ page, mishaps } = await openPage(browser, `${server.url}/?twin=${twin.id}`, { origins: [tilesUrl], ...size }));
  return twin.id;
}

describe("the dashboard", () => {
  it("cancels a run, and draws the base map that the server names", async () => {
    const tileRequest = once(tiles, "request");
    await open(town());
    await button("Solve").click();
    await shows(panel(), "Waiting for a worker");
    await button("Cancel").click();
    await shows(panel(), "This run was cancelled");
    expect((await tileRequest)[0].url).toMatch(/^\/\d+\/\d+\/\d+\.png$/);
    await shows(page.getByRole("region", { name: "Map", exact: true }), "<b>Test tiles</b>");
  });

  it("shows the bounds while a run is under way, and then a time limit and a local bound", async () => {
    const script = new URL("./fixtures/hurried-thread.mjs", import.meta.url);
    const hurried = await startWorker(server.store, { threads: 1, script });
    const { twin, open: goOn } = gate();
    try {
      await open({ ...town(), description: twin.description });
      await button("Solve").click();
      await shows(panel(), /Finding the largest fleet.*At most 200.*Best replayed plan 120.*Gap40\.00%/);
      goOn();
      await shows(
        panel(),
        /150 vehicles a day.*Stopped at the time limit.*The upper bound is local.*Local upper bound200/,
      );
    } finally {
      goOn();
      await hurried.stop();
      removeGates();
    }
  });

  it("draws a schematic on a tablet, and says when the twin has changed since the result", async () => {
    worker = await startWorker(server.store, { threads: 1 });
    const twinId = await open(town({ located: false }), { width: 768, height: 1024 });
    await button("Solve").click();
    await shows(panel(), "150 vehicles a day");
    await mapDrawn(page);
    await shows(page.locator(".map-note"), /^Schematic layout: this twin has no coordinates\.$/);
    expect(await page.locator("main").evaluate((main) => main.scrollWidth)).toBe(768);

    await server.mutate("editTwin", { twinId, name: "Renamed" }, "twin { id }");
    await shows(panel(), "This run belongs to revision 1, and the twin is now at revision 2.");
  });

  it("tells a grid that is over its limits from one that is full", async () => {
    await open(town({ ratingMva: 0.4 }));
    await button("Solve").click();
    await shows(panel(), /Over its limits without any vehicles.*18:00–19:000\.50limit 0\.40 MVA/);
  });

  it("says when nothing limits the fleet, with the warnings", async () => {
    await open(town({ ratingMva: null }));
    await button("Solve").click();
    await shows(panel(), /No limit.*Nothing limits the fleet.*warning.*rating/i);
  });

  it("says why a twin cannot be solved, and that a twin does not exist", async () => {
    await open({ ...town(), stations: [] });
    await button("Solve").click();
    await shows(page.getByRole("alert"), /This cannot be solved.*station/);
    await page.goto(`${server.url}/?twin=missing`);
    await shows(page.getByRole("alert"), "This server has no such twin.");
  });

  it("gives the answer without a map in a browser that has no WebGL", async () => {
    await open(town());
    await page.addInitScript("HTMLCanvasElement.prototype.getContext = () => null");
    await page.reload();
    await shows(page.getByRole("alert"), "The map cannot be drawn");
    await button("Solve").click();
    await shows(page.getByRole("figure", { name: "Charging by mode" }), "Fixed 1.50");
  });

  it("asks for a key once the server has one, and sends it for queries, maps and live changes", async () => {
    const { scenario, ...twin } = town();
    const { id } = await server.store.twins.create(twin);
    const { secret } = await server.store.keys.create("viewer", "READ");
    ({ page, mishaps } = await openPage(browser, `${server.url}/?twin=${id}`, { origins: [tilesUrl] }));
    const enter = async (key) => {
      await page.getByRole("dialog", { name: "This server needs an API key" }).getByLabel("API key").fill(key);
      await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
    };
    await enter("wrong");
    await shows(page.getByRole("alert"), "That key is unknown or revoked");
    await enter(secret);
    await mapDrawn(page);
    expect(page.url()).not.toContain(secret);

    await server.store.twins.edit(id, { stations: { upsert: [{ id: "second", bus: "b", chargerKw: 11 }] } });
    await shows(panel(), "2 charging stations");
    await button("Solve").click();
    await shows(page.getByRole("alert"), "needs a key with the role PLAN");

    await server.store.keys.revoke("viewer");
    await button("Solve").click();
    await shows(page.getByRole("alert"), "That key is unknown or revoked");
  });
});
