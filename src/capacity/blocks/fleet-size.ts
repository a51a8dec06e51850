// The number of vehicles and how it is spread (Eq. 6). With PATTERN one column scales every trip. With FREE there is
// one for each group, station and departure step, and only the groups' shares and each catchment's mix are kept.
import { type Block, Column, equalToZero, linear, type Program, type Row } from "../lp/program.js";
import { patternTrips, type Stream } from "../problem/demand.js";
import { canFinish, needKwh, sum } from "../problem/fleet.js";
import type { HostingProblem } from "../problem/problem.js";

/** A hundred times what any distribution grid could charge. A fleet that reaches it counts as unlimited. */
export const MOST_VEHICLES = 1e8;

export class FleetSize implements Block {
  readonly vehicles = new Column(0, MOST_VEHICLES);
  readonly streams: Required<Stream>[];
  private readonly shares: Row[] = [];

  constructor(problem: HostingProblem) {
    this.streams =
      problem.scenario.objective === "PATTERN"
        ? [{ column: this.vehicles, trips: patternTrips(problem) }]
        : this.freeStreams(problem);
  }

  addTo(program: Program): void {
    program.indexOf(this.vehicles);
    for (const row of this.shares) program.require(row);
  }

  private freeStreams({ groups, routes, twin, grid }: HostingProblem): Required<Stream>[] {
    const catchments = groups.map(() => twin.stations.map((): { route: number; weight: number }[] => []));
    routes.forEach(({ group, station, origin, weight }, route) => {
      const { spec } = groups[group];
      // Without roads a station needs no share to be chosen.
      if (weight > 0 || (origin < 0 && canFinish(spec, twin.stations[station], needKwh(spec, 0))))
        catchments[group][station].push({ route, weight: weight || 1 });
    });
    return catchments.flatMap((byStation, group) => {
      const streams = byStation.flatMap((catchment) => {
        const total = sum(catchment.map(({ weight }) => weight));
        const tripsAt = (step: number): Stream["trips"] =>
          catchment.map(({ route, weight }) => ({ route, step, vehicles: weight / total }));
        return total === 0 ? [] : grid.steps.map((step) => ({ column: new Column(), trips: tripsAt(step) }));
      });
      this.shares.push(
        equalToZero(streams.reduce((all, { column }) => all.add(column), linear(this.vehicles, -groups[group].share))),
      );
      return streams;
    });
  }
}
