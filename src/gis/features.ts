// OGC API – Features, Part 1: Core, with the GeoJSON encoding.
import { quote } from "../twin/index.js";
import { boxAround, intersectsBox } from "./bounding-box.js";
import { featureReader, propertyNames, propertyType, twinFeatures } from "./dataset.js";
import { LAYER_NAMES, type LayerName, LAYERS } from "./layers.js";
import { DEFAULT_LIMIT } from "./parameters.js";
import { RequestError } from "./request-error.js";
import { address, MEDIA, requestedLayer, type Resource, type ResourceRequest } from "./resource.js";

const CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84";
const CONFORMANCE = ["core", "oas30", "geojson"].map(
  (name) => `http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/${name}`,
);

interface Link {
  href: string;
  rel: string;
  type: string;
  title: string;
}

function link(request: ResourceRequest, path: string, rel: string, type: string, title: string): Link {
  return { href: address(request, path), rel, type, title };
}

function landingPage(request: ResourceRequest): object {
  const { twin, revision } = request.dataset;
  return {
    title: twin.name,
    description: `Revision ${revision} of the twin${request.dataset.results ? ", with a run's results" : ""}.`,
    links: [
      link(request, "", "self", MEDIA.json, "This page"),
      link(request, "/api", "service-desc", MEDIA.openApi, "OpenAPI description"),
      link(request, "/api.html", "service-doc", MEDIA.html, "API documentation"),
      link(request, "/conformance", "conformance", MEDIA.json, "Conformance classes"),
      link(request, "/collections", "data", MEDIA.json, "Feature collections"),
      link(request, "/tiles.json", "related", MEDIA.json, "Vector tiles (TileJSON)"),
    ],
  };
}

function collection(request: ResourceRequest, layer: LayerName): object {
  const { title, description } = LAYERS[layer];
  const box = boxAround(
    twinFeatures(request.dataset.twin, layer).flatMap(({ geometry }) =>
      geometry?.type === "Point" ? [geometry.coordinates] : (geometry?.coordinates ?? []),
    ),
  );
  return {
    id: layer,
    title,
    description,
    itemType: "feature",
    crs: [CRS84],
    ...(box && { extent: { spatial: { bbox: [[box.west, box.south, box.east, box.north]], crs: CRS84 } } }),
    links: [
      link(request, `/collections/${layer}`, "self", MEDIA.json, title),
      link(request, `/collections/${layer}/items`, "items", MEDIA.geoJson, "Features, page by page"),
      // Relation types ignore case, but older versions of GDAL know only this spelling.
      link(request, `/collections/${layer}/schema.json`, "describedBy", MEDIA.jsonSchema, "The properties' types"),
      link(request, `/downloads/${layer}.geojson`, "enclosure", MEDIA.geoJson, "All features as GeoJSON"),
      link(request, `/downloads/${layer}.csv`, "enclosure", MEDIA.csv, "All features as CSV"),
    ],
  };
}

/** Without it, GDAL guesses types from the first page, and drops the decimals of a column that starts out whole. */
function featureSchema(request: ResourceRequest): object {
  const layer = requestedLayer(request);
  // GDAL understands only a single `type`, so null is allowed in OpenAPI's way. It would add `id` twice.
  const names = propertyNames(request, layer).filter((name) => name !== "id");
  const types = names.map((name) => [name, { type: propertyType(name), nullable: true }]);
  return {
    title: LAYERS[layer].title,
    type: "object",
    properties: { properties: { type: "object", properties: Object.fromEntries(types) } },
  };
}

function items(request: ResourceRequest): object {
  const layer = requestedLayer(request);
  const { bbox, limit = DEFAULT_LIMIT, offset = 0 } = request.query;
  // The standard has a box match the features that have no geometry, too.
  const matching = twinFeatures(request.dataset.twin, layer).flatMap(({ geometry }, at) =>
    !bbox || !geometry || intersectsBox(geometry, bbox) ? [at] : [],
  );
  const features = matching.slice(offset, offset + limit).map(featureReader(request, layer));
  const page = (rel: string, title: string, start?: number): Link => {
    const search = new URLSearchParams(request.search);
    if (start !== undefined) search.set("offset", String(start));
    const href = `${request.base}/collections/${layer}/items${search.size > 0 ? `?${search}` : ""}`;
    return { href, rel, type: MEDIA.geoJson, title };
  };
  return {
    type: "FeatureCollection",
    numberMatched: matching.length,
    numberReturned: features.length,
    features,
    links: [
      page("self", "This page"),
      ...(offset + limit < matching.length ? [page("next", "Next page", offset + limit)] : []),
      ...(offset > 0 ? [page("prev", "Previous page", Math.max(0, offset - limit))] : []),
    ],
  };
}

function item(request: ResourceRequest): object {
  const layer = requestedLayer(request);
  const { featureId } = request.path;
  const at = twinFeatures(request.dataset.twin, layer).findIndex(({ id }) => id === featureId);
  if (at < 0) throw new RequestError(404, `The collection ${layer} has no feature ${quote(featureId)}.`);
  const self = `/collections/${layer}/items/${encodeURIComponent(featureId)}`;
  return {
    ...featureReader(request, layer)(at),
    links: [
      link(request, self, "self", MEDIA.geoJson, "This feature"),
      link(request, `/collections/${layer}`, "collection", MEDIA.json, LAYERS[layer].title),
    ],
  };
}

const document = { mediaType: MEDIA.json, parameters: ["step", "f"] } as const;

export const FEATURE_RESOURCES: Resource[] = [
  {
    ...document,
    path: "/",
    operationId: "getLandingPage",
    summary: "Links to everything else",
    schema: "landingPage",
    render: landingPage,
  },
  {
    ...document,
    path: "/conformance",
    operationId: "getConformance",
    summary: "The conformance classes that are implemented",
    schema: "conformance",
    render: () => ({ conformsTo: CONFORMANCE }),
  },
  {
    ...document,
    path: "/collections",
    operationId: "getCollections",
    summary: "The layers",
    schema: "collections",
    render: (request) => ({
      collections: LAYER_NAMES.map((layer) => collection(request, layer)),
      links: [link(request, "/collections", "self", MEDIA.json, "Feature collections")],
    }),
  },
  {
    ...document,
    path: "/collections/{collectionId}",
    operationId: "getCollection",
    summary: "One layer and its extent",
    schema: "collection",
    render: (request) => collection(request, requestedLayer(request)),
  },
  {
    ...document,
    path: "/collections/{collectionId}/schema.json",
    operationId: "getFeatureSchema",
    summary: "The types of a layer's properties",
    mediaType: MEDIA.jsonSchema,
    schema: "featureSchema",
    render: featureSchema,
  },
  {
    path: "/collections/{collectionId}/items",
    operationId: "getFeatures",
    summary: "A page of a layer's features",
    mediaType: MEDIA.geoJson,
    parameters: ["step", "bbox", "datetime", "limit", "offset", "f"],
    schema: "featureCollection",
    render: items,
  },
  {
    ...document,
    path: "/collections/{collectionId}/items/{featureId}",
    operationId: "getFeature",
    summary: "One feature",
    mediaType: MEDIA.geoJson,
    schema: "feature",
    render: item,
  },
];
