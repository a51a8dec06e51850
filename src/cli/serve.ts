// `voltlane serve`.
import { DEFAULT_LIMITS, startServer } from "../api/index.js";
import { printLines } from "./output.js";
import { showDemo } from "./serve-demo.js";
import { runService } from "./service.js";
import { type Flags, readSettings } from "./settings.js";

export async function serve(flags: Flags & { demo?: boolean }): Promise<void> {
  const settings = readSettings(flags, Object.keys(DEFAULT_LIMITS));
  const { host, port, allowedOrigins, allowedHosts, trustProxy, baseMapUrl, baseMapAttribution, limits } = settings;
  await runService(settings, flags, async ({ store, drained }) => {
    const options = { host, port, allowedOrigins, allowedHosts, trustProxy, baseMapUrl, baseMapAttribution, limits };
    const server = await startServer({ store, ...options });
    try {
      if (flags.demo) await showDemo(store, drained);
      await printLines([`Voltlane is ready at ${server.url}`, `GraphQL and GraphiQL: ${server.url}/graphql`]);
      // The server stays up through the drain, so that subscribers see their runs end.
      await drained;
    } finally {
      await server.close();
    }
  });
}
