// The whole model, block by block. Both methods share every block but the grid's equations and the link times.
import { Charging } from "../blocks/charging.js";
import type { Binding } from "../blocks/binding.js";
import { BranchFlow } from "../blocks/branch-flow.js";
import type { Choices } from "../blocks/choices.js";
import { Controls } from "../blocks/controls.js";
import { Directions } from "../blocks/directions.js";
import { Envelopes } from "../blocks/envelopes.js";
import { FleetSize } from "../blocks/fleet-size.js";
import { GridLimits } from "../blocks/grid-limits.js";
import type { Purpose } from "../blocks/grid-method.js";
import { Relocation } from "../blocks/relocation.js";
import { RoadChords } from "../blocks/road-chords.js";
import { RoadLimits, type RoadRows } from "../blocks/road-limits.js";
import { RoadTangents } from "../blocks/road-tangents.js";
import { Tangents } from "../blocks/tangents.js";
import { type Column, Program } from "../lp/program.js";
import { type Demand, type Journeys, resized, type Stream, withExactShares } from "../problem/demand.js";
import { sum } from "../problem/fleet.js";
import type { HostingProblem } from "../problem/problem.js";
import { type GridDay, idleDay } from "../replay/grid-day.js";
import { type Decisions, type Replay, replay } from "../replay/replay.js";
import { EXACT_GAP, journeysWithoutTraffic, RoadDay, ROUND_GAP } from "../replay/road-day.js";

/** Traffic is simulated for no more than this many times the EV trips that it was last simulated for. */
const TRAFFIC_GROWTH = 3;

const MOST_COLUMNS_FOR_CUTS = 15_000;
const FAR_OVER = 0.2;
/** In vehicles for each one moved. */
const MOVE_TIE_BREAK = 1e-3;

export class Model {
  readonly roads: RoadDay | undefined;
  readonly idle: GridDay;
  readonly controls: Controls;
  readonly gridLimits: GridLimits;
  readonly roadLimits: RoadLimits | undefined;
  readonly size: FleetSize;
  readonly relocation: Relocation | undefined;
  readonly charging: Charging;
  readonly directions: Directions;
  /** The choices that need binaries. */
  readonly choices: Choices[];
  /** The latest power flows, from which the next ones start. */
  near: GridDay;
  /** The trips, while they are numbers and not columns. */
  frozen: Demand | undefined;
  /** How wrong the program was when it was last held against the traffic, as a fraction of the fleet. */
  trafficError: number;
  /** The largest relative change that this made to any station's arrivals. */
  arrivalError = 0;
  private readonly roadRows: RoadRows | undefined;
  private journeys: Journeys;
  private mostTrips: number;

  constructor(readonly problem: HostingProblem) {
    const { grid, roads, scenario, groups } = problem;
    const nested = scenario.method === "NESTED_TIGHTENING";
    this.near = this.idle = idleDay(grid);
    this.roads = roads && new RoadDay(problem, roads);
    this.journeys = this.roads?.journeys(this.roads.base) ?? journeysWithoutTraffic(problem);
    this.mostTrips = roads
      ? problem.stepHours * (roads.capacityVph.toSorted()[roads.linkCount >> 1] ?? Infinity)
      : Infinity;

    this.trafficError = roads ? 1 : 0;

    this.size = new FleetSize(problem); // Eq. 6
    this.relocation = scenario.relocation && new Relocation(problem, scenario.relocation, this.size.streams); // Eq. 2, 3, 11
    this.controls = new Controls(grid); // Eq. 8, 9
    this.charging = new Charging(problem, this.controls.outletKw); // Eq. 10
    this.directions = new Directions(problem, this.charging); // Eq. 4, 5
    const method = new (nested ? BranchFlow : Tangents)(this.controls, this.idle); // Eq. 7, 13, 15
    this.gridLimits = new GridLimits(this.controls, method, this.idle);
    this.roadLimits = this.roads && new RoadLimits(this.roads, nested ? new Envelopes(this.roads.network) : undefined); // Eq. 1, 12, 14

    const columns = [...this.size.streams, ...(this.relocation?.allStreams ?? [])];
    this.roadRows =
      this.roadLimits &&
      (this.spreadIsFree
        ? new RoadTangents(problem, this.roadLimits, columns)
        : new RoadChords(this.roadLimits, this.size.vehicles));
    const oneDirection =
      scenario.oneDirectionPerStation && groups.some(({ spec, share }) => share > 0 && spec.mode === "BIDIRECTIONAL");
    this.choices = [
      ...(oneDirection ? [this.directions] : []),
      ...(this.relocation && scenario.relocation?.optimizePrices ? [this.relocation] : []),
    ];
  }

  /** Whether a fleet of a given size can be spread over stations and steps in more than one way. */
  get spreadIsFree(): boolean {
    return this.problem.scenario.objective === "FREE" || this.problem.diversions.length > 0;
  }

  /** Whether rounds of cuts would take minutes, which a plan that is merely cheaper is not worth. */
  get isTooLargeForCuts(): boolean {
    return (
      this.problem.scenario.method === "CUTTING_PLANE" &&
      this.programWithoutGrid().columns.length > MOST_COLUMNS_FOR_CUTS
    );
  }

  /** NESTED_TIGHTENING's link times, while the trips are columns. */
  get envelopes(): Envelopes | undefined {
    return this.frozen ? undefined : this.roadLimits?.envelopes;
  }

