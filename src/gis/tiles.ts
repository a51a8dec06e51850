// Mapbox vector tiles of all the layers, and their TileJSON.
import GeoJsonTiles from "geojson-vt";
import vtPbf from "vt-pbf";
import type { Twin } from "../twin/index.js";
import { twinBounds } from "./bounding-box.js";
import { featureReader, propertyNames, propertyType, twinFeatures } from "./dataset.js";
import { LAYER_NAMES, type LayerName, LAYERS } from "./layers.js";
import { RequestError } from "./request-error.js";
import { address, MEDIA, type Resource, type ResourceRequest } from "./resource.js";

/** A tile's unit is 15 cm or less at this zoom; clients enlarge these tiles beyond it. */
export const MAX_ZOOM = 16;

const cutters = new WeakMap<Twin, Partial<Record<LayerName, GeoJsonTiles>>>();

/** Geometry is cut once for a twin, and each feature's id is its position. Properties are added tile by tile. */
function cutter(twin: Twin, layer: LayerName): GeoJsonTiles {
  const known = cutters.get(twin) ?? {};
  cutters.set(twin, known);
  return (known[layer] ??= new GeoJsonTiles(
    {
      type: "FeatureCollection",
      features: twinFeatures(twin, layer).flatMap(({ geometry }, at) =>
        geometry ? [{ type: "Feature" as const, id: at, geometry, properties: null }] : [],
      ),
    },
    { maxZoom: MAX_ZOOM, tolerance: 1 },
  ));
}

function tile(request: ResourceRequest): Uint8Array | null {
  const [z, x, y] = ["z", "x", "y"].map((name) => (/^\d+$/.test(request.path[name]) ? +request.path[name] : NaN));
  if (!(z <= MAX_ZOOM && x < 2 ** z && y < 2 ** z))
    throw new RequestError(404, `There is no such tile. Zooms run from 0 to ${MAX_ZOOM}, and x and y up to 2^z − 1.`);
  const layers = LAYER_NAMES.flatMap((layer) => {
    const read = featureReader(request, layer);
    const features = (cutter(request.dataset.twin, layer).getTile(z, x, y)?.features ?? []).map((feature) => ({
      ...feature,
      // The format has no null: a missing value is a missing key.
      tags: Object.fromEntries(
        Object.entries(read(Number(feature.id)).properties).filter(([, value]) => value !== null),
      ),
    }));
    return features.length > 0 ? [[layer, { features }] as const] : [];
  });
  return layers.length > 0 ? vtPbf.fromGeojsonVt(Object.fromEntries(layers), { version: 2 }) : null;
}

const FIELD_TYPES = { string: "String", number: "Number", boolean: "Boolean" };

function tileJson(request: ResourceRequest): object {
  const { twin } = request.dataset;
  const box = twinBounds(twin);
  return {
    tilejson: "3.0.0",
    name: twin.name,
    tiles: [address(request, "/tiles/{z}/{x}/{y}.mvt")],
    minzoom: 0,
    maxzoom: MAX_ZOOM,
    ...(box && { bounds: [box.west, box.south, box.east, box.north] }),
    vector_layers: LAYER_NAMES.map((layer) => ({
      id: layer,
      description: LAYERS[layer].description,
      fields: Object.fromEntries(propertyNames(request, layer).map((name) => [name, FIELD_TYPES[propertyType(name)]])),
    })),
  };
}

export const TILE_RESOURCES: Resource[] = [
  {
    path: "/tiles.json",
    operationId: "getTileJson",
    summary: "The TileJSON 3.0 description of the vector tiles",
    mediaType: MEDIA.json,
    parameters: ["step"],
    schema: "tileJson",
    render: tileJson,
  },
  {
    path: "/tiles/{z}/{x}/{y}.mvt",
    operationId: "getTile",
    summary: "A Web Mercator vector tile with all layers",
    mediaType: MEDIA.tile,
    parameters: ["step"],
    render: tile,
  },
];
