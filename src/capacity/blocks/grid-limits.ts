// The grid's limits as rows, for either method. The exact power flow at the program's point says which limits are
// broken, the method writes a row for each, and this block keeps the rows, with their margins and their give.
import { limitGradient } from "../../grid/index.js";
import { Cut, CutPool } from "../lp/cuts.js";
import { AT_UPPER, type Block, Column, type Expression, type Program } from "../lp/program.js";
import { KW_PER_MW, TOLERANCE } from "../problem/grid-side.js";
import { type GridDay, weakestLimit } from "../replay/grid-day.js";
import type { Binding } from "./binding.js";
import type { Controls } from "./controls.js";
import { type GridMethod, type Purpose, ROW_SCALE, type Site } from "./grid-method.js";
import { isUpperLimit } from "./limit-shape.js";
import { Zones } from "./zones.js";

/** The tangent of a limit's scaled excess. */
export interface PricedTangent {
  step: number;
  island: number;
  limit: number;
  excess: Expression;
  local: boolean;
  upper: boolean;
  dual: number;
}

const COLLAPSE = -1;

class LimitCut extends Cut {
  upperLimit = false;

  constructor(
    expression: Expression,
    local: boolean,
    /** An index into the island's limits, or `COLLAPSE`. */
    readonly limit: number,
    readonly collapse?: { bus: string; mwPerUnit: number; boundMw: number },
  ) {
    super(expression, local);
  }
}

interface Cell {
  step: number;
  island: number;
  pool: CutPool<LimitCut>;
  /** By zone: how far its rows give way. Held at zero unless the limits are elastic. */
  give: Map<number, Column>;
}

export interface Refinement {
  /** To first order, how far the objective is from that of a point at which the priced rows are exact. */
  error: number;
  /** True when a zone was broken for the first time in any step. */
  discovered: boolean;
  /** True when a row that holds only locally had a price. */
  local: boolean;
}

/** A limit gets a row when it is passed by this much, which leaves room below the replay's tolerance. */
const WORTH_A_ROW = TOLERANCE / 10;

export class GridLimits implements Block {
  /** Rows are tightened by this fraction of the room that each limit has in the reference day. */
  margin = 0;
  /** An excess that rows permit, for a fleet that sits exactly on a limit. */
  leeway = 0;
  /** The cost of a unit of give; undefined while the rows are firm. */
  penalty: number | undefined;
  private readonly cells: Cell[];
  /** By island. */
  readonly zones: Zones[];
  /** By island: the limits that are likely to bind, as far as that can be told beforehand. */
  private readonly likely: number[][];
  /** By island: the zones that have had a row in any step. */
  private readonly known: Set<number>[];

  constructor(
    private readonly controls: Controls,
    readonly method: GridMethod,
    /** The day without vehicles. */
    public reference: GridDay,
  ) {
    const { steps, network } = controls.side;
    this.zones = network.islands.map(
      (island, at) =>
        new Zones(
          island,
          controls.terminalsOf(0, at).map(({ node }) => node),
        ),
    );
    this.likely = network.islands.map(({ limits }, island) => {
      const nodes = controls.side.outlets.flatMap((place) => (place.island === island ? [place.node] : []));
      const substations = [...limits.keys()].filter((limit) => limits[limit].kind === "SUBSTATION_RATING");
      return nodes.length === 0 ? substations : [2 * Math.max(...nodes), ...substations];
    });
    this.known = network.islands.map(() => new Set());
    this.cells = steps.flatMap((_, step) =>
      network.islands.map((_, island) => ({ step, island, pool: new CutPool<LimitCut>(), give: new Map() })),
    );
  }

  /** First rows, at the reference day, which keep the first solution within reason. */
  seed(): void {
    for (const [cell, site] of this.sites(this.reference))
      for (const limit of this.likely[cell.island]) this.cut(cell, site, limit);
  }

