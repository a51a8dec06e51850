// Real Chromium, and pages that remember what a user would not want to happen on them.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

export function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return (
    process.env.VOLTLANE_CHROMIUM ??
    NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
  );
}

export async function launchBrowser() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("No Chromium on PATH. Install it, or set VOLTLANE_CHROMIUM to its program.");
  return chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--enable-unsafe-swiftshader",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}

/** `mishaps` collects script errors, blocked content, alerts, and requests to any origin but those allowed. */
export async function openPage(
  browser: Browser,
  url: string,
  { width = 1280, height = 720, origins = [] as string[] } = {},
) {
  const page = await browser.newPage({ viewport: { width, height }, reducedMotion: "reduce" });
  page.setDefaultTimeout(Number(process.env.VOLTLANE_BROWSER_WAIT_MS ?? 60_000));
  const mishaps: string[] = [];
  const allowed = [new URL(url).origin, ...origins];
  const checkOrigin = (request: { url(): string }) => {
    if (!allowed.includes(new URL(request.url().replace(/^ws/, "http")).origin))
      mishaps.push(`Request: ${request.url()}`);
  };
  page.on("request", checkOrigin).on("websocket", checkOrigin);
  page.on("pageerror", (error) => mishaps.push(`Error: ${error.message}`));
  page.on("dialog", (dialog) => void (mishaps.push(`Alert: ${dialog.message()}`), dialog.dismiss()));
  page.on("console", (message) => {
    // A refusal by the server is logged too; the page shows it, and the tests look there.
    if (message.type() === "error" && !/Failed to load resource|WebSocket connection/.test(message.text()))
      mishaps.push(`Console: ${message.text()}`);
  });
  await page.goto(url);
  return { page, mishaps };
}

/** Waits until the map has drawn all that it was given. */
export async function mapDrawn(page: Page) {
  // The map is given its data just after the frame in which the rest of the page changes.
  await page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
  await page.locator('.map:not(.stale) .map-canvas[aria-busy="false"]').waitFor();
}

/** Waits for the text, with white space evened out, and fails with what is there instead. */
export async function shows(locator: Locator, expected: string | RegExp) {
  await locator
    .filter({ hasText: expected })
    .first()
    .waitFor()
    .catch(async () => {
      throw new Error(
        `Expected ${locator} to show ${expected}, but it shows ${JSON.stringify(await locator.allInnerTexts())}`,
      );
    });
}
