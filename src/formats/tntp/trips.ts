// A TNTP trip table: `Origin 1`, then any number of `destination : flow;` entries.
import { quote, type TripInput } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import type { ImportNote } from "../reader.js";
import { counted } from "../report.js";
import type { TntpDocument } from "./document.js";
import type { Network } from "./network.js";

/** Published totals are rounded. A larger difference means that part of the table is missing. */
const TOTAL_TOLERANCE = 1e-3;

function checkTotal(document: TntpDocument, total: number): void {
  const stated = document.stated("TOTAL OD FLOW") ?? total;
  if (Math.abs(total - stated) <= Math.max(0.5, TOTAL_TOLERANCE * stated)) return;
  const fault = `The file announces ${stated} trips and holds ${Number(total.toFixed(2))}.`;
  document.fail("INVALID_VALUE", undefined, fault, "Supply the whole file, or correct <TOTAL OD FLOW>.");
}

/** Without `nodes`, the roads come from elsewhere, and the trips' ends are checked in the merged twin. */
export function readTrips(document: TntpDocument, notes: ImportNote[], nodes?: Network["nodes"]): TripInput[] {
  const trips: TripInput[] = [];
  let origin: string | undefined;
  for (const { text, line } of document.rows) {
    const heading = /^origin\s*([^\s;]*)/i.exec(text);
    if (heading) origin = document.nodeId(heading[1], "The origin", line);
    for (const entry of text.slice(heading?.[0].length).split(";")) {
      if (entry.trim() === "") continue;
      const cells = entry.split(":").map((cell) => cell.trim());
      if (origin === undefined || cells.length !== 2) {
        const cure = 'Write "Origin 1", and below it entries such as "2 : 100.0;".';
        document.fail("UNREADABLE_FILE", line, `${quote(entry.trim())} is not a trip from a known origin.`, cure);
      }
      const destination = document.nodeId(cells[0], "The destination", line);
      const vehiclesPerHour = document.amount(cells[1], "The flow", line);
      if (vehiclesPerHour === 0) continue;
      const unknown = nodes && [origin, destination].find((node) => !nodes.has(node));
      if (unknown !== undefined) {
        const cure = "Give the network file that belongs to these trips.";
        document.fail("UNKNOWN_REFERENCE", line, `Trips start or end at node ${unknown}, which has no link.`, cure);
      }
      trips.push({ origin, destination, vehiclesPerHour });
    }
    checkLimit(document.name, trips.length, IMPORT_LIMITS.rows, "pairs of nodes with trips");
  }
  const total = trips.reduce((sum, trip) => sum + trip.vehiclesPerHour, 0);
  checkTotal(document, total);
  notes.push(
    {
      kind: "READ",
      file: document.name,
      message: `${Math.round(total)} trips between ${counted(trips.length, "pair")} of nodes.`,
    },
    {
      kind: "ASSUMED",
      file: document.name,
      message: "The flows are vehicles an hour, the same all day until the trips are given a profile.",
    },
  );
  return trips;
}
