// One planner's sitting, from an empty server to the studies. Each test goes on from where the one before ended.
import { readFile } from "node:fs/promises";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "@jest/globals";
import { PADDING } from "../../src/web/map/camera.js";
import { launchBrowser, mapDrawn, openPage, shows } from "../support/browser.js";
import { startTestServer } from "../support/server.js";
import { fileOf, HOSTILE, town } from "./town.js";

let server, browser, page, mishaps;
beforeAll(async () => {
  [server, browser] = await Promise.all([startTestServer(), launchBrowser()]);
  ({ page, mishaps } = await openPage(browser, server.url));
});
afterEach(() => expect(mishaps.splice(0)).toEqual([]));
afterAll(() => Promise.all([browser?.close(), server?.close()]));

let lost = false;

/** After a failure the page is in no known state, so the later steps fail at once instead of each waiting in vain. */
function step(name, test) {
  it(name, async () => {
    if (lost) throw new Error("An earlier step failed.");
    lost = true;
    await test();
    lost = false;
  });
}

const button = (name) => page.getByRole("button", { name, exact: true });
const tab = (name) => page.getByRole("tab", { name });
const panel = () => page.getByRole("tabpanel");
const inspector = () => page.getByRole("complementary", { name: "Selected element" });
const chartKey = (name) => page.getByRole("figure", { name, exact: true }).getByRole("list");
const slider = () => page.getByRole("slider", { name: "Time of day" });

/** The trunk line runs through it. */
async function middleOfMap() {
  await mapDrawn(page);
  const { x, y, width, height } = await page.locator("canvas").boundingBox();
  return { x: Math.floor(x + width / 2), y: Math.floor(y + (height + PADDING.top - PADDING.bottom) / 2) };
}

async function colourOfTrunk() {
  const png = await page.screenshot({ clip: { ...(await middleOfMap()), width: 1, height: 1 } });
  const [red, , blue] = await page.evaluate(
    async (bytes) => {
      const context = new OffscreenCanvas(1, 1).getContext("2d")!;
      context.drawImage(await createImageBitmap(new Blob([new Uint8Array(bytes)])), 0, 0);
      return [...context.getImageData(0, 0, 1, 1).data];
    },
    [...png],
  );
  if (red > blue + 60) return "red";
  return blue > red + 15 ? "slate" : "blank";
}

async function startStudy(name, fields = {}) {
  await tab("Studies").click();
  if (await button("Start another study").isVisible()) await button("Start another study").click();
  const form = panel().locator("details", { has: page.locator("summary", { hasText: name }) });
  await form.locator("summary").click();
  for (const [label, value] of Object.entries<any>(fields)) {
    const field = form.getByLabel(label);
    await (value.label ? field.selectOption(value) : field.fill(value));
  }
  await form.getByRole("button", { name: "Start" }).click();
}

