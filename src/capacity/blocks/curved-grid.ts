// The grid for the interior-point method: limits and losses as curved rows, with values and gradients from the exact
// power flow. Their curvature is that of the branch-flow equations. The loss in a branch acts like a load of
// (r + jx) (P² + Q²) / v, so a row bends with the flow through each segment by what that load does to it.
import {
  componentGradient,
  copyInjections,
  type Gradient,
  type GridState,
  importGradient,
  importMw,
  limitGradient,
  type LimitReadings,
  ratingComponents,
  readLimits,
  solveIsland,
  voltagePu,
} from "../../grid/index.js";
import type { CurvedPart, CurvedRow, Patch } from "../interior/curved.js";
import {
  type Block,
  type Column,
  equalToZero,
  type Expression,
  freeColumn,
  linear,
  type Program,
  type Row,
} from "../lp/program.js";
import { KW_PER_MW, TOLERANCE } from "../problem/grid-side.js";
import type { GridDay } from "../replay/grid-day.js";
import { type Controls, negligibleAsZero } from "./controls.js";
import type { GridLimits, PricedTangent } from "./grid-limits.js";
import { ROW_SCALE } from "./grid-method.js";
import { excessPerUnit, isUpperLimit, tangentIsLocal } from "./limit-shape.js";

interface Cell extends Patch {
  step: number;
  island: number;
  state: GridState;
  terminals: { node: number; activeKw: Expression; reactiveKvar: Expression }[];
  /** By segment: the active and the reactive power injected beyond it. */
  through: Expression[][];
  /** The limits that have a row, in the order of the rows. */
  limits: number[];
  /** The row that holds a column above the losses. It comes before the others. */
  lossKw: Column | undefined;
}

/** A limit gets a row when this share of its room is used. */
const WATCH_FROM = 0.6;

/**
 * Beyond this many columns, an island's flows get columns of their own. Its curvature then stays as sparse as its
 * feeders, and the work grows with the number of stations, not with its cube.
 */
const WIDEST_BLOCK = 24;

export class CurvedGrid implements CurvedPart, Block {
  readonly patches: Cell[];
  readonly cones: Expression[][];
  private readonly definitions: Row[] = [];
  private readonly readings: LimitReadings[];
  private readonly gradients: Gradient[] = [];

  /** With `lossKw`, by step and island, those columns are held above the losses. */
  constructor(
    private readonly controls: Controls,
    private readonly gridLimits: GridLimits,
    near: GridDay,
    lossKw?: Column[][],
  ) {
    this.cones = controls.exactCones();
    this.readings = near[0].map(({ state }) => readLimits(state));
    this.patches = near
      .flatMap((flows, step) =>
        flows.map(({ state }, island) => this.cell(step, island, state, lossKw?.[step][island])),
      )
      .filter(({ columns }) => columns.length > 0);
  }

  addTo(program: Program): void {
    for (const row of this.definitions) program.require(row);
  }

  evaluate(): boolean {
    for (const cell of this.patches) {
      const injections = copyInjections(this.controls.side.injections[cell.step][cell.island]);
      for (const { node, activeKw, reactiveKvar } of cell.terminals) {
        injections.activeMw[node] += activeKw.value() / KW_PER_MW;
        injections.reactiveMvar[node] += reactiveKvar.value() / KW_PER_MW;
      }
      const state = solveIsland(cell.state.island, injections, cell.state);
      if (!state.converged) return false;
      cell.state = state;
      const { excess } = readLimits(state, this.readings[cell.island]);
      this.watch(cell, excess);
      cell.rows = [
        ...(cell.lossKw ? [this.lossRow(cell, cell.lossKw)] : []),
        ...cell.limits.map((limit) => this.limitRow(cell, limit, excess[limit])),
      ];
    }
    return true;
  }

  /** The limits whose rows have a price. */
  *priced(): Iterable<PricedTangent> {
    for (const { step, island, state, limits, rows, lossKw } of this.patches)
      for (const [at, limit] of limits.entries()) {
        const { tangent, dual } = rows[at + (lossKw ? 1 : 0)];
        const excess = linear(tangent).add(this.gridLimits.allowance({ step, island }, limit), ROW_SCALE);
        if (dual < 0)
          yield {
            step,
            island,
            limit,
            excess,
            local: tangentIsLocal(state, limit),
            upper: isUpperLimit(state, limit),
            dual,
          };
      }
  }

