// GeoJSON geometries, and the filters of lists whose items have a place.
import { type GraphQLResolveInfo, GraphQLScalarType } from "graphql";
import { type ClassType, Float, ID } from "type-graphql";
import {
  type BoundingBox,
  boundingBoxProblems,
  type Geometry,
  intersectsBox,
  type LineString,
  locate,
  type Locator,
  type Point,
} from "../../gis/index.js";
import { throwIfAny, type Twin } from "../../twin/index.js";
import type { Context } from "../context.js";
import { keep, PAGE_ARGUMENTS, type PageArguments, pageOf } from "./connection.js";
import {
  argumentsType,
  type FieldDeclaration,
  type FieldsOf,
  inputType,
  objectType,
  optional,
  required,
} from "./declare.js";
import { withTwin } from "./twin-scope.js";

const PointType = objectType<Point>("Point", "A GeoJSON point (RFC 7946).", () => ({
  type: required(String, 'Always "Point".'),
  coordinates: required([Float], "[longitude, latitude] in degrees of WGS 84."),
}));

const LineStringType = objectType<LineString>("LineString", "A GeoJSON line (RFC 7946).", () => ({
  type: required(String, 'Always "LineString".'),
  coordinates: required([[Float]], "Two or more [longitude, latitude] in degrees of WGS 84."),
}));

const Coordinates = new GraphQLScalarType({
  name: "Coordinates",
  description: "For a point, [longitude, latitude] in degrees of WGS 84. For a line, a list of those.",
});

const GeometryType = objectType<Geometry>("Geometry", "A GeoJSON point or line (RFC 7946).", () => ({
  type: required(String, '"Point" or "LineString".'),
  coordinates: required(Coordinates, "The place or the course, in degrees of WGS 84."),
}));

const BOX: FieldsOf<BoundingBox, unknown> = {
  west: required(Float, "Longitude in degrees. A box with `west` above `east` spans the antimeridian."),
  south: required(Float, "Latitude in degrees."),
  east: required(Float, "Longitude in degrees."),
  north: required(Float, "Latitude in degrees."),
};
export const BoundingBoxType = objectType<BoundingBox>("BoundingBox", "An area in WGS 84.", () => BOX);
const BoundingBoxInput = inputType<BoundingBox>("BoundingBoxInput", "An area in WGS 84.", () => BOX);

type Places = Map<string, Geometry | null>;

const index = <Element extends { id: string }>(
  elements: Element[],
  place: (element: Element) => Geometry | null,
): Places => new Map(elements.map((element) => [element.id, place(element)]));

const PLACES = {
  buses: ({ grid }, at) => index(grid.buses, ({ id }) => at.bus(id)),
  substations: ({ grid }, at) => index(grid.substations, ({ bus }) => at.bus(bus)),
  branches: ({ grid }, at) => index(grid.branches, at.branch),
  loads: ({ grid }, at) => index(grid.loads, ({ bus }) => at.bus(bus)),
  generators: ({ grid }, at) => index(grid.generators, ({ bus }) => at.bus(bus)),
  shunts: ({ grid }, at) => index(grid.shunts, ({ bus }) => at.bus(bus)),
  sops: ({ grid }, at) => index(grid.sops, at.branch),
  roadNodes: ({ roads }, at) => index(roads.nodes, ({ id }) => at.roadNode(id)),
  links: ({ roads }, at) => index(roads.links, at.link),
  stations: ({ stations }, at) => index(stations, at.station),
} satisfies Record<string, (twin: Twin, at: Locator) => Places>;

export type LocatedTable = keyof typeof PLACES;

const LINES: LocatedTable[] = ["branches", "sops", "links"];
const indexed = new WeakMap<Twin, Partial<Record<LocatedTable, Places>>>();

function geometryOf(twin: Twin, table: LocatedTable, id: string): Geometry | null {
  const tables = indexed.get(twin) ?? {};
  indexed.set(twin, tables);
  return (tables[table] ??= PLACES[table](twin, locate(twin))).get(id) ?? null;
}

/** The `geometry` of an element of the table, or of a result that has the element's id. */
export function geometryField(table: LocatedTable): FieldDeclaration<{ id: string }> {
  const [type, what] = LINES.includes(table)
    ? [LineStringType, "Its course, or else the straight line between its ends"]
    : [PointType, "Its place"];
  return optional(type, `${what}; null when the twin's coordinates do not place it.`, ({ id }, context, info) =>
    withTwin(context, info, (twin) => geometryOf(twin, table, id)),
  );
}

/** The `geometry` of something that names an element of one of several tables. */
export function mixedGeometryField<Root>(
  place: (root: Root) => [LocatedTable, string] | { from: string; to: string },
): FieldDeclaration<Root> {
  return optional<Root>(
    GeometryType,
    "Where the element is; null when the twin does not place it.",
    (root, context, info) => {
      const where = place(root);
      return withTwin(context, info, (twin) =>
        Array.isArray(where) ? geometryOf(twin, ...where) : locate(twin).branch(where),
      );
    },
  );
}

interface Filter {
  ids?: string[];
  bbox?: BoundingBox;
}

const FILTER: FieldsOf<Filter, unknown> = {
  ids: optional([ID], "Keeps only the elements with these ids, in the list's own order."),
  bbox: optional(BoundingBoxInput, "Keeps only the elements whose geometry touches this box."),
};
const FilterArguments = argumentsType<Filter>(() => FILTER);
const FilteredPageArguments = argumentsType<Filter & PageArguments>(() => ({ ...FILTER, ...PAGE_ARGUMENTS }));

type Elements = readonly { id: string }[];

async function filter(
  elements: Elements,
  table: LocatedTable,
  { ids, bbox }: Filter,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Elements> {
  const named = keep(elements, { id: ids }, context);
  if (!bbox) return named;
  throwIfAny(boundingBoxProblems(bbox));
  if (!context.budget.spendOnRows(named.length)) return [];
  return withTwin(context, info, (twin) => named.filter(({ id }) => intersectsBox(geometryOf(twin, table, id), bbox)));
}

/** A whole list of results by element, such as the voltages of one step. It has the name of the elements' table. */
export function filteredList<Table extends LocatedTable>(
  Item: ClassType,
  table: Table,
  description: string,
): FieldDeclaration<Record<Table, Elements>> {
  return required(
    [Item],
    description,
    (root, context, info, args) => filter(root[table], table, args, context, info),
    FilterArguments,
  );
}

/** A list by element, in pages. */
export function filteredPages<Root>(
  Connection: ClassType,
  table: LocatedTable,
  description: string,
  list: (root: Root, context: Context, info: GraphQLResolveInfo) => Elements | Promise<Elements>,
): FieldDeclaration<Root> {
  return required<Root, Filter & PageArguments>(
    Connection,
    description,
    async (root, context, info, args) =>
      pageOf(await filter(await list(root, context, info), table, args, context, info), args, context),
    FilteredPageArguments,
  );
}
