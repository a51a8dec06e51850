// Headroom with the SOPs' help: the most load at one bus in one step, by cutting planes on that load and the SOPs alone.
import { compileNetwork, ratingComponents } from "../grid/index.js";
import { InputError, quote, type Scenario, type Twin } from "../twin/index.js";
import { Controls } from "./blocks/controls.js";
import { GridLimits } from "./blocks/grid-limits.js";
import { Tangents } from "./blocks/tangents.js";
import { MoveLimits } from "./lp/move-limits.js";
import { Program } from "./lp/program.js";
import { Solver } from "./lp/solver.js";
import { type GridSide, gridSide, TOLERANCE } from "./problem/grid-side.js";
import { type GridDay, idleDay, solveDay, worstExcess } from "./replay/grid-day.js";

export interface DispatchedHeadroom {
  bus: string;
  step: number;
  /** Null when nothing limits it. */
  headroomKw: number | null;
}

const MOST_KW = 1e8;
const MOST_ROUNDS = 200;
const FREE_ROUNDS = 25;

/** Each value has been replayed through the exact power flow. A limit that is broken already must not get worse. */
export async function dispatchedHeadroom(
  twin: Twin,
  scenario: Scenario,
  buses: string[],
  steps: number[],
): Promise<DispatchedHeadroom[]> {
  const network = compileNetwork(twin.grid);
  const cutOff = buses.find((bus) => !network.placeOfBus(bus));
  if (cutOff !== undefined)
    throw new InputError([
      {
        code: "DISCONNECTED",
        path: "dispatchBuses",
        fault: `No substation feeds a bus ${quote(cutOff)}.`,
        cure: "Name a bus that is energised.",
      },
    ]);
  return Solver.use(undefined, (solver) =>
    steps.flatMap((step) => {
      const side = gridSide(twin, scenario, network, [], [step]);
      const idle = idleDay(side);
      return buses.map((bus) => ({
        bus,
        step,
        headroomKw: mostLoad(solver, { ...side, outlets: [network.placeOfBus(bus)!] }, idle),
      }));
    }),
  );
}

function mostLoad(solver: Solver, side: GridSide, idle: GridDay): number | null {
  /** A limit that the idle grid breaks is moved out to that value; for a rating, only while its flow keeps its direction. */
  const beyondIdle = (day: GridDay): GridDay => [
    day[0].map((flow, island) => {
      const before = idle[0][island];
      const excess = flow.excess.map((amount, index) => {
        if (before.excess[index] <= 0) return amount;
        const limit = flow.state.island.limits[index];
        const turned =
          limit.kind.endsWith("RATING") &&
          ratingComponents(flow.state, limit).active * ratingComponents(before.state, limit).active < 0;
        return turned ? amount : amount - before.excess[index];
      });
      return {
        ...flow,
        excess,
        worst: flow.carried < 1 ? Infinity : excess.reduce((most, amount) => Math.max(most, amount), -Infinity),
      };
    }),
  ];
  const controls = new Controls(side);
  const start = idle.map((flows) => flows.map((flow) => ({ ...flow, dispatch: { ...flow.dispatch, outletKw: [0] } })));
  const limits = new GridLimits(controls, new Tangents(controls, start), beyondIdle(start));
  const box = new MoveLimits();
  const [[load]] = controls.outletKw;
  let near = start;
  let best = 0;
  limits.seed();
  for (let round = 1; round <= MOST_ROUNDS; round++) {
    // A margin that grows with the rounds brings a slow search to an end, a little below the optimum.
    limits.margin = 2e-6 * round;
    const program = new Program().include(controls, limits, box);
    program.restrict(load, 0, MOST_KW);
    program.minimize(load, -1);
    if (!solver.solve(program)) {
      limits.restartLocalRows();
      box.open();
      continue;
    }
    near = solveDay(side, controls.dispatches(), near, 0.01);
    const day = beyondIdle(near);
    const forgone = box.forgone();
    const { error } = limits.refine(day, "SIZE");
    controls.refine();
    if (worstExcess(day) <= TOLERANCE) {
      best = Math.max(best, load.value);
      if (error + forgone <= 2e-4 * load.value + 1e-3) break;
    }
    if (box.closed) box.follow();
    else if (round >= FREE_ROUNDS) box.close(controls.scales());
  }
  return best >= MOST_KW ? null : best;
}
