// Where everything is drawn: at its coordinates where it has them, and otherwise in a schematic.
import type { LineString, Point } from "geojson";
import { type Element, LAYER_NAMES, type LayerName, type Network } from "../client/gis.js";
import { count } from "../format.js";
import { type Box, boxOf, buildGraph, type Graph, type Place, spread } from "./graph.js";
import { layOutMesh } from "./mesh-layout.js";
import { arc, layOutTree } from "./tree-layout.js";

export type Shape = Point | LineString;

export interface Drawing {
  /** In the order of the network's elements. */
  shapes: Record<LayerName, Shape[]>;
  box: Box;
  /** False when no position is a real one, so that a base map would mislead. */
  geographic: boolean;
  /** Says what is not drawn at a real position. */
  note?: string;
}

/** The places of a graph's nodes and the courses of its edges, by the nodes' positions in the graph. */
interface Layout {
  places: Place[];
  course(from: number, to: number): Place[];
}

/** Degrees: the height of a schematic that stands alone. */
const SCHEMATIC_SIZE = 0.1;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

export const pointsOf = (shape: Shape | null): Place[] =>
  (shape?.type === "Point" ? [shape.coordinates] : (shape?.coordinates ?? [])) as Place[];

export function draw(network: Network): Drawing {
  const { buses, branches, substations, roads } = network;
  const gridGraph = buildGraph(
    buses.map(({ id }) => id),
    branches.map(({ properties }) => properties).filter(({ closed }) => closed),
  );
  const roadEnds = roads.map(({ properties }) => properties);
  const roadGraph = buildGraph([...new Set(roadEnds.flatMap(({ from, to }) => [from!, to!]))], roadEnds);
  const busAt = (id: string | undefined): number => gridGraph.indexOf.get(id!)!;

  const busPlaces = buses.map(({ geometry }): Place | undefined => pointsOf(geometry)[0]);
  const nodePlaces = roadNodePlaces(roadGraph, roads);
  const [gridIsReal, roadsAreReal] = [mostlyKnown(busPlaces), mostlyKnown(nodePlaces)];
  const taken = [...(gridIsReal ? busPlaces : []), ...(roadsAreReal ? nodePlaces : [])].filter((place) => !!place);
  const geographic = taken.length > 0;

  const sources = substations.map(({ properties }) => busAt(properties.bus));
  const grid = gridIsReal ? complete(gridGraph, busPlaces) : placeBelow(taken, layOutTree(gridGraph, sources));
  const streets =
    roadsAreReal || roads.length === 0
      ? complete(roadGraph, nodePlaces)
      : placeBelow([...taken, ...grid.places], straight(layOutMesh(roadGraph)));

  const point = (coordinates: Place): Shape => ({ type: "Point", coordinates });
  const line = (coordinates: Place[]): Shape => ({ type: "LineString", coordinates });
  const onGrid = (layer: LayerName, schematic: (element: Element) => Shape): Shape[] =>
    network[layer].map((element) => (gridIsReal && element.geometry) || schematic(element));
  const atBus = ({ properties }: Element): Shape => point(grid.places[busAt(properties.bus)]);
  const shapes = {
    buses: onGrid("buses", ({ id }) => point(grid.places[busAt(id)])),
    branches: onGrid("branches", ({ properties: { from, to } }) => line(grid.course(busAt(from), busAt(to)))),
    sops: network.sops.map(({ properties: { from, to } }) =>
      line(arc(grid.places[busAt(from)], grid.places[busAt(to)], 0.25)),
    ),
    substations: onGrid("substations", atBus),
    stations: network.stations.map((station) => (geographic && station.geometry) || atBus(station)),
    roads: roads.map(
      ({ geometry, properties: { from, to } }) =>
        (roadsAreReal && geometry) || line(streets.course(roadGraph.indexOf.get(from!)!, roadGraph.indexOf.get(to!)!)),
    ),
  };
  const notes = [
    describeGaps("grid", busPlaces, "bus", "buses"),
    describeGaps("road network", nodePlaces, "road node", "road nodes"),
  ];
  return {
    shapes,
    box: boxOf(LAYER_NAMES.flatMap((layer) => shapes[layer].flatMap(pointsOf))),
    geographic,
    note: geographic ? notes.join(" ").trim() || undefined : "Schematic layout: this twin has no coordinates.",
  };
}

function roadNodePlaces({ ids, indexOf }: Graph, roads: Element[]): (Place | undefined)[] {
  const places = ids.map((): Place | undefined => undefined);
  for (const { geometry, properties } of roads) {
    const course = pointsOf(geometry);
    places[indexOf.get(properties.from!)!] ??= course[0];
    places[indexOf.get(properties.to!)!] ??= course.at(-1);
  }
  return places;
}

function mostlyKnown(places: (Place | undefined)[]): boolean {
  return places.length > 0 && places.filter(Boolean).length >= places.length / 2;
}

function describeGaps(whole: string, places: (Place | undefined)[], one: string, many: string): string {
  const missing = places.filter((place) => !place).length;
  if (missing === 0) return "";
  if (!mostlyKnown(places)) return `The ${whole} lacks coordinates and is drawn as a schematic.`;
  return `${count(missing, one, many)} without coordinates: drawn at a made-up place.`;
}

function straight(places: Place[]): Layout {
  return { places, course: (from, to) => [places[from], places[to]] };
}

/** Puts each node without a place next to a neighbour that has one, or else at the corner of the network. */
function complete(graph: Graph, known: (Place | undefined)[]): Layout {
  const places = [...known];
  const [west, south, east, north] = boxOf(known.filter((place) => !!place));
  const reach = (Math.max(east - west, north - south) || SCHEMATIC_SIZE) / 100;
  const beside = ([x, y]: Place, node: number): Place => [
    x + reach * Math.cos(node * GOLDEN_ANGLE),
    y + reach * Math.sin(node * GOLDEN_ANGLE),
  ];
  const starts = known.flatMap((place, node) => (place ? [node] : []));
  spread(graph, starts, (node, parent) => void (places[node] = beside(places[parent]!, node)));
  return straight(places.map((place, node) => place ?? beside([west, south], node)));
}

/** Scales a schematic to the size of what is drawn already, and moves it to just below that. */
function placeBelow(taken: Place[], { places, course }: Layout): Layout {
  const [west, south, east, north] = taken.length > 0 ? boxOf(taken) : [0, 0, 0, 0];
  const [left, , right, top] = boxOf(places);
  const stretch = 1 / Math.cos((south * Math.PI) / 180);
  const size = Math.min(Math.max((east - west) / stretch / 2, (north - south) * 0.7), 5) || SCHEMATIC_SIZE;
  const move = ([x, y]: Place): Place => [
    (west + east) / 2 + (x - (left + right) / 2) * size * stretch,
    south + (y - top - 0.15) * size,
  ];
  return { places: places.map(move), course: (from, to) => course(from, to).map(move) };
}

/** The point at which a marker for the shape stands: a third of the way along a line, clear of a SOP's arrow. */
export function anchorOf(shape: Shape): Place {
  const points = pointsOf(shape);
  const along = (points.length - 1) / 3;
  const [before, after] = [points[Math.floor(along)], points[Math.ceil(along)]];
  return before.map((value, axis) => value + (along % 1) * (after[axis] - value)) as Place;
}
