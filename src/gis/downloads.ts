// Whole layers in one response: their features for one step, or their results for every step.
import { formatCsv } from "../formats/index.js";
import { clockTime, quote } from "../twin/index.js";
import { allFeatures, propertyNames, twinFeatures } from "./dataset.js";
import type { Geometry } from "./geometry.js";
import { LAYERS, type Value } from "./layers.js";
import { RequestError } from "./request-error.js";
import { MEDIA, requestedLayer, type Resource, type ResourceRequest } from "./resource.js";
import type { Column } from "./result-tables.js";

/** Finer than the 1e-6 to which plans are replayed, and less than half the bytes of a full number. */
const SERIES_DIGITS = 7;

function featuresCsv(request: ResourceRequest): string {
  const layer = requestedLayer(request);
  const names = propertyNames(request, layer);
  const place = LAYERS[layer].shape === "Point" ? ["longitude", "latitude"] : ["wkt"];
  return formatCsv(
    [...names, ...place],
    allFeatures(request, layer).map(({ properties, geometry }) => [
      ...names.map((name) => properties[name]),
      ...(geometry ? geometryCells(geometry) : place.map(() => null)),
    ]),
  );
}

function geometryCells(geometry: Geometry): Value[] {
  if (geometry.type === "Point") return geometry.coordinates;
  return [`LINESTRING (${geometry.coordinates.map((place) => place.join(" ")).join(", ")})`];
}

interface Series {
  stepMinutes: number;
  steps: number[];
  ids: string[];
  /** By property, then in the order of `steps`, then in that of `ids`. */
  values: Record<string, Column[]>;
}

function series(request: ResourceRequest): Series {
  const layer = requestedLayer(request);
  const { twin, results } = request.dataset;
  if (!results) throw new RequestError(404, "Only a finished run with a plan or headroom has series.");
  const { byStep } = results.layers[layer];
  const known = Object.keys(byStep);
  const wanted = request.query.properties ?? known;
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new RequestError(
      400,
      `This run has no ${quote(unknown)} for ${layer}. It has: ${known.join(", ") || "none"}.`,
    );
  const round = (value: Value): Value => (typeof value === "number" ? +value.toPrecision(SERIES_DIGITS) : value);
  return {
    stepMinutes: results.stepMinutes,
    steps: results.steps,
    ids: twinFeatures(twin, layer).map(({ id }) => id),
    values: Object.fromEntries(wanted.map((name) => [name, byStep[name].map((column) => column.map(round))])),
  };
}

function seriesCsv(request: ResourceRequest): string {
  const { stepMinutes, steps, ids, values } = series(request);
  const days = Object.values(values);
  function* rows(): Iterable<Value[]> {
    for (const [element, id] of ids.entries())
      for (const [at, step] of steps.entries())
        yield [id, step, clockTime(step, stepMinutes), ...days.map((day) => day[at][element])];
  }
  return formatCsv(["id", "step", "time", ...Object.keys(values)], rows());
}

const named = (extension: string) => (request: ResourceRequest) =>
  `${requestedLayer(request)}${request.step === undefined ? "" : `-step-${request.step}`}.${extension}`;

export const DOWNLOAD_RESOURCES: Resource[] = [
  {
    path: "/downloads/{collectionId}.geojson",
    operationId: "downloadGeoJson",
    summary: "All of a layer's features as GeoJSON",
    mediaType: MEDIA.geoJson,
    parameters: ["step"],
    schema: "featureCollection",
    fileName: named("geojson"),
    render: (request) => ({ type: "FeatureCollection", features: allFeatures(request, requestedLayer(request)) }),
  },
  {
    path: "/downloads/{collectionId}.csv",
    operationId: "downloadCsv",
    summary: "All of a layer's features as CSV",
    mediaType: MEDIA.csv,
    parameters: ["step"],
    fileName: named("csv"),
    render: featuresCsv,
  },
  {
    path: "/series/{collectionId}.json",
    operationId: "getSeries",
    summary: "A layer's results in every step, as arrays",
    mediaType: MEDIA.json,
    parameters: ["properties"],
    schema: "series",
    render: series,
  },
  {
    path: "/series/{collectionId}.csv",
    operationId: "downloadSeries",
    summary: "A layer's results in every step, a row for each element and step",
    mediaType: MEDIA.csv,
    parameters: ["properties"],
    fileName: (request) => `${requestedLayer(request)}-day.csv`,
    render: seriesCsv,
  },
];
