// The Ladesäulenregister of the Bundesnetzagentur, in its present layout and the earlier ones without ids.
import { headingKey } from "../tables/table.js";
import { type Register, registerNumber } from "./register.js";

const MOST_POINTS = 6;

export const germanRegister: Register = {
  name: "Bundesnetzagentur's Ladesäulenregister",
  headings: ["Betreiber", "Anzahl Ladepunkte", "Breitengrad", "Längengrad"],
  position: ["Längengrad", "Breitengrad"],
  prepare(table, options) {
    const [id, status, count] = ["Ladeeinrichtungs-ID", "Status", "Anzahl Ladepunkte"].map((heading) =>
      table.column(heading),
    );
    const address = ["Betreiber", "Straße", "Hausnummer", "Ort"].map((heading) => table.column(heading));
    const rated = table.column("Nennleistung Ladeeinrichtung [kW]", "Anschlussleistung [kW]", "Anschlussleistung");
    const points = Array.from({ length: MOST_POINTS }, (_, at) =>
      table.column(`Nennleistung Stecker${at + 1}`, `P${at + 1} [kW]`),
    );
    table.note(
      "APPROXIMATED",
      "Each charger has an equal share of its device's rated power, and at most that of the strongest plug, as when all are in use.",
    );
    return (row) => {
      if (!/^(inbetrieb|inwartung|)$/.test(headingKey(row.cells[status] ?? "")))
        return "for devices that are not in operation";
      const chargers = registerNumber(row.cells[count]);
      if (!Number.isInteger(chargers) || chargers < 1) return "without a number of charging points";
      const plugs = points
        .flatMap((column) => String(row.cells[column] ?? "").split(";", MOST_POINTS))
        .map((kw) => registerNumber(kw.trim()));
      const bounds = [registerNumber(row.cells[rated]) / chargers, Math.max(...plugs.filter((kw) => kw > 0))].filter(
        (kw) => kw > 0,
      );
      const chargerKw = bounds.length > 0 ? Math.min(...bounds) : options.chargerKw;
      if (chargerKw === undefined) return "without a power, which the option chargerKw would give";
      const [operator, street, number, town] = address.map((column) => table.text(row, column));
      const name = [operator, [street, number].join(" ").trim(), town].filter(Boolean).join(", ");
      return [{ id: table.text(row, id) ?? `line-${row.line}`, name, chargerKw, chargers }];
    };
  },
};
