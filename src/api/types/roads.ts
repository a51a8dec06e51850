// The roads, and the charging stations that tie them to the grid.
import { ID } from "type-graphql";
import { linkSchema, roadNodeSchema, type Roads, roadsSchema, stationSchema, tripSchema } from "../../twin/index.js";
import { connectionType, keep, PAGE_ARGUMENTS, type PageArguments, pageOf } from "./connection.js";
import { argumentsType, objectType, optional, required } from "./declare.js";
import { mirror, mirrorInput } from "./from-zod.js";
import { filteredPages, geometryField } from "./geometry.js";
import { course, IDENTITY, LOCATION } from "./grid.js";

export const RoadNodeTypes = mirror(
  "RoadNode",
  "A junction, or a zone where trips start and end.",
  roadNodeSchema,
  { ...IDENTITY, location: LOCATION, throughTraffic: "False for a zone, which no route passes through." },
  { geometry: geometryField("roadNodes") },
);

export const LinkTypes = mirror(
  "Link",
  "A road in one direction. Its travel time is freeFlowMinutes × (1 + bprAlpha × (flow / capacityVph) ^ bprBeta).",
  linkSchema,
  {
    ...IDENTITY,
    from: "The id of the road node where it starts.",
    to: "The id of the road node where it ends.",
    capacityVph: "Capacity, in vehicles per hour.",
    freeFlowMinutes: "Travel time on the empty road, in minutes.",
    lengthKm: "Length, in km.",
    bprAlpha: "The relative delay when the flow equals the capacity.",
    bprBeta: "The power with which the delay grows.",
    extraCostMinutes: "Tolls and distance costs, in minutes. They steer route choice but are not travel time.",
    blocked: "True for a road that is shut to all traffic.",
    geometry: course("links"),
  },
);

export const TripTypes = mirror("Trip", "Traffic other than the fleet's, between two road nodes.", tripSchema, {
  origin: "The id of the road node where it starts.",
  destination: "The id of the road node where it ends.",
  vehiclesPerHour: "The demand at a profile level of 1, in vehicles per hour.",
  profile: "The name of the profile that multiplies the demand over the day; constant without one.",
});

export const StationTypes = mirror(
  "Station",
  "A place where vehicles charge.",
  stationSchema,
  {
    ...IDENTITY,
    bus: "The id of the bus that feeds it.",
    roadNode: "The id of the road node at which drivers reach it.",
    chargerKw: "The most power for one vehicle, in kW on the grid side.",
    chargers: "How many vehicles can be plugged in at once; no limit without it.",
    share: "Its weight when vehicles are split between stations. Without it: its chargers if all have them, else 1.",
    location: LOCATION,
  },
  { geometry: geometryField("stations") },
);

const TripArguments = argumentsType<PageArguments & { origins?: string[]; destinations?: string[] }>(() => ({
  origins: optional([ID], "Keeps only the trips that start at these road nodes."),
  destinations: optional([ID], "Keeps only the trips that end at these road nodes."),
  ...PAGE_ARGUMENTS,
}));

const TABLES: Record<keyof Roads, string> = {
  nodes: "The junctions and zones.",
  links: "The roads, one for each direction.",
  trips: "The traffic other than the fleet's.",
};
const ROADS = "A road network and its traffic.";

mirrorInput("Roads", ROADS, roadsSchema, () => TABLES);

export const RoadsType = objectType<Roads>("Roads", ROADS, () => ({
  nodes: filteredPages(
    connectionType("RoadNode", RoadNodeTypes.output),
    "roadNodes",
    TABLES.nodes,
    ({ nodes }) => nodes,
  ),
  links: filteredPages(connectionType("Link", LinkTypes.output), "links", TABLES.links, ({ links }) => links),
  trips: required(
    connectionType("Trip", TripTypes.output),
    TABLES.trips,
    ({ trips }, context, _info, { origins, destinations, ...page }) =>
      pageOf(keep(trips, { origin: origins, destination: destinations }, context), page, context),
    TripArguments,
  ),
}));
