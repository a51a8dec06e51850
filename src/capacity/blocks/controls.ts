// The columns through which everything acts on the grid: each station's power, and each SOP's set-point (Eq. 8–9).
// An end's S² ≥ P² + Q² is a cone, kept as tangents  cos φ · P + sin φ · Q ≤ S.  Symbols are those of converter.ts.
import type { Gradient } from "../../grid/index.js";
import { Cut, CutPool } from "../lp/cuts.js";
import { AT_UPPER, type Block, Column, type Expression, freeColumn, linear, type Program } from "../lp/program.js";
import { apparentSlope, END_SIGNS, endPower, type SetPoint, withinRating } from "../problem/converter.js";
import { type Converter, type GridSide, KW_PER_MW } from "../problem/grid-side.js";
import type { Dispatch, IslandFlow } from "../replay/grid-day.js";
import type { Binding } from "./binding.js";

class SopColumns {
  readonly transferKw: Column;
  readonly reactiveKvar: Column[];
  readonly apparentKva: Column[];

  constructor(readonly sop: Converter) {
    this.transferKw = freeColumn();
    this.reactiveKvar = END_SIGNS.map(freeColumn);
    this.apparentKva = END_SIGNS.map(() => new Column(0, sop.ratingKva));
  }

  get setPoint(): SetPoint {
    return {
      transferKw: this.transferKw.value,
      reactiveKvar: [this.reactiveKvar[0].value, this.reactiveKvar[1].value],
    };
  }

  /** With `at`, the loss is its tangent there, so that the program cannot burn power by overstating S. */
  activeKw(end: number, at?: SetPoint): Expression {
    const power = linear(this.transferKw, END_SIGNS[end]);
    if (!at) return power.add(this.apparentKva[end], -this.sop.lossFactor);
    const [byTransfer, byReactive] = apparentSlope(this.sop, at, end);
    return power
      .add(this.transferKw, -this.sop.lossFactor * byTransfer)
      .add(this.reactiveKvar[end], -this.sop.lossFactor * byReactive);
  }

  cone(end: number, angle: number): Expression {
    return linear(this.activeKw(end), Math.cos(angle))
      .add(this.reactiveKvar[end], Math.sin(angle))
      .add(this.apparentKva[end], -1);
  }
}

/** Something that injects power at a node of an island. */
export interface Terminal {
  node: number;
  activeKw(burnAt?: Dispatch): Expression;
  reactiveKvar?: Column;
}

const FIRST_SIDES = 8;

export class Controls implements Block {
  /** By step and outlet. */
  readonly outletKw: Column[][];
  private readonly sops: SopColumns[][];
  private readonly cones = new CutPool();
  private readonly terminals: Terminal[][][];

  constructor(readonly side: GridSide) {
    this.outletKw = side.steps.map(() => side.outlets.map(freeColumn));
    this.sops = side.steps.map(() => side.sops.map((sop) => new SopColumns(sop)));
    for (const columns of this.sops.flat())
      for (const end of [0, 1])
        for (let corner = 0; corner < FIRST_SIDES; corner++)
          this.cones.add(new Cut(columns.cone(end, (2 * Math.PI * corner) / FIRST_SIDES)));
    this.terminals = side.steps.map((_, step) => {
      const byIsland = side.network.islands.map((): Terminal[] => []);
      side.outlets.forEach(({ island, node }, outlet) =>
        byIsland[island].push({ node, activeKw: () => linear(this.outletKw[step][outlet], -1) }),
      );
      this.sops[step].forEach((columns, index) =>
        columns.sop.ends.forEach(({ island, node }, end) =>
          byIsland[island].push({
            node,
            activeKw: (at) => columns.activeKw(end, at?.sops[index]),
            reactiveKvar: columns.reactiveKvar[end],
          }),
        ),
      );
      return byIsland;
    });
  }

  addTo(program: Program): void {
    program.include(this.cones);
    this.addBounds(program);
  }

  /** The cones imply these. They keep the program bounded while cones are retired, and never bind themselves. */
  addBounds(program: Program): void {
    for (const { sop, transferKw, reactiveKvar, apparentKva } of this.sops.flat()) {
      const reach = 1.1 * (1 + sop.lossFactor) * sop.ratingKva + 1;
      for (const column of [transferKw, ...reactiveKvar]) program.restrict(column, -reach, reach);
      for (const column of apparentKva) program.indexOf(column);
    }
  }

  /** For a solver that has cones: S, P and Q of each end that has a rating. */
  exactCones(): Expression[][] {
    return this.sops
      .flat()
      .filter(({ sop }) => sop.ratingKva > 0)
      .flatMap((columns) =>
        [0, 1].map((end) => [
          linear(columns.apparentKva[end]),
          columns.activeKw(end),
          linear(columns.reactiveKvar[end]),
        ]),
      );
  }

  /** Readies a program for that solver, and gives a point well inside the cones. */
  enterCones(program: Program): Map<Column, number> {
    const inside = new Map<Column, number>();
    for (const { sop, transferKw, reactiveKvar, apparentKva } of this.sops.flat()) {
      for (const column of [transferKw, ...reactiveKvar]) inside.set(column, 0);
      for (const column of apparentKva) inside.set(column, sop.ratingKva / 2);
      if (sop.ratingKva === 0) for (const column of [transferKw, ...reactiveKvar]) program.restrict(column, 0, 0);
    }
    for (const column of inside.keys()) program.indexOf(column);
    return inside;
  }

