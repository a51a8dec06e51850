// HiGHS's branch and bound on the binaries of Eq. 4–5 and Eq. 11, over the cuts gathered so far. Those cuts are a
// relaxation of the grid, so its bound is one too, and its solution only proposes how to settle the choices.
import type { Calculation } from "./calculation.js";

/** The share of the time left that branching may take. The rest is for turning what it finds into a plan. */
const SHARE_OF_TIME = 0.75;

/** Starts from the last solution's choices, and lowers the bound. Gives the vehicles of its best solution, if it has one. */
export function branch(calculation: Calculation, bound: { vehicles: number }): { vehicles: number; timedOut: boolean } {
  const { model, solver } = calculation;
  const size = model.size.vehicles;
  for (const choices of model.choices) choices.reopen();
  for (const block of [model.gridLimits, model.controls, model.roadLimits]) block?.recallCuts();
  model.envelopes?.open();
  const program = model.program();
  program.restrict(size, 0, bound.vehicles);
  program.minimize(size, -1);
  const start = new Map(model.choices.flatMap((choices) => [...choices.addBinaries(program, bound.vehicles)]));

  const lower = (objective: number, byAtLeast: number): void => {
    const vehicles = -objective * (1 + 1e-5);
    if (!(vehicles < bound.vehicles * (1 - byAtLeast))) return;
    bound.vehicles = vehicles;
    calculation.report();
  };
  const seconds = SHARE_OF_TIME * solver.secondsLeft;
  const outcome = solver.branch(program, start, model.problem.scenario.gap / 4, seconds, (objective) =>
    lower(objective, 1e-4),
  );
  lower(outcome.bound, 0);
  return { vehicles: outcome.found ? size.value : 0, timedOut: outcome.timedOut };
}
