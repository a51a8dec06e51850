// Relocation by price (Eq. 2, 3, 11). A column m moves drivers from one route to another in one step. It is open when
// the price saved is at least δ, the saving that brings satisfaction to its threshold at the present travel times.
// Where the solver chooses the prices c, a binary γ says whether it is:
//   c_from − c_to ≥ δ − (δ + span) (1 − γ),    0 ≤ m ≤ M γ,    with M all the drivers on the route.
import type { Relocation as Settings } from "../../twin/index.js";
import { atMostZero, type Block, Column, type Expression, linear, type Program, type Row } from "../lp/program.js";
import type { Diverted, Journeys, Stream } from "../problem/demand.js";
import { arrivesAboveMinSoc, canFinish, needKwh } from "../problem/fleet.js";
import { givenPrices, PriceGaps, priceSpan, savingNeeded } from "../problem/prices.js";
import type { HostingProblem } from "../problem/problem.js";
import type { Choices } from "./choices.js";

interface Option extends Required<Stream> {
  diversion: number;
  step: number;
  fromStation: number;
  toStation: number;
  /** The drivers on the route before anyone is moved. */
  drivers: Expression;
  /** δ; infinite when no price will do. */
  saving: number;
  /** How often it was in use and became unacceptable. */
  closings: number;
  /** Whether the prices settled so far rule it out. */
  pricedOut: boolean;
  binary?: Column;
}

const NOBODY = 1e-7;
/** A move that closes this often does so by its own congestion, and opening it again would only repeat that. */
const BARRED_AFTER = 2;

export class Relocation implements Block, Choices {
  private readonly options: Option[] = [];
  private readonly limits: { row: Row; drivers: Expression; options: Option[] }[] = [];
  private readonly given: Float64Array[] | undefined;
  private priced = false;

  constructor(
    private readonly problem: HostingProblem,
    private readonly settings: Settings,
    undiverted: Required<Stream>[],
  ) {
    const { routes, diversions, stepCount, twin } = problem;
    this.given = settings.optimizePrices ? undefined : givenPrices(problem, settings);
    const shares = new Map<string, (typeof this.limits)[number]>();
    const limitOf = (key: string): (typeof this.limits)[number] => {
      if (!shares.has(key)) shares.set(key, { row: atMostZero(), drivers: linear(), options: [] });
      return shares.get(key)!;
    };
    const ofRoute = (route: number, step: number): string => `${route * stepCount + step}`;
    const ofOrigin = (route: number, step: number): string =>
      `${routes[route].group * twin.roads.nodes.length + routes[route].origin} ${step}`;
    for (const { column, trips } of undiverted)
      for (const { route, step, vehicles } of trips) {
        limitOf(ofRoute(route, step)).drivers.add(column, vehicles);
        limitOf(ofOrigin(route, step)).drivers.add(column, vehicles * settings.maxShare);
      }
    diversions.forEach(({ from, to }, diversion) => {
      for (let step = 0; step < stepCount; step++) {
        const own = shares.get(ofRoute(from, step));
        if (!own) continue;
        const trips = [
          { route: from, step, vehicles: -1 },
          { route: to, step, vehicles: 1 },
        ];
        const stations = { fromStation: routes[from].station, toStation: routes[to].station };
        const option = {
          column: new Column(),
          trips,
          diversion,
          step,
          ...stations,
          drivers: own.drivers,
          saving: Infinity,
          closings: 0,
          pricedOut: false,
        };
        this.options.push(option);
        own.options.push(option);
        limitOf(ofOrigin(from, step)).options.push(option);
      }
    });
    this.limits = [...shares.values()].filter(({ options }) => options.length > 0);
  }

  get allStreams(): Required<Stream>[] {
    return this.options;
  }

  /** The moves that some prices could bring about. */
  get streams(): Option[] {
    return this.options.filter(({ saving }) => saving < Infinity);
  }

  /** Whether a move was given up for the congestion that it caused, which a smaller one might not have. */
  get barredAny(): boolean {
    return this.options.some(({ closings }) => closings >= BARRED_AFTER);
  }

