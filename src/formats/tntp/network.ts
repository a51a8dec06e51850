// A TNTP network file: one link a row, in a fixed order of columns.
import type { LinkInput, RoadNodeInput } from "../../twin/index.js";
import type { ImportNote, NoteKind, Source } from "../reader.js";
import { type ImportOptions, KM_PER_UNIT, type LengthUnit, MINUTES_PER_UNIT } from "../options.js";
import { linkNamer } from "../roads/link-ids.js";
import { lengthUnitNamed, median, timeUnitNamed } from "../roads/units.js";
import type { Row, TntpDocument } from "./document.js";

const COLUMNS = ["init node", "term node", "capacity", "length", "free-flow time", "B", "power"];
const TOLL_COLUMN = 8;

/** No vehicle covers this many kilometres or miles in a minute, so such lengths are in feet or metres. */
const SMALL_UNITS_A_MINUTE = 100;

/** The median free-flow speed of real roads lies well within these. */
const LIKELY_KMH = [3, 200];

/** A link in the file's own units. */
interface LinkRow {
  from: string;
  to: string;
  capacity: number;
  length: number;
  time: number;
  alpha: number;
  beta: number;
  toll: number;
}

export interface Network {
  nodes: Map<string, RoadNodeInput>;
  links: LinkInput[];
  sources: Map<LinkInput, Source>;
  notes: ImportNote[];
}

type Note = (kind: NoteKind, message: string) => void;

function readRow(document: TntpDocument, row: Row): LinkRow {
  const cells = document.cells(row, COLUMNS);
  const [from, to] = [0, 1].map((at) => document.nodeId(cells[at], `The ${COLUMNS[at]}`, row.line));
  const [capacity, length, time, alpha, beta] = [2, 3, 4, 5, 6].map((at) =>
    document.amount(cells[at], `The ${COLUMNS[at]} of link ${from}-${to}`, row.line),
  );
  if (capacity === 0 && alpha > 0 && time > 0)
    document.fail("INVALID_VALUE", row.line, `Link ${from}-${to} has no capacity.`, "Give it one, or remove the link.");
  const toll = document.amount(cells[TOLL_COLUMN] ?? "0", `The toll of link ${from}-${to}`, row.line);
  // With B or the free-flow time at 0 the capacity has no effect, and some files leave it at 0.
  return { from, to, capacity: capacity || 1, length, time, alpha, beta, toll };
}

/** The unit in brackets after a column's name in the headings, such as `Length (ft)`. */
function statedUnit<Unit>(
  document: TntpDocument,
  column: string,
  named: (word: string) => Unit | undefined,
): Unit | undefined {
  const pattern = new RegExp(`(?:${column})\\s*[([]([^)\\]]*)`, "i");
  return document.headings.map((heading) => named(pattern.exec(heading)?.[1] ?? "")).find(Boolean);
}

function assumeLengthUnit(document: TntpDocument, rows: LinkRow[], minutes: number, note: Note): LengthUnit {
  const pace = median(rows.filter(({ time }) => time > 0).map(({ length, time }) => length / (time * minutes))) ?? 0;
  if (pace > SMALL_UNITS_A_MINUTE) {
    const fault = `The file names no unit of length, and at ${Math.round(pace)} a minute it may be feet or metres.`;
    document.fail("AMBIGUOUS", undefined, fault, "Set the option lengthUnit to FEET or METRES.");
  }
  note("ASSUMED", "The file names no unit of length, so lengths are kilometres. The option lengthUnit sets another.");
  return "KILOMETRES";
}

/** Route choice does not depend on the units, but driving energy and arrival times do. */
function checkSpeeds(links: LinkInput[], note: Note): void {
  const timed = links.filter(({ freeFlowMinutes, lengthKm }) => freeFlowMinutes > 0 && lengthKm > 0);
  const kmh = median(timed.map(({ freeFlowMinutes, lengthKm }) => (60 * lengthKm) / freeFlowMinutes));
  if (kmh === undefined || (kmh >= LIKELY_KMH[0] && kmh <= LIKELY_KMH[1])) return;
  note(
    "ASSUMED",
    `In these units cars drive at ${Number(kmh.toPrecision(2))} km/h, so one of them must be wrong. Set the options lengthUnit and timeUnit before you solve.`,
  );
}