  /** The limits that are likely to bind in a step, with those that have had a row there. */
  suspects(step: number, island: number): number[] {
    const { cuts } = this.cellAt(step, island).pool;
    return [
      ...new Set([...this.likely[island], ...cuts.map(({ limit }) => limit).filter((limit) => limit !== COLLAPSE)]),
    ];
  }

  /** Takes over tangents that were made elsewhere, with their prices, and retires the other rows. */
  adopt(tangents: Iterable<PricedTangent>): void {
    for (const { pool } of this.cells) pool.retireAll();
    for (const { step, island, limit, excess, local, upper, dual } of tangents) {
      const cut = this.keep(this.cellAt(step, island), limit, excess, local);
      Object.assign(cut, { dual, upperLimit: upper, status: AT_UPPER });
    }
  }

  addTo(program: Program): void {
    program.include(this.method);
    for (const cell of this.cells) {
      for (const cut of cell.pool.cuts) if (cut.active) cut.upper = ROW_SCALE * this.allowance(cell, cut.limit);
      program.include(cell.pool);
      for (const give of cell.give.values())
        if (this.penalty === undefined) program.restrict(give, 0, 0);
        else program.minimize(give, this.penalty);
    }
  }

  /** Holds the last solution against its exact power flows, and adds or corrects rows where they differ. */
  refine(day: GridDay, purpose: Purpose): Refinement {
    const refinement = { error: 0, discovered: false, local: this.method.leansOnLocalRows() };
    for (const [cell, site] of this.sites(day)) {
      const { pool } = cell;
      const { flow } = site;
      const priced = pool.cuts.filter(({ price }) => price > 0);
      const beyond = (limit: number): number => flow.excess[limit] - this.givenWay(cell, limit);
      const broken = this.zones[cell.island].worst(
        beyond,
        (limit) => beyond(limit) > Math.max(0, WORTH_A_ROW + this.allowance(cell, limit) / 2),
      );
      const worst = flow.carried < 1 ? 1 : Math.max(0, ...broken.map(beyond));
      for (const { price, limit } of priced)
        refinement.error +=
          price *
          ROW_SCALE *
          Math.max(worst, limit === COLLAPSE ? 0 : Math.abs(beyond(limit) - this.allowance(cell, limit)));

      const hidden = broken.some((limit) => pool.cuts.some((cut) => cut.active && cut.local && cut.limit === limit));
      refinement.local ||= priced.some(({ local }) => local);
      pool.review();
      const wanted = new Set([...broken, ...this.correct(pool, site)]);
      for (const limit of wanted) {
        const zone = this.zones[cell.island].zoneOf[limit];
        refinement.discovered ||= !this.known[cell.island].has(zone);
        this.cut(cell, site, limit);
      }
      if (flow.carried < 1 && broken.length === 0) this.cutCollapse(cell, site);
      refinement.error += this.method.refine(site, purpose, hidden);
    }
    return refinement;
  }

  /** Replaces the rows that hold only locally by ones made at the reference day, which is known to keep them. */
  restartLocalRows(): void {
    for (const [cell, site] of this.sites(this.reference)) {
      for (const limit of this.correct(cell.pool, site, true)) this.cut(cell, site, limit);
      this.method.refine(site, "SIZE", false);
    }
  }

  /** The most by which the last solution passes a limit itself, and not just its margin. */
  overrun(): number {
    let most = 0;
    for (const cell of this.cells)
      for (const { active, limit, price } of cell.pool.cuts)
        if (active && price > 0 && limit !== COLLAPSE)
          most = Math.max(most, this.givenWay(cell, limit) + this.allowance(cell, limit));
    return most;
  }

  recallCuts(): void {
    for (const { pool } of this.cells) pool.recallAll();
    this.method.recallCuts();
  }

