// Turns a part's own coordinates into longitude and latitude, or takes them away: a wrong map is worse than none.
import { distance } from "geokdbush";
import type { Location } from "../../twin/index.js";
import { type Element, ELEMENT_KINDS, elementsOf } from "../elements.js";
import type { ImportOptions } from "../options.js";
import { type NoteKind, refuse, type TwinPart } from "../reader.js";
import { rounded } from "../report.js";
import { type CoordinateSystem, coordinateSystem, isInRange } from "./crs.js";

type Located = Element & { location?: Location; geometry?: Location[] };

/** No grid or town that is studied as one is wider than this. */
const WIDEST_DEGREES = 4;
const SUPPLY_CRS = "Set the option crs to their EPSG code, which is EPSG:4326 for longitude and latitude.";

export const distanceKm = (from: Location, to: Location): number => distance(...from, ...to);

const positionsOf = (element: Located): Location[] =>
  element.location ? [element.location, ...(element.geometry ?? [])] : (element.geometry ?? []);

const show = ([x, y]: Location): string => `(${x}, ${y})`;

function extent(positions: Location[], axis: 0 | 1): { span: number; largest: number } {
  let [least, most] = [Infinity, -Infinity];
  for (const position of positions) [least, most] = [Math.min(least, position[axis]), Math.max(most, position[axis])];
  return { span: most - least, largest: Math.max(-least, most) };
}

/** Drawings sit around their origin. In degrees, that is open sea. */
const isAroundOrigin = (positions: Location[], reach: number): boolean =>
  extent(positions, 0).largest <= reach && extent(positions, 1).largest <= reach;

/** Whether most links would be far longer on the map than the file says they are. */
function contradictsLengths({ roads }: TwinPart): boolean {
  const located = new Map(roads?.nodes?.map((node) => [node.id, node.location]));
  const links = roads?.links ?? [];
  const stretched = links.filter((link) => {
    const [from, to] = [located.get(link.from), located.get(link.to)];
    return from && to && link.lengthKm > 0 && distanceKm(from, to) > 10 * link.lengthKm;
  });
  return stretched.length > links.length / 2;
}

/** Real degrees cover a small area away from the origin and need several decimals. A drawing's x and y do not. */
function looksLikeDegrees(positions: Location[], part: TwinPart): boolean {
  const isFine = (value: number): boolean => Math.abs(value * 100 - Math.round(value * 100)) > 1e-6;
  return (
    Math.max(extent(positions, 0).span, extent(positions, 1).span) <= WIDEST_DEGREES &&
    !isAroundOrigin(positions, 10) &&
    positions.filter((position) => position.some(isFine)).length >= positions.length / 2 &&
    !contradictsLengths(part)
  );
}

/** The system that an option names; one that is unknown is the user's mistake. */
export function requestedSystem(name: string, file?: string): CoordinateSystem {
  const system = coordinateSystem(name);
  return typeof system === "string" ? refuse({ file }, "INVALID_VALUE", system, "Set crs like EPSG:31467.") : system;
}

interface Choice {
  system: CoordinateSystem;
  /** Whose word it is. */
  by: "user" | "file" | "guess";
}

/** The system to read these positions in, or why they cannot be placed. */
function chooseSystem(part: TwinPart, positions: Location[], options: ImportOptions, own?: string): Choice | string {
  if (own) return { system: requestedSystem(own, part.file), by: "user" };
  const inRange = positions.every(isInRange);
  const declared = part.crs === undefined ? undefined : coordinateSystem(part.crs);
  // Files often claim degrees, or inherit the claim from their format, while they hold metres or a drawing.
  if (typeof declared === "object") {
    const fits = declared.isDegrees ? positions.some(isInRange) && !isAroundOrigin(positions, 4) : !inRange;
    if (fits) return { system: declared, by: "file" };
  }
  const given = options.crs === undefined ? undefined : requestedSystem(options.crs);
  if (given && (given.isDegrees || !inRange)) return { system: given, by: "user" };
  if (inRange && looksLikeDegrees(positions, part)) return { system: requestedSystem("EPSG:4326"), by: "guess" };
  if (typeof declared === "string") return declared;
  const outside = positions.find((position) => !isInRange(position));
  return outside
    ? `Coordinates such as ${show(outside)} are not longitude and latitude, and their system is not known.`
    : `Coordinates such as ${show(positions[positions.length - 1])} look like those of a drawing, not a map.`;
}

/** Replaces the part's coordinates by longitude and latitude, or drops them and says what to supply. `ownCrs` is what the user says of this very file. */
export function placeOnMap(part: TwinPart, options: ImportOptions, ownCrs?: string): void {
  const elements = ELEMENT_KINDS.flatMap((kind): Located[] => elementsOf(part, kind)).filter(
    (element) => element.location ?? element.geometry,
  );
  const positions = elements.flatMap(positionsOf);
  if (positions.length === 0) return;
  const note = (kind: NoteKind, message: string): void => void part.notes.push({ kind, file: part.file, message });
  const drop = (reason: string): void => {
    for (const element of elements) {
      delete element.location;
      delete element.geometry;
    }
    note("SKIPPED", `${reason} The coordinates are left out, so these elements are not on the map. ${SUPPLY_CRS}`);
  };

  const choice = chooseSystem(part, positions, options, ownCrs);
  if (typeof choice === "string") return drop(choice);
  const { system, by } = choice;
  const [x, y] = positions[0];
  const isSwapped = !system.isDegrees && !system.toWgs84([x, y]) && system.toWgs84([y, x]) !== undefined;
  const converted = positions.map(([x, y]) => system.toWgs84(isSwapped ? [y, x] : [x, y]));
  const stray = positions[converted.indexOf(undefined)];
  if (stray) {
    const fault = `The position ${show(stray)} lies outside the area of ${system.label}.`;
    if (by === "file" && !converted.some(Boolean)) return drop(fault);
    const element = elements.find((candidate) => positionsOf(candidate).includes(stray)) ?? {};
    const cure = "Correct it, with the easting or longitude first, or set the option crs to the right EPSG code.";
    refuse(part.sources?.get(element) ?? part, "INVALID_VALUE", fault, cure);
  }

  let next = 0;
  for (const element of elements) {
    if (element.location) element.location = converted[next++];
    if (element.geometry) element.geometry = converted.slice(next, (next += element.geometry.length)) as Location[];
  }
  const [longitude, latitude] = (converted[0] as Location).map(rounded);
  const near = `near longitude ${longitude}, latitude ${latitude}`;
  if (by === "guess")
    note("ASSUMED", `The coordinates look like degrees, ${near}. If they are not, set the option crs.`);
  if (!system.isWgs84) note("READ", `Coordinates were converted from ${system.label}, and lie ${near}.`);
  if (isSwapped)
    note("ASSUMED", "The northing comes first in this file, since only that order fits the system's area.");
  if (system.isApproximate)
    note(
      "APPROXIMATED",
      `${system.label} has an older datum. Without its correction grid, positions may be off by some metres, and for rare datums by a few hundred.`,
    );
}
