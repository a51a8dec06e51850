// The branch-flow equations (Eq. 7) of one radial island in one step, with the cone of Eq. 13.
//   v       a bus's squared voltage; behind a branch's tap it is  v′ = v_from / tap²
//   P, Q    the power into a branch's series impedance z = r + jx
//   w       the apparent power lost in it, |z| l, where l is its squared current
//   v′ − v_to = 2 (r P + x Q) − |z| w          power balances at every bus          w v′ ≥ |z| (P² + Q²)
// Columns are in kW, kvar and kVA, and v in units of 1 / ROW_SCALE.
import type { CircuitBranch, Injections, Island, Limit } from "../../grid/index.js";
import { Column, equalToZero, type Expression, freeColumn, linear, type Row } from "../lp/program.js";
import { KW_PER_MW } from "../problem/grid-side.js";
import type { Dispatch } from "../replay/grid-day.js";
import type { Terminal } from "./controls.js";
import { ROW_SCALE } from "./grid-method.js";

export interface PowerTerms {
  active: Expression;
  reactive: Expression;
}

/** P and Q in MW and Mvar, and v′ in per unit. */
export interface ConePoint {
  p: number;
  q: number;
  v: number;
}

export class BranchColumns {
  readonly activeKw = freeColumn();
  readonly reactiveKvar = freeColumn();
  readonly lostKva: Column;
  readonly impedance: number;
  /** v′ in per unit. */
  readonly sending: Expression;

  constructor(
    readonly branch: CircuitBranch,
    private readonly squares: Column[],
  ) {
    this.impedance = Math.hypot(branch.resistance, branch.reactance);
    this.lostKva = new Column(0, this.impedance > 0 ? Infinity : 0);
    this.sending = linear(squares[branch.from], 1 / (ROW_SCALE * branch.tapRatio ** 2));
  }

  get point(): ConePoint {
    return { p: this.activeKw.value / KW_PER_MW, q: this.reactiveKvar.value / KW_PER_MW, v: this.sending.value() };
  }

  /** The w that belongs to a point. */
  exactKva({ p, q, v }: ConePoint): number {
    return (KW_PER_MW * this.impedance * (p * p + q * q)) / v;
  }

  /** The tangent of that w at a point, less the column. */
  cone(point: ConePoint): Expression {
    const slope = (2 * this.impedance) / point.v;
    return linear(this.activeKw, slope * point.p)
      .add(this.reactiveKvar, slope * point.q)
      .add(this.sending, -this.exactKva(point) / point.v)
      .add(this.lostKva, -1);
  }

  /** The power into the branch at one of its ends, shunt included. */
  into(end: "from" | "to"): PowerTerms {
    const { resistance, reactance, conductance, susceptance, to } = this.branch;
    const sign = end === "from" ? 1 : -1;
    const square = end === "from" ? this.sending : linear(this.squares[to], 1 / ROW_SCALE);
    const lost = end === "from" || this.impedance === 0 ? 0 : 1 / this.impedance;
    return {
      active: linear(this.activeKw, sign)
        .add(this.lostKva, lost * resistance)
        .add(square, (KW_PER_MW * conductance) / 2),
      reactive: linear(this.reactiveKvar, sign)
        .add(this.lostKva, lost * reactance)
        .add(square, (-KW_PER_MW * susceptance) / 2),
    };
  }

  drop(): Row {
    const { resistance, reactance, to } = this.branch;
    const perKw = ROW_SCALE / KW_PER_MW;
    const fall = linear(this.activeKw, 2 * perKw * resistance)
      .add(this.reactiveKvar, 2 * perKw * reactance)
      .add(this.lostKva, -perKw * this.impedance);
    return equalToZero(fall.add(this.sending, -ROW_SCALE).add(this.squares[to]));
  }
}

/** Far below any voltage that a grid can hold, and enough to keep the cones' tangents finite. */
const LEAST_SQUARE = 0.04;

export class FeederEquations {
  readonly squares: Column[];
  readonly branches: BranchColumns[];
  readonly rows: Row[];
  /** What the branches and shunts take, in kW. */
  readonly loss = linear();
  private readonly supply: PowerTerms = { active: linear(freeColumn()), reactive: linear(freeColumn()) };
  /** Active balances without the terminals' part, which `connect` adds. */
  private readonly balances: { row: Row; rest: Expression }[];

  constructor(
    private readonly island: Island,
    { activeMw, reactiveMvar }: Injections,
    private readonly terminals: Terminal[],
  ) {
    this.squares = island.nodes.map(() => new Column(ROW_SCALE * LEAST_SQUARE));
    this.branches = island.branches.map((branch) => new BranchColumns(branch, this.squares));
    const surplus = this.squares.map((square, node): PowerTerms => {
      this.loss.add(square, (KW_PER_MW * island.shuntMw[node]) / ROW_SCALE);
      return {
        active: linear(KW_PER_MW * activeMw[node]).add(square, (-KW_PER_MW * island.shuntMw[node]) / ROW_SCALE),
        reactive: linear(KW_PER_MW * reactiveMvar[node]).add(square, (-KW_PER_MW * island.shuntMvar[node]) / ROW_SCALE),
      };
    });
    for (const columns of this.branches)
      for (const end of ["from", "to"] as const) {
        const { active, reactive } = columns.into(end);
        surplus[columns.branch[end]].active.add(active, -1);
        surplus[columns.branch[end]].reactive.add(reactive, -1);
        this.loss.add(active);
      }
    const [substation] = island.substations;
    for (const { node, voltagePu } of [substation, ...island.holders])
      this.squares[node].lower = this.squares[node].upper = ROW_SCALE * voltagePu ** 2;
    for (const { node } of island.holders) surplus[node].reactive.add(freeColumn());
    surplus[substation.node].active.add(this.supply.active);
    surplus[substation.node].reactive.add(this.supply.reactive);
    for (const { node, reactiveKvar } of terminals) surplus[node].reactive.add(reactiveKvar ?? 0);

    this.balances = surplus.map(({ active }) => ({ row: equalToZero(active), rest: active }));
    this.rows = [
      ...this.branches.map((columns) => columns.drop()),
      ...this.balances.map(({ row }) => row),
      ...surplus.map(({ reactive }) => equalToZero(reactive)),
    ];
    this.connect(undefined);
  }

  /** With a dispatch, the SOPs' losses are their tangents there. */
  connect(burnAt: Dispatch | undefined): void {
    for (const { node } of this.terminals) this.balances[node].row.expression = linear(this.balances[node].rest);
    for (const { node, activeKw } of this.terminals) this.balances[node].row.expression.add(activeKw(burnAt));
  }

  /** Whether the last solution has an SOP lose more than it does at this dispatch. */
  burns(dispatch: Dispatch): boolean {
    return this.terminals.some(({ activeKw }) => activeKw(dispatch).value() - activeKw().value() > 1e-6);
  }

  /** The power that a rating bounds, and the node whose voltage turns it into a current; none at a substation. */
  rated({ index, end }: Limit): PowerTerms & { node?: number } {
    return end ? { ...this.branches[index].into(end), node: this.island.branches[index][end] } : this.supply;
  }
}
