// The charging of one cohort that may choose its power (Eq. 4–5 without their binaries).
//   n, E    its vehicles, and what their batteries must gain
//   c, d    power drawn and fed back in each step of the stay:  c + d ≤ chargerKw × n
//   x       energy above minSoc after each step:  x = x_before + Δ (η c − d / η),  0 ≤ x ≤ (maxSoc − minSoc) × B n
// Without discharge the battery only fills, and  Δ η Σ c = E  is all that is needed.
import {
  AT_UPPER,
  atMostZero,
  BASIC,
  type Block,
  Column,
  equalToZero,
  type Expression,
  freeColumn,
  linear,
  type Program,
  type Row,
} from "../lp/program.js";
import type { Arrival } from "../problem/demand.js";
import type { Group } from "../problem/fleet.js";

export class FlexibleCohort implements Block {
  readonly chargeKw: Column[];
  /** Empty unless BIDIRECTIONAL. */
  readonly dischargeKw: Column[];
  private readonly storedKwh: Column[];
  private readonly totals = [freeColumn(), freeColumn()];
  /** By their role, so that each keeps its place in the basis when it is rewritten. */
  private readonly known = new Map<string | Column, Row>();
  private rows: Row[] = [];

  constructor(
    public arrival: Arrival,
    private readonly group: Group,
    readonly chargerKw: number,
    private readonly stepHours: number,
  ) {
    const twoWay = group.spec.mode === "BIDIRECTIONAL";
    this.chargeKw = group.presence.map(() => new Column());
    this.dischargeKw = twoWay ? group.presence.map(() => new Column()) : [];
    this.storedKwh = twoWay ? group.presence.slice(1).map(() => new Column()) : [];
  }

  update(arrival: Arrival): void {
    this.arrival = arrival;
    this.rows = [];
    const { spec, presence } = this.group;
    const [vehicles, needKwh] = [this.shortened(arrival.vehicles, 0), this.shortened(arrival.needKwh, 1)];
    presence.forEach((part, step) =>
      this.cap(
        [this.chargeKw[step], ...this.dischargeKw.slice(step, step + 1)],
        linear(vehicles, this.chargerKw * part),
      ),
    );
    const gain = this.stepHours * spec.efficiency;
    if (this.dischargeKw.length === 0)
      return this.put(
        "energy",
        equalToZero,
        this.chargeKw.reduce((all, kw) => all.add(kw, gain), linear(needKwh, -1)),
      );

    const atTarget = linear(vehicles, (spec.targetSoc - spec.minSoc) * spec.batteryKwh);
    const levels = [linear(atTarget).add(needKwh, -1), ...this.storedKwh, atTarget];
    presence.forEach((_, step) => {
      const change = linear(this.chargeKw[step], gain).add(this.dischargeKw[step], -this.stepHours / spec.efficiency);
      this.put(`energy ${step}`, equalToZero, change.add(levels[step]).add(levels[step + 1], -1));
    });
    this.storedKwh.forEach((kwh, step) => {
      const canBeFull = (step + 1) * gain * this.chargerKw > (spec.maxSoc - spec.initialSoc) * spec.batteryKwh;
      if (canBeFull) this.cap([kwh], linear(vehicles, (spec.maxSoc - spec.minSoc) * spec.batteryKwh));
    });
  }

  addTo(program: Program): void {
    for (const row of this.rows) program.require(row);
  }

  /** One vehicle's power in each step, as it leaves the battery where the last solution does. */
  wishKw(): number[] {
    const vehicles = this.arrival.vehicles.value();
    const square = this.group.spec.efficiency ** 2;
    return this.chargeKw.map(({ value }, step) => {
      const net = value - (this.dischargeKw[step]?.value ?? 0) / square;
      return vehicles > 0 ? (net > 0 ? net : net * square) / vehicles : 0;
    });
  }

  private put(role: string | Column, kind: (expression: Expression) => Row, expression: Expression): void {
    const row = this.known.get(role) ?? kind(expression);
    row.expression = expression;
    this.known.set(role, row);
    this.rows.push(row);
  }

  /** Caps a sum of columns: by a row, or by their bounds where the cap is a number. */
  private cap(columns: Column[], most: Expression): void {
    const constant = most.columns.length === 0;
    for (const column of columns) column.upper = constant ? most.constant : Infinity;
    if (!constant)
      return this.put(
        columns[0],
        atMostZero,
        columns.reduce((all, column) => all.add(column), linear(most, -1)),
      );
    const row = this.known.get(columns[0]);
    if (row && row.status !== BASIC) columns.reduce((a, b) => (b.value > a.value ? b : a)).status = AT_UPPER;
    this.known.delete(columns[0]);
  }

  /** A long sum gets a column of its own, so that it is not repeated in every row. */
  private shortened(expression: Expression, at: number): Expression {
    if (expression.columns.length <= 2) return expression;
    this.put(`total ${at}`, equalToZero, linear(expression).add(this.totals[at], -1));
    return linear(this.totals[at]);
  }
}
