// What a transformer's tap position does: to the voltage of a winding, and to its short-circuit voltages.
import { isRecord } from "../files/json.js";
import { type Complex, ONE, times } from "./complex.js";
import type { GridDraft } from "./draft.js";
import { plain, type Row } from "./net.js";

export type Side = "hv" | "mv" | "lv";

const RADIANS = Math.PI / 180;
const polar = (size: number, radians: number): Complex => [size * Math.cos(radians), size * Math.sin(radians)];

/** The row of a characteristic table for an element at this position. */
export function characteristicRow(draft: GridDraft, table: string, element: Row, position: string): Row | undefined {
  const [id, step] = [element.number("id_characteristic_table"), element.number(position)];
  const found = draft.net.rows(table).find((row) => row.raw("id_characteristic") === id && row.raw("step") === step);
  if (!found)
    element.complain(
      "UNKNOWN_REFERENCE",
      position,
      `${table} has no step ${step} for the characteristic ${id}.`,
      "Add that row, or correct the position.",
    );
  return found;
}

const tabled = (draft: GridDraft, row: Row): Row | undefined =>
  row.flag("tap_dependency_table", false)
    ? characteristicRow(draft, "trafo_characteristic_table", row, "tap_pos")
    : undefined;

/** The complex factor by which the tap changers on one side multiply that winding's rated voltage. */
export function tapFactor(draft: GridDraft, row: Row, side: Side): Complex {
  const sides: Side[] = row.table === "trafo" ? ["hv", "lv"] : ["hv", "mv", "lv"];
  return (["tap", "tap2"] as const)
    .filter((tap) => row.choice(`${tap}_side`, sides) === side)
    .reduce((factor, tap) => times(factor, changerFactor(draft, row, tap)), ONE);
}

function changerFactor(draft: GridDraft, row: Row, tap: "tap" | "tap2"): Complex {
  const table = tap === "tap" ? tabled(draft, row) : undefined;
  if (table) return polar(table.positive("voltage_ratio"), table.number("angle_deg", 0) * RADIANS);

  const [position, neutral] = [row.optional(`${tap}_pos`), row.optional(`${tap}_neutral`)];
  const [percent, degrees] = [row.number(`${tap}_step_percent`, 0), row.number(`${tap}_step_degree`, 0)];
  if (position === undefined || position === (neutral ?? 0) || (percent === 0 && degrees === 0)) return ONE;
  const type = row.has(`${tap}_changer_type`)
    ? row.choice(`${tap}_changer_type`, ["Ratio", "Symmetrical", "Ideal", "Tabular"])
    : row.flag(`${tap}_phase_shifter`, false)
      ? "Ideal"
      : "Ratio";
  if (neutral === undefined || type === undefined || type === "Tabular") {
    draft.note(
      "ASSUMED",
      "As in pandapower, a tap position has no effect without tap_neutral and a tap_changer_type",
      row.id,
    );
    return ONE;
  }
  const steps = position - neutral;
  if (type !== "Ideal") {
    const [re, im] = polar((steps * percent) / 100, degrees * RADIANS);
    return [1 + re, im];
  }
  if (percent !== 0 && degrees !== 0)
    row.complain(
      "AMBIGUOUS",
      `${tap}_step_degree`,
      "This ideal phase shifter has steps both in percent and in degrees.",
      "Keep one of the two.",
    );
  return polar(1, degrees === 0 ? 2 * Math.asin((steps * percent) / 200) : steps * degrees * RADIANS);
}

/** A short-circuit voltage, such as `vk_percent`, at the present tap position. */
export function atTapPosition(draft: GridDraft, row: Row, column: string): number {
  const table = tabled(draft, row);
  if (table) return table.number(column);
  const curve = row.flag("tap_dependent_impedance", false) ? row.optional(`${column}_characteristic`) : undefined;
  if (curve === undefined) return row.number(column);

  const points = curvePoints(draft, curve);
  if (!points) {
    row.complain(
      "UNKNOWN_REFERENCE",
      `${column}_characteristic`,
      `There is no readable characteristic ${curve}.`,
      "Add it, or set tap_dependent_impedance to false.",
    );
    return NaN;
  }
  const position = row.number("tap_pos");
  const exact = points.find(([x]) => x === position);
  if (exact) return exact[1];
  draft.note("APPROXIMATED", "Tap-dependent impedances are interpolated along straight lines, not splines", row.id);
  const after = points.findIndex(([x], at) => at > 0 && (x > position || at === points.length - 1));
  const [[x0, y0], [x1, y1]] = [points[after - 1], points[after]];
  return y0 + ((y1 - y0) * (position - x0)) / (x1 - x0);
}

/** Version 2 stores a characteristic as a Python object with its points. */
function curvePoints({ net }: GridDraft, index: number): [number, number][] | undefined {
  const stored = net
    .rows("characteristic")
    .find((row) => row.index === String(index))
    ?.raw("object");
  const content = isRecord(stored) ? stored._object : undefined;
  const curve = typeof content === "string" ? net.embedded(content, `The characteristic ${index}`) : content;
  if (!isRecord(curve)) return undefined;
  const [xs, ys] = [curve.x_vals, curve.y_vals].map(plain).map((list) => (Array.isArray(list) ? list.map(plain) : []));
  if (xs.length < 2 || xs.length !== ys.length || ![...xs, ...ys].every(Number.isFinite)) return undefined;
  return xs.map((x, at) => [x, ys[at]] as [number, number]).sort(([a], [b]) => a - b);
}