function costWeights(
  document: TntpDocument,
  rows: LinkRow[],
  options: ImportOptions,
  note: Note,
): { distance: number; toll: number } {
  const distance = options.distanceWeight ?? document.stated("DISTANCE FACTOR") ?? 0;
  const toll = options.tollWeight ?? document.stated("TOLL FACTOR");
  if (distance || toll)
    note("READ", `Route choice adds ${distance} minutes a unit of length and ${toll ?? 0} minutes a unit of toll.`);
  if (toll === undefined && rows.some((row) => row.toll > 0))
    note("ASSUMED", "Tolls do not affect route choice. The option tollWeight gives their worth in minutes.");
  return { distance, toll: toll ?? 0 };
}

function checkCount(document: TntpDocument, found: number): void {
  const stated = document.stated("NUMBER OF LINKS") ?? found;
  if (found === 0) document.fail("MISSING_VALUE", undefined, "The file holds no link.", "Supply the whole file.");
  if (stated === found) return;
  const cure = "Supply the whole file, or correct <NUMBER OF LINKS>.";
  document.fail("INVALID_VALUE", undefined, `The file announces ${stated} links and holds ${found}.`, cure);
}

function nodesOf(document: TntpDocument, rows: LinkRow[], note: Note): Map<string, RoadNodeInput> {
  const firstThrough = Math.max(document.stated("FIRST THRU NODE") ?? 1, 1);
  const numbers = [...new Set(rows.flatMap(({ from, to }) => [Number(from), Number(to)]))].sort((a, b) => a - b);
  const isZone = (number: number): boolean => firstThrough > 1 && number < firstThrough;
  const zones = numbers.filter(isZone).length;
  if (zones > 0) note("READ", `The ${zones} nodes below ${firstThrough} are zones, which no route passes through.`);
  return new Map(numbers.map((number) => [String(number), { id: String(number), throughTraffic: !isZone(number) }]));
}

export function readNetwork(document: TntpDocument, options: ImportOptions): Network {
  const notes: ImportNote[] = [];
  const note: Note = (kind, message) => notes.push({ kind, file: document.name, message });
  const rows = document.rows.map((row) => readRow(document, row));
  checkCount(document, rows.length);

  const timeUnit = options.timeUnit ?? statedUnit(document, "time|fftt?", timeUnitNamed);
  if (!timeUnit)
    note("ASSUMED", "The file names no unit of time, so times are minutes. The option timeUnit sets another.");
  const minutes = MINUTES_PER_UNIT[timeUnit ?? "MINUTES"];
  const lengthUnit =
    options.lengthUnit ??
    statedUnit(document, "length", lengthUnitNamed) ??
    assumeLengthUnit(document, rows, minutes, note);
  const weights = costWeights(document, rows, options, note);

  const nameLink = linkNamer();
  const links = rows.map(({ from, to, capacity, length, time, alpha, beta, toll }): LinkInput => ({
    id: nameLink(from, to),
    from,
    to,
    capacityVph: capacity,
    freeFlowMinutes: time * minutes,
    lengthKm: length * KM_PER_UNIT[lengthUnit],
    bprAlpha: alpha,
    bprBeta: beta,
    extraCostMinutes: weights.distance * length + weights.toll * toll,
  }));
  checkSpeeds(links, note);
  const sources = new Map(links.map((link, at) => [link, { file: document.name, line: document.rows[at].line }]));
  const nodes = nodesOf(document, rows, note);
  note("READ", `${nodes.size} road nodes and ${links.length} links, with lengths in ${lengthUnit.toLowerCase()}.`);
  return { nodes, links, sources, notes };
}
