import { type Expression, type Program } from "../lp/program.js";
import { endPower } from "../problem/converter.js";
import { sum } from "../problem/fleet.js";
import type { Model } from "./model.js";

/** In kWh at the mean price. They decide only between plans that cost the same. */
const DISCHARGE_TIE_BREAK = 1e-4;
const MOVE_TIE_BREAK = 0.02;

/**
 * What is paid at the substations, less the part that no decision changes, in kWh at the mean price.
 * Losses are never sought: where the price is not positive they count at a small one.
 */
export class EnergyCost {
  private readonly prices: number[];

  constructor(private readonly model: Model) {
    const { energyPrices, stepHours, stepCount } = model.problem;
    const mean = sum(energyPrices.map(Math.abs)) / stepCount;
    this.prices = Array.from(energyPrices, (price) => stepHours * (mean > 0 ? price / mean : 1));
  }

  addTo(program: Program, gridLoss = (step: number): Expression => this.model.gridLimits.method.loss(step)): void {
    const { controls, charging, relocation, frozen, problem } = this.model;
    this.prices.forEach((price, step) => {
      for (const kw of controls.outletKw[step]) program.minimize(kw, price);
      for (const loss of [controls.loss(step), gridLoss(step)]) program.minimize(loss, this.lossPrice(step));
    });
    for (const { dischargeKw } of charging.cohorts.values())
      for (const kw of dischargeKw) program.minimize(kw, DISCHARGE_TIE_BREAK * problem.stepHours);
    if (!frozen) for (const { column } of relocation?.streams ?? []) program.minimize(column, MOVE_TIE_BREAK);
  }

  /** At the last solution, with the losses as the program has them. */
  believed(): number {
    const { controls, gridLimits } = this.model;
    return this.total((step) => controls.loss(step).value() + gridLimits.method.loss(step).value());
  }

  /** With the losses of the latest power flows. */
  exact(): number {
    const { near, problem } = this.model;
    return this.total((step) => {
      const { sops } = near[step][0].dispatch;
      const inSops = problem.grid.sops.map(
        (sop, at) => sop.lossFactor * sum([0, 1].map((end) => endPower(sop, sops[at], end).apparentKva)),
      );
      return sum(inSops) + sum(near[step].map(({ lossKw }) => lossKw));
    });
  }

  /** A size against which differences in cost can be judged. */
  scale(): number {
    const { near, controls, problem } = this.model;
    return (
      problem.stepHours *
        sum(
          near.map(
            (flows, step) =>
              sum(flows.map(({ lossKw }) => Math.abs(lossKw))) +
              sum(controls.outletKw[step].map(({ value }) => Math.abs(value))),
          ),
        ) +
      1
    );
  }

  private total(lossKw: (step: number) => number): number {
    return sum(
      this.prices.map(
        (price, step) =>
          price * sum(this.model.controls.outletKw[step].map(({ value }) => value)) +
          this.lossPrice(step) * lossKw(step),
      ),
    );
  }

  private lossPrice(step: number): number {
    return Math.max(this.prices[step], 0.01 * this.model.problem.stepHours);
  }
}
