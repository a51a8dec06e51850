// The shapes of the JSON responses, in OpenAPI 3.0's dialect of JSON Schema.

export const schemaRef = (name: string): object => ({ $ref: `#/components/schemas/${name}` });

const string = { type: "string" };
const number = { type: "number" };
const count = { type: "integer", minimum: 0 };
const oneOf = (...values: string[]): object => ({ type: "string", enum: values });
const list = (items: object): object => ({ type: "array", items });
const record = (required: Record<string, object>, optional: Record<string, object> = {}): object => ({
  type: "object",
  required: Object.keys(required),
  properties: { ...required, ...optional },
});
const links = list(schemaRef("link"));

export const SCHEMAS: Record<string, object> = {
  link: record({ href: string, rel: string, type: string, title: string }),
  exception: record({ code: string, description: string }),
  landingPage: record({ title: string, description: string, links }),
  conformance: record({ conformsTo: list(string) }),
  collections: record({ collections: list(schemaRef("collection")), links }),
  collection: record(
    { id: string, title: string, description: string, itemType: string, crs: list(string), links },
    { extent: record({ spatial: record({ bbox: list(list(number)), crs: string }) }) },
  ),
  feature: record(
    {
      type: oneOf("Feature"),
      id: string,
      geometry: { ...record({ type: oneOf("Point", "LineString"), coordinates: list({}) }), nullable: true },
      properties: { type: "object" },
    },
    { links },
  ),
  featureCollection: record(
    { type: oneOf("FeatureCollection"), features: list(schemaRef("feature")) },
    { numberMatched: count, numberReturned: count, links },
  ),
  featureSchema: record({ title: string, type: string, properties: { type: "object" } }),
  tileJson: record(
    { tilejson: string, tiles: list(string), vector_layers: list(record({ id: string, fields: { type: "object" } })) },
    { name: string, minzoom: count, maxzoom: count, bounds: list(number) },
  ),
  series: record({
    stepMinutes: count,
    steps: list(count),
    ids: list(string),
    values: {
      type: "object",
      description: "By property, then in the order of `steps`, then in that of `ids`.",
      additionalProperties: list(list({})),
    },
  }),
  openApi: record({ openapi: string, paths: { type: "object" } }),
};
