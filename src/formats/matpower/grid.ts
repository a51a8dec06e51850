// From a case's tables to a grid, by the rules of MATPOWER's own power flow.
import { type BusInput, type GridInput, listSome } from "../../twin/index.js";
import { type ImportNote, type ImportOptions, refuse, type Source, type TwinPart } from "../reader.js";
import { BUS_TYPES, type CaseTables, type Row } from "./tables.js";

/** Per-unit results are the same for any base voltage. */
const ASSUMED_KV = 20;
const HIGHEST_LIMIT_PU = 10;

export function gridPart(tables: CaseTables, busNames: string[], file: string, options: ImportOptions): TwinPart {
  const builder = new GridBuilder(tables, file, options);
  builder.addBuses(busNames);
  builder.addSources();
  builder.addBranches();
  const { grid, notes, sources } = builder;
  return { file, grid, notes, sources };
}

class GridBuilder {
  readonly grid: Required<Omit<GridInput, "sops">> = {
    buses: [],
    substations: [],
    branches: [],
    loads: [],
    generators: [],
    shunts: [],
  };
  readonly notes: ImportNote[] = [];
  readonly sources = new Map<object, Source>();
  private readonly buses: Map<number, Row<"bus">>;
  /** Three where the file's powers are those of one phase. */
  private readonly phases: number;

  constructor(
    private readonly tables: CaseTables,
    private readonly file: string,
    private readonly options: ImportOptions,
  ) {
    this.buses = new Map(tables.buses.map((bus) => [bus.BUS_I, bus]));
    this.phases = options.powerPerPhase ? 3 : 1;
  }

  addBuses(names: string[]): void {
    const { grid, phases, tables } = this;
    tables.buses.forEach((row, at) => {
      const id = String(row.BUS_I);
      const bus: BusInput = { id, ...(names[at] && { name: names[at] }), baseKv: this.baseKv(row) };
      if (row.VMAX !== 0)
        Object.assign(bus, { minVoltagePu: Math.max(0, row.VMIN), maxVoltagePu: Math.min(HIGHEST_LIMIT_PU, row.VMAX) });
      this.add(grid.buses, row, bus);
      if (row.PD !== 0 || row.QD !== 0)
        this.add(grid.loads, row, {
          id: `load-${id}`,
          bus: id,
          activeMw: phases * row.PD,
          reactiveMvar: phases * row.QD,
        });
      if (row.GS !== 0 || row.BS !== 0)
        this.add(grid.shunts, row, {
          id: `shunt-${id}`,
          bus: id,
          activeMw: phases * row.GS,
          reactiveMvar: 0 - phases * row.BS,
        });
    });
    const kv = this.options.baseKv ?? ASSUMED_KV;
    this.noteBuses(
      "ASSUMED",
      ({ BASE_KV }) => BASE_KV === 0,
      `A base voltage of 0 is taken as ${kv} kV, which changes ohms but no result (set another with baseKv)`,
    );
    this.noteBuses(
      "ASSUMED",
      ({ VMAX }) => VMAX === 0,
      "A VMAX of 0 is taken to mean the default range of 0.95 to 1.05 pu",
    );
    this.noteBuses(
      "READ",
      ({ BUS_TYPE }) => BUS_TYPE === BUS_TYPES.NONE,
      "The branches of isolated buses (type 4) are open",
    );
  }

  /** A bus holds its voltage only while a generator is in service there, and of several the last one sets it. */
  addSources(): void {
    const { grid, phases, tables } = this;
    const inService = ({ GEN_STATUS, GEN_BUS }: Row<"gen">): boolean => GEN_STATUS > 0 && !this.isIsolated(GEN_BUS);
    const held = new Map(tables.generators.filter(inService).map(({ GEN_BUS, VG }) => [GEN_BUS, VG]));
    const references = this.referenceBuses(held);
    for (const row of references) {
      const bus = String(row.BUS_I);
      const voltagePu = held.get(row.BUS_I) ?? row.VM;
      this.add(grid.substations, row, { id: `substation-${bus}`, bus, voltagePu, angleDegrees: row.VA });
    }
    const idle: string[] = [];
    tables.generators.forEach((row, at) => {
      const id = `generator-${at + 1}`;
      const bus = this.buses.get(row.GEN_BUS)!;
      if (!inService(row)) idle.push(id);
      else if (!references.has(bus))
        this.add(grid.generators, row, {
          id,
          bus: String(row.GEN_BUS),
          activeMw: phases * row.PG,
          ...(bus.BUS_TYPE === BUS_TYPES.PV ? { voltagePu: held.get(row.GEN_BUS) } : { reactiveMvar: phases * row.QG }),
        });
    });
    this.note(
      "ASSUMED",
      "Each reference bus is a substation without a rating: PMAX and QMAX there are not read as one.",
    );
    if (idle.length > 0) this.note("SKIPPED", `Generators out of service are left out: ${listSome(idle)}.`);
    if (grid.generators.some(({ voltagePu }) => voltagePu !== undefined))
      this.note(
        "APPROXIMATED",
        "Generators hold their voltage whatever reactive power that takes, as in MATPOWER's runpf by default.",
      );
  }