describe("the dashboard", () => {
  step("starts empty, and says why a bad file was refused", async () => {
    await button("Choose files").click();
    const broken = town();
    broken.stations[0].bus = "nowhere";
    await page.locator("input[type=file]").setInputFiles(fileOf(broken));
    await button("Import").click();
    await shows(page.getByRole("alert"), /Nothing was imported.*town\.json.*"nowhere"/);
  });

  step("imports a dropped file and shows the report", async () => {
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "town.json"));
      return transfer;
    }, JSON.stringify(town()));
    await page.dispatchEvent("body", "drop", { dataTransfer });
    await button("Import").click();
    await shows(
      page.getByRole("dialog", { name: "Imported Testville" }),
      /4 buses, 2 branches, 2 substations.*town\.json/,
    );
    await button("Open the twin").click();
    await shows(panel(), "4 buses, 0 road links and 1 charging station");
  });

  step("solves, and marks what limits the capacity at the time that it does", async () => {
    await button("Solve").click();
    await shows(page.getByRole("status", { name: "Hosting capacity" }), /^150$/);
    // 1% of 2 MVA is 20 kW, or two vehicles.
    await shows(panel().getByRole("listitem"), /Substation rating · 18:00–19:00\+2(\.00)?per 1%/);
    await button(`Substation rating, ${HOSTILE}`).waitFor();
    expect(await slider().getAttribute("aria-valuetext")).toBe("18:00");
  });

  step("shows each step's values as the slider moves, in the charts and on the map", async () => {
    await shows(chartKey("Charging by mode"), "Fixed 1.50");
    await shows(chartKey("Substation loading"), `${HOSTILE} 100`);
    await shows(chartKey("Voltage range"), "Lowest 0.980");
    expect(await colourOfTrunk()).toBe("red");

    await slider().fill("3");
    await shows(chartKey("Charging by mode"), "Fixed 0.00");
    await shows(chartKey("Substation loading"), `${HOSTILE} 10rural`);
    await shows(chartKey("Voltage range"), "Lowest 0.992");
    expect(await colourOfTrunk()).toBe("slate");
  });

  step("shows the day of an element that is clicked", async () => {
    const { x, y } = await middleOfMap();
    await page.mouse.click(x, y);
    await shows(inspector(), /trunk.*Loading 9\.1/);
  });

  step("shows markup in a name as text", async () => {
    await button(`Substation rating, ${HOSTILE}`).click();
    await shows(inspector().getByRole("heading"), HOSTILE);
    expect(await page.locator("main img").count()).toBe(0);
  });

  step("can be worked by keyboard", async () => {
    await page.getByRole("combobox", { name: "Find an element" }).pressSequentially("farm");
    await page.keyboard.press("Enter");
    await shows(inspector(), /farm.*Voltage 0\.9919/);
    await slider().press("End");
    for (let hour = 23; hour > 18; hour--) await page.keyboard.press("ArrowLeft");
    await shows(inspector(), "Voltage 0.9796");

    await page.keyboard.press("Shift+Tab");
    await page.keyboard.press("Space");
    await shows(page.locator("time"), /^(?!18:00)/);
    await page.keyboard.press("Space");
    await page.keyboard.press("Escape");
    await inspector().waitFor({ state: "detached" });

    await tab("Result").press("ArrowRight");
    await shows(panel(), "Saved scenario");
    await page.keyboard.press("Home");
    await shows(panel(), "What limits it");
  });

  step("holds the view in its address, for another browser to open", async () => {
    await panel().getByRole("listitem").getByRole("button").click();
    await slider().fill("7");
    await page.getByRole("checkbox", { name: /^Stations/ }).uncheck();
    await button("Zoom out").click();
    await page.waitForURL(/run=.*time=07:00&hide=stations&select=substations:main&map=[\d.]+\/48/);
    const other = await openPage(browser, page.url());
    await shows(other.page.getByRole("complementary"), "Loading 10.0");
    await shows(other.page.locator("time"), "07:00");
    expect(await other.page.getByRole("checkbox", { name: /^Stations/ }).isChecked()).toBe(false);
    await mapDrawn(other.page);
    const [here, there] = await Promise.all([page, other.page].map((each) => each.locator(".map .pin").boundingBox()));
    expect(Math.hypot(here.x - there.x, here.y - there.y)).toBeLessThan(2);
    expect(other.mishaps).toEqual([]);
    await other.page.close();
    await inspector().getByRole("button", { name: "Close" }).click();

    await button("Show the whole network").click();
    await page.waitForURL((url) => !url.searchParams.has("map"));
    await page.locator("canvas").press("ArrowLeft");
    await page.waitForURL(/map=/);
  });

  step("saves what the map shows as a file", async () => {
    await button("Share").click();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      button("Save substations-step-7.csv").click(),
    ]);
    expect(await readFile(await download.path(), "utf8")).toContain(`main,${HOSTILE},a,1,2,7,07:00,0.1`);
    await page.keyboard.press("Escape");
  });

  step("solves an edited scenario, refuses a number that it cannot read, and goes back", async () => {
    await tab("Scenario").click();
    await panel().getByText("vans").click();
    await page.getByLabel("Battery").fill("10,5");
    await button("Solve").click();
    expect(await page.getByLabel("Battery").evaluate((input) => input.validationMessage)).toContain(
      "point for decimals",
    );
    // Half the energy in the same hour is half the mean power.
    await page.getByLabel("Battery").fill("10");
    await button("Solve").click();
    await shows(page.getByRole("status", { name: "Hosting capacity" }), /^300$/);

    await page.goBack();
    await page.getByLabel("Saved scenario").selectOption({ label: "default" });
    await tab("Result").click();
    await shows(page.getByRole("status", { name: "Hosting capacity" }), /^150$/);
  });
});

describe("the dashboard's studies", () => {
  step("map the headroom", async () => {
    await startStudy("Headroom");
    await shows(panel().getByRole("listitem"), /Bus b.*1\.50 MW136 chargers/);
    await shows(page.getByRole("group", { name: "Legend" }), "Bus headroom MW");
  });

  step("check a fleet", async () => {
    await startStudy("Fleet check", { "Vehicles a day": "160" });
    await shows(panel(), /Does not hold.*2\.10limit 2 MVA/);
  });

  step("sweep a setting, and lead to each value's day", async () => {
    await startStudy("Sweep", { Setting: { label: "Battery" }, Values: "5, 10" });
    await shows(panel().getByRole("list", { name: "Capacity for each value" }), /5 kWh.*600.*10 kWh.*300/);
    await panel()
      .getByRole("button", { name: /^5 kWh/ })
      .click();
    await tab("Result").click();
    await shows(page.getByRole("status", { name: "Hosting capacity" }), /^600$/);
  });

  step("rank upgrades", async () => {
    // With a larger substation the line's 2.2 MVA binds: 200 kW more.
    await startStudy("Upgrades");
    await shows(panel().getByRole("listitem"), /\+20$/);
  });

  step("show the spread of the capacity", async () => {
    await startStudy("Uncertainty", { Samples: "3", Load: "0", Departures: "0" });
    await shows(panel().getByRole("row"), "P50150");
    await page.getByRole("img", { name: /^Histogram/ }).waitFor();
  });
});
