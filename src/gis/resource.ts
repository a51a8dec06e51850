// What every endpoint is: one description drives the router and the OpenAPI document, so that they cannot differ.
import { quote } from "../twin/index.js";
import type { View } from "./dataset.js";
import { LAYER_NAMES, type LayerName } from "./layers.js";
import type { ParameterName, Query } from "./parameters.js";
import { RequestError } from "./request-error.js";

export const MEDIA = {
  json: "application/json",
  geoJson: "application/geo+json",
  openApi: "application/vnd.oai.openapi+json;version=3.0",
  jsonSchema: "application/schema+json",
  html: "text/html",
  csv: "text/csv",
  tile: "application/vnd.mapbox-vector-tile",
} as const;

export interface ResourceRequest extends View {
  /** The absolute address of the dataset, without a trailing slash. */
  base: string;
  /** The values of the path's `{names}`. */
  path: Record<string, string>;
  query: Query;
  search: URLSearchParams;
}

export interface Resource {
  /** Below the dataset, as OpenAPI writes it. */
  path: string;
  operationId: string;
  summary: string;
  mediaType: string;
  parameters: readonly ParameterName[];
  /** The name of its schema in the OpenAPI document, for a JSON response. */
  schema?: string;
  /** The name under which a browser saves it. */
  fileName?(request: ResourceRequest): string;
  /** An object is sent as JSON, and null as 204. */
  render(request: ResourceRequest): object | string | Uint8Array | null;
}

export function requestedLayer({ path }: ResourceRequest): LayerName {
  const layer = LAYER_NAMES.find((name) => name === path.collectionId);
  if (layer) return layer;
  throw new RequestError(404, `There is no collection ${quote(path.collectionId)}. Use ${LAYER_NAMES.join(", ")}.`);
}

/** An address in the same dataset that keeps the chosen step, so that a client need only be given the landing page. */
export function address({ base, step }: ResourceRequest, path: string): string {
  return `${base}${path}${step === undefined ? "" : `?step=${step}`}`;
}
