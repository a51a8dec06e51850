// The HTTP routes, in the order in which a request meets them.
import { randomUUID } from "node:crypto";
import cors from "cors";
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from "express";
import type { GraphQLFormattedError } from "graphql";
import helmet from "helmet";
import { gisRouter } from "../../gis/index.js";
import { httpStatusOf, refusal } from "../errors.js";
import { goAhead } from "../streams/pacing.js";
import type { Gateway } from "./gateway.js";
import { dashboard, graphiql } from "./pages.js";

const PROBES = ["/health", "/ready", "/metrics"] as const;
export const ROUTES = [...PROBES, "/graphql", "/gis", "/"] as const;

/** Logs and times each request. Query strings and bodies are left out, since they hold users' data. */
function observe(gateway: Gateway): RequestHandler {
  const { logger, metrics } = gateway;
  return (request, response, next) => {
    const [start, requestId, address] = [performance.now(), randomUUID(), gateway.addressOf(request)];
    const { method, path } = request;
    response.set("X-Request-Id", requestId);
    response.once("close", () => {
      const route = ROUTES.find((prefix) => `${path}/`.startsWith(`${prefix}/`)) ?? "/";
      const [status, ms] = [response.statusCode, performance.now() - start];
      const { caller, operationName } = response.locals;
      metrics.requestSeconds.observe({ route, status }, ms / 1000);
      const line = {
        requestId,
        method,
        path,
        operationName,
        status,
        ms: Math.round(ms),
        address,
        key: caller?.keyName,
      };
      logger[PROBES.some((probe) => probe === route) && status < 400 ? "debug" : "info"](line, "Request");
    });
    next();
  };
}

export function refusalHeaders({ extensions }: GraphQLFormattedError): Record<string, string> {
  return {
    ...(extensions?.code === "UNAUTHENTICATED" && { "WWW-Authenticate": "Bearer" }),
    ...(extensions?.code === "RATE_LIMITED" && { "Retry-After": String(extensions.retryAfterSeconds) }),
  };
}

function answerErrors(gateway: Gateway): ErrorRequestHandler {
  const tooLarge = `The body has more than ${gateway.services.limits.maxBodyBytes} bytes (maxBodyBytes). Compress the files, or import them in parts.`;
  return (error, _request, response, _next) => {
    // Express and its body parser give a status of their own to a request that they cannot read.
    const status: number | undefined = error?.status >= 400 && error.status < 500 ? error.status : undefined;
    const unreadable = (): Error =>
      status === 413
        ? refusal("TOO_LARGE", tooLarge)
        : refusal("BAD_REQUEST", `The request cannot be read${error.expose ? `: ${error.message}` : ""}.`);
    const shown = gateway.present(status ? unreadable() : error);
    if (response.headersSent) return void response.destroy();
    response
      .status(status ?? httpStatusOf(shown))
      .set(refusalHeaders(shown))
      .json({ errors: [shown] });
  };
}

function routes(gateway: Gateway, graphql: RequestHandler[]): Record<(typeof ROUTES)[number], RequestHandler[]> {
  const { origins, callers, metrics, services } = gateway;
  const sameSite: RequestHandler[] = [
    (request, _, next) => {
      origins.check(request.headers);
      next();
    },
    cors({
      origin: origins.allowed,
      methods: ["GET", "HEAD", "POST"],
      exposedHeaders: ["Retry-After", "X-Request-Id", "Content-Disposition"],
      maxAge: 600,
    }),
  ];
  const admit: RequestHandler = async (request, response, next) => {
    response.once("close", goAhead());
    const credentials = { authorization: request.headers.authorization, address: gateway.addressOf(request) };
    response.locals.caller = await callers.admit(credentials);
    next();
  };
  const ready: RequestHandler = async (_, response) => {
    if (await services.store.ping()) response.json({ status: "ok" });
    else response.status(503).json({ status: "The database cannot be reached." });
  };
  return {
    // Orchestrators probe a container by its address, and have no key.
    "/health": [(_, response) => response.json({ status: "ok" })],
    "/ready": [ready],
    "/metrics": [
      ...sameSite,
      admit,
      async (_, response) => response.type(metrics.contentType).send(await metrics.text()),
    ],
    "/graphql": [...sameSite, graphiql, admit, ...graphql],
    "/gis": [...sameSite, admit, gisRouter(services.store)],
    "/": [...sameSite, ...dashboard(services.baseMapUrl, origins.allowed)],
  };
}

export function createApp(gateway: Gateway, graphql: RequestHandler[]): Express {
  const app = express().set("trust proxy", gateway.trustProxy);
  app.use(observe(gateway));
  // TLS ends at a proxy, which decides on HSTS. A base map's server may ask which site uses its tiles.
  app.use(
    helmet({
      contentSecurityPolicy: { useDefaults: false, directives: { defaultSrc: ["'none'"], frameAncestors: ["'none'"] } },
      strictTransportSecurity: false,
      xFrameOptions: false,
      referrerPolicy: { policy: "strict-origin-when-cross-origin" },
    }),
  );
  for (const [route, handlers] of Object.entries(routes(gateway, graphql))) app.use(route, handlers);
  app.use(() => {
    throw refusal("NOT_FOUND", "There is nothing at this address. The dashboard is at /, and the API at /graphql.");
  });
  app.use(answerErrors(gateway));
  return app;
}
