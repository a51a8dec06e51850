// The grid while it is being read: its buses, and the ways in which every kind of element joins it.
import { type BusInput, type GridInput, listSome, type Location } from "../../twin/index.js";
import type { ImportNote, NoteKind } from "../reader.js";
import { type Complex, isZero, minus, ONE, over, plus, scaled, times } from "./complex.js";
import { busLocations } from "./geodata.js";
import type { Net, Row } from "./net.js";

/** pandapower fills the limits of buses that were given none with 0 and 2. */
const NO_LIMIT = { min_vm_pu: 0, max_vm_pu: 2 };

export interface Terminal {
  id: string;
  baseKv: number;
  inService: boolean;
  location?: Location;
}

/** An ideal ratio at `from`, then a π section, in ohms and siemens on the side of `to`. */
export interface Section {
  id: string;
  from: Terminal;
  to: Terminal;
  impedance: Complex;
  fromShunt: Complex;
  toShunt: Complex;
  tapRatio?: number;
  shiftDegrees?: number;
  ratingMva?: number;
  geometry?: Location[];
  /** Whether each end is connected. */
  closed: [from: boolean, to: boolean];
}

export const nameOf = (row: Row): { name?: string } => {
  const name = row.text("name");
  return name === undefined ? {} : { name };
};

export class GridDraft {
  readonly grid: Required<Omit<GridInput, "sops">> = {
    buses: [],
    substations: [],
    branches: [],
    loads: [],
    generators: [],
    shunts: [],
  };
  private readonly terminals = new Map<string, Terminal>();
  private readonly remarks = new Map<string, { kind: NoteKind; ids: Set<string> }>();

  constructor(readonly net: Net) {
    const locationOf = busLocations(this);
    for (const row of net.rows("bus")) {
      const { index: id, inService } = row;
      const [baseKv, location] = [row.positive("vn_kv"), locationOf(row)];
      const bus: BusInput = { id, ...nameOf(row), baseKv, ...(location && { location }) };
      for (const [key, column] of [
        ["minVoltagePu", "min_vm_pu"],
        ["maxVoltagePu", "max_vm_pu"],
      ] as const) {
        const limit = row.number(column, NO_LIMIT[column]);
        if (limit !== NO_LIMIT[column]) bus[key] = limit;
        else
          this.note(
            "ASSUMED",
            "Buses without voltage limits get 0.95 to 1.05 pu (set others with the options minVoltagePu and maxVoltagePu)",
            id,
          );
      }
      if (!inService) this.note("READ", "Buses out of service are cut off", id);
      this.grid.buses.push(bus);
      this.terminals.set(id, { id, baseKv, inService, location });
    }
  }

  /** The bus that a column names. */
  bus(row: Row, column = "bus"): Terminal {
    const id = String(row.number(column));
    const terminal = this.terminals.get(id);
    if (!terminal) row.complain("UNKNOWN_REFERENCE", column, `There is no bus ${id}.`, "Add it, or correct the index.");
    return terminal ?? { id, baseKv: NaN, inService: false };
  }

  /** A node inside an element's equivalent circuit. Nothing connects there, so its voltage is free. */
  innerBus(id: string, { baseKv }: Terminal): Terminal {
    this.grid.buses.push({ id, baseKv, minVoltagePu: 0, maxVoltagePu: 10 });
    this.note("READ", "Buses are added for the inner nodes of equivalent circuits", id);
    return { id, baseKv, inService: true };
  }

  /** The rows of a table that are in service. */
  active(table: string): Row[] {
    return this.net.rows(table).filter((row) => {
      if (!row.inService) this.note("SKIPPED", "Elements out of service are left out", row.id);
      return row.inService;
    });
  }

  addShunt(id: string, bus: Terminal, siemens: Complex): void {
    const [activeMw, capacitiveMvar] = scaled(siemens, bus.baseKv ** 2);
    if (!isZero(siemens)) this.grid.shunts.push({ id, bus: bus.id, activeMw, reactiveMvar: 0 - capacitiveMvar });
  }

  addSection(row: Row, section: Section): void {
    const {
      id,
      from,
      to,
      impedance,
      fromShunt,
      toShunt,
      tapRatio = 1,
      shiftDegrees = 0,
      ratingMva,
      geometry,
    } = section;
    const [atFrom, atTo] = [section.closed[0] && from.inService, section.closed[1] && to.inService];
    this.grid.branches.push({
      id,
      ...nameOf(row),
      from: from.id,
      to: to.id,
      resistanceOhm: impedance[0],
      reactanceOhm: impedance[1],
      conductanceMicrosiemens: 2e6 * fromShunt[0] + 0,
      susceptanceMicrosiemens: 2e6 * fromShunt[1] + 0,
      tapRatio,
      shiftDegrees,
      ...(ratingMva !== undefined && { ratingMva }),
      closed: atFrom && atTo,
      ...(geometry && { geometry }),
    });
    if (atFrom && atTo) this.addShunt(`${id}-shunt`, to, minus(toShunt, fromShunt));
    else if (atFrom || atTo) {
      const [near, far] = atFrom ? [fromShunt, toShunt] : [toShunt, fromShunt];
      const admittance = plus(near, over(far, plus(ONE, times(impedance, far))));
      const referral = atFrom ? (to.baseKv / from.baseKv / tapRatio) ** 2 : 1;
      this.addShunt(`${id}-open-end`, atFrom ? from : to, scaled(admittance, referral));
      if (!isZero(admittance))
        this.note(
          "READ",
          'A branch that is open at one end still draws its charging current. That is kept as a shunt "…-open-end", to be removed if you close it',
          id,
        );
    }
  }

  /** Elements with the same message share one line of the report. */
  note(kind: NoteKind, message: string, id: string): void {
    if (!this.remarks.has(message)) this.remarks.set(message, { kind, ids: new Set() });
    this.remarks.get(message)!.ids.add(id);
  }

  get notes(): ImportNote[] {
    const { file } = this.net;
    return [...this.remarks].map(([message, { kind, ids }]) => ({
      kind,
      file,
      message: `${message}: ${listSome([...ids])}.`,
    }));
  }
}
