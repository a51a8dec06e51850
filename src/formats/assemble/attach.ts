// Couples stations to the grid and the roads by their locations.
import { hasRoads, listSome, type Location, quote, stationSchema, type Twin } from "../../twin/index.js";
import { type Element, setElements } from "../elements.js";
import type { ImportOptions } from "../options.js";
import { refuse } from "../reader.js";
import { counted, rounded, type StationAttachment } from "../report.js";
import { type Draft, isCase, type Part, type Words } from "./draft.js";
import { type Nearest, nearestAmong, suitableBuses, suitableRoadNodes } from "./sites.js";
import { validate } from "./validate.js";

const DEFAULT_DISTANCE_KM = 1;

const BUS = { key: "bus", distanceKey: "busDistanceKm", noun: "bus", option: "maxBusDistanceKm" } as const;
const ROAD = {
  key: "roadNode",
  distanceKey: "roadDistanceKm",
  noun: "road node",
  option: "maxRoadDistanceKm",
} as const;

/** One of the two things that a station is attached to. */
type Target = (typeof BUS | typeof ROAD) & { maxKm: number; nearest?: (to: Location) => Nearest };

/** The site of a target that is nearest to a station. */
interface Match extends Nearest {
  station: Element;
  target: Target;
  location: Location;
}

const UNPLACED: Words = {
  fault: "It has neither a bus nor a longitude and latitude.",
  cure: "Give it one of them. If its file has x and y, set the option crs to their EPSG code (EPSG:4326 for degrees).",
};

function targetsIn(twin: Twin, options: ImportOptions): Target[] {
  const bus = { ...BUS, nearest: nearestAmong(suitableBuses(twin.grid, options.maxStationBusKv)) };
  const road = { ...ROAD, nearest: nearestAmong(suitableRoadNodes(twin.roads)) };
  const targets = hasRoads(twin) ? [bus, road] : [bus];
  return targets.map((target) => ({ ...target, maxKm: options[target.option] ?? DEFAULT_DISTANCE_KM }));
}

function refuseWithoutBuses(draft: Draft, { grid }: Twin, loose: Element[]): never {
  const stop = (reason: string, cure: string): never =>
    refuse(
      { file: draft.partOf(loose[0])?.file },
      "MISSING_VALUE",
      `Found ${counted(loose.length, "station")} without a bus, but ${reason}.`,
      cure,
    );
  if (grid.buses.length === 0)
    stop(
      "there is no grid to attach to",
      "Import this file together with a grid that has coordinates, or into a twin that has one.",
    );
  if (!grid.buses.some((bus) => bus.location))
    stop(
      "no bus has a longitude and latitude",
      "If the grid's file has coordinates, set the option crs to their EPSG code. Otherwise add a table of bus, longitude and latitude, or give each station a bus.",
    );
  return stop(
    "no bus with a location is fed by a substation at a voltage for stations",
    "Add a substation, close the branches that lead to the buses, or set the option maxStationBusKv.",
  );
}

function describeMiss({ id, km, target, location: [x, y] }: Match): Words {
  const isSwapped = Math.abs(x) <= 90 && (target.nearest?.([y, x]).km ?? Infinity) <= target.maxKm;
  return {
    fault: `The nearest suitable ${target.noun}, ${quote(id)}, is ${rounded(km)} km away; the limit is ${target.maxKm} km.`,
    cure: isSwapped
      ? "Its longitude and latitude seem to be swapped: exchange them."
      : `Check its coordinates, give it a ${target.key}, or raise the option ${target.option}. The option skipDistantStations leaves such stations out.`,
  };
}

function reportLeftOut(draft: Draft, part: Part, misses: Match[]): void {
  for (const target of new Set(misses.map((miss) => miss.target))) {
    const distant = misses.filter((miss) => miss.target === target).sort((a, b) => a.km - b.km);
    const names = listSome(distant.map(({ station }) => String(station.id)));
    const which = `${counted(distant.length, "station")} more than ${target.maxKm} km from a suitable ${target.noun}, the nearest at ${rounded(distant[0].km)} km: ${names}.`;
    if (draft.elements("STATIONS").length === 0)
      refuse(
        part,
        "DISCONNECTED",
        `No station lies in the twin's area. The file has ${which}`,
        `Use the list for this area, check the coordinates of the network, or raise the option ${target.option}.`,
      );
    draft.note("SKIPPED", `Left out ${which} The option ${target.option} sets the distance.`, part.file);
  }
}

