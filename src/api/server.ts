// Starts and stops one server.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import type { Store } from "../store/index.js";
import { InputError } from "../twin/index.js";
import { isLoopback } from "./access/origins.js";
import type { BaseMap } from "./context.js";
import { Importer } from "./imports/importer.js";
import { DEFAULT_LIMITS, type Limits } from "./limits/settings.js";
import { FollowedRuns } from "./streams/followed-runs.js";
import { Gateway, type GatewayOptions } from "./transport/gateway.js";
import { startGraphqlHandler } from "./transport/graphql-http.js";
import { createApp } from "./transport/http.js";
import { type SocketOptions, Sockets } from "./transport/sockets.js";

export interface ServerOptions extends GatewayOptions, SocketOptions, BaseMap {
  /** The server logs through its logger, and does not close it. */
  store: Store;
  /** 4000 by default; 0 takes a free one. */
  port?: number;
  limits?: Partial<Limits>;
}

export interface RunningServer {
  /** Such as `http://127.0.0.1:4000`. The API is at `/graphql` below it. */
  url: string;
  /** Takes no more connections, closes the WebSockets, and gives requests under way some seconds to finish. */
  close(): Promise<void>;
}

const DRAIN_MS = 10_000;
/** Longer than the minute for which load balancers keep idle connections, so that they close them first. */
const KEEP_ALIVE_MS = 65_000;

async function listen(http: Server, host: string, port: number): Promise<string> {
  try {
    await once(http.listen({ host, port, backlog: 2048 }), "listening");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const path = code === "EADDRINUSE" || code === "EACCES" ? "port" : "host";
    const fault =
      code === "EADDRINUSE"
        ? `Port ${port} of ${host} is in use.`
        : `Cannot listen on ${host}, port ${port} (${code}).`;
    throw new InputError([{ code: "INVALID_VALUE", path, fault, cure: `Choose another with --${path}.` }]);
  }
  return `http://${isIPv6(host) ? `[${host}]` : host}:${(http.address() as AddressInfo).port}`;
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { store, host = "127.0.0.1", port = 4000, baseMapUrl, baseMapAttribution } = options;
  if (!isLoopback(host) && !(await store.keys.anyActive())) {
    const fault = `On ${host} other machines can reach the server, and it has no API key.`;
    const cure = "Make one with `voltlane keys create`, or listen on 127.0.0.1.";
    throw new InputError([{ code: "MISSING_VALUE", path: "host", fault, cure }]);
  }
  const given = Object.entries(options.limits ?? {}).filter(([, value]) => value !== undefined);
  const limits = { ...DEFAULT_LIMITS, ...Object.fromEntries(given) };
  const importer = new Importer(limits);
  const services = { store, limits, importer, followedRuns: new FollowedRuns(store), baseMapUrl, baseMapAttribution };
  const gateway = new Gateway(services, { ...options, host });
  const graphql = await startGraphqlHandler(gateway);
  const http = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, createApp(gateway, graphql.handlers));
  const url = await listen(http, host, port);
  const sockets = new Sockets(http, gateway, options);

  async function drain(): Promise<void> {
    const closed = new Promise((resolve) => http.close(resolve));
    sockets.close();
    // A kept-alive connection becomes idle only when its last answer has left.
    const sweeper = setInterval(() => http.closeIdleConnections(), 50);
    const deadline = setTimeout(() => {
      http.closeAllConnections();
      sockets.terminate();
    }, DRAIN_MS);
    await closed;
    clearInterval(sweeper);
    clearTimeout(deadline);
    await Promise.all([importer.stop(), graphql.stop()]);
  }
  let closing: Promise<void> | undefined;
  return { url, close: () => (closing ??= drain()) };
}
