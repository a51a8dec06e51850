// GMNS's config table: one row with the units and the coordinate system of the other tables.
import { quote } from "../../twin/index.js";
import { KM_PER_UNIT, type LengthUnit } from "../options.js";
import { lengthUnitNamed } from "../roads/units.js";
import type { Table } from "../tables/table.js";

export interface Config {
  name?: string;
  crs?: string;
  lengthUnit?: LengthUnit;
  kmhPerSpeedUnit?: number;
}

const SPEED_UNITS: [number, RegExp][] = [
  [1, /^(km?ph|km\/?hr?|kilomet(er|re)s?[ _]per[ _]hour)$/i],
  [KM_PER_UNIT.MILES, /^(mph|mi\/hr?|miles?[ _]per[ _]hour)$/i],
  [3.6, /^(mps|m\/s)$/i],
];

export function readConfig(table: Table): Config {
  if (table.rows.length !== 1)
    table.refuse("INVALID_VALUE", `The config table has ${table.rows.length} rows.`, "Give exactly one.");
  const [row] = table.rows;
  const text = (column: string): string | undefined => table.text(row, table.column(column));
  const unit = <Unit>(column: string, named: (word: string) => Unit | undefined, usual: string): Unit | undefined => {
    const word = text(column);
    if (word === undefined) return undefined;
    return (
      named(word) ?? table.fault(row, "INVALID_VALUE", `${quote(word)} is no unit of ${column}.`, `Give ${usual}.`)
    );
  };
  const config = {
    name: text("dataset_name"),
    crs: text("crs")?.replace(/^(?=\d+$)/, "EPSG:"),
    lengthUnit: unit("long_length", lengthUnitNamed, "mile, foot, km or meter"),
    kmhPerSpeedUnit: unit("speed", (word) => SPEED_UNITS.find(([, name]) => name.test(word))?.[0], "mph or kph"),
  };
  table.check();
  return config;
}