  /** The constraints, without an objective. */
  program(): Program {
    return this.programWithoutGrid().include(this.controls, this.gridLimits);
  }

  programWithoutGrid(): Program {
    const program = new Program().include(this.charging, this.directions);
    return this.frozen ? program : program.include(this.size, this.relocation, this.roadLimits);
  }

  /** Makes the objective the size of the fleet. Where no bound is wanted, it also leaves out moves that gain nothing. */
  maximizeSize(program: Program, relaxed: boolean): void {
    program.minimize(this.size.vehicles, -1);
    if (!relaxed) for (const { column } of this.relocation?.streams ?? []) program.minimize(column, MOVE_TIE_BREAK);
  }

  /** Readies the blocks for a run of solves. `margin` is the fraction of each limit's room that is kept clear. */
  begin(purpose: Purpose, margin: number, penalty?: number): void {
    this.gridLimits.method.begin(purpose);
    Object.assign(this.gridLimits, { margin, penalty });
    if (this.roadLimits) this.roadLimits.margin = this.charging.margin = margin;
  }

  /** Makes the trips columns of the program. */
  thaw(): void {
    this.frozen = undefined;
    this.relocation?.update(this.journeys);
    this.charging.update(this.streams, this.journeys);
  }

  /** Makes the trips numbers, arriving as the exact traffic has them. */
  freeze(demand: Demand): void {
    const { roads } = this;
    this.frozen = demand;
    this.charging.update([demand], roads?.journeys(roads.simulate(demand, EXACT_GAP)) ?? this.journeys);
  }

  /** The trips of the last solution. */
  demand(): Demand {
    if (this.frozen) return this.frozen;
    const { stepCount } = this.problem;
    const totals = new Map<number, number>();
    for (const { column, trips } of this.streams)
      for (const { route, step, vehicles } of trips)
        totals.set(route * stepCount + step, (totals.get(route * stepCount + step) ?? 0) + vehicles * column.value);
    const trips = [...totals].flatMap(([key, vehicles]) =>
      vehicles > 1e-10 ? [{ route: Math.floor(key / stepCount), step: key % stepCount, vehicles }] : [],
    );
    return withExactShares(this.problem, trips, this.relocation?.diverted() ?? []);
  }

  decisions(demand = this.demand()): Decisions {
    return { demand, wishKw: this.charging.wishKw(), sops: this.controls.dispatches().map(({ sops }) => sops) };
  }

  /** The last solution's decisions, for exactly the fleet that a plan was asked for. */
  decisionsFor({ vehicles }: Demand): Decisions {
    return this.decisions(this.frozen ?? resized(this.demand(), vehicles));
  }

  replay(decisions: Decisions): Replay {
    return replay(this.problem, this.roads, decisions, this.near);
  }

  /**
   * Simulates the traffic of some trips, and rewrites what depends on it: arrivals, driving energy, roads and moves.
   * Arrivals can keep shifting where nothing binds. `sizeChange`, the relative effect of the last rewrite on the size of
   * the fleet, then tells how little that matters.
   */
  followTraffic(demand = this.demand(), gap = ROUND_GAP, sizeChange = Infinity): void {
    const { roads, roadRows, relocation } = this;
    if (!roads || !roadRows) return;
    const scale = this.shareToSimulate(demand);
    this.mostTrips = Math.max(this.mostTrips, TRAFFIC_GROWTH * scale * this.peakTrips(demand));
    const day = roads.simulate(scale < 1 ? resized(demand, scale * demand.vehicles) : demand, gap);
    const roadError = roadRows.update(day, scale);
    this.trafficError = 1;
    // Times on roads that are far over their limits say little about the plan to come.
    if (roadError > FAR_OVER) return;
    this.journeys = roads.journeys(day);
    const movesLost = relocation?.update(this.journeys) ?? false;
    this.arrivalError = this.charging.update(this.streams, this.journeys);
    if (scale === 1 && !movesLost)
      this.trafficError = Math.min(1, Math.max(roadError, Math.min(this.arrivalError, sizeChange)));
  }

  /** A trial size can be far beyond what the roads carry, and a day of gridlock is slow to simulate. */
  shareToSimulate(demand: Demand): number {
    return Math.min(1, this.mostTrips / this.peakTrips(demand));
  }

  /** The columns that spread the fleet, each with a size that is typical of it. */
  *spreadScales(): Iterable<[Column, number]> {
    for (const streams of [
      this.problem.scenario.objective === "FREE" ? this.size.streams : [],
      this.relocation?.streams ?? [],
    ]) {
      const used = streams.filter(({ column }) => column.value > 0);
      const typical = Math.max(1e-3, sum(used.map(({ column }) => column.value)) / (used.length || 1));
      for (const { column } of streams) yield [column, Math.max(column.value, typical)];
    }
  }

  bindings(): Binding[] {
    return [this.gridLimits, this.controls, this.charging, this.roadLimits].flatMap((block) => [
      ...(block?.bindings() ?? []),
    ]);
  }

  /** The most vehicles that depart for one station in one step. */
  private peakTrips({ trips }: Demand): number {
    const { twin, routes, stepCount } = this.problem;
    const departures = new Float64Array(twin.stations.length * stepCount);
    for (const { route, step, vehicles } of trips) departures[routes[route].station * stepCount + step] += vehicles;
    return departures.reduce((most, vehicles) => Math.max(most, vehicles), 0);
  }

  private get streams(): Required<Stream>[] {
    return [...this.size.streams, ...(this.relocation?.streams ?? [])];
  }
}
