import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { launchBrowser, openPage, shows } from "../support/browser.js";
import { startTestServer, type TestServer } from "../support/server.js";
import { smallTwin } from "../support/stored-twins.js";

let server: TestServer;
let browser;
beforeAll(async () => void ([server, browser] = await Promise.all([startTestServer({ threads: 0 }), launchBrowser()])));
afterAll(() => Promise.all([browser.close(), server.close()]));

test("GraphiQL runs a subscription with a key, and asks no other site for anything", async () => {
  const { id } = await server.store.twins.create(smallTwin(2, "Offline town"));
  const { secret } = await server.store.keys.create("planner", "READ");
  const query = `subscription { twinChanged(twinId: "${id}", after: 0) { twin { name } } }`;
  const { page, mishaps } = await openPage(browser, `${server.url}/graphql?${new URLSearchParams({ query })}`);
  await shows(page.locator(".graphiql-query-editor"), "twinChanged");
  await page.getByRole("button", { name: "Headers" }).click();
  await page.locator(".graphiql-editor-tool .monaco-editor:visible").click();
  await page.keyboard.insertText(JSON.stringify({ Authorization: `Bearer ${secret}` }));
  await page.waitForFunction((key) => localStorage.getItem("graphiql:headers")?.includes(key), secret);
  await page.locator(".graphiql-execute-button").click();
  await shows(page.locator(".result-window"), /Offline\stown/);
  expect(mishaps).toEqual([]);
});
