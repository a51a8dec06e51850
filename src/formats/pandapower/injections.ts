// Everything that feeds or draws from a bus: external grids, loads, generators, shunts and their equivalents.
import type { LoadInput } from "../../twin/index.js";
import { scaled, ZERO } from "./complex.js";
import { type GridDraft, nameOf } from "./draft.js";
import type { Row } from "./net.js";
import { characteristicRow } from "./taps.js";

const VOLTAGE_DEPENDENCE = ["z", "z_p", "z_q", "i", "i_p", "i_q"].map((part) => `const_${part}_percent`);

function injection(draft: GridDraft, row: Row, activeMw: number, reactiveMvar: number): LoadInput {
  const scaling = row.number("scaling", 1);
  if (scaling === 0 && activeMw !== 0) draft.note("READ", "Elements with a scaling of 0 draw or give no power", row.id);
  return {
    id: row.id,
    ...nameOf(row),
    bus: draft.bus(row).id,
    activeMw: activeMw * scaling + 0,
    reactiveMvar: reactiveMvar * scaling + 0,
  };
}

const balanced = (draft: GridDraft, row: Row): LoadInput =>
  injection(draft, row, row.number("p_mw"), row.number("q_mvar", 0));

function summed(draft: GridDraft, row: Row): LoadInput {
  const total = (quantity: string, unit: string): number =>
    ["a", "b", "c"].reduce((sum, phase) => sum + row.number(`${quantity}_${phase}_${unit}`), 0);
  draft.note(
    "APPROXIMATED",
    "Asymmetric elements are summed over their phases and taken as balanced, which understates the load and voltage drop of the worst phase",
    row.id,
  );
  return injection(draft, row, total("p", "mw"), total("q", "mvar"));
}

export function readSubstations(draft: GridDraft): void {
  const slack = draft.active("gen").filter((row) => row.flag("slack", false));
  for (const row of [...draft.active("ext_grid"), ...slack]) {
    const bus = draft.bus(row);
    const angleDegrees = draft.net.option("calculate_voltage_angles") === false ? 0 : row.number("va_degree", 0);
    if (bus.inService) {
      draft.grid.substations.push({
        id: row.id,
        ...nameOf(row),
        bus: bus.id,
        voltagePu: row.positive("vm_pu"),
        angleDegrees,
      });
      draft.note("ASSUMED", "External grids and slack generators are substations without a rating", row.id);
    } else draft.note("SKIPPED", "Sources on buses out of service are left out", row.id);
  }
}

export function readLoads(draft: GridDraft): void {
  const { loads } = draft.grid;
  for (const row of draft.active("load")) {
    loads.push(balanced(draft, row));
    if (VOLTAGE_DEPENDENCE.some((column) => row.number(column, 0) !== 0))
      draft.note(
        "APPROXIMATED",
        "Voltage-dependent loads are taken as constant power, at their value for 1 pu",
        row.id,
      );
  }
  for (const row of draft.active("asymmetric_load")) loads.push(summed(draft, row));
  for (const row of draft.active("storage")) {
    loads.push(balanced(draft, row));
    draft.note("APPROXIMATED", "Storage is a load at its present power, all day", row.id);
  }
  for (const row of draft.active("motor")) {
    const mw =
      (row.number("pn_mech_mw") * row.number("loading_percent", 100)) / row.positive("efficiency_percent", 100);
    loads.push(injection(draft, row, mw, mw * Math.tan(Math.acos(row.positive("cos_phi")))));
  }
}

export function readGenerators(draft: GridDraft): void {
  const { generators } = draft.grid;
  for (const row of draft.active("sgen")) generators.push(balanced(draft, row));
  for (const row of draft.active("asymmetric_sgen")) generators.push(summed(draft, row));
  for (const row of draft.active("gen")) {
    if (row.flag("slack", false)) continue;
    generators.push({ ...injection(draft, row, row.number("p_mw"), 0), voltagePu: row.positive("vm_pu") });
    draft.note(
      "APPROXIMATED",
      "Generators hold their voltage whatever reactive power that takes, as in pandapower by default",
      row.id,
    );
  }
  for (const row of draft.active("dcline")) {
    const sentMw = Math.abs(row.number("p_mw"));
    const receivedMw = sentMw * (1 - row.number("loss_percent", 0) / 100) - row.number("loss_mw", 0);
    const sender = row.number("p_mw") < 0 ? "to" : "from";
    for (const end of ["from", "to"])
      generators.push({
        id: `${row.id}-${end}`,
        bus: draft.bus(row, `${end}_bus`).id,
        activeMw: end === sender ? 0 - sentMw : receivedMw,
        voltagePu: row.positive(`vm_${end}_pu`),
      });
    draft.note(
      "APPROXIMATED",
      "A DC line is two voltage-holding generators at its present power, and is not dispatched like an SOP",
      row.id,
    );
  }
}

export function readShunts(draft: GridDraft): void {
  for (const row of draft.active("shunt")) {
    const bus = draft.bus(row);
    const table = row.flag("step_dependency_table", false)
      ? characteristicRow(draft, "shunt_characteristic_table", row, "step")
      : undefined;
    const scale = (table ? 1 : row.number("step", 1)) * (bus.baseKv / row.positive("vn_kv", bus.baseKv)) ** 2;
    const [activeMw, reactiveMvar] = scaled([(table ?? row).number("p_mw", 0), (table ?? row).number("q_mvar")], scale);
    draft.grid.shunts.push({
      id: row.id,
      ...nameOf(row),
      bus: bus.id,
      activeMw: activeMw + 0,
      reactiveMvar: reactiveMvar + 0,
    });
  }
}

/** A ward is a load and a shunt. An extended one adds a held voltage behind an impedance. */
export function readWards(draft: GridDraft): void {
  const { grid } = draft;
  for (const row of [...draft.active("ward"), ...draft.active("xward")]) {
    const { id } = row;
    const bus = draft.bus(row);
    grid.loads.push(injection(draft, row, row.number("ps_mw"), row.number("qs_mvar")));
    grid.shunts.push({
      id,
      ...nameOf(row),
      bus: bus.id,
      activeMw: row.number("pz_mw"),
      reactiveMvar: row.number("qz_mvar"),
    });
    if (row.table === "ward") continue;
    const source = draft.innerBus(`${id}-source`, bus);
    const impedance = [row.number("r_ohm"), row.number("x_ohm")] as const;
    draft.addSection(row, {
      id,
      from: bus,
      to: source,
      impedance,
      fromShunt: ZERO,
      toShunt: ZERO,
      closed: [true, true],
    });
    grid.generators.push({ id, ...nameOf(row), bus: source.id, activeMw: 0, voltagePu: row.positive("vm_pu") });
  }
}
