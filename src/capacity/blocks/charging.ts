// From trips to each station's power: the cohorts of all three modes, and the stations' chargers.
import {
  atMostZero,
  type Block,
  type Column,
  equalToZero,
  type Expression,
  linear,
  type Program,
  type Row,
} from "../lp/program.js";
import { type Arrival, arrivalsOf, type Journeys, type Stream } from "../problem/demand.js";
import { sum } from "../problem/fleet.js";
import type { HostingProblem } from "../problem/problem.js";
import type { Binding } from "./binding.js";
import { FlexibleCohort } from "./cohort.js";

/** One station in one step. */
interface Bay {
  power: Row;
  chargers: Row;
  fixedKw: Expression;
  pluggedIn: Expression;
  /** Of the flexible cohorts that arrive in this step. */
  needKwh: Expression;
}

export class Charging implements Block {
  /** The fraction of each station's chargers that is kept free. */
  margin = 0;
  /** Those that have trips at present, by key. */
  cohorts = new Map<number, FlexibleCohort>();
  private readonly known = new Map<number, FlexibleCohort>();
  /** By step and station. */
  private readonly bays: Bay[][];

  constructor(
    private readonly problem: HostingProblem,
    private readonly stationKw: Column[][],
  ) {
    this.bays = stationKw.map((row) =>
      row.map(() => ({
        power: equalToZero(),
        chargers: atMostZero(),
        fixedKw: linear(),
        pluggedIn: linear(),
        needKwh: linear(),
      })),
    );
  }

  /** Rewrites the rows for these trips and journeys. Gives the largest relative change that this makes at the last solution. */
  update(streams: Stream[], journeys: Journeys): number {
    const { groups, twin, stepCount, stepHours } = this.problem;
    const before = this.readings();
    this.bays.forEach((row, step) =>
      row.forEach((bay, station) => {
        Object.assign(bay, { fixedKw: linear(), pluggedIn: linear(), needKwh: linear() });
        bay.power.expression = linear(this.stationKw[step][station], -1);
      }),
    );
    this.cohorts = new Map();
    for (const [key, arrival] of arrivalsOf(this.problem, streams, journeys)) {
      const group = groups[arrival.group];
      const stay = group.presence.map((_, since) => this.bays[(arrival.step + since) % stepCount][arrival.station]);
      for (const bay of stay) bay.pluggedIn.add(arrival.vehicles);
      if (group.spec.mode === "FIXED") {
        this.fixedPower(arrival).forEach((kw, since) => stay[since].fixedKw.add(kw));
        continue;
      }
      const cohort =
        this.known.get(key) ?? new FlexibleCohort(arrival, group, twin.stations[arrival.station].chargerKw, stepHours);
      cohort.update(arrival);
      this.known.set(key, cohort);
      this.cohorts.set(key, cohort);
      stay[0].needKwh.add(arrival.needKwh);
      cohort.chargeKw.forEach((kw, since) => stay[since].power.expression.add(kw));
      cohort.dischargeKw.forEach((kw, since) => stay[since].power.expression.add(kw, -1));
    }
    for (const bay of this.bays.flat()) {
      bay.power.expression.add(bay.fixedKw);
      bay.chargers.expression = bay.pluggedIn;
    }
    return largestChange(before, this.readings());
  }

  addTo(program: Program): void {
    for (const cohort of this.cohorts.values()) cohort.addTo(program);
    for (const row of this.bays)
      row.forEach(({ power, chargers }, station) => {
        program.require(power);
        chargers.upper = (1 - this.margin) * (this.problem.twin.stations[station].chargers ?? Infinity);
        chargers.dual = 0;
        if (chargers.upper < Infinity && chargers.expression.columns.length > 0) program.require(chargers);
      });
  }

  wishKw(): Map<number, number[]> {
    return new Map(Array.from(this.cohorts, ([key, cohort]) => [key, cohort.wishKw()]));
  }

  *bindings(): Iterable<Binding> {
    for (const [step, row] of this.bays.entries())
      for (const [station, { chargers }] of row.entries()) {
        const { id, chargers: bound = 0 } = this.problem.twin.stations[station];
        if (chargers.dual < 0)
          yield { kind: "CHARGERS", element: id, step, bound, gainPerUnit: -chargers.dual, local: false };
      }
  }

  /** Full power, then the remainder. Which step that falls in is taken from the cohort's present mean need. */
  private fixedPower({ group, station, vehicles, needKwh }: Arrival): Expression[] {
    const { spec, presence } = this.problem.groups[group];
    const { chargerKw } = this.problem.twin.stations[station];
    const perKwh = 1 / (spec.efficiency * this.problem.stepHours);
    const weigh = (expression: Expression): number =>
      vehicles.value() > 1e-9 ? expression.value() : sum(expression.factors.map(Math.abs)) + expression.constant;
    const fullSteps = Math.max(
      0,
      Math.min(presence.length - 1, Math.floor((perKwh * weigh(needKwh)) / (chargerKw * weigh(vehicles)) || 0)),
    );
    const full = linear(vehicles, chargerKw);
    return [...Array<Expression>(fullSteps).fill(full), linear(needKwh, perKwh).add(full, -fullSteps)];
  }

  /** For each quantity and station, its course over the day. */
  private readings(): number[][] {
    return (["fixedKw", "pluggedIn", "needKwh"] as const).flatMap((quantity) =>
      this.problem.twin.stations.map((_, station) => this.bays.map((row) => row[station][quantity].value())),
    );
  }
}

function largestChange(before: number[][], after: number[][]): number {
  return after.reduce((largest, course, at) => {
    const peak = Math.max(1, ...course.map(Math.abs));
    return Math.max(largest, ...course.map((value, step) => Math.abs(value - before[at][step]) / peak));
  }, 0);
}
