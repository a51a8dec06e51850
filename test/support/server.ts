// A whole Voltlane for a test: a database of its own, a server on a free port, a worker, and a client without a key.
import { type ServerOptions, startServer } from "../../src/api/index.js";
import { startWorker } from "../../src/jobs/index.js";
import type { StoreOptions } from "../../src/store/index.js";
import { clientOf } from "./client.js";
import { createTestStore } from "./database.js";

/** With `threads: 0` there is no worker, so runs stay queued. */
export async function startTestServer(options: Partial<ServerOptions> & StoreOptions & { threads?: number } = {}) {
  const { threads = 1 } = options;
  const database = await createTestStore(options);
  const { store } = database;
  const server = await startServer({ store, port: 0, ...options }).catch(async (error) => {
    await database.close();
    throw error;
  });
  const worker = threads > 0 ? await startWorker(store, { threads }) : undefined;
  const client = clientOf(server.url);
  return {
    ...client,
    url: server.url,
    databaseUrl: database.url,
    store,
    async close() {
      await client.disconnect();
      await Promise.all([server.close(), worker?.stop()]);
      await database.close();
    },
  };
}

export type TestServer = Awaited<ReturnType<typeof startTestServer>>;
