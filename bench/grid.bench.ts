// The power flow beside MATPOWER's, and the headroom map beside bisection on our own power flow.
// VOLTLANE_BENCH_MATPOWER names a MATPOWER folder, to be run by the `octave` on the PATH.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { importFiles } from "../src/formats/index.js";
import {
  baseInjections,
  compileNetwork,
  computeBusHeadroom,
  copyInjections,
  type GridState,
  type HeadroomResult,
  type LimitReadings,
  readLimits,
  runPowerFlow,
  solveIsland,
} from "../src/grid/index.js";
import type { Twin } from "../src/twin/index.js";
import { type Comparison, dataPath, timed } from "./harness.js";

const ACCURACY = 1e-3;
/** Bisection is timed on every so-manyth bus, and scaled up. */
const SAMPLE_EVERY = 7;

async function load(path: string): Promise<Twin> {
  return (await importFiles([{ name: path, bytes: readFileSync(path) }])).twin;
}

/** The median time of `runpf` on a case in memory, without printing and on its faster, older core; and its loss. */
function timeMatpower(folder: string, path: string): { seconds: number; lossMw: number } {
  const script = `
    for part = {'lib', 'mips/lib', 'mp-opt-model/lib', 'mptest/lib'}, addpath(fullfile(getenv('PEER'), part{1})); end
    mpc = loadcase(getenv('CASE')); quiet = mpoption('verbose', 0, 'out.all', 0);
    if have_feature('mp_core'), quiet = mpoption(quiet, 'exp.use_legacy_core', 1); end
    for run = 1:21, tic; result = runpf(mpc, quiet); times(run) = toc; end
    printf('%.9g %.9g', median(times), sum(real(get_losses(result))));`;
  const env = { ...process.env, PEER: folder, CASE: path };
  const output = execFileSync("octave", ["--no-gui", "--quiet", "--eval", script], {
    env,
    encoding: "utf8",
    stdio: "pipe",
  });
  const [seconds, lossMw] = output.trim().split(/\s+/).slice(-2).map(Number);
  return { seconds, lossMw };
}

async function powerFlow(): Promise<Comparison> {
  const path = dataPath("data/matpower/case1197.m");
  const twin = await load(path);
  const solve = (): number => runPowerFlow(twin, { steps: [0] }).steps[0].lossMw;
  await timed(solve, 200);
  const seconds = await timed(solve, 401);
  const row = { work: "power flow, case1197, with set-up and results", seconds, target: "20× faster" };
  const folder = process.env.VOLTLANE_BENCH_MATPOWER;
  if (!folder) return { ...row, note: "set VOLTLANE_BENCH_MATPOWER to compare" };
  const peer = timeMatpower(folder, path);
  if (!(Math.abs(peer.lossMw - solve()) < 1e-5))
    throw new Error(`MATPOWER finds a loss of ${peer.lossMw} MW, we ${solve()}.`);
  return {
    ...row,
    beside: { name: "MATPOWER's runpf in Octave", seconds: peer.seconds },
    met: 20 * seconds <= peer.seconds,
  };
}

/** The load in MW at which a range of the island's limits is first broken, with warm starts on that island alone. */
function bisect(base: GridState, node: number, [first, end]: number[], readings: LimitReadings): number {
  const injections = copyInjections(base.injections);
  let [low, high, start] = [0, Infinity, base];
  while (high - low > Math.max(ACCURACY * low, 1e-4) && low < 1e6) {
    const mw = high === Infinity ? Math.max(1, 4 * low) : (low + high) / 2;
    injections.activeMw[node] = base.injections.activeMw[node] - mw;
    const state = solveIsland(base.island, injections, start);
    let holds = state.converged;
    if (state.converged) readLimits(state, readings);
    for (let at = first; holds && at < end; at++) holds = readings.excess[at] <= 0;
    if (holds && state.converged) [low, start] = [mw, state];
    else high = mw;
  }
  return low < 1e6 ? low : Infinity;
}

/** Bisects for the thermal and the voltage value of a sample of the buses, checks ours, and gives the share sampled. */
function bisectSample(twin: Twin, ours: HeadroomResult): number {
  const network = compileNetwork(twin.grid);
  const injectionsAt = baseInjections(network, twin.profiles, ours.steps.length);
  let [sampled, all] = [0, 0];
  for (const { step, buses } of ours.steps) {
    const bases = injectionsAt(step).map((injections, at) => solveIsland(network.islands[at], injections) as GridState);
    const readings = bases.map((base) => readLimits(base));
    for (const { id, thermalHeadroomKw, voltageHeadroomKw } of buses) {
      if (all++ % SAMPLE_EVERY !== 0) continue;
      sampled++;
      const { island, node } = network.placeOfBus(id)!;
      const { nodes, limits } = network.islands[island];
      for (const [kw, range] of [
        [voltageHeadroomKw, [0, 2 * nodes.length]],
        [thermalHeadroomKw, [2 * nodes.length, limits.length]],
      ] as [number | null, number[]][]) {
        const found = 1000 * bisect(bases[island], node, range, readings[island]);
        if (kw === null ? found !== Infinity : Math.abs(found - kw) > ACCURACY * kw + 0.2)
          throw new Error(`Bisection finds ${found} kW at bus ${id} in step ${step}, the headroom map ${kw}.`);
      }
    }
  }
  return sampled / all;
}

export default async function* (): AsyncIterable<Comparison> {
  yield await powerFlow();

  const town = await load(dataPath("cases/city-1000.json"));
  const ours = computeBusHeadroom(town);
  const seconds = await timed(() => computeBusHeadroom(town), 3);
  let share = 1;
  const bisection = (await timed(() => (share = bisectSample(town, ours)))) / share;
  yield {
    work: "headroom for every bus and hour, city-1000",
    seconds,
    beside: { name: "bisection to 0.1% on our power flow", seconds: bisection },
    target: "10× faster",
    met: 10 * seconds <= bisection,
    note: `both give the thermal and the voltage value; bisection is scaled up from 1 bus in ${SAMPLE_EVERY}, and agrees`,
  };

  const city = await load(dataPath("cases/city-10000.json"));
  const citySeconds = await timed(() => computeBusHeadroom(city));
  yield {
    work: "headroom for every bus and hour, city-10000",
    seconds: citySeconds,
    target: "about 2 minutes",
    met: citySeconds <= 120,
  };
}
