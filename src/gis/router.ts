// Serves the resources over HTTP, compressed and cacheable. Access is the concern of whoever mounts it.
import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { type NextFunction, type Request, type Response, Router } from "express";
import { LRUCache } from "lru-cache";
import { quote } from "../twin/index.js";
import { checkStep, type DatasetSource } from "./dataset.js";
import { RESOURCES } from "./openapi.js";
import { readQuery } from "./parameters.js";
import { RequestError } from "./request-error.js";
import { MEDIA, type Resource, type ResourceRequest } from "./resource.js";

const CACHE_BYTES = 64 * 2 ** 20;
/** Roughly what an entry holds besides its body and key, so that empty tiles count too. */
const ENTRY_BYTES = 1000;

interface Body {
  plain: Buffer;
  gzipped: Buffer;
  etag: string;
}

/** Serves `/twins/:id/…` and `/runs/:id/…`. */
export function datasetRouter(source: DatasetSource): Router {
  const bodies = new LRUCache<string, Body>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ plain, gzipped }, key) => plain.length + gzipped.length + key.length + ENTRY_BYTES,
  });

  async function serve(kind: keyof DatasetSource, resource: Resource, req: Request, res: Response): Promise<void> {
    const request = await readRequest(source, kind, resource, req);
    const key = `${request.dataset.key} ${request.base} ${req.url}`;
    let body = bodies.get(key);
    if (!body) bodies.set(key, (body = await encode(resource.render(request))));
    if (resource.fileName) res.attachment(resource.fileName(request));
    // Private, because a shared cache would hand it to someone without a key.
    res.set("Cache-Control", request.dataset.final ? "private, max-age=31536000, immutable" : "private, no-cache");
    send(req, res, resource.mediaType, body);
  }

  const router = Router();
  for (const kind of ["twin", "run"] as const)
    for (const resource of RESOURCES)
      router
        .route(`/${kind}s/:datasetId${resource.path.replace(/{(\w+)}/g, ":$1")}`)
        .get((req, res) => serve(kind, resource, req, res))
        .all((_req, res) => {
          res.set("Allow", "GET, HEAD");
          throw new RequestError(405, "These resources can only be read. Edit a twin through GraphQL.");
        });
  router.use((req) => {
    throw new RequestError(404, `There is nothing here. Start at ${req.baseUrl}/twins/ID or ${req.baseUrl}/runs/ID.`);
  });
  router.use(answerError);
  return router;
}

async function readRequest(
  source: DatasetSource,
  kind: keyof DatasetSource,
  resource: Resource,
  req: Request,
): Promise<ResourceRequest> {
  const { datasetId, ...path } = req.params as Record<string, string>;
  const search = new URLSearchParams(/\?(.*)/s.exec(req.url)?.[1]);
  const query = readQuery(search, resource.parameters);
  const dataset = await source[kind](datasetId);
  if (!dataset) throw new RequestError(404, `There is no ${kind} ${quote(datasetId)}.`);
  const base = `${req.protocol}://${req.host}${req.baseUrl}/${kind}s/${encodeURIComponent(datasetId)}`;
  const request = { dataset, step: query.step, base, path, query, search };
  checkStep(request);
  return request;
}

async function encode(content: ReturnType<Resource["render"]>): Promise<Body> {
  const plain =
    content instanceof Uint8Array
      ? Buffer.from(content)
      : Buffer.from(typeof content === "string" ? content : content ? JSON.stringify(content) : "");
  const etag = `W/"${createHash("sha1").update(plain).digest("base64url")}"`;
  return { plain, gzipped: await promisify(gzip)(plain, { level: 3 }), etag };
}

function send(req: Request, res: Response, mediaType: string, { plain, gzipped, etag }: Body): void {
  res.vary("Accept-Encoding").set({ ETag: etag, "X-Content-Type-Options": "nosniff" });
  if (plain.length === 0) return void res.status(204).end();
  const isText = mediaType === MEDIA.csv || mediaType === MEDIA.html;
  res.setHeader("Content-Type", isText ? `${mediaType}; charset=utf-8` : mediaType);
  const compress = gzipped.length < plain.length && req.acceptsEncodings("gzip", "identity") === "gzip";
  if (compress) res.set("Content-Encoding", "gzip");
  res.send(compress ? gzipped : plain);
}

function answerError(error: unknown, _req: Request, res: Response, next: NextFunction): void {
  const refusal =
    error instanceof URIError ? new RequestError(400, "The path is not valid percent-encoded UTF-8.") : error;
  if (refusal instanceof RequestError) res.status(refusal.status).json(refusal);
  else next(error);
}