  *bindings(): Iterable<Binding> {
    for (const { step, island, pool } of this.cells)
      for (const { price, limit, local, upperLimit, collapse } of pool.cuts) {
        if (price === 0) continue;
        if (collapse) {
          yield {
            kind: "VOLTAGE_COLLAPSE",
            element: collapse.bus,
            step,
            bound: collapse.boundMw,
            gainPerUnit: price / collapse.mwPerUnit,
            local,
          };
          continue;
        }
        const { kind, element, bound } = this.controls.side.network.islands[island].limits[limit];
        yield {
          kind,
          element,
          step,
          bound,
          gainPerUnit: (price * ROW_SCALE) / (kind.endsWith("RATING") ? bound : 1),
          local,
          upper: upperLimit,
        };
      }
  }

  private cellAt(step: number, island: number): Cell {
    return this.cells[step * this.zones.length + island];
  }

  private *sites(day: GridDay): Iterable<[Cell, Site]> {
    const values = day.map((flows, step) => this.controls.valuesAt(step, flows[0].dispatch));
    for (const cell of this.cells) {
      const { step, island } = cell;
      if (this.controls.terminalsOf(step, island).length > 0)
        yield [cell, { step, island, flow: day[step][island], valueAt: values[step] }];
    }
  }

  /** The excess that a row permits. What the reference day passes within the tolerance, others may too. */
  allowance({ step, island }: Pick<Site, "step" | "island">, limit: number): number {
    if (limit === COLLAPSE) return 0;
    const excess = this.reference[step][island].excess[limit];
    return excess < 0 ? this.margin * excess + this.leeway : excess <= TOLERANCE ? excess : 0;
  }

  private givenWay(cell: Cell, limit: number): number {
    return cell.give.size === 0 ? 0 : (cell.give.get(this.zones[cell.island].zoneOf[limit])?.value ?? 0) / ROW_SCALE;
  }

  /** Lowers the rows that overstate their limit at the site. Gives the limits among them that had a price, or all. */
  private correct(pool: CutPool<LimitCut>, { flow, valueAt }: Site, all = false): Set<number> {
    const limits = new Set<number>();
    if (flow.carried < 1 || !this.method.rowsAreTangents) return limits;
    for (const cut of pool.cuts)
      if (cut.limit !== COLLAPSE && cut.correct(ROW_SCALE * flow.excess[cut.limit], valueAt) && (all || cut.price > 0))
        limits.add(cut.limit);
    return limits;
  }

  private cut(cell: Cell, site: Site, limit: number): void {
    const row = this.method.limitRow(site, limit);
    if (row) this.keep(cell, limit, row.excess, row.local).upperLimit = isUpperLimit(site.flow.state, limit);
  }

  private keep(cell: Cell, limit: number, excess: Expression, local: boolean): LimitCut {
    const zone = this.zones[cell.island].zoneOf[limit];
    this.known[cell.island].add(zone);
    if (!cell.give.has(zone)) cell.give.set(zone, new Column());
    return cell.pool.add(new LimitCut(excess.add(cell.give.get(zone)!, -1), local, limit));
  }

  /** Next to the point of collapse, the gradient of the lowest voltage is normal to the edge of what can be solved. */
  private cutCollapse(cell: Cell, { step, island, flow, valueAt }: Site): void {
    const limit = flow.state.island.limits[weakestLimit(flow)];
    const gradient = limitGradient(flow.state, limit);
    const scale = -KW_PER_MW / gradient.activeMw[limit.index];
    const { change } = this.controls.change(step, island, flow, gradient, scale, valueAt);
    const boundMw = -change.constant / KW_PER_MW;
    if (!cell.give.has(COLLAPSE)) cell.give.set(COLLAPSE, new Column());
    change.add(-change.constant, COLLAPSE_CLEARANCE).add(cell.give.get(COLLAPSE)!, -1);
    cell.pool.add(new LimitCut(change, true, COLLAPSE, { bus: limit.element, mwPerUnit: 1 / KW_PER_MW, boundMw }));
  }
}

/** Newton's method is unsure of the very edge, so rows keep this fraction of the power inside it. */
const COLLAPSE_CLEARANCE = 1e-4;
