import {
  baseInjections,
  compileNetwork,
  componentGradient,
  copyInjections,
  importGradient,
  importMw,
  limitGradient,
  ratingComponents,
  readLimits,
  solveIsland,
} from "../../src/grid/index.js";
import { randomTwin } from "../support/random-grid.js";

const STEP = 1e-3;

function solved(island, injections, warmStart?) {
  const state = solveIsland(island, injections, warmStart);
  if (!state.converged) throw new Error(`No solution at bus ${state.bus}.`);
  return state;
}

test.each(Array.from({ length: 30 }, (_, seed) => seed))("gradients match central differences on grid %i", (seed) => {
  const network = compileNetwork(randomTwin(seed, { meshed: seed % 2 === 1, equipment: true }).grid);
  const [island] = network.islands;
  const state = solved(island, baseInjections(network, {}, 24)(0)[0]);
  const { values } = readLimits(state);
  const quantities: any[] = [{ read: importMw, gradient: importGradient(state) }];
  island.limits.forEach((limit, at) => {
    // The length of a small current bends too sharply for a finite difference; its components do not.
    if (values[at] > 0.5) quantities.push({ read: (_, all) => all[at], gradient: limitGradient(state, limit) });
    if (limit.kind.endsWith("RATING"))
      for (const part of ["active", "reactive"])
        quantities.push({
          read: (point) => ratingComponents(point, limit)[part],
          gradient: componentGradient(state, limit, { active: 0, reactive: 0, [part]: 1 }),
        });
  });

  let worst = 0;
  for (const power of ["activeMw", "reactiveMvar"])
    for (let node = 0; node < island.nodes.length; node++) {
      const [up, down] = [STEP, -STEP].map((change) => {
        const injections = copyInjections(state.injections);
        injections[power][node] += change;
        const moved = solved(island, injections, state);
        const all = readLimits(moved).values;
        return quantities.map(({ read }) => read(moved, all));
      });
      quantities.forEach(({ gradient }, at) => {
        worst = Math.max(worst, Math.abs((up[at] - down[at]) / (2 * STEP) - gradient[power][node]));
      });
    }
  expect(worst).toBeLessThan(3e-6);
});