  /** Judges every move at these journeys. True when one that the last solution makes is no longer open. */
  update(journeys: Journeys): boolean {
    const { problem, settings, given } = this;
    const used = this.options.filter(({ column }) => column.value > NOBODY);
    for (const option of this.options) {
      const { diversion, step, fromStation, toStation, column } = option;
      const { to } = problem.diversions[diversion];
      const { spec } = problem.groups[problem.routes[to].group];
      const km = journeys.km(to, step);
      const saving = savingNeeded(problem, settings, journeys, diversion, step);
      const most = given ? given[fromStation][step] - given[toStation][step] : priceSpan(settings);
      const open =
        saving <= most &&
        arrivesAboveMinSoc(spec, km) &&
        canFinish(spec, problem.twin.stations[toStation], needKwh(spec, km));
      if (!open && column.value > NOBODY) option.closings++;
      option.saving = open && option.closings < BARRED_AFTER ? saving : Infinity;
      if (option.saving === Infinity) column.value = 0;
    }
    for (const { row, drivers, options } of this.limits)
      row.expression = options.reduce(
        (all, { column, saving }) => (saving < Infinity ? all.add(column) : all),
        linear(drivers, -1),
      );
    if (this.priced) this.settle();
    return used.some(({ saving, pricedOut }) => saving === Infinity || pricedOut);
  }

  addTo(program: Program): void {
    for (const { row, drivers } of this.limits)
      if (row.expression.columns.length > drivers.columns.length) program.require(row);
    // Road rows mention closed moves too, for when they open.
    for (const { column, pricedOut, saving } of this.options)
      if (pricedOut || saving === Infinity) program.restrict(column, 0, 0);
  }

  diverted(): Diverted[] {
    return this.streams.flatMap(({ diversion, step, column }) =>
      column.value > NOBODY ? [{ diversion, step, vehicles: column.value }] : [],
    );
  }

  get conflicted(): boolean {
    return !this.given && !this.priced && [...this.beyondPrices()].some(({ column }) => column.value > NOBODY);
  }

  /** Prices are set for the largest moves first, and then for as many others as they still can be. */
  settle(): void {
    if (!this.given) this.proposals()[0]();
  }

  proposals(): (() => void)[] {
    const beyond = this.beyondPrices();
    const propose = (): void => {
      for (const option of this.options) option.pricedOut = beyond.has(option);
      this.priced = true;
    };
    return [propose];
  }

  reopen(): void {
    for (const option of this.options) option.pricedOut = false;
    this.priced = false;
  }

  addBinaries(program: Program, mostVehicles: number): Map<Column, number> {
    const start = new Map<Column, number>();
    if (this.given) return start;
    const { twin, grid, routes, diversions } = this.problem;
    const span = priceSpan(this.settings);
    const prices = grid.steps.map(() => twin.stations.map(() => new Column(...this.settings.priceRange)));
    // Drivers from one origin judge a move alike, whatever their group.
    const shared = new Map<string, Column>();
    const beyond = this.beyondPrices();
    for (const option of this.streams) {
      const { diversion, step, fromStation, toStation, saving, drivers, column } = option;
      option.binary = undefined;
      if (saving <= -span) continue;
      const key = `${routes[diversions[diversion].from].origin} ${fromStation} ${toStation} ${step}`;
      if (!shared.has(key)) {
        const open = new Column(0, 1, true);
        program.require(
          atMostZero(
            linear(prices[step][toStation])
              .add(prices[step][fromStation], -1)
              .add(open, saving + span)
              .add(-span),
          ),
        );
        shared.set(key, open);
        start.set(open, Number(!beyond.has(option)));
      }
      option.binary = shared.get(key)!;
      program.require(atMostZero(linear(column).add(option.binary, -drivers.value(() => mostVehicles))));
    }
    return start;
  }

  adoptBinaries(): void {
    for (const { binary, column } of this.streams) if (binary && binary.value < 0.5) column.value = 0;
    this.settle();
  }

  private beyondPrices(): Set<Option> {
    const gaps = this.problem.grid.steps.map(() => new PriceGaps(this.problem.twin.stations.length, this.settings));
    const flow = ({ column }: Option): number => (column.value > NOBODY ? column.value : 0);
    const byWorth = this.streams.sort(
      (a, b) => flow(b) - flow(a) || Number(a.pricedOut) - Number(b.pricedOut) || a.saving - b.saving || 0,
    );
    return new Set(
      byWorth.filter(({ step, fromStation, toStation, saving }) => !gaps[step].tryAdd(fromStation, toStation, saving)),
    );
  }
}
