// `voltlane worker`.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { Store } from "../store/index.js";
import { printLines } from "./output.js";
import { runService } from "./service.js";
import { type Flags, invalidValue, readSettings, type Settings } from "./settings.js";

/** For a container's health check: `/health` while the process answers, `/ready` while its database does too. */
async function serveHealth(store: Store, { host, port }: Settings): Promise<Server> {
  const server = createServer(async ({ url }, response) => {
    const known = url === "/health" || url === "/ready";
    const healthy = url === "/health" || (known && (await store.ping()));
    response.writeHead(healthy ? 200 : known ? 503 : 404, { "content-type": "application/json" });
    response.end(JSON.stringify({ status: healthy ? "ok" : known ? "unavailable" : "not found" }));
  });
  await once(server.listen(port, host), "listening").catch(({ code }: NodeJS.ErrnoException) => {
    throw invalidValue("--port", `Cannot listen on ${host}, port ${port} (${code}).`, "Choose another port or host.");
  });
  return server;
}

export async function work(flags: Flags): Promise<void> {
  const settings = readSettings(flags);
  if (settings.workers === 0) {
    const source = flags.workers === undefined ? "VOLTLANE_WORKERS" : "--workers";
    throw invalidValue(source, "A worker with no threads would solve nothing.", "Give 1 or more.");
  }
  await runService(settings, flags, async ({ store, drained }) => {
    // VOLTLANE_PORT is the API's, and an environment is often shared, so only the flag turns this on.
    const health = flags.port === undefined ? undefined : await serveHealth(store, settings);
    await printLines(["Voltlane's worker is ready"]);
    await drained;
    health?.close().closeAllConnections();
  });
}