  private cell(step: number, island: number, state: GridState, lossKw: Column | undefined): Cell {
    const terminals = this.controls
      .terminalsOf(step, island)
      .map(({ node, activeKw, reactiveKvar }) => ({ node, activeKw: activeKw(), reactiveKvar: linear(reactiveKvar) }));
    const columns = [
      ...terminals.flatMap(({ activeKw, reactiveKvar }) => [...activeKw.columns, ...reactiveKvar.columns]),
      ...(lossKw ? [lossKw] : []),
    ];
    const wide = columns.length > WIDEST_BLOCK;
    const { segmentOf, segmentAbove } = this.gridLimits.zones[island];
    const through = segmentAbove.map(() => [linear(), linear()]);
    for (const { node, activeKw, reactiveKvar } of terminals)
      [activeKw, reactiveKvar].forEach((power, part) => through[segmentOf[node]][part].add(power));
    for (let segment = through.length - 1; segment >= 0; segment--) {
      if (wide) through[segment] = through[segment].map((power) => this.asOneColumn(power));
      through[segment].forEach((power, part) => through[segmentAbove[segment]]?.[part].add(power));
    }
    const groups = wide ? through.map((parts) => parts.flatMap((power) => power.columns)) : undefined;
    return {
      step,
      island,
      state,
      terminals,
      through,
      columns,
      groups,
      rows: [],
      limits: this.gridLimits.suspects(step, island),
      lossKw,
    };
  }

  private asOneColumn(sum: Expression): Expression {
    if (sum.columns.length <= 1) return sum;
    const column = freeColumn();
    this.definitions.push(equalToZero(sum.add(column, -1)));
    return linear(column);
  }

  /** Gives a row to each limit that is getting near, and is worse off than those of its zone that have one. */
  private watch({ step, island, limits }: Cell, excess: Float64Array): void {
    const before = this.gridLimits.reference[step][island].excess;
    const isNear = (limit: number): boolean =>
      excess[limit] >
      Math.min(0, before[limit]) * (1 - WATCH_FROM) +
        (before[limit] <= TOLERANCE ? Math.max(0, before[limit]) + 1e-9 : 0);
    for (const limit of this.gridLimits.zones[island].worst((at) => excess[at], isNear))
      if (!limits.includes(limit)) limits.push(limit);
  }

  private limitRow(cell: Cell, index: number, excess: number): CurvedRow {
    const { state, island } = cell;
    const limit = state.island.limits[index];
    const scale = ROW_SCALE * excessPerUnit(limit);
    const gradient = (this.gradients[island] = limitGradient(state, limit, this.gradients[island]));
    const row = this.row(cell, gradient, scale, ROW_SCALE * (excess - this.gridLimits.allowance(cell, index)));
    if (limit.kind.endsWith("VOLTAGE")) return row;

    // A rating bounds a length, which bends across its own direction.
    const { active, reactive } = ratingComponents(state, limit);
    const length = Math.max(Math.hypot(active, reactive), 0.05 * limit.bound);
    const across = { active: -reactive / length, reactive: active / length };
    const [activeKw, reactiveKvar] = cell.through[this.gridLimits.zones[island].segmentOfLimit(index)];
    const direction = cell.groups
      ? linear(activeKw, across.active / KW_PER_MW).add(reactiveKvar, across.reactive / KW_PER_MW)
      : this.slope(cell, componentGradient(state, limit, across, gradient), 1);
    row.bends.push({ weight: scale / length, direction });
    return row;
  }

  private lossRow(cell: Cell, lossKw: Column): CurvedRow {
    const { state, island } = cell;
    const gradient = (this.gradients[island] = importGradient(state, this.gradients[island]));
    const row = this.row(
      cell,
      gradient,
      KW_PER_MW,
      KW_PER_MW * state.injections.activeMw.reduce((sum, mw) => sum + mw, importMw(state)),
    );
    for (const { activeKw } of cell.terminals) row.tangent.add(activeKw).add(-activeKw.value());
    row.tangent.add(lossKw, -1);
    return row;
  }

  /** The row of `scale` times the quantity that has this gradient, with this value here. */
  private row(cell: Cell, gradient: Gradient, scale: number, value: number): CurvedRow {
    const { state, through } = cell;
    const { branches, feedingBranch } = state.island;
    const { pathNodes, segmentOf } = this.gridLimits.zones[cell.island];
    const weights = through.map(() => 0);
    for (const node of pathNodes) {
      const { resistance, reactance } = branches[feedingBranch[node]];
      const perLoad = -scale * (gradient.activeMw[node] * resistance + gradient.reactiveMvar[node] * reactance);
      weights[segmentOf[node]] += (2 * perLoad) / (KW_PER_MW * voltagePu(state, node)) ** 2;
    }
    const bends = weights.flatMap((weight, segment) =>
      weight > 0 ? through[segment].map((direction) => ({ weight, direction })) : [],
    );
    const tangent = this.slope(cell, gradient, scale);
    return { tangent: tangent.add(value - tangent.value()), bends, dual: 0 };
  }

  private slope({ terminals }: Cell, { activeMw, reactiveMvar }: Gradient, scale: number): Expression {
    const slope = linear();
    for (const { node, activeKw, reactiveKvar } of terminals)
      slope
        .add(activeKw, negligibleAsZero((scale * activeMw[node]) / KW_PER_MW))
        .add(reactiveKvar, negligibleAsZero((scale * reactiveMvar[node]) / KW_PER_MW));
    return slope;
  }
}
