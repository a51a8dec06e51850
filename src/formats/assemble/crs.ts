// Coordinate systems by EPSG code, from definitions that ship with the package.
import { createRequire } from "node:module";
import type proj4 from "proj4";
import { type Location, quote } from "../../twin/index.js";

export interface CoordinateSystem {
  /** Code and name, such as `EPSG:31467 (DHDN / 3-degree Gauss-Kruger zone 3)`. */
  label: string;
  isDegrees: boolean;
  isWgs84: boolean;
  /** True for an older datum, which one shift for the whole country only approximates. */
  isApproximate: boolean;
  /** Longitude and latitude, or undefined where the system gives none or is far outside its area of use. */
  toWgs84(position: Location): Location | undefined;
}

interface Definition {
  kind: string;
  name: string;
  proj4: string | null;
  wkt: string | null;
  unit: string | null;
  bbox: [north: number, west: number, south: number, east: number] | null;
}

const require = createRequire(import.meta.url);
const WGS84_NAMES = /^(wgs ?-?84|(.*[:/])?crs:?84)$/i;
const EPSG_CODE = /^(?:.*epsg(?::[\d.]*:|\/0\/|[: _]*))?(\d{4,6})$/i;
/** Zones are used well beyond their edges: UTM 32 for all of Germany, UTM 33 for all of Norway. */
const MARGIN_DEGREES = { longitude: 14, latitude: 4 };

export const isInRange = ([x, y]: Location): boolean => Math.abs(x) <= 180 && Math.abs(y) <= 90;

const WGS84: CoordinateSystem = {
  label: "EPSG:4326 (WGS 84)",
  isDegrees: true,
  isWgs84: true,
  isApproximate: false,
  toWgs84: (position) => (isInRange(position) ? position : undefined),
};

function define(code: string): Definition | undefined {
  try {
    return require(`epsg-index/s/${Number(code)}.json`);
  } catch {
    return undefined;
  }
}

function isNear([longitude, latitude]: Location, [north, west, south, east]: number[]): boolean {
  const width = (east < west ? east + 360 : east) - west + 2 * MARGIN_DEGREES.longitude;
  const eastwards = (longitude - west + MARGIN_DEGREES.longitude + 720) % 360;
  return (
    eastwards <= width && latitude <= north + MARGIN_DEGREES.latitude && latitude >= south - MARGIN_DEGREES.latitude
  );
}

/**
 * The definitions name correction grids that are not shipped, and some have their rotations in the wrong unit or sign
 * (170 m in the Netherlands). proj4's own shift for the datum is used wherever it has one.
 */
function withDatumShift(library: typeof proj4, text: string, wkt: string): string {
  const datum = /AUTHORITY\["EPSG","(\d+)"\]\](?:,PROJECTION|$)/.exec(wkt)?.[1];
  const [, radius, flattening] = /SPHEROID\["[^"]*",([\d.]+),([\d.]+)/.exec(wkt) ?? [];
  const gridless = text.replace(/\+nadgrids=("[^"]*"|[^@]\S*)/, "");
  if (!datum || !Number(flattening) || text.includes("@null")) return gridless;
  // With a datum by code, proj4 forgets the ellipsoid unless it is given in numbers.
  const shifted = `${gridless.replace(/\+(towgs84|datum|ellps|a|b|rf)=\S+/g, "")} +datum=EPSG_${datum} +a=${radius} +rf=${flattening}`;
  return Reflect.get(library.Proj(shifted), "datum_params") ? shifted : gridless;
}

/** The system of that name, or a sentence that says why there is none. */
export function coordinateSystem(name: string): CoordinateSystem | string {
  const short = name.trim().slice(0, 200);
  const code = EPSG_CODE.exec(short)?.[1];
  if (code === "4326" || WGS84_NAMES.test(short)) return WGS84;
  let definition = code === undefined ? undefined : define(code);
  // A system with heights is defined without its datum shift, so its horizontal part stands in for it.
  const horizontal = /^COMPD_CS.*AUTHORITY\["EPSG","(\d+)"\]\],VERT_CS/.exec(definition?.wkt ?? "")?.[1];
  if (horizontal) definition = define(horizontal);
  if (!definition?.proj4 || !/PROJCRS|GEOG/.test(definition.kind) || definition.unit?.startsWith("grad"))
    return `${quote(name)} is not the EPSG code of a known map coordinate system.`;

  const { bbox, wkt } = definition;
  const label = `EPSG:${code} (${definition.name})`;
  const library = require("proj4") as typeof proj4;
  let text = definition.proj4;
  let converter: proj4.Converter;
  try {
    text = withDatumShift(library, text, wkt ?? "");
    converter = library(text, "WGS84");
  } catch {
    return `The projection of ${label} is not supported.`;
  }
  const toWgs84 = (position: Location): Location | undefined => {
    try {
      const [x, y] = converter.forward([...position], text.includes("+axis="));
      const result: Location = [Math.round(x * 1e7) / 1e7, Math.round(y * 1e7) / 1e7];
      return isInRange(result) && (!bbox || isNear(result, bbox)) ? result : undefined;
    } catch {
      return undefined;
    }
  };
  return {
    label,
    isDegrees: text.includes("=longlat"),
    isWgs84: false,
    isApproximate: !/=(GRS80|WGS84|NAD83|@null)/.test(definition.proj4),
    toWgs84,
  };
}
