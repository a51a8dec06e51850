// The unit of link lengths. Published networks misstate it, so it is checked against the distances on the map.
import { KM_PER_UNIT, LENGTH_UNITS, type LengthUnit } from "../options.js";
import { median } from "../roads/units.js";
import type { Table } from "../tables/table.js";

export interface Measured {
  /** In the unit sought. */
  length?: number;
  mapKm?: number;
}

/** How long a typical road is, as a multiple of its line on the map: usually, and at the extremes. */
const USUAL_DETOUR = [0.85, 1.35];
const POSSIBLE_DETOUR = [0.5, 2.5];
/** With no map to go by: no network's typical link is longer. */
const LONGEST_TYPICAL_KM = 100;

const ASK = `Set the option lengthUnit to one of ${LENGTH_UNITS.join(", ")}.`;

export const unitName = (unit: LengthUnit): string => unit.toLowerCase();

function withoutMap(table: Table, links: Measured[], stated: LengthUnit | undefined): LengthUnit {
  if (!stated) return table.refuse("AMBIGUOUS", "Neither a config table nor a map gives the unit of length.", ASK);
  const typical = median(links.flatMap(({ length }) => length ?? [])) ?? 0;
  if (typical * KM_PER_UNIT[stated] > LONGEST_TYPICAL_KM)
    table.refuse("AMBIGUOUS", `By the config table, a typical link is ${typical} ${unitName(stated)} long.`, ASK);
  return stated;
}

export function findLengthUnit(table: Table, links: Measured[], stated: LengthUnit | undefined): LengthUnit {
  if (links.every(({ length }) => !length)) return stated ?? "KILOMETRES";
  const unitsPerKm = median(links.flatMap(({ length, mapKm }) => (length && mapKm ? length / mapKm : [])));
  if (unitsPerKm === undefined) return withoutMap(table, links, stated);

  const fits = (unit: LengthUnit, [least, most]: number[]): boolean =>
    unitsPerKm * KM_PER_UNIT[unit] >= least && unitsPerKm * KM_PER_UNIT[unit] <= most;
  const likely = LENGTH_UNITS.find((unit) => fits(unit, USUAL_DETOUR));
  const statedIsPossible = stated !== undefined && fits(stated, POSSIBLE_DETOUR);
  if (statedIsPossible && (likely ?? stated) === stated) return stated;

  const evidence = `A kilometre on the map is ${Number(unitsPerKm.toPrecision(3))} of the file's units of length`;
  const claim = stated ? `, although the config table says ${unitName(stated)}` : "";
  if (!likely || statedIsPossible) return table.refuse("AMBIGUOUS", `${evidence}${claim}.`, ASK);
  table.note(
    "ASSUMED",
    `${evidence}, so lengths are ${unitName(likely)}${claim}. The option lengthUnit overrides this.`,
  );
  return likely;
}