function reportDistances(draft: Draft, { key, distanceKey, noun, maxKm }: Target, all: StationAttachment[]): void {
  const metres = (one: StationAttachment): number => Math.round(1000 * (one[distanceKey] ?? 0));
  const attached = all.filter((one) => one[key] !== undefined).sort((a, b) => metres(a) - metres(b));
  if (attached.length > 0) {
    const [middle, farthest] = [attached[attached.length >> 1], attached[attached.length - 1]];
    draft.note(
      "ASSUMED",
      `Attached ${counted(attached.length, "station")} to the nearest suitable ${noun} within ${maxKm} km. The median distance is ${metres(middle)} m, and the largest ${metres(farthest)} m (station ${quote(farthest.station)}).`,
    );
  }
  const loose = draft
    .elements("STATIONS")
    .flatMap((station) => (station[key] === undefined ? [String(station.id)] : []));
  if (loose.length > 0)
    draft.note(
      "SKIPPED",
      `No ${noun} was found for ${counted(loose.length, "station")}: ${listSome(loose)}. A solve needs one for each: give a ${key}, or coordinates for both that are at most ${maxKm} km apart.`,
    );
}

function attach(station: Element, matches: Match[]): StationAttachment {
  const attachment: StationAttachment = { station: String(station.id) };
  for (const { id, km, target } of matches) {
    station[target.key] = attachment[target.key] = id;
    attachment[target.distanceKey] = Math.round(km * 1e4) / 1e4;
  }
  return attachment;
}

/** Gives each station that lacks them a bus and a road node, and takes out those that lie elsewhere. */
export function attachStations(draft: Draft, options: ImportOptions): StationAttachment[] {
  const stations = draft.elements("STATIONS");
  const needsRoadNode = draft.elements("ROAD_NODES").length > 0;
  // A case file's station that has nothing to go by is listed later, together with the file's other problems.
  const loose = stations
    .filter((one) => one.bus === undefined || (needsRoadNode && one.roadNode === undefined))
    .filter((one) => !draft.partOf(one)?.json || (one.location ?? one.bus ?? one.roadNode) !== undefined);
  if (loose.length === 0) return [];
  const withoutBus = loose.filter((station) => station.bus === undefined);
  const { twin } = validate(draft, withoutBus.length > 0 ? stations.filter(({ bus }) => bus !== undefined) : undefined);
  const targets = targetsIn(twin, options);

  if (withoutBus.length > 0 && !targets[0].nearest) refuseWithoutBuses(draft, twin, withoutBus);
  const [buses, nodes] = [twin.grid.buses, twin.roads.nodes].map(
    (sites) => new Map<unknown, Location | undefined>(sites.map(({ id, location }) => [id, location])),
  );

  const attachments: StationAttachment[] = [];
  const leftOut = new Map<Element, Match>();
  for (const station of loose) {
    const part = draft.partOf(station);
    const given = station.location ?? buses.get(station.bus) ?? nodes.get(station.roadNode);
    if (given === undefined && station.bus === undefined) draft.fault("STATIONS", station, "MISSING_VALUE", UNPLACED);
    const location = stationSchema.shape.location.safeParse(given).data;
    if (!location) continue;
    const matches = targets.flatMap((target) =>
      station[target.key] === undefined && target.nearest
        ? [{ ...target.nearest(location), station, target, location }]
        : [],
    );
    const miss = matches.find(({ km, target }) => km > target.maxKm);
    // A case file or a stored twin is valid without road nodes, and must stay so.
    if (matches.length === 0 || (miss && station.bus !== undefined && isCase(part))) continue;
    if (!miss) attachments.push(attach(station, matches));
    else if (options.skipDistantStations ?? part?.isRegister) leftOut.set(station, miss);
    else draft.fault("STATIONS", station, "DISCONNECTED", describeMiss(miss));
  }
  draft.check();

  setElements(
    draft.content,
    "STATIONS",
    stations.filter((station) => !leftOut.has(station)),
  );
  for (const part of draft.parts)
    reportLeftOut(
      draft,
      part,
      [...leftOut.values()].filter((miss) => draft.partOf(miss.station) === part),
    );
  for (const target of targets) reportDistances(draft, target, attachments);
  return attachments;
}