  /** Leaves each cone with its tangent at the last solution, but for those of SOPs without a rating, which have no point to touch. */
  touchCones(): void {
    if (this.side.sops.every(({ ratingKva }) => ratingKva > 0)) this.cones.retireAll();
    for (const columns of this.sops.flat())
      for (const end of [0, 1])
        this.cones.add(
          new Cut(columns.cone(end, Math.atan2(columns.reactiveKvar[end].value, columns.activeKw(end).value()))),
        ).status = AT_UPPER;
  }

  terminalsOf(step: number, island: number): Terminal[] {
    return this.terminals[step][island];
  }

  /** The last solution, made physically possible: SOP losses are exact, and ratings are kept. */
  dispatches(): Dispatch[] {
    return this.outletKw.map((outlets, step) => ({
      outletKw: outlets.map(({ value }) => value),
      sops: this.sops[step].map((columns) => withinRating(columns.sop, columns.setPoint)),
    }));
  }

  /** The columns' values at a dispatch. Other columns count as zero. */
  valuesAt(step: number, { outletKw, sops }: Dispatch): (column: Column) => number {
    const values = new Map(this.outletKw[step].map((column, outlet) => [column, outletKw[outlet]]));
    this.sops[step].forEach(({ sop, transferKw, reactiveKvar, apparentKva }, index) => {
      values.set(transferKw, sops[index].transferKw);
      for (const end of [0, 1])
        values
          .set(reactiveKvar[end], sops[index].reactiveKvar[end])
          .set(apparentKva[end], endPower(sop, sops[index], end).apparentKva);
    });
    return (column) => values.get(column) ?? 0;
  }

  /** `scale × gradient · (injections − those of the flow)`, and whether power burnt in an SOP would lower it. */
  change(
    step: number,
    island: number,
    flow: IslandFlow,
    gradient: Gradient,
    scale: number,
    valueAt: (column: Column) => number,
  ): { change: Expression; easedByBurning: boolean } {
    const change = linear();
    let easedByBurning = false;
    for (const { node, activeKw, reactiveKvar } of this.terminals[step][island]) {
      const perKw = negligibleAsZero((scale * gradient.activeMw[node]) / KW_PER_MW);
      const tempting = reactiveKvar !== undefined && perKw > 0;
      change.add(activeKw(tempting ? flow.dispatch : undefined), perKw);
      if (reactiveKvar) change.add(reactiveKvar, negligibleAsZero((scale * gradient.reactiveMvar[node]) / KW_PER_MW));
      easedByBurning ||= tempting;
    }
    return { change: change.add(change.value(valueAt), -flow.carried), easedByBurning };
  }

  /** Adds a tangent to each cone that the last solution is outside of. */
  refine(): void {
    this.cones.review();
    for (const columns of this.sops.flat())
      for (const end of [0, 1]) {
        const [p, q] = [columns.activeKw(end).value(), columns.reactiveKvar[end].value];
        if (Math.hypot(p, q) > columns.apparentKva[end].value + 1e-7 * columns.sop.ratingKva + 1e-6)
          this.cones.add(new Cut(columns.cone(end, Math.atan2(q, p))));
      }
  }

  /** Switches off the SOPs that carry less than `trace` in the last solution. */
  restIdleSops(trace: number): void {
    for (const { transferKw, reactiveKvar } of this.sops.flat()) {
      const columns = [transferKw, ...reactiveKvar];
      if (columns.every(({ value }) => Math.abs(value) < trace)) for (const column of columns) column.value = 0;
    }
  }

  recallCuts(): void {
    this.cones.recallAll();
  }

  /** The SOPs' loss in a step, in kW. */
  loss(step: number): Expression {
    const loss = linear();
    for (const { sop, apparentKva } of this.sops[step])
      for (const column of apparentKva) loss.add(column, sop.lossFactor);
    return loss;
  }

  /** Each freely chosen column with a size that is typical of it. */
  *scales(): Iterable<[Column, number]> {
    const peaks = this.side.outlets.map((_, outlet) =>
      Math.max(1, ...this.outletKw.map((row) => Math.abs(row[outlet].value))),
    );
    for (const row of this.outletKw) for (const [outlet, column] of row.entries()) yield [column, peaks[outlet]];
    for (const { sop, transferKw, reactiveKvar } of this.sops.flat())
      for (const column of [transferKw, ...reactiveKvar]) yield [column, sop.ratingKva];
  }

  *bindings(): Iterable<Binding> {
    for (const [step, row] of this.sops.entries())
      for (const { sop, apparentKva } of row) {
        const gain = apparentKva.reduce((sum, { reducedCost }) => sum + Math.max(0, -reducedCost), 0);
        if (gain > 0)
          yield {
            kind: "SOP_RATING",
            element: sop.id,
            step,
            bound: sop.ratingKva / KW_PER_MW,
            gainPerUnit: gain * KW_PER_MW,
            local: false,
          };
      }
  }
}

/** Rounding leaves traces where one feeder cannot affect another. They would only make the rows dense. */
export const negligibleAsZero = (factor: number): number => (Math.abs(factor) < 1e-11 ? 0 : factor);
