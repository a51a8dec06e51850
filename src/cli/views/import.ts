// An import's report as text.
import type { ElementCounts, ImportNote, ImportReport } from "../../formats/index.js";
import { fixed, section, shortTable, table } from "../text.js";

const ATTACHMENTS_SHOWN = 30;

const NOUNS: Record<keyof ElementCounts, [one: string, many?: string]> = {
  buses: ["bus", "buses"],
  substations: ["substation"],
  branches: ["branch", "branches"],
  loads: ["load"],
  generators: ["generator"],
  shunts: ["shunt"],
  sops: ["SOP"],
  roadNodes: ["road node"],
  links: ["link"],
  trips: ["trip"],
  stations: ["station"],
  profiles: ["profile"],
};

export function countsLine(counts: ElementCounts): string {
  const parts = Object.entries(NOUNS).flatMap(([key, [one, many = `${one}s`]]) => {
    const count = counts[key as keyof ElementCounts];
    return count > 0 ? [`${fixed(count)} ${count === 1 ? one : many}`] : [];
  });
  return parts.join(", ") || "no elements";
}

export function noteLine({ kind, file, message }: ImportNote): string {
  return [kind.toLowerCase(), file, message].filter(Boolean).join(": ");
}

export function importView({ files, counts, notes, attachments }: ImportReport): string[] {
  const formats = table(
    [
      { heading: "", cell: ({ name }) => name, left: true },
      { heading: "", cell: ({ format }) => format, left: true },
    ],
    files,
  );
  const farthestFirst = attachments.toSorted((a, b) => (b.busDistanceKm ?? 0) - (a.busDistanceKm ?? 0));
  const attached = shortTable(
    [
      { heading: "Station", cell: ({ station }) => station, left: true },
      { heading: "Bus", cell: ({ bus }) => bus ?? "–", left: true },
      { heading: "km", cell: ({ busDistanceKm }) => fixed(busDistanceKm, 3) },
      { heading: "Road node", cell: ({ roadNode }) => roadNode ?? "–", left: true },
      { heading: "km", cell: ({ roadDistanceKm }) => fixed(roadDistanceKm, 3) },
    ],
    farthestFirst,
    ATTACHMENTS_SHOWN,
  );
  return [
    `The twin has ${countsLine(counts)}.`,
    ...section("Files", formats),
    ...section("Stations attached by their location", attached),
    ...section(
      "Notes",
      notes.map((note) => `  ${noteLine(note)}`),
    ),
  ];
}
