// The station list of the US Alternative Fuels Data Center. It counts ports by level, and gives no power.
import { headingKey } from "../tables/table.js";
import { type Register, registerNumber } from "./register.js";

/** A 240 V port at 30 A, and the least that is commonly sold as fast charging. */
const [LEVEL_2_KW, DC_FAST_KW] = [7.2, 50];

export const unitedStatesRegister: Register = {
  name: "US Alternative Fuels Data Center",
  headings: ["Fuel Type Code", "EV Level2 EVSE Num", "Latitude", "Longitude"],
  position: ["Longitude", "Latitude"],
  prepare(table, { chargerKw }) {
    const [fuel, status, id, name] = ["Fuel Type Code", "Status Code", "ID", "Station Name"].map((heading) =>
      table.column(heading),
    );
    const levels = [
      { suffix: "L2", column: table.column("EV Level2 EVSE Num"), kw: chargerKw ?? LEVEL_2_KW },
      { suffix: "DC", column: table.column("EV DC Fast Count", "ev_dc_fast_num"), kw: chargerKw ?? DC_FAST_KW },
    ];
    table.note(
      "ASSUMED",
      `The list gives no power, so Level 2 ports have ${levels[0].kw} kW and DC fast ports ${levels[1].kw} kW. The option chargerKw sets one for all. A site with both makes two stations, and private sites count too.`,
    );
    table.note("SKIPPED", "Level 1 ports are left out: they cannot fill a battery in a usual stay.");
    return (row) => {
      if (headingKey(row.cells[fuel] ?? "") !== "elec") return "for other fuels";
      if (headingKey(row.cells[status] ?? "") === "p") return "for stations that are only planned";
      const ports = levels
        .map((level) => ({ ...level, chargers: registerNumber(row.cells[level.column]) }))
        .filter(({ chargers }) => Number.isInteger(chargers) && chargers > 0);
      if (ports.length === 0) return "without Level 2 or DC fast ports";
      const site = table.text(row, id) ?? `line-${row.line}`;
      return ports.map(({ suffix, kw, chargers }) => ({
        id: ports.length > 1 ? `${site}-${suffix}` : site,
        name: table.text(row, name),
        chargerKw: kw,
        chargers,
      }));
    };
  },
};
