// The list of all resources, and its description: as OpenAPI 3.0 for programs and as a page for people.
import { DOWNLOAD_RESOURCES } from "./downloads.js";
import { FEATURE_RESOURCES } from "./features.js";
import { LAYER_NAMES } from "./layers.js";
import { schemaRef, SCHEMAS } from "./openapi-schemas.js";
import { PARAMETERS } from "./parameters.js";
import { MEDIA, type Resource, type ResourceRequest } from "./resource.js";
import { MAX_ZOOM, TILE_RESOURCES } from "./tiles.js";

const TITLE = "Voltlane GIS endpoints";

const PATH_PARAMETERS: Record<string, object> = {
  collectionId: { type: "string", enum: LAYER_NAMES },
  featureId: { type: "string" },
  z: { type: "integer", minimum: 0, maximum: MAX_ZOOM },
  x: { type: "integer", minimum: 0 },
  y: { type: "integer", minimum: 0 },
};

const exception = (description: string): object => ({
  description,
  content: { [MEDIA.json]: { schema: schemaRef("exception") } },
});

const OTHER_RESPONSES = {
  304: { description: "Unchanged since the entity tag in If-None-Match." },
  400: exception("A parameter is unknown or has a bad value."),
  401: { description: "The server needs an API key, or the key is not valid." },
  403: { description: "The request's Origin or Host is not allowed." },
  404: exception("There is no such twin, run, collection, feature or tile."),
  429: { description: "Too many requests." },
  500: { description: "A fault of the server." },
};

function operation({ path, operationId, summary, mediaType, parameters, schema }: Resource): object {
  const body = schema ? schemaRef(schema) : { type: "string", ...(mediaType === MEDIA.tile && { format: "binary" }) };
  return {
    operationId,
    summary,
    parameters: [
      ...[...path.matchAll(/{(\w+)}/g)].map(([, name]) => ({
        name,
        in: "path",
        required: true,
        schema: PATH_PARAMETERS[name],
      })),
      ...parameters.map((name) => ({ $ref: `#/components/parameters/${name}` })),
    ],
    responses: {
      200: { description: summary, content: { [mediaType]: { schema: body } } },
      ...(mediaType === MEDIA.tile && { 204: { description: "Nothing lies in this tile." } }),
      ...OTHER_RESPONSES,
    },
  };
}

function openApi({ base }: ResourceRequest): object {
  return {
    openapi: "3.0.3",
    info: { title: TITLE, description: "The features, tiles and downloads of one twin or run.", version: "1" },
    servers: [{ url: base }],
    security: [{}, { apiKey: [] }],
    paths: Object.fromEntries(RESOURCES.map((resource) => [resource.path, { get: operation(resource) }])),
    components: {
      securitySchemes: { apiKey: { type: "http", scheme: "bearer", description: "Needed once the server has keys." } },
      parameters: Object.fromEntries(
        Object.entries(PARAMETERS).map(([name, { description, schema }]) => [
          name,
          { name, in: "query", required: false, description, schema, style: "form", explode: false },
        ]),
      ),
      schemas: SCHEMAS,
    },
  };
}

/** Holds no text from the twin or the request, so nothing in it needs escaping. */
function apiPage(): string {
  const table = (rows: string[][]): string =>
    `<table>${rows.map((cells) => `<tr><th align="left">${cells.join("<td>")}`).join("")}</table>`;
  return [
    `<!doctype html><html lang="en"><meta charset="utf-8"><title>${TITLE}</title><h1>${TITLE}</h1>`,
    `<p>The full description is in <a href="api">OpenAPI 3.0</a>. Collections: ${LAYER_NAMES.join(", ")}.`,
    "<h2>Resources</h2>",
    table(RESOURCES.map(({ path, summary, parameters }) => [`GET ${path}`, summary, parameters.join(", ")])),
    "<h2>Parameters</h2>",
    table(Object.entries(PARAMETERS).map(([name, { description }]) => [name, description])),
  ].join("\n");
}

export const RESOURCES: Resource[] = [
  ...FEATURE_RESOURCES,
  ...TILE_RESOURCES,
  ...DOWNLOAD_RESOURCES,
  {
    path: "/api",
    operationId: "getOpenApi",
    summary: "The OpenAPI description",
    mediaType: MEDIA.openApi,
    parameters: ["step", "f"],
    schema: "openApi",
    render: openApi,
  },
  {
    path: "/api.html",
    operationId: "getApiPage",
    summary: "The same as a page",
    mediaType: MEDIA.html,
    parameters: ["step"],
    render: apiPage,
  },
];
