// Switches, lines and plain impedances.
import { scaled, ZERO } from "./complex.js";
import type { GridDraft, Terminal } from "./draft.js";
import { lineGeometries } from "./geodata.js";
import type { Row } from "./net.js";

/** Converted test cases mark a line without a rating by a current such as 99999 kA. */
const UNRATED_KA = 9999;
const SWITCHED_TABLES = { l: "line", t: "trafo", t3: "trafo3w" } as const;
const ENDS = ["from_bus", "to_bus", "hv_bus", "mv_bus", "lv_bus"];

const megavoltAmperes = (kiloamperes: number, { baseKv }: Terminal): number => Math.sqrt(3) * baseKv * kiloamperes;

/** The switches at the ends of lines and transformers. */
export class EndSwitches {
  private readonly byEnd = new Map<string, Row[]>();

  constructor(draft: GridDraft) {
    const { net } = draft;
    const elements = new Map(
      Object.values(SWITCHED_TABLES).flatMap((table) => net.rows(table).map((row) => [row.id, row])),
    );
    for (const row of net.rows("switch")) {
      const type = switchType(row);
      if (type === undefined || type === "b") continue;
      const id = `${SWITCHED_TABLES[type]}-${row.number("element")}`;
      const bus = row.number("bus");
      const key = `${id} ${bus}`;
      if (this.byEnd.has(key)) this.byEnd.get(key)!.push(row);
      else if (ENDS.some((end) => elements.get(id)?.raw(end) === bus)) this.byEnd.set(key, [row]);
      else if (row.flag("closed", true))
        draft.note("SKIPPED", "Closed switches at no end of their line or transformer are left out", row.id);
      else
        row.complain(
          "UNKNOWN_REFERENCE",
          "element",
          `This open switch is at bus ${bus}, where there is no ${id}.`,
          "Correct its bus or element.",
        );
    }
  }

  /** Whether an element is in service and connected at this end. */
  connects(element: Row, bus: Terminal): boolean {
    return element.inService && this.at(element, bus).every((row) => row.flag("closed", true));
  }

  /** The least of an element's own rating and those of the switches at these ends. */
  rating(own: number | undefined, element: Row, ...buses: Terminal[]): number | undefined {
    const ratings = buses.flatMap((bus) => this.at(element, bus).map((row) => switchRating(row, bus)));
    return ratings.reduce(
      (least, rating) => (least === undefined || (rating !== undefined && rating < least) ? rating : least),
      own,
    );
  }

  private at(element: Row, bus: Terminal): Row[] {
    return this.byEnd.get(`${element.id} ${bus.id}`) ?? [];
  }
}

function switchType(row: Row): "b" | keyof typeof SWITCHED_TABLES | undefined {
  const type = row.choice("et", ["b", "l", "t", "t3"]);
  if (!type) row.complain("MISSING_VALUE", "et", "The switch has no element type.", "Give b, l, t or t3.");
  return type;
}

function switchRating(row: Row, bus: Terminal): number | undefined {
  const kiloamperes = row.number("in_ka", 0);
  return kiloamperes > 0 ? megavoltAmperes(kiloamperes, bus) : undefined;
}

/** The share of its nameplate rating that a line or transformer may carry. */
export function usableShare(draft: GridDraft, row: Row): number {
  const percent = row.number("max_loading_percent", 100) || 100;
  if (percent !== 100) draft.note("READ", "Ratings are scaled by max_loading_percent", row.id);
  return (row.positive("df", 1) * percent) / 100;
}

export function readBusSwitches(draft: GridDraft): void {
  const stored = draft.net.option("switch_rx_ratio");
  const ratio = typeof stored === "number" ? stored : 2;
  for (const row of draft.net.rows("switch")) {
    if (switchType(row) !== "b") continue;
    const [from, to] = [draft.bus(row), draft.bus(row, "element")];
    const closed = row.flag("closed", true);
    draft.addSection(row, {
      id: row.id,
      from,
      to,
      impedance: scaled([ratio, 1], row.number("z_ohm", 0) / Math.hypot(ratio, 1)),
      fromShunt: ZERO,
      toShunt: ZERO,
      ratingMva: switchRating(row, from),
      closed: [closed, closed],
    });
  }
}

export function readLines(draft: GridDraft, switches: EndSwitches): void {
  const { net } = draft;
  const geometryOf = lineGeometries(draft);
  const stored = net.setting("f_hz");
  const hertz = typeof stored === "number" ? stored : 50;
  for (const row of net.rows("line")) {
    const [from, to] = [draft.bus(row, "from_bus"), draft.bus(row, "to_bus")];
    if (hertz !== stored)
      draft.note("ASSUMED", "The file gives no frequency, so line charging is taken at 50 Hz", row.id);
    const [km, parallel] = [row.number("length_km"), row.positive("parallel", 1)];
    // pandapower takes a line's per-unit values from the voltage of its `from` bus.
    const referral = (to.baseKv / from.baseKv) ** 2;
    const heating =
      net.option("consider_line_temperature") === true
        ? 1 + row.number("alpha", 4e-3) * (row.number("temperature_degree_celsius") - 20)
        : 1;
    const siemensPerKm = [
      row.number("g_us_per_km", 0) * 1e-6,
      2 * Math.PI * hertz * row.number("c_nf_per_km") * 1e-9,
    ] as const;
    const shunt = scaled(siemensPerKm, (km * parallel) / 2 / referral);
    const kiloamperes = row.number("max_i_ka", 0);
    const isRated = kiloamperes !== 0 && kiloamperes < UNRATED_KA;
    if (!isRated)
      draft.note("ASSUMED", `Lines whose max_i_ka is missing, 0, or ${UNRATED_KA} and more have no rating`, row.id);
    const own = isRated ? megavoltAmperes(kiloamperes, from) * parallel * usableShare(draft, row) : undefined;
    draft.addSection(row, {
      id: row.id,
      from,
      to,
      impedance: scaled([row.number("r_ohm_per_km") * heating, row.number("x_ohm_per_km")], (km / parallel) * referral),
      fromShunt: shunt,
      toShunt: shunt,
      ratingMva: switches.rating(own, row, from, to),
      geometry: geometryOf(row),
      closed: [switches.connects(row, from), switches.connects(row, to)],
    });
  }
}

export function readImpedances(draft: GridDraft): void {
  for (const row of draft.net.rows("impedance")) {
    const [from, to] = [draft.bus(row, "from_bus"), draft.bus(row, "to_bus")];
    const [r, x] = [row.number("rft_pu"), row.number("xft_pu")];
    if (row.inService && Math.hypot(row.number("rtf_pu", r) - r, row.number("xtf_pu", x) - x) > 1e-9 * Math.hypot(r, x))
      row.complain(
        "UNSUPPORTED",
        "",
        "Its impedance differs between the two directions, which a branch cannot.",
        "Make rtf_pu and xtf_pu equal to rft_pu and xft_pu.",
      );
    const baseOhm = to.baseKv ** 2 / row.positive("sn_mva");
    const closed = row.inService && from.inService && to.inService;
    draft.addSection(row, {
      id: row.id,
      from,
      to,
      impedance: scaled([r, x], baseOhm),
      fromShunt: scaled([row.number("gf_pu", 0), row.number("bf_pu", 0)], 1 / baseOhm),
      toShunt: scaled([row.number("gt_pu", 0), row.number("bt_pu", 0)], 1 / baseOhm),
      closed: [closed, closed],
    });
  }
}