  addBranches(): void {
    const { phases, tables } = this;
    const parallel = new Map<string, number>();
    for (const row of tables.branches) {
      const ends = `${row.F_BUS}-${row.T_BUS}`;
      const count = (parallel.get(ends) ?? 0) + 1;
      parallel.set(ends, count);
      const baseOhm = this.baseKv(this.buses.get(row.T_BUS)!) ** 2 / (phases * tables.baseMva);
      this.add(this.grid.branches, row, {
        id: count === 1 ? ends : `${ends}-${count}`,
        from: String(row.F_BUS),
        to: String(row.T_BUS),
        resistanceOhm: row.BR_R * baseOhm,
        reactanceOhm: row.BR_X * baseOhm,
        susceptanceMicrosiemens: (row.BR_B / baseOhm) * 1e6,
        tapRatio: row.TAP === 0 ? 1 : row.TAP,
        shiftDegrees: row.SHIFT,
        ...(row.RATE_A !== 0 && row.RATE_A !== Infinity && { ratingMva: phases * row.RATE_A }),
        closed: row.BR_STATUS !== 0 && !this.isIsolated(row.F_BUS) && !this.isIsolated(row.T_BUS),
      });
    }
  }

  private referenceBuses(held: Map<number, number>): Set<Row<"bus">> {
    const { buses } = this.tables;
    const marked = buses.filter(({ BUS_TYPE }) => BUS_TYPE === BUS_TYPES.REF);
    const fed = marked.filter(({ BUS_I }) => held.has(BUS_I));
    const standIn = buses.find(({ BUS_I, BUS_TYPE }) => BUS_TYPE === BUS_TYPES.PV && held.has(BUS_I));
    const references = new Set(fed.length > 0 ? fed : standIn ? [standIn] : marked);
    if (references.size === 0)
      refuse(
        { file: this.file },
        "MISSING_VALUE",
        "The case has no reference bus, so nothing feeds it.",
        "Give the bus where power enters the type 3.",
      );
    const isMarked = (bus: Row<"bus">): boolean => bus.BUS_TYPE === BUS_TYPES.REF;
    this.noteBuses(
      "ASSUMED",
      (bus) => isMarked(bus) && !references.has(bus),
      "As in MATPOWER, a reference bus with no generator in service is an ordinary bus",
    );
    this.noteBuses(
      "ASSUMED",
      (bus) => !isMarked(bus) && references.has(bus),
      "As in MATPOWER, the first voltage-controlled bus stands in for the missing reference bus",
    );
    this.noteBuses(
      "ASSUMED",
      (bus) => references.has(bus) && !held.has(bus.BUS_I),
      "With no generator in service, a reference bus is held at its VM",
    );
    return references;
  }

  /** A file by phase gives the voltage between phase and neutral. */
  private baseKv({ BASE_KV }: Row<"bus">): number {
    return BASE_KV === 0 ? (this.options.baseKv ?? ASSUMED_KV) : BASE_KV * Math.sqrt(this.phases);
  }

  private isIsolated(bus: number): boolean {
    return this.buses.get(bus)!.BUS_TYPE === BUS_TYPES.NONE;
  }

  private add<Element extends object>(table: Element[], { line }: { line?: number }, element: Element): void {
    table.push(element);
    this.sources.set(element, { file: this.file, line });
  }

  private note(kind: ImportNote["kind"], message: string): void {
    this.notes.push({ kind, file: this.file, message });
  }

  private noteBuses(kind: ImportNote["kind"], concerns: (bus: Row<"bus">) => boolean, message: string): void {
    const ids = this.tables.buses.filter(concerns).map(({ BUS_I }) => String(BUS_I));
    if (ids.length > 0) this.note(kind, `${message}: ${ids.length === 1 ? "bus" : "buses"} ${listSome(ids)}.`);
  }
}
