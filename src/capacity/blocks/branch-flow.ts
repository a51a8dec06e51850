// NESTED_TIGHTENING's grid: the branch-flow equations of every island and step, and the outer loop on their cones.
// A cone is kept as tangents, added where the solution lies outside it. Where the solution lies inside, the program has
// invented losses. If that matters, the outer loop adds Eq. 15, which caps each loss at what the last iteration's flow
// and voltage give. The cap carries its first-order terms, so that it stops the invention and still lets flows grow.
import { ratingComponents, terminalPower, voltagePu } from "../../grid/index.js";
import { Cut, CutPool } from "../lp/cuts.js";
import { equalToZero, type Expression, linear, type Program, type Row } from "../lp/program.js";
import { sum } from "../problem/fleet.js";
import { KW_PER_MW } from "../problem/grid-side.js";
import type { GridDay, IslandFlow } from "../replay/grid-day.js";
import type { Controls } from "./controls.js";
import { RELAXATION_GAP } from "./envelopes.js";
import { type BranchColumns, type ConePoint, FeederEquations } from "./feeder-equations.js";
import { type GridMethod, type Purpose, ROW_SCALE, type Site } from "./grid-method.js";
import { isUpperLimit } from "./limit-shape.js";

interface Feeder {
  equations: FeederEquations;
  cones: CutPool;
  /** Eq. 15, by branch. While there are any, they stand in for the cones. */
  caps: Row[];
  /** The voltage limits that have their row, which is exact. */
  voltageRows: Set<number>;
  gap: number;
}

/** Nothing else keeps a cone tight in a step where no limit binds. In vehicles per kW. */
const LOSS_TIE_BREAK = 1e-5;
/** A cone's gap is relative to its own loss, or to this share of the largest in its island where that is more. */
const SMALL_LOSS = 0.01;

export class BranchFlow implements GridMethod {
  readonly rowsAreTangents = false;
  private purpose: Purpose = "SIZE";
  /** By step and island. */
  private readonly feeders: Feeder[][];

  constructor(controls: Controls, idle: GridDay) {
    const { injections } = controls.side;
    this.feeders = idle.map((flows, step) =>
      flows.map((flow, island) => {
        const equations = new FeederEquations(
          flow.state.island,
          injections[step][island],
          controls.terminalsOf(step, island),
        );
        const cones = new CutPool();
        equations.branches.forEach(
          (columns, branch) =>
            columns.impedance > 0 && cones.add(new Cut(columns.cone(exactPoint(flow, columns, branch)))),
        );
        return { equations, cones, caps: [], voltageRows: new Set(), gap: 0 };
      }),
    );
  }

  begin(purpose: Purpose): void {
    this.purpose = purpose;
  }

  addTo(program: Program): void {
    for (const { equations, cones, caps } of this.feeders.flat()) {
      for (const row of [...equations.rows, ...caps]) program.require(row);
      if (caps.length === 0) program.include(cones);
      if (this.purpose === "SIZE")
        for (const { lostKva } of equations.branches) program.minimize(lostKva, LOSS_TIE_BREAK);
    }
  }

  limitRow(site: Site, index: number): { excess: Expression; local: boolean } | undefined {
    const { equations, voltageRows } = this.feeders[site.step][site.island];
    const { state } = site.flow;
    const limit = state.island.limits[index];
    const local = isUpperLimit(state, index);
    if (limit.kind === "MIN_VOLTAGE" || limit.kind === "MAX_VOLTAGE") {
      if (voltageRows.has(index) || limit.bound === 0) return undefined;
      voltageRows.add(index);
      return {
        excess: linear(
          linear(equations.squares[limit.index]).add(-ROW_SCALE * limit.bound ** 2),
          (local ? 1 : -1) / (2 * limit.bound),
        ),
        local,
      };
    }
    // A rating is the cone |P + jQ| ≤ rating × √v, and its tangent holds everywhere.
    const { active, reactive, node } = equations.rated(limit);
    const parts = ratingComponents(state, limit);
    const angle = Math.atan2(parts.reactive, parts.active);
    const voltage = node === undefined ? 1 : voltagePu(state, node);
    const perKva = ROW_SCALE / (KW_PER_MW * limit.bound * voltage);
    const excess = linear(active, perKva * Math.cos(angle)).add(reactive, perKva * Math.sin(angle));
    return {
      excess:
        node === undefined
          ? excess.add(-ROW_SCALE)
          : excess.add(-ROW_SCALE / 2).add(equations.squares[node], -0.5 / voltage ** 2),
      local,
    };
  }

  loss(step: number): Expression {
    return this.feeders[step].reduce((sum, { equations }) => sum.add(equations.loss), linear());
  }

  refine({ step, island, flow }: Site, purpose: Purpose, hidden: boolean): number {
    const feeder = this.feeders[step][island];
    const { equations, cones, caps } = feeder;
    const exact = equations.branches.map((columns) => columns.exactKva(columns.point));
    const small = Math.max(SMALL_LOSS * Math.max(0, ...exact), 1e-4);
    const surplus = equations.branches.map(({ lostKva }, branch) => lostKva.value - exact[branch]);
    const slacks = surplus.map((kva, branch) => kva / Math.max(exact[branch], small));
    feeder.gap = Math.max(0, ...slacks.map(Math.abs));

    const slack = Math.max(0, ...slacks);
    const invents = hidden
      ? slack > 1e-6 || equations.burns(flow.dispatch)
      : purpose === "COST" && slack > RELAXATION_GAP / 2;
    if (caps.length > 0 || invents) {
      const error = sum(caps.map(({ dual }, branch) => Math.abs(dual * surplus[branch])));
      equations.branches.forEach((columns, branch) => {
        (caps[branch] ??= equalToZero()).expression = columns.cone(exactPoint(flow, columns, branch));
        // A tangent falls below zero where the flow has halved, which must not hold the flow back.
        columns.lostKva.lower = -Infinity;
      });
      equations.connect(flow.dispatch);
      return error;
    }
    cones.review();
    const enough = flow.worst > 0 || purpose === "SIZE" ? 1e-5 : RELAXATION_GAP / 8;
    for (const [branch, columns] of equations.branches.entries())
      if (slacks[branch] < -enough) cones.add(new Cut(columns.cone(columns.point)));
    return 0;
  }

  tieBreak(): number {
    return (
      LOSS_TIE_BREAK *
      sum(
        this.feeders
          .flat()
          .flatMap(({ equations }) => equations.branches.map(({ lostKva }) => Math.abs(lostKva.value))),
      )
    );
  }

  recallCuts(): void {
    for (const { cones } of this.feeders.flat()) cones.recallAll();
  }

  leansOnLocalRows(): boolean {
    return this.feeders.flat().some(({ caps }) => caps.some(({ dual }) => dual > 10 * LOSS_TIE_BREAK));
  }

  coneGap(): number {
    return Math.max(...this.feeders.flat().map(({ gap }) => gap));
  }
}

/** A branch's flow and voltage in an exact power flow. */
function exactPoint({ state }: IslandFlow, { branch }: BranchColumns, index: number): ConePoint {
  const v = (voltagePu(state, branch.from) / branch.tapRatio) ** 2;
  const { active, reactive } = terminalPower(state, { index, end: "from" });
  return { p: active - (v * branch.conductance) / 2, q: reactive + (v * branch.susceptance) / 2, v };
}
