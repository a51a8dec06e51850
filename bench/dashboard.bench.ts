// The dashboard on a city. What is timed is the processor time of the page's main thread, which is what makes a page
// answer or lag; the pixels are left out, since a server's Chromium draws them without a graphics card.
import { readFileSync } from "node:fs";
import { findChromium, launchBrowser, mapDrawn, openPage } from "../test/support/browser.js";
import { startTestServer } from "../test/support/server.js";
import { type Comparison, dataPath } from "./harness.js";

const STEPS = 24;
/** An answer within this time feels immediate. */
const IMMEDIATE_SECONDS = 0.1;

export default async function* dashboardBenchmark(): AsyncIterable<Comparison> {
  if (!findChromium()) return console.error("The dashboard is not measured: there is no Chromium on PATH.");
  const [server, browser] = [await startTestServer(), await launchBrowser()];

  async function measure(buses: number): Promise<{ opening: number; step: number }> {
    const files = [{ name: "city.json", bytes: readFileSync(dataPath("cases", `city-${buses}.json`), "base64") }];
    const { twin } = await server.mutate("importTwin", { files }, "twin { id }");
    const { run } = await server.mutate("checkFleet", { twinId: twin.id, vehicles: 2 * buses }, "run { id }");
    await server.finished(run.id);

    const { page } = await openPage(browser, `${server.url}/?twin=none`);
    const session = await page.context().newCDPSession(page);
    await session.send("Performance.enable", { timeDomain: "threadTicks" });
    const busySeconds = async (): Promise<number> => {
      const { metrics } = await session.send("Performance.getMetrics");
      return metrics.find(({ name }) => name === "TaskDuration")!.value;
    };
    const start = await busySeconds();
    await page.getByLabel("Twin", { exact: true }).selectOption(twin.id);
    await mapDrawn(page);
    const opened = await busySeconds();
    for (let step = 0; step < STEPS; step++) {
      await page.getByRole("slider").fill(String(step));
      await mapDrawn(page);
    }
    const step = ((await busySeconds()) - opened) / STEPS;
    await page.close();
    return { opening: opened - start, step };
  }

  try {
    const [small, large] = [await measure(1000), await measure(10_000)];
    yield {
      work: "dashboard, one step of the slider, city-10000",
      seconds: large.step,
      beside: { name: "city-1000", seconds: small.step },
      target: "under 100 ms",
      met: large.step < IMMEDIATE_SECONDS,
      note: `main thread's processor time; opening the run takes ${large.opening.toPrecision(2)} s`,
    };
  } finally {
    await browser.close();
    await server.close();
  }
}
