// Charging and discharging never at once: within a cohort always, and within a station where the scenario asks for it.
// The latter is the binary γ of Eq. 4–5:  c ≤ γ M  and  d ≤ (1 − γ) M,  with M the cohort's greatest possible power.
import { atMostZero, type Block, Column, linear, type Program } from "../lp/program.js";
import { sum } from "../problem/fleet.js";
import type { HostingProblem } from "../problem/problem.js";
import type { Charging } from "./charging.js";
import type { Choices } from "./choices.js";
import type { FlexibleCohort } from "./cohort.js";

/** The steps of cohorts' stays that must all go the same way. */
interface Switch {
  members: { cohort: FlexibleCohort; since: number }[];
  chargeKw: number;
  dischargeKw: number;
}

type Key = number | Column;

const NO_POWER_KW = 1e-5;
/**
 * A station takes in more than it feeds back in nearly every step, so going by its net power would allow no discharge
 * at all. Proposals also try discharging in these shares of the steps, those in which the relaxation does it most.
 */
const DISCHARGING_SHARES = [0, 0.08, 0.04, 0.12];

export class Directions implements Block, Choices {
  /** True for charging. */
  private settled = new Map<Key, boolean>();
  private preferred = new Map<Key, boolean>();
  private binaries = new Map<Key, Column>();

  constructor(
    private readonly problem: HostingProblem,
    private readonly charging: Charging,
  ) {}

  addTo(program: Program): void {
    if (this.settled.size === 0) return;
    for (const [key, { members }] of this.switches()) {
      const charges = this.settled.get(key);
      if (charges !== undefined)
        for (const { cohort, since } of members)
          program.restrict((charges ? cohort.dischargeKw : cohort.chargeKw)[since], 0, 0);
    }
  }

  get conflicted(): boolean {
    return this.conflicts().length > 0;
  }

  settle(): void {
    for (const [key, { chargeKw, dischargeKw }] of this.conflicts())
      this.settled.set(key, this.preferred.get(key) ?? chargeKw >= dischargeKw);
  }

  proposals(): (() => void)[] {
    const fedBack = ({ chargeKw, dischargeKw }: Switch): number => dischargeKw / (chargeKw + dischargeKw);
    const conflicts = this.conflicts().sort(([, a], [, b]) => fedBack(b) - fedBack(a));
    return DISCHARGING_SHARES.map((share) => () => {
      this.settled = new Map(
        conflicts.map(([key, found], rank) => [key, fedBack(found) <= 0.5 && rank >= share * conflicts.length]),
      );
    });
  }

  /** Later conflicts are settled the way that the last solution goes, so that it stays feasible. */
  preferPresent(): void {
    this.preferred = new Map();
    if (!this.problem.scenario.oneDirectionPerStation) return;
    for (const [key, { chargeKw, dischargeKw }] of this.switches())
      if (Math.max(chargeKw, dischargeKw) > NO_POWER_KW) this.preferred.set(key, chargeKw >= dischargeKw);
  }

  reopen(): void {
    this.settled = new Map();
    this.preferred = new Map();
  }

  addBinaries(program: Program, mostVehicles: number): Map<Column, number> {
    const start = new Map<Column, number>();
    this.binaries = new Map();
    for (const [key, { members, chargeKw, dischargeKw }] of this.switches()) {
      const charges = new Column(0, 1, true);
      this.binaries.set(key, charges);
      start.set(charges, Number(chargeKw >= dischargeKw));
      for (const { cohort, since } of members) {
        const most =
          cohort.chargerKw *
          mostVehicles *
          Math.min(1, sum(cohort.arrival.vehicles.factors.map((factor) => Math.max(0, factor))));
        program.require(atMostZero(linear(cohort.chargeKw[since]).add(charges, -most)));
        program.require(atMostZero(linear(cohort.dischargeKw[since]).add(charges, most).add(-most)));
      }
    }
    return start;
  }

  adoptBinaries(): void {
    this.settled = new Map(Array.from(this.binaries, ([key, { value }]) => [key, value > 0.5]));
  }

  private conflicts(): [Key, Switch][] {
    return [...this.switches()].filter(
      ([, { chargeKw, dischargeKw }]) => Math.min(chargeKw, dischargeKw) > NO_POWER_KW,
    );
  }

  private switches(): Map<Key, Switch> {
    const { scenario, stepCount } = this.problem;
    const switches = new Map<Key, Switch>();
    for (const cohort of this.charging.cohorts.values())
      cohort.dischargeKw.forEach((discharge, since) => {
        const { station, step } = cohort.arrival;
        const key = scenario.oneDirectionPerStation ? station * stepCount + ((step + since) % stepCount) : discharge;
        const found = switches.get(key) ?? { members: [], chargeKw: 0, dischargeKw: 0 };
        found.members.push({ cohort, since });
        found.chargeKw += cohort.chargeKw[since].value;
        found.dischargeKw += discharge.value;
        switches.set(key, found);
      });
    return switches;
  }
}
