// The query parameters: how each is read, and how OpenAPI describes it.
import { z } from "zod";
import { quote } from "../twin/index.js";
import { type BoundingBox, boundingBoxProblems } from "./bounding-box.js";
import { RequestError } from "./request-error.js";

export const DEFAULT_LIMIT = 1000;
export const MAX_LIMIT = 10_000;

export interface Query {
  step?: number;
  f?: "json";
  bbox?: BoundingBox;
  datetime?: string;
  limit?: number;
  offset?: number;
  properties?: string[];
}

export type ParameterName = keyof Query;

interface Parameter<Parsed> {
  description: string;
  schema: object;
  /** Completes "Give …" in the message for a bad value. */
  expected: string;
  /** Undefined for a bad value. */
  read(text: string): Parsed | undefined;
}

const wholeNumber = (text: string): number | undefined => (/^\d+$/.test(text) ? Number(text) : undefined);

export const PARAMETERS: { [Name in ParameterName]-?: Parameter<Query[Name]> } = {
  step: {
    description: "The step of the day whose results are wanted, from 0. Without it, features carry the day's extremes.",
    schema: { type: "integer", minimum: 0 },
    expected: "a whole number from 0",
    read: wholeNumber,
  },
  f: {
    description: "The format. JSON is the only one.",
    schema: { type: "string", enum: ["json"] },
    expected: "json, or leave it out",
    read: (text) => (text === "json" ? text : undefined),
  },
  bbox: {
    description: "West, south, east and north in WGS 84; heights are ignored. Features without a geometry match too.",
    schema: {
      type: "array",
      oneOf: [
        { minItems: 4, maxItems: 4 },
        { minItems: 6, maxItems: 6 },
      ],
      items: { type: "number" },
    },
    expected: "west,south,east,north with longitudes within ±180, latitudes within ±90 and south at most north",
    read: readBox,
  },
  datetime: {
    description: "An RFC 3339 instant or interval. Features have no date, so all of them match: use `step` instead.",
    schema: { type: "string" },
    expected: "an instant such as 2026-01-31T18:00:00Z, or two joined by a slash, one of which may be ..",
    read: (text) => (isDatetime(text) ? text : undefined),
  },
  limit: {
    description: "The most features on a page. A larger value is taken as the maximum.",
    schema: { type: "integer", minimum: 1, maximum: MAX_LIMIT, default: DEFAULT_LIMIT },
    expected: "a whole number from 1",
    read: (text) => Math.min(wholeNumber(text) ?? 0, MAX_LIMIT) || undefined,
  },
  offset: {
    description: "How many matching features to pass over.",
    schema: { type: "integer", minimum: 0, default: 0 },
    expected: "a whole number from 0",
    read: (text) => (text.length <= 15 ? wholeNumber(text) : undefined),
  },
  properties: {
    description: "The results wanted; all of them when absent.",
    schema: { type: "array", items: { type: "string" } },
    expected: "names separated by commas",
    read: (text) => (text ? [...new Set(text.split(","))] : undefined),
  },
};

function readBox(text: string): BoundingBox | undefined {
  const numbers = text.split(",").map((part) => (/^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(part) ? Number(part) : NaN));
  if (![4, 6].includes(numbers.length) || numbers.some(Number.isNaN)) return undefined;
  const [west, south] = numbers;
  const [east, north] = numbers.slice(numbers.length / 2);
  const box = { west, south, east, north };
  return boundingBoxProblems(box).length === 0 ? box : undefined;
}

const instant = z.iso.datetime({ offset: true });

function isDatetime(text: string): boolean {
  const ends = text.toUpperCase().split("/");
  const given = ends.filter((end) => end !== "" && end !== "..");
  if (ends.length > 2 || given.length === 0 || !given.every((end) => instant.safeParse(end).success)) return false;
  return given.length === 1 || Date.parse(given[0]) <= Date.parse(given[1]);
}

/** The standard has unknown parameters refused, so that a misspelt filter does not silently match everything. */
export function readQuery(search: URLSearchParams, allowed: readonly ParameterName[]): Query {
  const query: Record<string, unknown> = {};
  for (const [key, text] of search) {
    const name = allowed.find((known) => known === key);
    if (!name) throw new RequestError(400, `There is no parameter ${quote(key)} here. Use ${allowed.join(", ")}.`);
    if (name in query) throw new RequestError(400, `\`${name}\` is given twice. Give it once.`);
    query[name] = PARAMETERS[name].read(text);
    if (query[name] === undefined)
      throw new RequestError(400, `\`${name}\` cannot be ${quote(text)}. Give ${PARAMETERS[name].expected}.`);
  }
  return query;
}
