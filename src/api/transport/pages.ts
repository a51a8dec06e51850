// The two pages: the dashboard and GraphiQL. They hold no data, so they need no key.
import express, { type RequestHandler } from "express";
import { contentSecurityPolicy } from "helmet";
import { InputError, quote } from "../../twin/index.js";
import { packageFile } from "../package-files.js";

const SELF = "'self'";
const INLINE = "'unsafe-inline'";

function policy(directives: Record<string, string[]>): RequestHandler {
  return contentSecurityPolicy({
    useDefaults: false,
    directives: {
      defaultSrc: [SELF],
      styleSrc: [SELF, INLINE],
      fontSrc: [SELF, "data:"],
      imgSrc: [SELF, "data:", "blob:"],
      workerSrc: [SELF, "blob:"],
      objectSrc: ["'none'"],
      baseUri: ["'none'"],
      formAction: [SELF],
      frameAncestors: [SELF],
      ...directives,
    },
  });
}

function originOfTiles(template: string): string {
  const origin = URL.canParse(template) ? new URL(template).origin : "";
  if (/^https?:\/\/[\w.:[\]-]+$/.test(origin)) return origin;
  const cure = "Give a template such as https://tiles.example.com/{z}/{x}/{y}.png.";
  throw new InputError([
    { code: "INVALID_VALUE", path: "baseMapUrl", fault: `${quote(template)} is not allowed here.`, cure },
  ]);
}

/** The dashboard loads nothing but its own files and the base map. Pages of `allowedOrigins` may frame it. */
export function dashboard(baseMapUrl: string | undefined, allowedOrigins: string[]): RequestHandler[] {
  const tiles = baseMapUrl === undefined ? [] : [originOfTiles(baseMapUrl)];
  return [
    policy({
      imgSrc: [SELF, "data:", "blob:", ...tiles],
      connectSrc: [SELF, ...tiles],
      frameAncestors: [SELF, ...allowedOrigins],
    }),
    express.static(packageFile("dist/web"), {
      redirect: false,
      // The names of the assets change with their content.
      setHeaders: (response, path) =>
        response.setHeader(
          "Cache-Control",
          /[\\/]assets[\\/][^\\/]+$/.test(path) ? "max-age=31536000, immutable" : "no-cache",
        ),
    }),
  ];
}

const graphiqlPolicy = policy({ scriptSrc: [INLINE, "blob:"] });

/** For a browser that opens /graphql; other requests pass. */
export const graphiql: RequestHandler = (request, response, next) => {
  response.vary("Accept");
  if (request.method !== "GET" || request.accepts(["json", "html"]) !== "html") return next();
  graphiqlPolicy(request, response, () => response.sendFile("graphiql.html", { root: packageFile("dist") }));
};
