// CUTTING_PLANE: the grid enters the program only through tangents of the exact power flow, written in the controls.
// Each takes one transposed solve. Losses are a column for each island and step, held above their own tangents.
import { importGradient, limitGradient } from "../../grid/index.js";
import { Cut, CutPool } from "../lp/cuts.js";
import { type Column, type Expression, freeColumn, linear, type Program } from "../lp/program.js";
import { KW_PER_MW } from "../problem/grid-side.js";
import type { GridDay } from "../replay/grid-day.js";
import type { Controls } from "./controls.js";
import { type GridMethod, type Purpose, ROW_SCALE, type Site } from "./grid-method.js";
import { excessPerUnit, tangentIsLocal } from "./limit-shape.js";

export class Tangents implements GridMethod {
  readonly rowsAreTangents = true;
  private purpose: Purpose = "SIZE";
  /** By step and island. */
  private readonly losses: { kw: Column; pool: CutPool }[][];

  constructor(
    private readonly controls: Controls,
    idle: GridDay,
  ) {
    this.losses = idle.map((flows) => flows.map(() => ({ kw: freeColumn(), pool: new CutPool() })));
    idle.forEach((flows, step) =>
      flows.forEach((flow, island) => this.cutLoss({ step, island, flow, valueAt: () => 0 })),
    );
  }

  begin(purpose: Purpose): void {
    this.purpose = purpose;
  }

  addTo(program: Program): void {
    if (this.purpose === "COST") for (const { pool } of this.losses.flat()) program.include(pool);
  }

  limitRow(site: Site, index: number): { excess: Expression; local: boolean } {
    const { step, island, flow, valueAt } = site;
    const limit = flow.state.island.limits[index];
    const gradient = limitGradient(flow.state, limit);
    const { change, easedByBurning } = this.controls.change(
      step,
      island,
      flow,
      gradient,
      ROW_SCALE * excessPerUnit(limit),
      valueAt,
    );
    const local = easedByBurning || tangentIsLocal(flow.state, index);
    return { excess: change.add(flow.excess[index], ROW_SCALE), local };
  }

  loss(step: number): Expression {
    return this.losses[step].reduce((sum, { kw }) => sum.add(kw), linear());
  }

  refine(site: Site, purpose: Purpose): number {
    const { flow, valueAt } = site;
    if (purpose !== "COST" || flow.carried < 1) return 0;
    const { kw, pool } = this.losses[site.step][site.island];
    pool.review();
    for (const cut of pool.cuts) cut.correct(flow.lossKw, valueAt);
    if (Math.abs(flow.lossKw - kw.value) > 1e-4 * Math.abs(flow.lossKw) + 1e-6) this.cutLoss(site);
    return 0;
  }

  tieBreak(): number {
    return 0;
  }

  recallCuts(): void {}

  leansOnLocalRows(): boolean {
    return false;
  }

  coneGap(): undefined {
    return undefined;
  }

  private cutLoss({ step, island, flow, valueAt }: Site): void {
    const gradient = importGradient(flow.state);
    for (let node = 0; node < gradient.activeMw.length; node++) gradient.activeMw[node] += 1;
    const { change } = this.controls.change(step, island, flow, gradient, KW_PER_MW, valueAt);
    const { kw, pool } = this.losses[step][island];
    pool.add(new Cut(change.add(flow.lossKw).add(kw, -1)));
  }
}
